//! Higher-order motifs, clustering, simpliciality, distances, s-walks and the shuffle.

use serde_json::{Value, json};

use crate::shell::Shell;

const FILES: &[(&str, &str)] = &[
    ("h.txt", "a,b,c\na,b\nb,c\nc,d\n"),
    ("u.txt", "+ a,c\ncommit\n- a,b,c\n"),
    ("empty.json", r#"{"incidences": []}"#),
    ("g.txt", "1 2\n2 3\n3 4\n4 1\n"),
];

#[test]
fn each_measure_follows_updates() {
    let shell = Shell::with(FILES);
    let course = |command: &str, field| shell.column(&format!("{command} h.txt --updates u.txt"), field);
    assert_eq!(course("higher-order", "counts"), json!([[0, 1, 0, 1, 0, 0], [0, 0, 1, 2, 0, 0], [0, 0, 0, 2, 1, 0]]));
    assert_eq!(course("higher-order --order 4", "total"), json!([1, 1, 1]));
    assert_eq!(course("simpliciality", "fraction"), json!([0.0, 1.0, null]));
    assert_eq!(course("distances --s 2", "diameter"), json!([2, 1, 0]));
    assert_eq!(course("components --s 2", "components"), json!([2, 2, 4]));
    assert_eq!(course("clustering --values", "values")[2], json!({"a": 1.0, "b": 1.0, "c": 1.0 / 3.0, "d": 0.0}));
    assert_eq!(
        shell.json("distances h.txt --measure eccentricity --values")[0]["values"],
        json!({"a": 2, "b": 2, "c": 1, "d": 2})
    );
}

#[test]
fn betweenness_has_samples_and_a_simple_form() {
    let shell = Shell::with(&[("h.txt", "a,b\na,b\nb,c\nc,d\nd,a\n")]);
    let of_b = |flags: &str| shell.json(&format!("betweenness h.txt --values {flags}"))[0]["values"]["b"].clone();
    assert_eq!(["", "--s 1", "--simple", "--s 2"].map(of_b), [4.0 / 3.0, 4.0 / 3.0, 1.0, 0.0]);
    assert_eq!(
        ["--samples 2", ""].map(|flags| shell.json(&format!("betweenness h.txt {flags}"))[0]["estimated"].clone()),
        [json!(true), Value::Null]
    );
}

#[test]
fn empty_data_gives_zeros_or_null_and_every_picture_is_drawn() {
    let shell = Shell::with(FILES);
    let cases = [
        ("higher-order --order 4 --significance 2", "total", json!(0)),
        ("clustering", "mean", json!(0.0)),
        ("clustering --local", "mean", json!(0.0)),
        ("simpliciality", "face_edit", Value::Null),
        ("distances", "mean", json!(0.0)),
    ];
    for (command, field, value) in cases {
        assert_eq!(shell.json(&format!("{command} empty.json"))[0].get(field), Some(&value), "{command}");
        for input in ["empty.json", "h.txt", "h.txt --updates u.txt", "g.txt --directed"] {
            let (printed, _) = shell.run(&format!("{command} {input} --plot out.svg"));
            assert!(!(printed + &shell.read("out.svg")).contains("NaN"), "{command} {input}");
        }
    }
}

#[test]
fn the_table_names_the_shapes_that_occur() {
    let (printed, _) = Shell::with(FILES).run("higher-order g.txt --graph --order 4");
    assert!(printed.contains("171  13 14 23 24      1\n") && printed.contains("The other 170 motifs"), "{printed}");
}

#[test]
fn a_shuffled_file_has_the_same_degrees() {
    let shell = Shell::with(&[]);
    shell.run("generate chung-lu h.txt --vertices 50");
    shell.run("generate shuffle one.txt --from h.txt --seed 1");
    let [like, shuffled] = ["h.txt", "one.txt"].map(|name| shell.read(name));
    let ids = |text: &str| {
        let mut ids = Vec::from_iter(text.split([',', '\n']).map(String::from));
        ids.sort_unstable();
        ids
    };
    assert!(like != shuffled && ids(&like) == ids(&shuffled));
    let expected = |flags: &str| shell.json(&format!("{flags} h.txt --significance 2"))[0]["expected"].clone();
    assert!(
        expected("motifs") == expected("motifs --null chung-lu")
            && expected("motifs") != expected("motifs --null shuffle")
    );
    assert_eq!(expected("higher-order"), expected("higher-order --null shuffle"));
}

#[test]
fn bad_flags_are_bad_usage() {
    let shell = Shell::with(FILES);
    shell.fails("higher-order h.txt --order 5", 2, "3..=4");
    shell.fails("higher-order h.txt --null shuffle", 2, "--significance");
    shell.fails("distances h.txt --s 0", 2, "--s");
    shell.fails("betweenness h.txt --samples 2 --source a", 2, "cannot be used with");
    shell.fails("generate shuffle out.txt", 2, "--from");
    shell.fails("clustering h.txt --backend cuda", 2, "clustering runs only on the CPU");
    shell.fails("components h.txt --s 2 --backend cuda", 2, "--s runs only on the CPU");
}
