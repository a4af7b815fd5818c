//! `watch --state`: kills, damage, and streams that go on for long.

use std::io::Write;
use std::time::Duration;
use std::{fs, thread};

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::Value;

use crate::shell::{Shell, outputs};
use crate::watch::{Running, timeless};

const RESULTS: &str = "--track motifs --track cores --values --json";

fn lines_of(shell: &Shell, flags: &str) -> Vec<Value> {
    let (out, _) = shell.run(&format!("watch {flags}"));
    out.lines().map(|line| timeless(line.parse().unwrap())).collect()
}

/// Some vertices near a moving centre, so that ids come and go. Their names are long, so that the journal is often folded.
fn members(random: &mut Pcg64, centre: usize) -> String {
    let vertex = |_| format!("somebody-with-a-long-name-{}", centre + random.random_range(0..12));
    Vec::from_iter((0..3).map(vertex)).join(",")
}

/// Starts the program again and again, sends it what `rest` gives for the first line, and kills it at a random moment.
/// No line may differ from that of a run without kills, and none may be lost.
fn kill_repeatedly(shell: &Shell, flags: &str, expected: &[Value], rest: impl Fn(Option<&Value>) -> String) {
    let (mut random, mut printed, mut advances) = (Pcg64::seed_from_u64(1), None, 0);
    for _ in 0..150 {
        if printed.is_some_and(|printed| printed + 100 > expected.len()) {
            fs::remove_dir_all(shell.path("kept")).unwrap();
            printed = None;
        }
        let mut running = Running::start(shell.command(&format!("watch {flags} --state kept --threads 1 {RESULTS}")));
        // A quarter of the kills hit the start.
        let is_early = random.random_ratio(1, 4);
        let first = (!is_early && shell.path("kept/snapshot").exists()).then(|| running.line());
        let (text, Running { child, input, .. }) =
            (if is_early { String::new() } else { rest(first.as_ref()) }, &mut running);
        thread::scope(|scope| {
            scope.spawn(|| input.write_all(text.as_bytes()));
            thread::sleep(Duration::from_micros(random.random_range(0..if is_early { 5_000 } else { 25_000 })));
            child.kill().unwrap();
            child.wait().unwrap();
        });
        let (status, lines, message) = running.end();
        assert!(status != Some(1) && !message.contains("error") && !message.contains("late"), "{message}");
        for (place, line) in first.into_iter().chain(lines).enumerate() {
            let batch = line["batch"].as_u64().unwrap() as usize;
            assert_eq!(line, expected[batch]);
            assert!(if place == 0 { Some(batch) >= printed } else { Some(batch - 1) == printed }, "batch {batch}");
            (printed, advances) = (Some(batch), advances + usize::from(place == 1));
        }
    }
    assert!(advances >= 10, "only {advances} runs got anywhere");
}

#[test]
fn printed_batches_survive_kills() {
    let (mut random, mut batches) = (Pcg64::seed_from_u64(2), Vec::new());
    for batch in 0..700 {
        let added =
            String::from_iter((0..4).map(|at| format!("+ e{}: {}\n", 4 * batch + at, members(&mut random, batch))));
        let removed = String::from_iter((0..4).map(|at| format!("- e{}:\n", 4 * batch as i64 + at - 40)));
        batches.push(format!("{added}{removed}- *: somebody-with-a-long-name-{}\ncommit\n", batch as i64 - 9));
    }
    let shell = Shell::with(&[("u.txt", &batches.concat())]);
    let expected = lines_of(&shell, &format!("--updates u.txt {RESULTS}"));
    let rest =
        |line: Option<&Value>| batches[line.map_or(0, |line| line["batch"].as_u64().unwrap() as usize)..699].concat();
    kill_repeatedly(&shell, "--updates -", &expected, rest);
}

#[test]
fn printed_windows_survive_kills() {
    let mut random = Pcg64::seed_from_u64(3);
    let mut event =
        |at: i64| (at - random.random_range(0..4) * i64::from(at > 9), members(&mut random, at as usize / 2));
    let events =
        Vec::from_iter((0..3000).map(&mut event).map(|(time, members)| (time, format!("{members}\t{time}\n"))));
    let after = |time: Option<i64>| {
        String::from_iter(events.iter().filter(|event| Some(event.0) > time).map(|event| &*event.1))
    };
    let shell = Shell::with(&[("events.txt", &after(None))]);
    let expected = lines_of(&shell, &format!("events.txt --window 30 --step 4 {RESULTS}"));
    let rest = |line: Option<&Value>| after(line.and_then(|line| line["time"].as_i64()));
    kill_repeatedly(&shell, "- --format timed --window 30 --step 4 --late 3", &expected, rest);
}

#[test]
fn an_event_that_was_read_need_not_be_sent_again() {
    let shell = Shell::with(&[]);
    let mut running = Running::start(shell.command("watch - --window 9 --step 5 --track cores --state kept --json"));
    running.send("a,b\t0\nb,c\t4\nc,d\t7\n");
    let last = [running.line(), running.line()][1].clone();
    running.child.kill().unwrap();
    running.end();
    let mut running = Running::start(shell.command("watch - --state kept --json"));
    assert_eq!(running.line(), last);
    running.send("d,e\t8\n");
    let (_, lines, _) = running.end();
    assert_eq!([&lines[0]["time"], &lines[0]["hyperedges"], &lines[0]["cores"]["max"]], [10, 3, 1]);
    shell.fails("watch - --state kept --window 8 --step 5", 2, "made with --window 9");
}

