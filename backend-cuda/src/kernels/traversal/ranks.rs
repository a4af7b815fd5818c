//! PageRank's power iteration. After a batch it goes on from the ranks before.

use hypertide_core::backend::{self, Convergence, Delta, Ranks};
use hypertide_core::{Monitor, Outcome, Result};

use super::repair::Repair;
use super::{KernelState, Network, Shape};
use crate::device::Buffer;
use crate::device::Grid::Threads;
use crate::primitives::{Rounds, Work, scatter, upload_runs};

/// The first two of `PowerPhase` in ranks.cu.
const SHARE_RANKS: u64 = 1;
const PULL_SHARES: u64 = 2;

/// `Power` in ranks.cu describes the arrays.
#[derive(Debug)]
pub struct Power {
    ranks: Buffer<f64>,
    teleport: Buffer<f64>,
    /// The weight of each hyperedge, if the walk follows the weights.
    crossings: Option<Buffer<f64>>,
    walk: backend::Walk,
    /// The rounds that are wanted, whatever the error.
    fixed: Option<usize>,
    /// The number of vertices, if jumps land evenly on all.
    landings: Option<usize>,
    iteration: Iteration,
}

/// What holds until the store changes.
#[derive(Debug)]
struct Iteration {
    into_rows: Work,
    into_vertices: Work,
    /// The shares, the sums, and what hyperedges pass on.
    flows: [Buffer<f64>; 3],
    strengths: Buffer<f64>,
    dangling: Buffer<f64>,
    rounds: Rounds,
}

impl Iteration {
    fn new(net: Network<'_>, crossings: Option<&Buffer<f64>>) -> Result<Self> {
        let (device, count) = (net.device, net.vertices());
        let is_needed = net.shape == Shape::Bipartite || crossings.is_some();
        let into_vertices = net.out.work_of(&device.empty(), if is_needed { count } else { 0 })?;
        let strengths = crossings.map_or(Ok(device.empty()), |crossings| weigh(net, &into_vertices, crossings))?;
        let flows = [device.alloc(count)?, device.zeros(count)?, device.alloc(net.hyperedges())?];
        let (dangling, rounds) = (device.alloc(1)?, Rounds::new(device, 0, SHARE_RANKS)?);
        Ok(Self { into_rows: net.back.work()?, into_vertices, flows, strengths, dangling, rounds })
    }
}

/// Sums the weights that leave each vertex, and checks them.
fn weigh(net: Network<'_>, rows: &Work, crossings: &Buffer<f64>) -> Result<Buffer<f64>> {
    let (device, count) = (net.device, net.vertices());
    let (strengths, extremes) = (device.zeros(count)?, device.zeros::<u64>(3)?);
    rows.pass(|stretch| {
        launch!(device, Traversal::sum_strengths, stretch.grid(), net, stretch, crossings, strengths, extremes)
    })?;
    launch!(device, Traversal::bound_strengths, Threads(count), strengths, count, extremes)?;
    let extremes = extremes.download()?;
    let lowest_sum = if extremes[2] == 0 { 0 } else { !extremes[2] };
    [extremes[0], extremes[1], lowest_sum].into_iter().map(f64::from_bits).try_for_each(backend::check_strength)?;
    Ok(strengths)
}

impl Power {
    /// The change and the number of rounds at either of which the device stops. They are where
    /// [`Walk::error`](backend::Walk::error) meets the tolerance; if rounding makes one too early, the rounds go on.
    fn ends(&self) -> (f64, usize) {
        let backend::Walk { damping, tolerance } = self.walk;
        match self.fixed {
            Some(rounds) => (-1.0, rounds),
            None => (tolerance * (1.0 - damping) / damping, (tolerance / 2.0).log(damping).ceil() as usize),
        }
    }
}

