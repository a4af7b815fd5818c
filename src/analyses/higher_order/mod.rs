//! Higher-order motifs: the shapes that hyperedges make on three or four vertices. `README.md` has the method.

mod around_pair;
mod command;
mod count;
mod fourths;
mod graphlets;
mod repair;
mod shapes;
mod significance;
mod small_sets;

use hypertide_algos::{SetFamily, Started};

#[cfg(feature = "frontend")]
pub(super) use self::command::HIGHER_ORDER;
use self::shapes::{Census, Shapes};
pub use self::significance::{HigherOrderProfile, HigherOrderSignificance};
use self::small_sets::Sorted;
use crate::{Analysis, Cpu, Error, Monitor, Result};

/// Counts the higher-order motifs of order 3 or 4, with the ids of hypergraphx.
///
/// Each set of that many vertices counts once, under the shape of the distinct hyperedges of two vertices or more that
/// lie wholly inside it, if those connect it. There are 6 shapes of order 3 and 171 of order 4. On a graph, taken
/// without its directions, these are the counts of its graphlets.
///
/// Lotito, Musciotto, Montresor and Battiston, "Higher-order motif analysis in hypergraphs".
///
/// # Cost
/// For m hyperedges of two to four vertices, the time is O(m^1.5) and that of counting the 4-cliques among the pairs;
/// it does not follow the number of motifs. A repair reads the lists of the changed hyperedge's vertices and, for a
/// pair at order 4, those of one end's neighbours. It runs on one thread.
///
/// # Errors
/// [`Error::InvalidArgument`] for any other order.
///
/// # Example
/// ```
/// use hypertide::{Cpu, HigherOrder, HigherOrderCounts, Hypergraph};
///
/// let hypergraph = Hypergraph::from_edges(Cpu::default(), [vec![1, 2, 3], vec![1, 2], vec![2, 4]])?;
/// let motifs = hypergraph.compute(HigherOrder::new().order(3))?;
/// assert_eq!(motifs.counts(), [1, 0, 0, 1, 0, 0]);
/// // Motif 1 is a triple with one of its pairs.
/// assert_eq!(HigherOrderCounts::shape(3, 1), Some(vec![vec![1, 2], vec![1, 2, 3]]));
/// # Ok::<(), hypertide::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct HigherOrder {
    order: u32,
}

impl Default for HigherOrder {
    fn default() -> Self {
        Self::new()
    }
}

impl HigherOrder {
    /// Counts the motifs of order 3.
    pub fn new() -> Self {
        Self { order: 3 }
    }

    /// Sets the number of vertices in a motif: 3 or 4.
    #[must_use]
    pub fn order(self, order: u32) -> Self {
        Self { order }
    }

    fn checked_order(self) -> Result<usize> {
        match self.order {
            order @ (3 | 4) => Ok(order as usize),
            order => Err(Error::InvalidArgument(format!("higher-order motifs have the order 3 or 4, not {order}"))),
        }
    }
}

/// The number of vertex sets with each shape.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HigherOrderCounts {
    order: u32,
    counts: Vec<u128>,
}

impl HigherOrderCounts {
    fn new(order: usize, census: &Census) -> Self {
        Self { order: order as u32, counts: census.counts() }
    }

    /// The number of vertices in a motif.
    pub fn order(&self) -> u32 {
        self.order
    }

    /// The 6 or 171 counts, from id 1 on.
    pub fn counts(&self) -> &[u128] {
        &self.counts
    }

    /// The count of the motif with this id, if there is one.
    pub fn get(&self, id: usize) -> Option<u128> {
        self.counts.get(id.checked_sub(1)?).copied()
    }

    /// The sum of the counts.
    pub fn total(&self) -> u128 {
        self.counts.iter().sum()
    }

    /// The hyperedges of the motif with this order and id, on the vertices from 1 to the order.
    pub fn shape(order: u32, id: usize) -> Option<Vec<Vec<u8>>> {
        let shapes = Shapes::of(HigherOrder { order }.checked_order().ok()?);
        shapes.masks.get(id.checked_sub(1)?).copied().map(shapes::hyperedges)
    }
}

impl<S: SetFamily<Backend = Cpu>> Analysis<S> for HigherOrder {
    type Output = HigherOrderCounts;

    fn compute(&self, store: &S, monitor: &Monitor) -> Result<HigherOrderCounts> {
        Ok(self.start(store, false, monitor)?.0)
    }

    fn start(&self, store: &S, prepare: bool, monitor: &Monitor) -> Started<S, HigherOrderCounts> {
        let order = self.checked_order()?;
        let sets = Sorted::new(&store.sets()?, store.vertex_map().slots(), order);
        let (census, index) = count::count(&sets, order, prepare, *store.hardware(), monitor)?;
        let counts = HigherOrderCounts::new(order, &census);
        if !prepare {
            return Ok((counts, None));
        }
        let state = monitor.preparing(|| repair::State::new(order, sets, census, index, &monitor.clone()))?;
        Ok((counts, Some(Box::new(state))))
    }

    fn repair_share(&self, store: &S, plan: &S::Plan) -> f64 {
        20.0 * store.changed_share(plan)
    }
}
