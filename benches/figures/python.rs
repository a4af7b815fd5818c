//! The Python package against the same jobs in Rust. `HYPERTIDE_PYTHON` names a Python that has a release build of it.

use std::process::Command;

use hypertide::{Cpu, Hypergraph, Motifs};

use crate::apart::numbers;
use crate::churn::whole_seconds;
use crate::inputs::{hypergraphs, path};
use crate::measure::{in_turn, median, on_threads, table, timed};

pub(crate) fn run() {
    let Ok(python) = std::env::var("HYPERTIDE_PYTHON") else {
        return println!("\nSkipped: HYPERTIDE_PYTHON is not set.");
    };
    table("Job | Rust, s | Python, s | Time of Python against Rust");
    for (job, file) in [("read", "threads-math-sx"), ("motifs", "coauth-MAG-10"), ("motifs", "threads-ask-ubuntu")] {
        let (Some((_, data)), path) = (hypergraphs(&[file]).next(), path("hyper", file)) else { continue };
        let in_rust = || match job {
            "read" => timed(|| Hypergraph::from_data(Cpu::default(), &hypertide::io::read(&path).unwrap().data)).1,
            _ => whole_seconds(&data, Motifs::new()),
        };
        let mut script = Command::new(&python);
        script
            .args([concat!(env!("CARGO_MANIFEST_DIR"), "/benches/jobs.py"), job, &path])
            .env("RAYON_NUM_THREADS", "1");
        let [rust, python] =
            in_turn(|side| if side == 0 { on_threads(1, || median(in_rust)) } else { numbers::<1>(&mut script)[0] });
        println!("| {job}, {file} | {rust:.3} | {python:.3} | {:.2}× |", python / rust);
    }
}