impl KernelState<Ranks> for Power {
    fn begin(net: Network<'_>, kernel: Ranks) -> Result<Self> {
        let landings = kernel.uniform.then(|| kernel.teleport.iter().filter(|&&chance| chance > 0.0).count());
        let teleport = upload_runs(net.device, kernel.teleport)?;
        let upload = |mut crossings: Vec<f64>| {
            backend::check_weights(crossings.iter().copied())?;
            crossings.resize(net.hyperedges(), 1.0);
            upload_runs(net.device, crossings)
        };
        let (ranks, crossings) = (teleport.grown(teleport.len(), 0)?, kernel.crossings.map(upload).transpose()?);
        let iteration = Iteration::new(net, crossings.as_ref())?;
        Ok(Self { ranks, teleport, crossings, walk: kernel.walk, fixed: kernel.rounds, landings, iteration })
    }

    fn round(&mut self, net: Network<'_>, (): ()) -> Result<Convergence> {
        let ((settled, most_rounds), none, before) =
            (self.ends(), net.device.empty(), self.iteration.rounds.turn.clock);
        let crossings = self.crossings.as_ref().unwrap_or(&none);
        let Iteration { into_rows, into_vertices, flows: [shares, sums, passed], strengths, dangling, rounds } =
            &mut self.iteration;
        if rounds.turn.phase == 0 {
            rounds.turn.phase = PULL_SHARES;
        }
        // On a large store, one round may take several launches.
        while rounds.turn.clock == before {
            launch!(
                net.device,
                Traversal::iterate_ranks,
                net.grid(),
                net,
                into_rows.whole(),
                into_vertices.whole(),
                self.ranks,
                self.teleport,
                *shares,
                *sums,
                *passed,
                crossings,
                *strengths,
                *dangling,
                self.walk.damping,
                settled,
                most_rounds,
                *rounds
            )?;
            rounds.follow()?;
        }
        let (rounds, change) = (rounds.turn.clock as usize, rounds.turn.measure);
        Ok(Convergence { rounds, error: self.walk.error(rounds, change) })
    }

    fn finish(self, _: Network<'_>) -> Result<Vec<f64>> {
        self.ranks.download()
    }
}

impl Repair<Ranks> for Power {
    fn values(&self, _: Network<'_>) -> Result<Buffer<f64>> {
        self.ranks.grown(self.ranks.len(), 0)
    }

    /// The old ranks sum to 1 too, so the same test ends the rounds. A removed vertex dangles, and passes its rank on.
    fn repair(&mut self, net: Network<'_>, delta: &Delta<'_>, monitor: &Monitor) -> Result<Outcome<usize>> {
        let (device, count, Delta { added_vertices, removed_vertices, .. }) = (net.device, net.vertices(), delta);
        self.ranks.grow(count, 0)?;
        self.teleport.grow(count, 0)?;
        if let Some(crossings) = &mut self.crossings {
            backend::check_weights(delta.crossings.iter().map(|&(_, weight)| weight))?;
            crossings.grow(net.hyperedges(), 0)?;
            scatter(crossings, delta.crossings.iter().copied())?;
        }
        self.iteration = Iteration::new(net, self.crossings.as_ref())?;
        if let Some(landings) = &mut self.landings {
            *landings = *landings + added_vertices.len() - removed_vertices.len();
            scatter(&mut self.teleport, removed_vertices.iter().map(|&slot| (slot, 0.0)))?;
            // With no vertex left, the ranks wait in the free slots for the next ones.
            if *landings == 0 {
                return Ok(Outcome::Done(0));
            }
            scatter(&mut self.teleport, added_vertices.iter().map(|&slot| (slot, 1.0)))?;
            launch!(device, Traversal::even_teleport, Threads(count), self.teleport, count, 1.0 / *landings as f64)?;
        }
        loop {
            let Convergence { rounds, error } = self.round(net, ())?;
            monitor.advance(1)?;
            if error <= self.walk.tolerance {
                return Ok(Outcome::Done(rounds));
            }
        }
    }
}
