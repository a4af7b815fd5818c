//! Simpliciality: how far the subsets of hyperedges are hyperedges too.

mod nesting;
mod table;

use hypertide_algos::{HypergraphPlan, Repair, SetFamily, Started, Transaction};

use self::nesting::Nesting;
#[cfg(feature = "frontend")]
use crate::frontend::{Description, Job};
use crate::{Analysis, Cpu, Hypergraph, Monitor, Outcome, Patch, Result};

/// Measures how near a hypergraph is to a simplicial complex.
///
/// The measures are over the distinct sets of three or more vertices. The **faces** of such a set are the other
/// hyperedges of two or more vertices that lie in it, and its **share** is their number over the 2ᵏ − k − 2 that a set
/// of k vertices can have. A set is **maximal** if it is no face.
///
/// Landry, Young and Eikmeier, "The simpliciality of higher-order networks".
///
/// # Cost
/// A set costs the lesser of its 2ᵏ subsets and the number of sets whose rarest vertex it holds. A repair also reads
/// the sets at the rarest vertex of each changed one, and runs on one thread. The memory is linear in the pins.
///
/// # Errors
/// It has none of its own.
///
/// # Example
/// ```
/// use hypertide::{Cpu, Hypergraph, Simpliciality};
///
/// let sets = [vec![1, 2, 3], vec![1, 2], vec![1, 3], vec![2, 3], vec![4, 5, 6]];
/// let found = Hypergraph::from_edges(Cpu::default(), sets)?.compute(Simpliciality::new())?;
/// assert_eq!((found.fraction(), found.face_edit()), (Some(0.5), Some(0.5)));
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Simpliciality;

impl Simpliciality {
    /// Both measures.
    pub fn new() -> Self {
        Self
    }
}

/// The measures of simpliciality, from 0 to 1. Each is `None` if no hyperedge has three vertices or more.
#[derive(Clone, Debug, PartialEq)]
pub struct SimplicialityScores {
    fraction: Option<f64>,
    face_edit: Option<f64>,
}

impl SimplicialityScores {
    /// The simplicial fraction: the part of the sets that have all their faces.
    pub fn fraction(&self) -> Option<f64> {
        self.fraction
    }

    /// The face edit simpliciality: the mean share of the maximal sets.
    pub fn face_edit(&self) -> Option<f64> {
        self.face_edit
    }
}

type Store = Hypergraph<Cpu>;

impl Analysis<Store> for Simpliciality {
    type Output = SimplicialityScores;

    fn compute(&self, store: &Store, monitor: &Monitor) -> Result<SimplicialityScores> {
        Ok(self.start(store, false, monitor)?.0)
    }

    fn start(&self, store: &Store, prepare: bool, monitor: &Monitor) -> Started<Store, SimplicialityScores> {
        let nesting = Nesting::new(store.sets()?, store.vertex_map().slots(), prepare, monitor)?;
        Ok((nesting.scores(), prepare.then(|| Box::new(nesting) as _)))
    }

    fn repair_share(&self, store: &Store, plan: &HypergraphPlan) -> f64 {
        8.0 * store.changed_share(plan)
    }
}

impl Repair<Store, SimplicialityScores> for Nesting {
    fn after(
        &mut self,
        _: &Store,
        plan: &HypergraphPlan,
        monitor: &Monitor,
    ) -> Result<Outcome<Patch<SimplicialityScores>>> {
        const STRIDE: usize = 64;
        for (done, (set, comes)) in Store::set_change(plan).steps().filter(|(set, _)| set.len() >= 2).enumerate() {
            if comes {
                self.insert(set)
            } else {
                self.remove(set)
            }
            if done % STRIDE == STRIDE - 1 {
                monitor.advance(STRIDE as u64)?;
            }
        }
        let scores = self.scores();
        Ok(Outcome::Done(Patch::new(move |output| *output = scores)))
    }
}

#[cfg(feature = "frontend")]
pub(super) const SIMPLICIALITY: Description = Description {
    name: "simpliciality",
    about: "How far the subsets of hyperedges are hyperedges too",
    examples: "Example:\n  hypertide simpliciality papers.txt --updates changes.txt",
    needs: &[],
    options: &[],
    bind: |_| {
        Job::on_cpu::<Store, _>(Simpliciality::new(), |found, report| {
            report.headings = ["measure", "simpliciality"];
            report.field("fraction", found.fraction());
            report.field("face_edit", found.face_edit());
        })
    },
};
