//! Each analytic straight from its definition.

use std::collections::{BTreeMap, BTreeSet};

use hypertide::Vertex;

use crate::graph::model::GraphModel;
use crate::support::model::Model;

pub(crate) type Values<T> = BTreeMap<Vertex, T>;

/// A graph or a hypergraph, with its vertices numbered from 0.
pub(crate) struct Plain {
    pub(crate) ids: Vec<Vertex>,
    /// The edges, or the pins as arrival and vertex.
    pub(crate) links: BTreeSet<[u64; 2]>,
    /// The edges, or the hyperedges that are not empty.
    sets: Vec<Vec<usize>>,
    /// Each way from a vertex to a vertex: its weight, and the chance that the walk takes it.
    steps: Vec<(usize, usize, f64, f64)>,
    /// The chance of each step for a walk that follows the weights.
    weighted_chances: Vec<f64>,
}

impl Plain {
    pub(crate) fn of_graph(model: &GraphModel) -> Self {
        let sets = model.edges.iter().map(|(ends, &weight)| (ends.to_vec(), weight));
        let links = model.edges.keys().map(|ends| ends.map(u64::from)).collect();
        Self::new(&model.vertices, links, sets, |from, to| from != to && (from < to || !model.directed))
    }

    pub(crate) fn of_hypergraph(model: &Model) -> Self {
        let sets = model.hyperedges.iter().map(|entry| (Vec::from_iter(entry.members.iter().copied()), entry.weight));
        let pins = model.hyperedges.iter().flat_map(|entry| entry.members.iter().map(|&id| [entry.arrival, id.into()]));
        Self::new(&model.vertices, pins.collect(), sets.filter(|(set, _)| !set.is_empty()), |_, _| true)
    }

    /// `leads(i, j)`: whether there is a step from the `i`-th vertex of a set to the `j`-th.
    fn new(
        vertices: &BTreeSet<Vertex>,
        links: BTreeSet<[u64; 2]>,
        weighted: impl Iterator<Item = (Vec<Vertex>, f64)>,
        leads: impl Fn(usize, usize) -> bool,
    ) -> Self {
        let ids = Vec::from_iter(vertices.iter().copied());
        let (mut sets, mut steps, mut ways) = (Vec::new(), Vec::new(), vec![0.0; ids.len()]);
        for (set, weight) in weighted {
            let set = Vec::from_iter(set.iter().map(|id| ids.binary_search(id).unwrap()));
            for (i, &from) in set.iter().enumerate() {
                let ends = Vec::from_iter((0..set.len()).filter(|&j| leads(i, j)));
                ways[from] += f64::from(u8::from(!ends.is_empty()));
                steps.extend(ends.iter().map(|&j| (from, set[j], weight, 1.0 / ends.len() as f64)));
            }
            sets.push(set);
        }
        // So far the chances of the steps along one way out sum to 1.
        let mut strengths = vec![0.0; ids.len()];
        steps.iter().for_each(|&(from, _, weight, chance)| strengths[from] += weight * chance);
        let weighted = |&(from, _, weight, chance): &(usize, usize, f64, f64)| {
            if weight > 0.0 { weight * chance / strengths[from] } else { 0.0 }
        };
        let weighted_chances = steps.iter().map(weighted).collect();
        steps.iter_mut().for_each(|(from, _, _, chance)| *chance /= ways[*from]);
        Self { ids, links, sets, steps, weighted_chances }
    }

    fn named<T>(&self, values: Vec<T>) -> Values<T> {
        self.ids.iter().copied().zip(values).collect()
    }

    fn relaxed(&self, source: Vertex, weighted: bool) -> Vec<f64> {
        let mut distances = Vec::from_iter(self.ids.iter().map(|&id| if id == source { 0.0 } else { f64::INFINITY }));
        loop {
            let before = distances.clone();
            for &(from, to, weight, _) in &self.steps {
                distances[to] = distances[to].min(distances[from] + if weighted { weight } else { 1.0 });
            }
            if distances == before {
                return distances;
            }
        }
    }

    pub(crate) fn distances(&self, source: Vertex, weighted: bool) -> Values<f64> {
        self.named(self.relaxed(source, weighted)).into_iter().filter(|(_, distance)| distance.is_finite()).collect()
    }

    /// The lowest vertex of each one's component.
    pub(crate) fn components(&self) -> Values<Vertex> {
        let mut lowest = self.ids.clone();
        loop {
            let before = lowest.clone();
            for set in &self.sets {
                let least = set.iter().map(|&at| lowest[at]).min().unwrap();
                set.iter().for_each(|&at| lowest[at] = least);
            }
            if lowest == before {
                return self.named(lowest);
            }
        }
    }

