//! The weight of an edge that is given more than once.

use std::fmt;
use std::hash::BuildHasher;
use std::str::FromStr;

use hashbrown::hash_table::{Entry, HashTable};
use hypertide_core::Vertex;
use rustc_hash::FxBuildHasher;

use crate::error::{bail, shown};
use crate::{Dataset, Error, Kind, Result, reshape};

/// Which weight an edge gets if it is given more than once, or a hyperedge if its rows in a table differ.
///
/// # Example
/// ```
/// use hypertide::io::{Duplicates, Kind, Reader};
///
/// let reader = Reader::new().kind(Kind::Graph).weighted(true).duplicates(Duplicates::Min);
/// assert_eq!(reader.read_from(&b"1 2 2\n2 1 9\n"[..], "roads.txt")?.to_graph()?.weights, [2.0]);
/// # Ok::<(), hypertide::io::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Duplicates {
    /// The last.
    #[default]
    Last,
    /// The least.
    Min,
    /// The greatest.
    Max,
    /// Their sum. Without weights, that is how often the edge is given.
    Sum,
}

impl Duplicates {
    /// Every rule.
    pub const ALL: &[Self] = &[Self::Last, Self::Min, Self::Max, Self::Sum];

    /// The name that `--duplicates` takes.
    pub fn name(self) -> &'static str {
        ["last", "min", "max", "sum"][self as usize]
    }

    pub(crate) fn merge(self, old: f64, new: f64) -> Result<f64> {
        Ok(match self {
            Self::Last => new,
            Self::Min => old.min(new),
            Self::Max => old.max(new),
            Self::Sum if (old + new).is_finite() => old + new,
            Self::Sum => bail!("the sum of the weights {old:e} and {new:e} is past the largest number"),
        })
    }
}

impl fmt::Display for Duplicates {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Duplicates {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let known = Self::ALL.iter().copied().find(|rule| rule.name() == name);
        known.map_or_else(|| bail!("the rule for duplicates is last, min, max or sum, not {}", shown(name)), Ok)
    }
}

/// Each edge of a graph that repeats an earlier one: its index, and that of the first. Self-loops are left out.
pub(crate) fn repeats(graph: &Dataset) -> Result<Vec<[usize; 2]>> {
    let members = &graph.data.members;
    let are_pairs = graph.labels.attributes.pins.is_empty() && members.iter().all(|ends| ends.len() == 2);
    let mut edges = match are_pairs {
        true => members.items().as_chunks().0.to_vec(),
        false => {
            (0..members.len()).map(|index| Ok(graph.ends_of(index)?.unwrap_or([0, 0]))).collect::<Result<Vec<_>>>()?
        }
    };
    if graph.kind == Kind::Graph {
        edges.iter_mut().for_each(|ends| *ends = [ends[0].min(ends[1]), ends[0].max(ends[1])]);
    }
    // Many files are sorted, and a table of all edges would cost a tenth of their reading.
    if edges.is_sorted_by(|one, next| one < next) {
        return Ok(Vec::new());
    }
    if u32::try_from(edges.len()).is_err() {
        bail!("repeats cannot be found among 2^32 edges or more: give --duplicates last");
    }
    let hash = |[from, to]: [Vertex; 2]| FxBuildHasher.hash_one(u64::from(from) << 32 | u64::from(to));
    let (mut firsts, mut repeats) = (HashTable::with_capacity(edges.len()), Vec::new());
    for (index, &edge) in edges.iter().enumerate().filter(|(_, [from, to])| from != to) {
        let at = |first: &u32| edges[*first as usize];
        match firsts.entry(hash(edge), |first| at(first) == edge, |first| hash(at(first))) {
            Entry::Occupied(first) => repeats.push([index, *first.get() as usize]),
            Entry::Vacant(place) => _ = place.insert(index as u32),
        }
    }
    Ok(repeats)
}

/// Gives each edge of a graph the weight that the rule says. Its repeats go, unless they have times.
pub(crate) fn merge(graph: &mut Dataset, rule: Duplicates) -> Result<()> {
    let (repeats, data) = (repeats(graph)?, &mut graph.data);
    data.weights.resize(data.members.len(), 1.0);
    let mut kept = vec![true; data.members.len()];
    for &[index, first] in &repeats {
        data.weights[first] = rule.merge(data.weights[first], data.weights[index])?;
        kept[index] = false;
    }
    if data.times.is_empty() {
        reshape::retain(graph, &kept);
    } else {
        repeats.iter().for_each(|&[index, first]| data.weights[index] = data.weights[first]);
    }
    graph.fill_columns();
    Ok(())
}
