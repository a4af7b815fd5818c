//! Pipes and kills.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;
use std::{fs, thread};

use crate::shell::{Shell, outputs};

#[test]
fn each_line_comes_before_the_next_batch_is_sent() {
    let shell = Shell::with(&[("h.txt", "1,2\n")]);
    let mut command = shell.command("info h.txt --updates - --json");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, mut lines) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for count in 1..4 {
        assert!(lines.next().unwrap().unwrap().contains(&format!("\"hyperedges\":{count},")));
        input.write_all(b"+ 2,3\ncommit\n").unwrap();
    }
    drop(input);
    assert_eq!(lines.count(), 1);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_gzipped_file_is_read_from_standard_input() {
    let shell = Shell::with(&[("h.txt", "1,2\n2,3,4\n")]);
    shell.run("convert h.txt h.json.gz");
    let mut command = shell.command("convert - - --to lines");
    command.stdin(fs::File::open(shell.path("h.json.gz")).unwrap());
    assert_eq!(outputs(command, 0).0, "1,2\n2,3,4\n");
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let shell = Shell::with(&[("h.txt", "1,2\n"), ("u.txt", &"+ 1\ncommit\n".repeat(5000))]);
    let mut command = shell.command("info h.txt --updates u.txt --json");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[test]
fn a_closed_pipe_still_leaves_the_files_that_were_asked_for() {
    let shell = Shell::with(&[("h.txt", "1,2\n")]);
    for (index, line) in
        ["truss h.txt --pins", "truss h.txt --pairs", "motifs h.txt --per-hyperedge"].iter().enumerate()
    {
        let mut command = shell.command(&format!("{line} {index}.csv"));
        command.stdout(std::io::pipe().unwrap().1);
        outputs(command, 0);
        assert!(shell.read(&format!("{index}.csv")).starts_with("hyperedge,"), "{line}");
    }
}

#[test]
fn a_kill_while_saving_leaves_a_whole_snapshot() {
    let shell = Shell::with(&[("small.txt", "1,2\n"), ("large.txt", &"1,2,3,4,5,6,7,8\n".repeat(200_000))]);
    shell.run("convert small.txt h.tide");
    let files = || fs::read_dir(shell.path("")).unwrap().count();
    let mut child = shell.command("convert large.txt h.tide").spawn().unwrap();
    while files() == 3 && child.try_wait().unwrap().is_none() {
        thread::yield_now();
    }
    child.kill().unwrap();
    child.wait().unwrap();
    // The temporary file is still there unless the program won the race.
    assert_eq!(shell.json("info h.tide")[0]["hyperedges"], if files() == 4 { 1 } else { 200_000 });
}

/// A file in order of time is replayed a piece at a time; standard input is read whole.
#[test]
fn a_long_file_gives_the_same_windows_in_pieces() {
    let text = String::from_iter((0..60_000).map(|at| format!("v{},v{}\t{}\n", at / 9, at / 7 + 1, at / 3)));
    let shell = Shell::with(&[("t.txt", &text)]);
    for flags in ["", "--directed"] {
        let [whole, pieces] = ["-", "t.txt"].map(|file| {
            let mut command = shell
                .command(&format!("bfs {file} {flags} --source v6000 --window 900 --step 700 --save t.tide --json"));
            command.stdin(fs::File::open(shell.path("t.txt")).unwrap());
            let lines = Vec::from_iter(
                outputs(command, 0).0.lines().map(|line| line.split("seconds").next().unwrap().to_owned()),
            );
            (lines, shell.run("convert t.tide - --to csv").0)
        });
        assert!(whole.0.len() == 30 && whole == pieces, "{flags}");
    }
    shell.fails("bfs t.txt --source nobody --window 9 --step 7", 1, "unknown vertex nobody");
}
