//! The traversals. Each is written once, for both graphs and hypergraphs.

mod dependencies;
mod distances;
mod greedy;
mod labels;
mod peeling;
mod ranks;
mod repair;

use std::mem::swap;

use hypertide_core::Result;
use hypertide_core::backend::{
    Advance, Dependencies, Direction, Distances, Greedy, Kept, Kernel, Labels, Levels, Peeling, Ranks, Run,
};

use crate::device::{Buffer, Device};
use crate::primitives::Queue;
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
    pub(super) fn network(&self) -> Network<'_> {
        let shape = if self.is_directed() { Shape::Directed } else { Shape::Undirected };
        Network { device: &self.device, out: self.rows(Direction::Out), back: self.rows(Direction::In), shape }
    }
}

impl Incidence {
    fn network(&self) -> Network<'_> {
        Network { device: &self.device, out: self.holders(), back: self.members(), shape: Shape::Bipartite }
    }
}

impl Network<'_> {
    fn vertices(&self) -> usize {
        self.out.count
    }

    fn hyperedges(&self) -> usize {
        if self.shape == Shape::Bipartite { self.back.count } else { 0 }
    }
}

/// A kernel's state, which does on a [`Network`] what [`Run`] does on a store.
trait KernelState<K: Kernel>: Sized {
    fn begin(net: Network<'_>, kernel: K) -> Result<Self>;
    fn round(&mut self, net: Network<'_>, step: K::Step) -> Result<K::Report>;
    fn finish(self, net: Network<'_>) -> Result<Vec<K::Value>>;
}

/// Implements [`Run`] for both stores. The states that are marked `keep` stay on the device, to be repaired.
macro_rules! run {
    ($($kernel:ty => $state:ty $(: $keep:ident)?),*) => {$(
        run!(Edges, $kernel, $state $(, $keep)?);
        run!(Incidence, $kernel, $state $(, $keep)?);
    )*};
    ($store:ty, $kernel:ty, $state:ty $(, $keep:ident)?) => {
        impl Run<$kernel> for $store {
            type State = $state;

            fn begin(&self, kernel: $kernel) -> Result<$state> {
                KernelState::begin(self.network(), kernel)
            }

            fn round(
                &self,
                state: &mut $state,
                step: <$kernel as Kernel>::Step,
            ) -> Result<<$kernel as Kernel>::Report> {
                KernelState::<$kernel>::round(state, self.network(), step)
            }

            fn finish(&self, state: $state) -> Result<Vec<<$kernel as Kernel>::Value>> {
                KernelState::<$kernel>::finish(state, self.network())
            }

            $(fn $keep(&self, state: $state) -> Result<Kept<Self, <$kernel as Kernel>::Value>> {
                repair::keep::<Self, $kernel, $state>(self, Self::network, state)
            })?
        }
    };
}

run!(
    Levels => distances::Search: keep,
    Distances => distances::Search: keep,
    Ranks => ranks::Power: keep,
    Labels => labels::Forest: keep,
    Peeling => peeling::Cores: keep,
    Greedy => greedy::Choice,
    Dependencies => dependencies::Sums
);

/// The items of this round, and a queue for the next.
#[derive(Debug)]
struct Frontier {
    items: Buffer<u32>,
    count: usize,
    next: Queue,
}

argument!(Frontier, |frontier| frontier.items, frontier.count);

impl Frontier {
    fn new(device: &Device, capacity: usize, first: &[u32]) -> Result<Self> {
        let mut items = device.alloc(capacity)?;
        items.write(0, first)?;
        Ok(Self { items, count: first.len(), next: Queue::new(device, capacity)? })
    }

    fn advance(&mut self) -> Result<Advance> {
        let work = std::mem::replace(&mut self.count, self.next.take()?);
        swap(&mut self.items, &mut self.next.items);
        Ok(Advance { work, more: self.count > 0 })
    }
}
