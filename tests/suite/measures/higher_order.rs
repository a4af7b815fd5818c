//! Higher-order motifs against a look at every set of three or four vertices; and the shuffle.

use std::collections::{BTreeMap, BTreeSet};

use hypertide::{Batch, Cpu, HigherOrder, HigherOrderCounts, Hypergraph, Lists, Live, NullModel, Strategy};
use hypertide::{Motifs, Significance, generate};

use super::{Plain, follow_graphs, follow_hypergraphs};
use crate::support::history::{Set, Shape};

/// Each way to draw `len` of the items in order.
fn arrangements(items: &[u32], len: usize) -> Vec<Vec<u32>> {
    let longer = |all: Vec<Vec<u32>>, _| {
        let extended = |start: &Vec<u32>| {
            Vec::from_iter(
                items.iter().filter(|item| !start.contains(item)).map(|&item| [&start[..], &[item]].concat()),
            )
        };
        all.iter().flat_map(extended).collect()
    };
    (0..len).fold(vec![Vec::new()], longer)
}

/// The id of each shape, under each naming of its vertices.
fn ids(order: u32) -> BTreeMap<BTreeSet<Set>, usize> {
    let namings = arrangements(&Vec::from_iter(0..order), order as usize);
    let mut ids = BTreeMap::new();
    for (id, shape) in (1..).map_while(|id| Some((id, HigherOrderCounts::shape(order, id)?))) {
        for naming in &namings {
            let named = shape.iter().map(|set| set.iter().map(|&vertex| naming[usize::from(vertex) - 1]).collect());
            assert!(ids.insert(named.collect(), id).is_none_or(|other| other == id));
        }
    }
    ids
}

fn verifier(order: u32) -> impl Fn(&HigherOrderCounts, &Plain) + Sync {
    let ids = ids(order);
    move |found, plain| {
        let mut counts = vec![0; if order == 3 { 6 } else { 171 }];
        let vertices = Vec::from_iter(plain.vertices.iter().copied());
        for chosen in arrangements(&vertices, order as usize).into_iter().filter(|chosen| chosen.is_sorted()) {
            let place = |vertex: &u32| chosen.iter().position(|other| other == vertex).map(|place| place as u32);
            let inside =
                plain.sets.iter().filter(|set| set.len() >= 2).filter_map(|set| set.iter().map(place).collect());
            ids.get(&inside.collect()).into_iter().for_each(|id| counts[id - 1] += 1);
        }
        assert_eq!(found.counts(), counts);
    }
}

#[test]
fn counts_follow_batches() {
    let shapes = [(Shape::new(5, 5), 25), (Shape::new(7, 5), 90), (Shape::new(12, 3), 90), (Shape::new(12, 4), 12)];
    for order in [3, 4] {
        follow_hypergraphs(&shapes, HigherOrder::new().order(order), true, verifier(order));
        follow_graphs(HigherOrder::new().order(order), verifier(order));
    }
}

#[test]
fn each_shape_alone_is_its_own_motif_whether_built_or_inserted() {
    for (order, shapes) in [(3, 6), (4, 171)] {
        for id in 1..=shapes {
            let shape = HigherOrderCounts::shape(order, id).unwrap();
            let sets = || shape.iter().map(|set| set.iter().map(|&vertex| u32::from(vertex)));
            let mut live = Live::new(Hypergraph::new(Cpu::default()).unwrap());
            live.set_strategy(Strategy::Incremental);
            let motifs = live.track(HigherOrder::new().order(order)).unwrap();
            live.apply(&Batch::from_iter(sets().rev())).unwrap();
            assert_eq!((live[motifs].get(id), live[motifs].total()), (Some(1), 1), "{shape:?}");
            assert_eq!(live.store().compute(HigherOrder::new().order(order)).unwrap(), live[motifs]);
        }
        assert_eq!([0, shapes + 1].map(|id| HigherOrderCounts::shape(order, id)), [None, None]);
    }
}