#[test]
fn the_same_file_is_not_applied_twice() {
    let shell = Shell::with(&[("h.txt", "1,2\n"), ("u.txt", "+ 2,3\ncommit\n"), ("t.txt", "1,2\t0\n2,3\t5\n")]);
    for (flags, file, more) in [
        ("h.txt --updates u.txt --state one", "u.txt", "+ 3,4\n"),
        ("t.txt --window all --step 5 --state two", "t.txt", "3,4\t7\n"),
    ] {
        let run = || {
            let (out, message) = shell.run(&format!("watch {flags} --json"));
            assert!(!message.contains("warning"), "{message}");
            Vec::from_iter(out.lines().map(|line| line.parse::<Value>().unwrap()["hyperedges"].clone()))
        };
        assert_eq!([run(), run()], [&[1, 2][..], &[2]]);
        fs::write(shell.path(file), shell.read(file) + more).unwrap();
        assert_eq!([run(), run()], [&[2, 3][..], &[3]]);
    }
}

#[test]
fn a_torn_record_is_dropped_and_other_damage_is_refused() {
    let shell = Shell::with(&[("u.txt", "+ 1,2\ncommit\n+ 2,3\ncommit\n+ 3,4\ncommit\n")]);
    let lines = lines_of(&shell, "--updates u.txt --track motifs --state kept --json");
    let (path, journal) = (shell.path("kept/journal"), fs::read(shell.path("kept/journal")).unwrap());
    fs::write(&path, &journal[..journal.len() - 3]).unwrap();
    let (out, warning) = shell.run("watch --state kept --json");
    assert!(timeless(out.parse().unwrap()) == lines[2] && warning.contains("torn"), "{out}{warning}");
    fs::write(&path, [&journal[..40], b"?", &journal[41..]].concat()).unwrap();
    shell.fails("watch --state kept", 1, "the journal is damaged");
    fs::remove_file(&path).unwrap();
    shell.fails("watch --state kept", 1, "its journal is missing");
}

#[test]
fn a_second_process_is_refused() {
    let shell = Shell::with(&[]);
    let mut first = Running::start(shell.command("watch --updates - --state kept --json"));
    first.line();
    shell.fails("watch --state kept", 1, "another process is using");
    first.end();
    shell.run("watch --state kept");
}

/// A limit on the size of files stands in for a full disk.
#[cfg(unix)]
#[test]
fn a_full_disk_loses_no_printed_batch() {
    let shell = Shell::with(&[("u.txt", &"+ 1,2,3,4,5,6,7,8,9\ncommit\n".repeat(200))]);
    let mut limited = std::process::Command::new("sh");
    let script = "trap '' XFSZ; ulimit -f 4; exec \"$0\" watch --updates u.txt --state kept --json";
    limited.args(["-c", script, env!("CARGO_BIN_EXE_hypertide")]).current_dir(shell.path(""));
    let (out, message) = outputs(limited, 1);
    assert!(message.contains("the disk is full") && out.lines().count() > 10, "{message}");
    let lines = lines_of(&shell, "--updates u.txt --state kept --json");
    assert_eq!(lines[0], timeless(out.lines().last().unwrap().parse().unwrap()));
    assert_eq!(lines.last().unwrap()["hyperedges"], 200);
}

#[cfg(target_os = "linux")]
#[test]
fn a_million_events_with_ever_new_names_hold_memory_and_disk_flat() {
    let shell = Shell::with(&[]);
    let mut running =
        Running::start(shell.command("watch - --window 10000 --step 5000 --track components --state kept --json"));
    let mut sizes = Vec::new();
    for part in 0..10 {
        let times = 100_000 * part + usize::from(part > 0) * 2..100_000 * (part + 1) + 2;
        running.send(&String::from_iter(times.map(|time| format!("v{time},v{}\t{time}\n", time + 1))));
        while running.line()["time"] != 100_000 * (part + 1) {}
        let status = fs::read_to_string(format!("/proc/{}/status", running.child.id())).unwrap();
        let peak = status
            .lines()
            .find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse::<u64>().ok());
        let disk = ["snapshot", "journal"].map(|name| shell.path("kept").join(name).metadata().unwrap().len());
        sizes.push([peak.unwrap(), disk[0] + disk[1]]);
    }
    assert_eq!(running.end().0, Some(0));
    assert!(sizes[9][0] < sizes[2][0] * 3 / 2 && sizes.iter().all(|size| size[1] < 3 * sizes[0][1]), "{sizes:?}");
}

/// The folders in `cli/tests/states` were written by the release that first had their version, and are never edited.
#[test]
fn folders_of_version_1_open() {
    for (name, expected) in [("updates-1", [2, 4, 3]), ("events-1", [2, 5, 3])] {
        let shell = Shell::with(&[]);
        fs::create_dir(shell.path("kept")).unwrap();
        for file in ["snapshot", "journal"] {
            let stored = format!("{}/tests/states/{name}/{file}", env!("CARGO_MANIFEST_DIR"));
            fs::copy(stored, shell.path("kept").join(file)).unwrap();
        }
        let line = &lines_of(&shell, "--state kept --json")[0];
        assert_eq!([&line["batch"], &line["vertices"], &line["hyperedges"]], expected, "{name}");
        assert_eq!(line["bfs"]["values"]["cy"], 2, "{name}");
    }
}
