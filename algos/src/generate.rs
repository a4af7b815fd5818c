//! Random graphs and hypergraphs. The same arguments and seed give the same result.

use std::collections::BTreeMap;

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use hypertide_core::{Error, GraphData, HypergraphData, Lists, Result, Vertex};

/// An R-MAT graph on the ids below 2^`scale`, with Graph500's shares 0.57, 0.19, 0.19 and 0.05.
/// Some of the `edges` are repeats or self-loops, which a store drops.
///
/// Chakrabarti, Zhan and Faloutsos, "R-MAT: A Recursive Model for Graph Mining".
///
/// # Errors
/// [`Error::InvalidArgument`] unless the scale is from 1 to 31.
///
/// # Example
/// ```
/// let graph = hypertide::generate::rmat(10, 5000, 1)?;
/// assert!(graph.edges.len() == 5000 && graph.edges.as_flattened().iter().all(|&end| end < 1024));
/// # Ok::<(), hypertide::Error>(())
/// ```
pub fn rmat(scale: u32, edges: u32, seed: u64) -> Result<GraphData> {
    if !(1..=31).contains(&scale) {
        return Err(Error::InvalidArgument(format!("the scale must be from 1 to 31, not {scale}")));
    }
    let mut random = Pcg64Mcg::seed_from_u64(seed);
    let mut descend = |[from, to]: [Vertex; 2]| {
        let draw = random.random_range(0..100_u32);
        [from << 1 | Vertex::from(draw >= 76), to << 1 | Vertex::from((57..76).contains(&draw) || draw >= 95)]
    };
    let edges = (0..edges).map(|_| (0..scale).fold([0, 0], |ends, _| descend(ends))).collect();
    Ok(GraphData { edges, ..GraphData::default() })
}

/// A bipartite Chung-Lu hypergraph: once for each pin of `like`, a vertex drawn by degree joins a
/// hyperedge drawn by size. Some hyperedges may be left empty.
///
/// # Example
/// ```
/// use hypertide::{Lists, generate};
///
/// let like = Lists::from_iter([vec![1, 2, 3], vec![3, 4]]);
/// assert_eq!(generate::chung_lu(&like, 7).members.len(), 2);
/// ```
pub fn chung_lu(like: &Lists, seed: u64) -> HypergraphData {
    let mut random = Pcg64Mcg::seed_from_u64(seed);
    let (pins, mut sizes) = (like.items(), vec![0; like.len()]);
    for _ in pins {
        let pin = random.random_range(0..pins.len());
        sizes[like.offsets().partition_point(|&start| start <= pin) - 1] += 1;
    }
    let mut members = Lists::with_capacity(like.len(), pins.len());
    sizes.into_iter().for_each(|size| members.push((0..size).map(|_| pins[random.random_range(0..pins.len())])));
    HypergraphData { members: members.into_sets(), ..HypergraphData::default() }
}

/// A random hypergraph in which every vertex has exactly the degree, and every hyperedge the size, that it has in
/// `like`.
///
/// Ten times for each hyperedge, two of one size keep the vertices that they share and deal out the rest anew. So each
/// vertex also keeps the sizes of its hyperedges. Two hyperedges may end with the same set.
///
/// Chodrow, "Configuration Models of Random Hypergraphs".
///
/// # Example
/// ```
/// use hypertide::{Lists, generate};
///
/// let like = Lists::from_iter([vec![1, 2, 3], vec![3, 4], vec![5, 6]]);
/// let shuffled = generate::shuffle(&like, 7).members;
/// assert_eq!((&shuffled[0], shuffled[1].len(), shuffled[2].len()), (&[1, 2, 3][..], 2, 2));
/// ```
pub fn shuffle(like: &Lists, seed: u64) -> HypergraphData {
    const TRADES: usize = 10;
    let (mut random, mut members) = (Pcg64Mcg::seed_from_u64(seed), like.clone().into_sets());
    let mut starts_by_size = BTreeMap::<usize, Vec<usize>>::new();
    members.offsets().windows(2).for_each(|ends| starts_by_size.entry(ends[1] - ends[0]).or_default().push(ends[0]));
    let (pins, mut shared, mut rest) = (members.items_mut(), Vec::new(), Vec::new());
    for (&size, starts) in starts_by_size.iter().filter(|(_, starts)| starts.len() > 1) {
        for _ in 0..TRADES * starts.len() {
            let [one, other] = [(); 2].map(|()| starts[random.random_range(0..starts.len())]);
            let (a, b) = (&pins[one..one + size], &pins[other..other + size]);
            shared.clear();
            rest.clear();
            a.iter().for_each(|&v| if b.binary_search(&v).is_ok() { &mut shared } else { &mut rest }.push(v));
            rest.extend(b.iter().filter(|v| shared.binary_search(v).is_err()));
            rest.shuffle(&mut random);
            let hands = rest.split_at(rest.len() / 2);
            for (start, hand) in [(one, hands.0), (other, hands.1)] {
                let set = &mut pins[start..start + size];
                set[..hand.len()].copy_from_slice(hand);
                set[hand.len()..].copy_from_slice(&shared);
                set.sort_unstable();
            }
        }
    }
    HypergraphData { members, ..HypergraphData::default() }
}

/// A Chung-Lu hypergraph whose degrees follow a power law with exponent 3, on the ids below `vertices`.
/// Each hyperedge has one pin, and the rest are spread evenly; a vertex drawn twice for one counts once.
///
/// # Errors
/// [`Error::InvalidArgument`] if there is no vertex or no hyperedge, or if there are fewer pins than hyperedges.
///
/// # Example
/// ```
/// let data = hypertide::generate::power_law(100, 40, 150, 1)?;
/// assert_eq!(data.members.len(), 40);
/// # Ok::<(), hypertide::Error>(())
/// ```
pub fn power_law(vertices: u32, hyperedges: u32, pins: u32, seed: u64) -> Result<HypergraphData> {
    if vertices == 0 || hyperedges == 0 || pins < hyperedges {
        return Err(Error::InvalidArgument("there must be a vertex, a hyperedge, and a pin for each hyperedge".into()));
    }
    let mut random = Pcg64Mcg::seed_from_u64(seed);
    let mut sizes = vec![1_u32; hyperedges as usize];
    (hyperedges..pins).for_each(|_| sizes[random.random_range(0..hyperedges) as usize] += 1);
    let mut vertex = || (random.random::<f64>().powi(2) * f64::from(vertices)) as Vertex;
    let mut members = Lists::with_capacity(sizes.len(), pins as usize);
    sizes.into_iter().for_each(|size| members.push((0..size).map(|_| vertex())));
    Ok(HypergraphData { members: members.into_sets(), ..HypergraphData::default() })
}