#[test]
fn hubs_and_cliques_are_counted_by_arithmetic() {
    let count = |sets: Lists| {
        let store = Hypergraph::from_edges(Cpu::default(), sets.iter().map(<[u32]>::to_vec)).unwrap();
        let found = store.compute(HigherOrder::new().order(4)).unwrap();
        Vec::from_iter(found.counts().iter().copied().filter(|&count| count > 0))
    };
    let choose = |n: u128, k: u128| (0..k).fold(1, |ways, at| ways * (n - at) / (at + 1));
    assert_eq!(count((1..=200_000).map(|leaf| [0, leaf]).collect()), [choose(200_000, 3)]);
    assert_eq!(count((2..200_002).map(|page| [0, 1, page]).collect()), [choose(200_000, 2)]);
    assert_eq!(count((0..150).flat_map(|high| (0..high).map(move |low| [low, high])).collect()), [choose(150, 4)]);
}

#[test]
fn other_orders_and_no_samples_are_refused() {
    let store = Hypergraph::new(Cpu::default()).unwrap();
    assert!(store.compute(HigherOrder::new().order(5)).unwrap_err().to_string().contains("3 or 4, not 5"));
    assert!(store.compute(HigherOrder::new().significance(0)).is_err());
    assert_eq!(store.compute(HigherOrder::new().significance(2)).unwrap().profile(), [0.0; 6]);
}

#[test]
fn a_shuffle_keeps_each_degree_and_size_and_follows_its_seed() {
    let like = generate::power_law(60, 300, 900, 1).unwrap().members;
    let profile = |sets: &Lists| {
        let mut pins = Vec::from_iter(sets.iter().flat_map(|set| set.iter().map(|&vertex| (vertex, set.len()))));
        pins.sort_unstable();
        (pins, Vec::from_iter(sets.iter().map(|set| BTreeSet::from_iter(set).len())))
    };
    let [one, again, other] = [1, 1, 2].map(|seed| generate::shuffle(&like, seed).members);
    assert!(one == again && one != other && profile(&one) == profile(&like));
    assert!(one.iter().zip(like.iter()).filter(|(new, old)| new == old).count() < 30);
}

#[test]
fn a_shuffle_reaches_each_matching_equally_often() {
    let (like, mut partners) = (Lists::from_iter([[0, 1], [2, 3], [4, 5]]), [0.0_f64; 6]);
    for seed in 0..2000 {
        partners[generate::shuffle(&like, seed).members.iter().find(|set| set[0] == 0).unwrap()[1] as usize] += 1.0;
    }
    // With four degrees of freedom, chi-squared passes 18.5 once in a thousand.
    assert!(partners[1..].iter().map(|count| (count - 400.0).powi(2) / 400.0).sum::<f64>() < 18.5, "{partners:?}");
}

#[test]
fn one_sample_of_a_null_model_is_the_count_of_its_generator() {
    let sets = BTreeSet::from_iter(generate::power_law(40, 200, 700, 3).unwrap().members.iter().map(<[u32]>::to_vec));
    let like = Lists::from_iter(sets.into_iter().filter(|set| set.len() <= 4));
    let store = Hypergraph::from_edges(Cpu::default(), like.iter().map(<[u32]>::to_vec)).unwrap();
    let models =
        [(NullModel::Shuffle, generate::shuffle(&like, 9)), (NullModel::ChungLu, generate::chung_lu(&like, 9))];
    for (null, random) in models {
        let (random, motifs) = (Hypergraph::from_data(Cpu::default(), &random).unwrap(), HigherOrder::new().order(4));
        let found = store.compute(motifs.significance(1).seed(9).null(null)).unwrap();
        let [real, chance] = [&store, &random].map(|store| store.compute(motifs).unwrap());
        let both = real.counts().iter().zip(chance.counts()).map(|(&real, &chance)| (real as f64, chance as f64));
        assert_eq!(found.significance(), Vec::from_iter(both.map(|(m, r)| (m - r) / (m + r + 4.0))));
        let expected = store.compute(Significance::new(1).seed(9).null(null)).unwrap().expected();
        assert_eq!(expected, random.compute(Motifs::new()).unwrap().counts().map(|count| count as f64));
    }
}
