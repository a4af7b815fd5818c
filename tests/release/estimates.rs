//! The estimates, which were added after the first release.

#![allow(dead_code, reason = "compiling is the test of a signature")]

use std::fmt::Debug;
use std::time::Duration;

use hypertide::{
    Cpu, Estimated, Estimates, Forecast, Hypergraph, Motifs, Progress, Significance, SignificanceEstimates, Temporal,
};

use crate::api::Plain;

#[cfg(feature = "io")]
fn estimated_motifs(title: &str, bars: impl IntoIterator<Item = ([f64; 3], [bool; 7])>) -> String {
    hypertide::io::plot::estimated_motifs(title, bars)
}

implements!(Estimated<Motifs>: Plain, Clone, Copy, Debug);
implements!(Estimated<Significance>: Plain, Clone, Copy, Debug);
implements!(Estimated<Temporal>: Plain, Clone, Copy, Debug);

fn estimated<A>() {
    let _: fn(Estimated<A>, u64) -> Estimated<A> = Estimated::seed;
}

implements!(Estimates<26>: Plain, Clone, Debug, PartialEq, Eq);
implements!(Estimates<96>: Plain, Clone, Debug, PartialEq, Eq);

fn estimates<const N: usize>() {
    let _: fn(&Estimates<N>) -> &[u128; N] = Estimates::counts;
    let _: fn(&Estimates<N>) -> u128 = Estimates::total;
    let _: fn(&Estimates<N>) -> &[u128; N] = Estimates::low;
    let _: fn(&Estimates<N>) -> &[u128; N] = Estimates::high;
    let _: fn(&Estimates<N>) -> bool = Estimates::is_exact;
}

implements!(Forecast: Plain, Clone, Debug);

fn forecast() {
    let _: fn() -> Forecast = Forecast::start;
    let _: fn(&mut Forecast, Progress) -> Duration = Forecast::update;
}

fn motifs() {
    let _: fn(Motifs, f64) -> Estimated<Motifs> = Motifs::estimate;
}

fn significance() {
    let _: fn(Significance, f64) -> Estimated<Significance> = Significance::estimate;
}

implements!(SignificanceEstimates: Plain, Clone, Debug, PartialEq);

fn significance_estimates() {
    let _: fn(&SignificanceEstimates) -> &Estimates<26> = SignificanceEstimates::counts;
    let _: fn(&SignificanceEstimates) -> [f64; 26] = SignificanceEstimates::expected;
    let _: fn(&SignificanceEstimates) -> [f64; 26] = SignificanceEstimates::significance;
    let _: fn(&SignificanceEstimates) -> [f64; 26] = SignificanceEstimates::significance_low;
    let _: fn(&SignificanceEstimates) -> [f64; 26] = SignificanceEstimates::significance_high;
    let _: fn(&SignificanceEstimates) -> [f64; 26] = SignificanceEstimates::profile;
    let _: fn(&SignificanceEstimates) -> bool = SignificanceEstimates::is_exact;
}

fn temporal() {
    let _: fn(Temporal, f64) -> Estimated<Temporal> = Temporal::estimate;
}

analyses!(Hypergraph<Cpu>: Estimated<Motifs> => Estimates<26>, Estimated<Temporal> => Estimates<96>);
analyses!(Hypergraph<Cpu>: Estimated<Significance> => SignificanceEstimates);

/// The sample in `docs/estimates.md`.
#[test]
fn the_sample_of_the_docs_holds() -> hypertide::Result<()> {
    let hypergraph = Hypergraph::from_edges(Cpu::default(), [[1, 2], [2, 3], [3, 1]])?;
    let found = hypergraph.compute(Motifs::new().estimate(0.01).seed(7))?;
    assert!(found.low()[22] <= 1 && 1 <= found.high()[22]);
    Ok(())
}
