//! h-motifs: the count, batches, and the choice between them.

use hypertide::{HypergraphData, Motifs, Strategy};

use crate::churn::{batch_seconds, whole_seconds};
use crate::inputs::hypergraphs;
use crate::measure::{median, on_threads, table};

const FILES: [&str; 6] =
    ["contact-primary-school", "coauth-MAG-10", "NDC-substances", "email-Eu", "threads-ask-ubuntu", "tags-ask-ubuntu"];

fn count_row(name: &str, data: &HypergraphData) {
    let [one, two] = [1, 2].map(|threads| on_threads(threads, || median(|| whole_seconds(data, Motifs::new()))));
    println!("| {name} | {one:.4} | {two:.4} | {:.2}× |", one / two);
}

pub(crate) fn count() {
    table("File | One thread, s | Two threads, s | Gain");
    hypergraphs(&FILES).for_each(|(name, data)| count_row(name, &data));
}

pub(crate) fn large() {
    table("File | One thread, s | Two threads, s | Gain");
    for leaves in [500_000, 5_000_000] {
        let star = HypergraphData { members: (1..=leaves).map(|leaf| [0, leaf]).collect(), ..Default::default() };
        count_row(&format!("{leaves} hyperedges {{0, i}}"), &star);
    }
    hypergraphs(&["threads-math-sx", "tags-math-sx", "congress-bills"]).for_each(|(name, data)| count_row(name, &data));
}

pub(crate) fn batches() {
    table("File, one thread | Counting again, ms | Batch of 0.1%, ms | Gain | Batch of 1%, ms");
    for (name, data) in hypergraphs(&FILES) {
        let ms = |share, strategy| 1e3 * on_threads(1, || batch_seconds(&data, Motifs::new(), share, strategy, 20));
        let [again, small, large] =
            [ms(0.001, Strategy::Recompute), ms(0.001, Strategy::Incremental), ms(0.01, Strategy::Incremental)];
        println!("| {name} | {again:.1} | {small:.2} | {:.0}× | {large:.1} |", again / small);
    }
}

pub(crate) fn auto() {
    table("`auto` against the better fixed strategy | 0.1% | 1% | 5% | 10% | 20% | 50%");
    for (name, data) in hypergraphs(&["coauth-MAG-10", "email-Eu", "threads-ask-ubuntu"]) {
        let ratios = [0.001, 0.01, 0.05, 0.1, 0.2, 0.5].map(|share| {
            let seconds = |strategy| on_threads(1, || batch_seconds(&data, Motifs::new(), share, strategy, 8));
            format!("{:.2}", seconds(Strategy::Auto) / seconds(Strategy::Incremental).min(seconds(Strategy::Recompute)))
        });
        println!("| {name} | {} |", ratios.join(" | "));
    }
}