    pub(crate) fn cores(&self) -> Values<u32> {
        let (mut cores, mut inside, mut k) = (vec![0; self.ids.len()], vec![true; self.ids.len()], 1);
        while inside.contains(&true) {
            let mut degrees = vec![0; inside.len()];
            self.sets.iter().filter(|set| set.iter().all(|&at| inside[at])).flatten().for_each(|&at| degrees[at] += 1);
            let kept = Vec::from_iter(degrees.iter().map(|&degree| degree >= k));
            if kept == inside {
                (0..kept.len()).filter(|&at| kept[at]).for_each(|at| cores[at] = k);
                k += 1;
            }
            inside = kept;
        }
        self.named(cores)
    }

    /// PageRank whose jumps land on vertices by weight, times the sum of the weights.
    pub(crate) fn ranks(&self, weight: impl Fn(Vertex) -> f64) -> Values<f64> {
        self.ranks_by(&Vec::from_iter(self.steps.iter().map(|step| step.3)), weight)
    }

    /// The same for a walk that follows the weights of the edges.
    pub(crate) fn weighted_ranks(&self, weight: impl Fn(Vertex) -> f64) -> Values<f64> {
        self.ranks_by(&self.weighted_chances, weight)
    }

    fn ranks_by(&self, chances: &[f64], weight: impl Fn(Vertex) -> f64) -> Values<f64> {
        let weights = Vec::from_iter(self.ids.iter().map(|&id| weight(id)));
        let (mut ranks, total) = (weights.clone(), weights.iter().sum::<f64>());
        for _ in 0..if total > 0.0 { 160 } else { 0 } {
            let mut next = vec![0.0; ranks.len()];
            self.steps
                .iter()
                .zip(chances)
                .for_each(|(&(from, to, ..), chance)| next[to] += 0.85 * chance * ranks[from]);
            let jumping = 1.0 - next.iter().sum::<f64>() / total;
            ranks = next.iter().zip(&weights).map(|(walked, weight)| walked + jumping * weight).collect();
        }
        self.named(ranks)
    }

    /// The number of steps to each vertex, and of shortest paths.
    fn paths(&self, source: Vertex) -> Vec<(f64, f64)> {
        let levels = self.relaxed(source, false);
        let mut counts = Vec::from_iter(levels.iter().map(|&level| f64::from(u8::from(level == 0.0))));
        let mut onward = Vec::from_iter(self.steps.iter().filter(|step| levels[step.0] < levels[step.1]));
        onward.sort_by(|a, b| levels[a.0].total_cmp(&levels[b.0]));
        onward.iter().for_each(|step| counts[step.1] += counts[step.0]);
        levels.into_iter().zip(counts).collect()
    }

    /// For each vertex, the shares of the shortest paths between two others that pass through it.
    pub(crate) fn betweenness(&self, is_source: impl Fn(Vertex) -> bool) -> Values<f64> {
        let (paths, all) = (Vec::from_iter(self.ids.iter().map(|&id| self.paths(id))), 0..self.ids.len());
        let through = |via: usize| {
            let sources = all.clone().filter(|&from| from != via && is_source(self.ids[from]));
            let pairs = sources.flat_map(|from| all.clone().filter(move |&to| to != via).map(move |to| (from, to)));
            let legs = pairs.map(|(from, to)| (paths[from][via], paths[via][to], paths[from][to]));
            legs.filter(|(a, b, whole)| whole.0.is_finite() && a.0 + b.0 == whole.0)
                .map(|(a, b, whole)| a.1 * b.1 / whole.1)
                .sum()
        };
        self.named(all.clone().map(through).collect())
    }

    /// Whether the set holds no edge whole, and every other vertex would complete one.
    pub(crate) fn is_maximal_independent(&self, holds: impl Fn(Vertex) -> bool) -> bool {
        let mut settled = Vec::from_iter(self.ids.iter().map(|&id| holds(id)));
        for set in &self.sets {
            match Vec::from_iter(set.iter().filter(|&&at| !holds(self.ids[at])))[..] {
                [] => return false,
                [&last] => settled[last] = true,
                _ => {}
            }
        }
        !settled.contains(&false)
    }
}

/// The L1 distance of two results, which must have the same vertices.
#[track_caller]
pub(crate) fn apart(found: impl Iterator<Item = (Vertex, f64)>, expected: &Values<f64>) -> f64 {
    let found = Values::from_iter(found);
    assert!(found.keys().eq(expected.keys()));
    found.values().zip(expected.values()).map(|(a, b)| (a - b).abs()).sum()
}
