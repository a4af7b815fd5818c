//! The counts of candidates and around a vertex, by every method, against all triples.

use hypertide::{Batch, CandidateMotifs, Cpu, Error, HyperedgeMotifs, Hypergraph, Live, Motifs};
use proptest::prelude::Strategy as _;

use super::motifs::{METHODS, by, for_each_triple, shapes};
use crate::support::for_all;
use crate::support::history::Set;
use crate::support::model::Model;

fn brute_force(sets: &[Set], candidate: &Set) -> [u64; 26] {
    let mut sets = Vec::from_iter(sets.iter().filter(|&set| set != candidate).cloned());
    sets.push(candidate.clone());
    let mut counts = [0; 26];
    for_each_triple(&sets, |triple, motif| counts[motif] += u64::from(triple.contains(&(sets.len() - 1))));
    counts
}

#[test]
fn candidates_and_counts_around_a_vertex_are_right_after_every_batch() {
    let histories = shapes().prop_ind_flat_map(|(shape, count)| (shape.history(count, 2, 1..10_usize), shape.start(8)));
    for_all(16, histories, |(history, others)| {
        let (mut model, mut store) = Model::build(&Cpu::default(), &history.start);
        for operations in &history.batches {
            store.apply(&model.apply(operations)).unwrap();
            let sets = model.distinct_sets();
            // Sets that are there, parts and unions of them, others with new vertices, a repeat and the empty set.
            let mut candidates = Vec::from_iter(sets.iter().step_by(5).cloned());
            candidates.extend(sets.iter().step_by(7).map(|set| set.iter().copied().step_by(2).collect()));
            candidates.extend(sets.windows(2).step_by(7).map(|two| &two[0] | &two[1]));
            candidates.extend(Model::build(&Cpu::default(), &others).0.distinct_sets());
            candidates.extend([candidates.last().cloned().unwrap_or_default(), Set::new()]);
            let rows = Vec::from_iter(candidates.iter().map(|candidate| brute_force(&sets, candidate)));

            let around = Vec::from_iter(model.vertices.iter().step_by(model.vertices.len() / 4 + 1).map(|vertex| {
                let mut counts = [0; 26];
                let is_near = |triple: [usize; 3]| triple.iter().any(|&at| sets[at].contains(vertex));
                for_each_triple(&sets, |triple, motif| counts[motif] += u128::from(is_near(triple)));
                (*vertex, counts)
            }));
            for method in METHODS {
                let store = by(method, &store);
                assert_eq!(store.compute(CandidateMotifs::new(candidates.clone())).unwrap().rows(), rows, "{method:?}");
                for (vertex, counts) in &around {
                    assert_eq!(store.compute(Motifs::new().around(*vertex)).unwrap().counts(), counts, "{method:?}");
                }
            }
        }
    });
}

#[test]
fn a_repeat_of_a_set_has_the_row_of_that_set() {
    let store = Hypergraph::from_edges(Cpu::default(), [[1, 2], [2, 3], [3, 1], [2, 1]]).unwrap();
    let rows = store.compute(HyperedgeMotifs::new()).unwrap();
    assert_eq!(Vec::from_iter(rows.with_repeats().map(|(_, row)| row[22])), [1; 4]);
    assert_eq!(store.compute(CandidateMotifs::new([[2, 1, 1]])).unwrap().rows()[0][22], 1);
}

#[test]
fn a_tracked_count_around_a_vertex_is_zero_while_that_is_gone() {
    let mut live = Live::new(Hypergraph::from_edges(Cpu::default(), [[1, 2], [2, 3], [3, 4]]).unwrap());
    assert_eq!(live.track(Motifs::new().around(9)).unwrap_err(), Error::UnknownVertex(9));
    let (around, mut batch) = (live.track(Motifs::new().around(1)).unwrap(), Batch::new());
    batch.delete_vertex(1);
    live.apply(&batch).unwrap();
    assert_eq!(live[around].total(), 0);
    live.apply(&Batch::from_iter([[1, 4]])).unwrap();
    assert_eq!(live[around].total(), 1);
}
