//! Whole replays of real streams in sliding windows, from the file to the last result. All on one thread.

use hypertide::*;

use crate::inputs::{hypergraphs, is_wanted, path};
use crate::measure::{in_turn, median, on_threads, table, timed};

const DAY: i64 = 86_400;

/// Each file with the width and the step of its windows. The last two count milliseconds.
const STREAMS: [(&str, i64, i64); 4] = [
    ("email-Eu", 90 * DAY, DAY),
    ("contact-high-school", DAY, 600),
    ("threads-ask-ubuntu", 365_000 * DAY, 7_000 * DAY),
    ("tags-ask-ubuntu", 365_000 * DAY, 7_000 * DAY),
];

fn replay(file: &str, window: Window, analysis: impl Analysis<Hypergraph<Cpu>>, strategy: Strategy) {
    let mut live = Live::new(Hypergraph::new(Cpu::default()).unwrap());
    live.set_strategy(strategy);
    live.track(analysis).unwrap();
    for step in window.hyperedges(io::read(file).unwrap().take_events().unwrap()) {
        live.apply(&step.unwrap().1).unwrap();
    }
}

/// Forced repairs are left out where they take many minutes.
fn print_row(
    name: &str,
    (file, window): (&str, Window),
    analysis: impl Analysis<Hypergraph<Cpu>> + Clone,
    repairs: bool,
) {
    let strategies = [Strategy::Auto, Strategy::Recompute, Strategy::Incremental];
    let seconds = |job: usize| match job {
        2 if !repairs => f64::INFINITY,
        _ => timed(|| replay(file, window, analysis.clone(), strategies[job])).1,
    };
    let [auto, again, repaired] = on_threads(1, || in_turn(seconds));
    let cell = if repairs { format!("{repaired:.2}") } else { String::new() };
    println!("| {name} | {auto:.2} | {again:.2} | {cell} | {:.1}× | {:.2} |", again / auto, auto / again.min(repaired));
}

pub(crate) fn run() {
    table(
        "Stream and result | `auto`, s | `recompute`, s | `incremental`, s | Gain of `auto` over recomputing | `auto` against the better",
    );
    for (name, width, step) in STREAMS.into_iter().filter(|(name, ..)| is_wanted(name)) {
        let file = path("hyper", &format!("{name}.temporal"));
        if !std::path::Path::new(&file).exists() {
            eprintln!("skipped: there is no {file}");
            continue;
        }
        let stream = (&*file, Window::new(width, step).unwrap());
        print_row(&format!("{name}, motifs"), stream, Motifs::new(), true);
        print_row(&format!("{name}, trussness"), stream, Truss::new(), false);
        print_row(&format!("{name}, cores"), stream, Cores::new(), true);
        print_row(&format!("{name}, PageRank"), stream, PageRank::new(), true);
    }
}

/// On a copy of a built store, so that merging the repeats is paid for each time.
pub(crate) fn pagerank() {
    table("PageRank to the default tolerance | ms | Rounds");
    for (name, data) in hypergraphs(&["threads-math-sx", "email-Eu.temporal"]) {
        let store = Hypergraph::from_data(Cpu::default(), &data).unwrap();
        let run = || {
            let copy = store.clone();
            timed(|| copy.compute(PageRank::new()).unwrap())
        };
        println!("| {name} | {:.1} | {} |", 1e3 * on_threads(1, || median(|| run().1)), run().0.iterations());
    }
}
