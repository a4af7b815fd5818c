//! The traversals, each once for graphs and hypergraphs. None has a repair: tracked, they run again.

use std::mem::swap;

use hypertide_core::backend::{
    Advance, Dependencies, Direction, Distances, Greedy, Kernel, Labels, Levels, Peeling, Ranks, Run,
};
use hypertide_core::{Error, NONE, Result};

use crate::device::Grid::{Blocks, Threads, Warps};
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

/// [`Run`] on a [`Network`], implemented by the kernel's state.
trait Walk<K: Kernel>: Sized {
    fn begin(net: Network<'_>, kernel: K) -> Result<Self>;
    fn round(&mut self, net: Network<'_>, step: K::Step) -> Result<K::Report>;
    fn finish(self, net: Network<'_>) -> Result<Vec<K::Value>>;
}

macro_rules! run {
    ($($kernel:ty => $state:ty),*) => {$(
        run!(Edges, $kernel, $state);
        run!(Incidence, $kernel, $state);
    )*};
    ($store:ty, $kernel:ty, $state:ty) => {
        impl Run<$kernel> for $store {
            type State = $state;

            fn begin(&self, kernel: $kernel) -> Result<$state> {
                Walk::begin(self.network(), kernel)
            }

            fn round(&self, state: &mut $state, step: <$kernel as Kernel>::Step) -> Result<<$kernel as Kernel>::Report> {
                Walk::<$kernel>::round(state, self.network(), step)
            }

            fn finish(&self, state: $state) -> Result<Vec<<$kernel as Kernel>::Value>> {
                Walk::<$kernel>::finish(state, self.network())
            }
        }
    };
}

run!(Levels => Search, Distances => Search, Ranks => Power, Labels => Forest, Peeling => Peel, Greedy => Choice, Dependencies => Sums);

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

/// Distances as bits, for the vertices and for the hyperedges.
#[derive(Debug)]
pub struct Search {
    distances: [Buffer<u64>; 2],
    /// The step in which each vertex or hyperedge was last queued.
    stamps: Buffer<u32>,
    steps: u32,
    frontier: Frontier,
    weighted: bool,
    crossings: Buffer<f64>,
}

impl Search {
    fn new(net: Network<'_>, source: u32, crossings: Option<&[f64]>) -> Result<Self> {
        let (device, most) = (net.device, net.vertices().max(net.hyperedges()));
        let mut distances = [device.ones(net.vertices())?, device.ones(net.hyperedges())?];
        distances[0].write(source as usize, &[0])?;
        let (stamps, frontier) = (device.zeros(most)?, Frontier::new(device, most, &[source])?);
        let (weighted, crossings) = (crossings.is_some(), device.upload(crossings.unwrap_or_default())?);
        Ok(Self { distances, stamps, steps: 0, frontier, weighted, crossings })
    }

    /// One step between the sides `from` and `to`. Leaving a hyperedge costs nothing.
    fn relax(&mut self, net: Network<'_>, from: usize, to: usize) -> Result<Advance> {
        self.steps = self.steps.checked_add(1).ok_or(Error::Overflow("a search took more than 2^32 steps"))?;
        let (rows, cost, crossed) = if from == 0 { (net.out, 1.0, self.crossings.len()) } else { (net.back, 0.0, 0) };
        launch!(
            net.device,
            Traversal::relax,
            Warps(self.frontier.count),
            rows,
            self.frontier,
            self.distances[from],
            cost,
            self.weighted,
            self.crossings,
            crossed,
            self.distances[to],
            self.stamps,
            self.steps,
            self.frontier.next
        )?;
        self.frontier.advance()
    }

    fn step(&mut self, net: Network<'_>) -> Result<Advance> {
        if net.shape != Shape::Bipartite {
            return self.relax(net, 0, 0);
        }
        let (there, back) = (self.relax(net, 0, 1)?, self.relax(net, 1, 0)?);
        Ok(Advance { work: there.work + back.work, ..back })
    }
}

impl Walk<Levels> for Search {
    fn begin(net: Network<'_>, kernel: Levels) -> Result<Self> {
        Self::new(net, kernel.source, None)
    }

    fn round(&mut self, net: Network<'_>, (): ()) -> Result<Advance> {
        self.step(net)
    }

    fn finish(self, net: Network<'_>) -> Result<Vec<u32>> {
        let (count, levels) = (net.vertices(), net.device.alloc(net.vertices())?);
        launch!(net.device, Traversal::to_levels, Threads(count), self.distances[0], count, levels)?;
        levels.download()
    }
}

impl Walk<Distances> for Search {
    fn begin(net: Network<'_>, kernel: Distances) -> Result<Self> {
        let lowest = net.device.zeros::<f64>(1)?;
        if net.shape != Shape::Bipartite {
            launch!(net.device, Traversal::find_negative, Warps(net.vertices()), net.out, lowest)?;
        }
        match kernel.crossings.iter().copied().fold(lowest.get(0)?, f64::min) {
            lowest if lowest < 0.0 => Err(Error::NegativeWeight(lowest)),
            _ => Self::new(net, kernel.source, Some(&kernel.crossings)),
        }
    }

    fn round(&mut self, net: Network<'_>, (): ()) -> Result<Advance> {
        self.step(net)
    }

    fn finish(self, net: Network<'_>) -> Result<Vec<f64>> {
        let (count, overflowed) = (net.vertices(), net.device.zeros::<u32>(1)?);
        launch!(net.device, Traversal::to_distances, Threads(count), self.distances[0], count, overflowed)?;
        if overflowed.get(0)? != 0 {
            return Err(Error::Overflow("a distance is past the largest float"));
        }
        Ok(bytemuck::cast_vec(self.distances[0].download()?))
    }
}

#[derive(Debug)]
pub struct Power {
    ranks: Buffer<f64>,
    teleport: Buffer<f64>,
    /// What reaches each vertex, and each hyperedge.
    sums: [Buffer<f64>; 2],
    /// The dangling rank, and the change.
    totals: Buffer<f64>,
    damping: f64,
}

impl Walk<Ranks> for Power {
    fn begin(net: Network<'_>, kernel: Ranks) -> Result<Self> {
        let (device, teleport) = (net.device, net.device.upload(&kernel.teleport)?);
        let (ranks, sums) =
            (teleport.grown(teleport.len(), 0)?, [device.alloc(net.vertices())?, device.alloc(net.hyperedges())?]);
        Ok(Self { ranks, teleport, sums, totals: device.alloc(2)?, damping: kernel.walk.damping })
    }

    fn round(&mut self, net: Network<'_>, (): ()) -> Result<f64> {
        let (device, count, [sums, passed]) = (net.device, net.vertices(), &self.sums);
        self.totals.fill(0..2, 0)?;
        launch!(device, Traversal::sum_dangling, Threads(count), self.ranks, net.out.length, count, self.totals)?;
        if net.shape == Shape::Bipartite {
            launch!(device, Traversal::pull_sums, Warps(passed.len()), net.back, self.ranks, net.out.length, passed)?;
            launch!(device, Traversal::pull_sums, Warps(count), net.out, passed, net.back.length, sums)?;
        } else {
            launch!(device, Traversal::pull_sums, Warps(count), net.back, self.ranks, net.out.length, sums)?;
        }
        launch!(
            device,
            Traversal::update_ranks,
            Threads(count),
            self.ranks,
            sums,
            self.teleport,
            count,
            self.damping,
            self.totals
        )?;
        self.totals.get(1)
    }

    fn finish(self, _: Network<'_>) -> Result<Vec<f64>> {
        self.ranks.download()
    }
}

#[derive(Debug)]
pub struct Forest(Buffer<u32>);

impl Walk<Labels> for Forest {
    fn begin(net: Network<'_>, _: Labels) -> Result<Self> {
        net.device.ones(net.vertices()).map(Self)
    }

    fn round(&mut self, net: Network<'_>, (): ()) -> Result<Advance> {
        launch!(net.device, Traversal::unite_rows, Warps(net.back.count), net.back, net.shape as u32, self.0)?;
        Ok(Advance { work: net.back.count, more: false })
    }

    fn finish(self, net: Network<'_>) -> Result<Vec<u32>> {
        let labels = net.device.alloc(net.vertices())?;
        launch!(net.device, Traversal::label_roots, Threads(labels.len()), self.0, labels.len(), labels)?;
        labels.download()
    }
}

#[derive(Debug)]
pub struct Peel {
    degrees: Buffer<u32>,
    cores: Buffer<u32>,
    /// Whether each hyperedge has lost a vertex.
    broken: Buffer<u32>,
    level: u32,
    frontier: Frontier,
}

impl Walk<Peeling> for Peel {
    fn begin(net: Network<'_>, _: Peeling) -> Result<Self> {
        let (device, count) = (net.device, net.vertices());
        let (degrees, frontier) = (device.alloc(count)?, Frontier::new(device, count, &[])?);
        launch!(device, Traversal::count_degrees, Threads(count), net, degrees)?;
        Ok(Self { degrees, cores: device.ones(count)?, broken: device.zeros(net.hyperedges())?, level: 0, frontier })
    }

    fn round(&mut self, net: Network<'_>, (): ()) -> Result<Advance> {
        let (device, count, Self { degrees, cores, broken, level, frontier }) = (net.device, net.vertices(), self);
        if frontier.count == 0 {
            let lowest = device.ones::<u32>(1)?;
            launch!(device, Traversal::lowest_degree, Threads(count), &*degrees, &*cores, count, lowest)?;
            *level = lowest.get(0)?;
            if *level == NONE {
                return Ok(Advance { work: 0, more: false });
            }
            launch!(device, Traversal::start_level, Threads(count), &*degrees, &*cores, count, *level, frontier.next)?;
            frontier.advance()?;
        }
        let grid = Warps(frontier.count);
        launch!(
            device,
            Traversal::peel_vertices,
            grid,
            net,
            &*frontier,
            &*degrees,
            &*cores,
            &*broken,
            *level,
            frontier.next
        )?;
        Ok(Advance { more: true, ..frontier.advance()? })
    }

    fn finish(self, _: Network<'_>) -> Result<Vec<u32>> {
        self.cores.download()
    }
}

#[derive(Debug)]
pub struct Choice {
    ranks: Buffer<u32>,
    verdicts: Buffer<u32>,
    undecided: Frontier,
}

impl Walk<Greedy> for Choice {
    fn begin(net: Network<'_>, kernel: Greedy) -> Result<Self> {
        let (ranks, verdicts) = (net.device.ones(net.vertices())?, net.device.zeros(net.vertices())?);
        let undecided = Frontier::new(net.device, kernel.order.len(), &kernel.order)?;
        launch!(net.device, Traversal::rank_vertices, Threads(undecided.count), undecided, ranks, verdicts)?;
        Ok(Self { ranks, verdicts, undecided })
    }

    fn round(&mut self, net: Network<'_>, (): ()) -> Result<Advance> {
        let Self { ranks, verdicts, undecided } = &*self;
        launch!(
            net.device,
            Traversal::decide_vertices,
            Warps(undecided.count),
            net,
            undecided,
            ranks,
            verdicts,
            undecided.next
        )?;
        self.undecided.advance()
    }

    fn finish(self, _: Network<'_>) -> Result<Vec<bool>> {
        Ok(self.verdicts.download()?.into_iter().map(|verdict| verdict != 0).collect())
    }
}

#[derive(Debug)]
pub struct Sums(Buffer<f64>);

impl Walk<Dependencies> for Sums {
    fn begin(net: Network<'_>, _: Dependencies) -> Result<Self> {
        net.device.zeros(net.vertices()).map(Self)
    }

    fn round(&mut self, net: Network<'_>, sources: Vec<u32>) -> Result<()> {
        let (device, count, nodes) = (net.device, sources.len(), net.vertices() + net.hyperedges());
        hypertide_core::blocks::fresh_slots(0, nodes, "vertices and hyperedges together, for betweenness on a GPU")?;
        let blocks = device.blocks_with_scratch(count, 24 * nodes);
        let [levels, queue] = [device.alloc::<u32>(blocks * nodes)?, device.alloc(blocks * nodes)?];
        let [paths, shares] = [device.alloc::<f64>(blocks * nodes)?, device.alloc(blocks * nodes)?];
        let (sources, overflowed, grid) = (device.upload(&sources)?, device.zeros::<u32>(1)?, Blocks(blocks));
        launch!(
            device,
            Traversal::add_dependencies,
            grid,
            net,
            sources,
            count,
            nodes,
            levels,
            queue,
            paths,
            shares,
            self.0,
            overflowed
        )?;
        if overflowed.get(0)? == 0 {
            Ok(())
        } else {
            Err(Error::Overflow("there are more shortest paths than a float holds"))
        }
    }

    fn finish(self, _: Network<'_>) -> Result<Vec<f64>> {
        self.0.download()
    }
}
