//! The traversals. Each is written once, for both graphs and hypergraphs.

mod cores;
mod dependencies;
mod distances;
mod greedy;
mod labels;
mod ranks;
mod repair;

use hypertide_core::Result;
use hypertide_core::backend::{
    Dependencies, Direction, Distances, Greedy, Kept, Kernel, Labels, Levels, Peeling, Ranks, Run,
};
use hypertide_core::blocks::fresh_slots;

use crate::device::{Device, Grid};
use crate::primitives::Rounds;
use crate::stores::{Edges, Incidence, Rows};

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Undirected,
    Directed,
    Bipartite,
}

/// In a hypergraph `out` leads from vertices to hyperedges, and `back` from those to vertices.
#[derive(Clone, Copy)]
pub(super) struct Network<'a> {
    device: &'a Device,
    out: Rows<'a>,
    back: Rows<'a>,
    shape: Shape,
}

argument!(Network<'_>, |net| net.out, net.back, net.shape as u32, 0_u32);

impl Edges {
    pub(super) fn network(&self) -> Result<Network<'_>> {
        let shape = if self.is_directed() { Shape::Directed } else { Shape::Undirected };
        Ok(Network { device: &self.device, out: self.rows(Direction::Out)?, back: self.rows(Direction::In)?, shape })
    }
}

impl Incidence {
    fn network(&self) -> Result<Network<'_>> {
        Ok(Network { device: &self.device, out: self.holders(), back: self.members(), shape: Shape::Bipartite })
    }
}

impl Network<'_> {
    fn vertices(&self) -> usize {
        self.out.count
    }

    fn hyperedges(&self) -> usize {
        if self.shape == Shape::Bipartite { self.back.count } else { 0 }
    }

    /// A bound on the numbers of the nodes, which network.cu describes.
    fn nodes(&self) -> Result<usize> {
        let nodes = self.vertices().max(self.hyperedges()) << u32::from(self.shape == Shape::Bipartite);
        fresh_slots(0, nodes, "vertices and hyperedges together, for a traversal on a GPU").map(|_| nodes)
    }

    /// The grid of a loop over this network.
    fn grid(&self) -> Grid {
        Rounds::grid(self.out.cells.len())
    }
}

/// A kernel's state, which does on a [`Network`] what [`Run`] does on a store.
trait KernelState<K: Kernel>: Sized {
    fn begin(net: Network<'_>, kernel: K) -> Result<Self>;
    fn round(&mut self, net: Network<'_>, step: K::Step) -> Result<K::Report>;
    fn finish(self, net: Network<'_>) -> Result<Vec<K::Value>>;
}

/// Implements [`Run`] for both stores. A state with a function after it stays on the device, to be repaired.
macro_rules! run {
    ($($kernel:ty => $state:ty $(: $keep:path)?),*) => {$(
        run!(Edges, $kernel, $state $(, $keep)?);
        run!(Incidence, $kernel, $state $(, $keep)?);
    )*};
    ($store:ty, $kernel:ty, $state:ty $(, $keep:path)?) => {
        impl Run<$kernel> for $store {
            type State = $state;

            fn begin(&self, kernel: $kernel) -> Result<$state> {
                KernelState::begin(self.network()?, kernel)
            }

            fn round(
                &self,
                state: &mut $state,
                step: <$kernel as Kernel>::Step,
            ) -> Result<<$kernel as Kernel>::Report> {
                KernelState::<$kernel>::round(state, self.network()?, step)
            }

            fn finish(&self, state: $state) -> Result<Vec<<$kernel as Kernel>::Value>> {
                KernelState::<$kernel>::finish(state, self.network()?)
            }

            $(fn keep(&self, state: $state) -> Result<Kept<Self, <$kernel as Kernel>::Value>> {
                $keep(self, Self::network, state)
            })?
        }
    };
}

run!(
    Levels => distances::Search: repair::keep::<Self, Levels, _>,
    Distances => distances::Search: repair::keep::<Self, Distances, _>,
    Ranks => ranks::Power: repair::keep::<Self, Ranks, _>,
    Labels => labels::Forest: repair::keep::<Self, Labels, _>,
    Peeling => cores::Cores: cores::keep,
    Greedy => greedy::Choice,
    Dependencies => dependencies::Sums
);
