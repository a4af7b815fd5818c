//! `watch`, live streams, and the models of time.

use std::io::{BufRead, BufReader, Lines, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use serde_json::{Value, json};

use crate::shell::{Shell, outputs};

const MAIL: &str = "a,b\t0\nb,c\t1\nc,a\t4\na,b,c\t5\nc,d\t9\nd,e,a\t11\na,b\t11\nb,e\t23\n";

/// A program that is being fed and read.
pub(crate) struct Running {
    pub(crate) child: Child,
    pub(crate) input: ChildStdin,
    lines: Lines<BufReader<ChildStdout>>,
}

impl Running {
    pub(crate) fn start(mut command: Command) -> Self {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        Self { input: child.stdin.take().unwrap(), lines: BufReader::new(child.stdout.take().unwrap()).lines(), child }
    }

    pub(crate) fn send(&mut self, text: &str) {
        self.input.write_all(text.as_bytes()).unwrap();
    }

    pub(crate) fn line(&mut self) -> Value {
        timeless(self.lines.next().unwrap().unwrap().parse().unwrap())
    }

    /// Ends the input. Returns the exit status, the lines that are left, and standard error.
    pub(crate) fn end(self) -> (Option<i32>, Vec<Value>, String) {
        drop(self.input);
        let lines = self.lines.filter_map(|line| line.unwrap().parse().ok()).map(timeless).collect();
        let output = self.child.wait_with_output().unwrap();
        (output.status.code(), lines, String::from_utf8(output.stderr).unwrap())
    }
}

/// A line without the field that differs from run to run.
pub(crate) fn timeless(mut line: Value) -> Value {
    line.as_object_mut().unwrap().remove("seconds");
    line
}

/// Checks that `watch` gives what each command gives alone.
fn assert_same_as_alone(shell: &Shell, shared: &str, commands: &[&str]) {
    let mut watch = shell.command(&format!("watch {shared} --json"));
    watch.args(commands.iter().flat_map(|command| ["--track", command]));
    let together = Vec::from_iter(outputs(watch, 0).0.lines().map(|line| line.parse::<Value>().unwrap()));
    for command in commands {
        let alone = shell.json(&format!("{command} {shared}"));
        assert!(alone.len() == together.len() && alone.len() > 2);
        for (alone, together) in alone.into_iter().map(timeless).zip(&together) {
            let own = &together[command.split(' ').next().unwrap()];
            for (name, value) in alone.as_object().unwrap().iter().filter(|(name, _)| *name != "bytes") {
                assert_eq!(own.get(name).or(together.get(name)), Some(value), "{name} of {command}");
            }
        }
    }
}

#[test]
fn several_results_are_those_of_their_commands() {
    let updates = "+ 3,4\n+ 4,1\ncommit\n- 1,2\n- 8,9\ncommit\n+ 2,4\n- *: 3\n";
    let shell = Shell::with(&[("mail.txt", MAIL), ("g.txt", "1,2\n2,3\n3,1\n"), ("u.txt", updates)]);
    let results = ["motifs", "truss --k-in 0", "bfs --source e --values", "temporal --delta 5", "info"];
    assert_same_as_alone(&shell, "mail.txt --window 8 --step 3", &results);
    assert_same_as_alone(&shell, "g.txt --updates u.txt --values", &["cores", "truss"]);
    assert_same_as_alone(&shell, "g.txt --graph --updates u.txt", &["triangles", "truss", "betweenness --values"]);
    shell.fails("watch g.txt --track nonsense", 2, "nonsense");
    shell.fails("watch --window 5 --step 1", 2, "needs a file");
    shell.fails("watch g.txt --late 3", 2, "--late needs --window");
}

#[test]
fn without_a_file_it_starts_empty() {
    let shell = Shell::with(&[]);
    let mut command = shell.command("watch --updates - --json");
    command.args(["--track", "bfs --source a", "--track", "bfs --source 'c c'"]);
    let mut running = Running::start(command);
    assert_eq!(running.line()["bfs"]["reached"], 0);
    running.send("+ a,b\n+ \"c c\"\ncommit\n");
    let line = running.line();
    assert_eq!([&line["batch"], &line["bfs"]["reached"], &line["bfs_2"]["reached"]], [1, 2, 1]);
    assert_eq!(running.end(), (Some(0), Vec::new(), String::new()));
}

#[test]
fn a_window_is_printed_as_soon_as_it_has_closed() {
    let shell = Shell::with(&[]);
    let mut running = Running::start(shell.command("watch - --format timed --window 10 --step 5 --late 2 --json"));
    let mut step = |text: &str| {
        running.send(text);
        let line = running.line();
        ["time", "hyperedges", "late"].map(|name| line[name].as_i64().unwrap())
    };
    assert_eq!(step("1,2\t1\n2,3\t0\n3,4\t3\n4,"), [0, 1, 0]);
    assert_eq!(step("5\t7\n5,6\t5\n6,7\t8\n"), [5, 4, 0]);
    assert_eq!(step("7,8\t4\n8,9\t13\n"), [10, 5, 1]);
    running.send("9,1\t2\n");
    let (status, rest, warnings) = running.end();
    assert_eq!((status, &rest[0]["time"], rest.len()), (Some(0), &json!(15), 1));
    assert!(warnings.contains("an event at 4 came after") && warnings.contains("2 events were late"), "{warnings}");
}

#[test]
fn a_live_stream_reads_as_its_file_does() {
    let table = "# calls\nwho;whom;when\nann;bob;2024-01-31 10:00\nbob;cy;2024-02-20 10:00\ncy;ann;2024-04-02 10:00\n";
    let edges = "1 2 0.5 3\n2 3 2 4\n1 2 7 9\n";
    let columns = "--columns from=who,to=whom,time=when --window 2mo --step 1mo";
    for (text, flags) in [(MAIL, "--window 8 --step 3"), (table, columns), (edges, "--graph --window 4 --step 2")] {
        let shell = Shell::with(&[("in.txt", text)]);
        let flags = format!("{flags} --track cores --values");
        let expected = Vec::from_iter(shell.json(&format!("watch in.txt {flags}")).into_iter().map(timeless));
        let mut running = Running::start(shell.command(&format!("watch - {flags} --json")));
        running.send(text);
        assert_eq!(running.end(), (Some(0), expected, String::new()), "{flags}");
    }
}

#[test]
fn a_bad_line_of_a_stream_is_named_after_the_windows_before_it() {
    let shell = Shell::with(&[]);
    let mut running = Running::start(shell.command("watch - --format timed --window 8 --step 3 --save s.tide --json"));
    running.send(&format!("{MAIL}\nb,e\tsoon\na,e\t50\n"));
    let (status, lines, message) = running.end();
    assert!(status == Some(1) && lines.len() == 8 && message.contains("standard input: line 10: "), "{message}");
    assert_eq!(shell.json("info s.tide")[0]["hyperedges"], lines[7]["hyperedges"]);
}

#[test]
fn finer_times_than_the_first_stay_in_their_windows() {
    let shell = Shell::with(&[]);
    let mut running = Running::start(shell.command("watch - --format timed --window 5 --step 5 --json"));
    running.send("1,2\t0\n2,3\t5\n3,4\t5.25\n");
    let (_, lines, warning) = running.end();
    assert_eq!(Vec::from_iter(lines.iter().map(|line| &line["hyperedges"])), [1, 1, 1]);
    assert!(warning.contains("rounded up"), "{warning}");
}

#[cfg(unix)]
#[test]
fn a_signal_saves_the_last_whole_batch() {
    for (signal, status) in [("INT", 130), ("TERM", 143)] {
        let shell = Shell::with(&[("h.txt", "1,2\n")]);
        let mut running = Running::start(shell.command("motifs h.txt --updates - --save s.tide --json"));
        running.send("+ 2,3\ncommit\n+ 3,4\n");
        assert_eq!([running.line()["batch"].clone(), running.line()["batch"].clone()], [0, 1]);
        assert!(
            Command::new("sh")
                .arg("-c")
                .arg(format!("kill -{signal} {}", running.child.id()))
                .status()
                .unwrap()
                .success()
        );
        assert_eq!(running.child.wait().unwrap().code(), Some(status));
        assert_eq!(shell.run("convert s.tide - --to lines").0, "1,2\n2,3\n");
    }
}

#[test]
fn a_bad_update_saves_the_last_whole_batch() {
    let shell = Shell::with(&[("h.txt", "1,2\n"), ("u.txt", "+ 2,3\ncommit\n+ 3,4\nwhat\n")]);
    shell.fails("cores h.txt --updates u.txt --save s.tide", 1, "u.txt: line 4");
    assert_eq!(shell.run("convert s.tide - --to lines").0, "1,2\n2,3\n");
}

const POSTS: &str = "\
edge,node,start,end
p,ann,2020-01-15,2020-03-10
p,bob,2020-01-15,2020-03-10
q,bob,2020-02-01,
q,cy,2020-02-01,
r,dee,2020-04-30,2020-04-30
";

#[test]
fn a_hyperedge_that_lasts_is_in_each_window_that_it_meets() {
    let shell = Shell::with(&[("posts.csv", POSTS)]);
    shell.run("convert posts.csv posts.tide");
    shell.run("convert posts.tide again.csv");
    shell.run("info posts.csv --save saved.tide");
    for file in ["posts.csv", "posts.tide", "saved.tide", "again.csv --time-format %s"] {
        let counts = |flags: &str| shell.column(&format!("info {file} {flags}"), "hyperedges");
        assert_eq!(counts("--window 1mo --step 1mo"), json!([1, 2, 2, 1, 2]), "{file}");
        assert_eq!(counts("--window all --step 1mo --from 2020-01-01 --until 2020-03-01"), json!([0, 2, 2]));
        assert_eq!(counts("--window 1d --step 1y --from 2020-03-10 --until 2020-03-10"), json!([2]));
        assert_eq!(
            [counts("--from 2020-03-10 --until 2020-04-29"), counts("--from 2020-03-11")],
            [json!([2]), json!([2])]
        );
    }
    assert_eq!(shell.column("info posts.csv --window 1y --step 3mo", "date")[1], "2020-04-15T00:00:00Z");
    assert_eq!(shell.run("convert posts.csv - --to lines --from 2021-01-01").0, "bob,cy\n");
    assert!(shell.run("convert posts.csv posts.hif.json").1.contains("cannot keep the ends"));
    shell.fails("info posts.csv --from 2020", 1, "2020-01-01");
    shell.fails("info posts.csv --from 2020-02-01 --until 2020-01-01", 2, "after its end");
    shell.fails("temporal posts.csv --delta 1mo", 2, "differ in length");
}

#[test]
fn a_span_is_cut_before_repeats_are_merged() {
    let shell =
        Shell::with(&[("t.txt", "1,2\t1\n1,2\t5\n2,3\t9\n"), ("w.csv", "from,to,weight,time\n1,2,3,1\n1,2,4,5\n")]);
    assert_eq!(shell.run("convert t.txt - --to timed --distinct --from 2").0, "1,2\t5\n2,3\t9\n");
    assert!(shell.run("convert w.csv - --to csv --graph --duplicates sum --from 2").0.ends_with("\n1,2,4,5\n"));
}
