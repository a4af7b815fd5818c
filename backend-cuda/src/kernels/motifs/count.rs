//! The census of the triples that hold an anchor, in total or for each set.

use hypertide_core::venn::{self, Census, MOTIF_OF, NO_MOTIF};
use hypertide_core::wedges::{add_across, add_within};
use hypertide_core::{Monitor, Result};

use super::bit_rows::TILE;
use super::part::Part;
use super::population::{Centres, Population};
use crate::device::Buffer;
use crate::device::Grid::Threads;

/// The ranks of a hyperedge that takes no part, and of a set that is no anchor; anchors have lower ones. They are the
/// same in motifs.cu.
pub(super) const IDLE: u32 = u32::MAX;
pub(super) const STANDS: u32 = u32::MAX - 1;

/// The ends of a centre that are anchors, the other ends, and the wedges that split it; `Wedges` in motifs.cu.
type Wedges = [u64; 7];

/// `SetCensus` in motifs.cu.
type SetCensus = [u64; 32];

/// The rank of an anchor in a whole count. A closed triple is counted at the set with the fewest candidates, so those
/// with long lists have few ends left to pair.
pub(super) fn rank_by_reach(centres: &Centres, centre: usize) -> u32 {
    centres.reach(centre).min(u64::from(STANDS) - 1) as u32
}

/// A guess at the nanoseconds that a centre would take on one thread of a processor. Half of its candidates are taken to
/// rank above it.
pub(super) fn cost(centres: &Centres, centre: usize) -> u64 {
    let (reach, size) = (centres.reach(centre) as f64, centres.mean_size());
    let neighbours = reach.min(centres.len() as f64);
    (reach * (20.0 + 5.0 * size) + (neighbours / 2.0).powi(2) / (2 * TILE) as f64 * (50.0 + 10.0 * size)) as u64
}

/// A count under way.
pub(super) struct Count<'a> {
    pub(super) sets: &'a Population<'a>,
    pub(super) centres: &'a Centres,
    /// The rank of each of the population.
    pub(super) ranks: &'a Buffer<u32>,
    pub(super) monitor: &'a Monitor,
}

/// What the neighbours of a part's centres come to.
struct Gathered {
    ends_by_trace: Buffer<[u32; 4]>,
    wedges: Buffer<Wedges>,
}

impl Count<'_> {
    /// Counts at the centres from `first` on. `anchor_id` gives the number in the population of each that is an anchor.
    pub(super) fn total(&self, first: usize, anchor_id: impl Fn(usize) -> Option<u32>) -> Result<Census> {
        let (device, mut census) = (self.sets.device(), Census::default());
        self.centres.each_part(first, cost, self.monitor, |part| {
            let gathered = self.gather(part, &device.empty())?;
            for (wedges, centre) in gathered.wedges.download()?.into_iter().zip(part.range.clone()) {
                add_wedges(&mut census, wedges, anchor_id(centre).is_some());
            }
            let id_of = |centre| anchor_id(centre).expect("only anchors list ends");
            part.classify(self.sets, id_of, (false, &device.empty()), self.monitor, |bits, stretch| {
                let totals = device.zeros::<u64>(128)?;
                launch!(device, Motifs::count_patterns, stretch.grid(), bits, stretch, totals)?;
                (0..).zip(totals.download()?).for_each(|(pattern, count)| census.add_closed(pattern, count.into()));
                Ok(())
            })
        })?;
        Ok(census)
    }

    /// The counts of each set. All of the population must be centres and anchors.
    pub(super) fn by_set(&self) -> Result<Vec<[u64; 26]>> {
        let Self { sets, centres, monitor, .. } = *self;
        let (device, mut own_wedges) = (sets.device(), Vec::new());
        let closed_motif =
            |pattern: u8| if venn::is_closed(pattern) { MOTIF_OF[usize::from(pattern)] } else { NO_MOTIF };
        let motif_of = device.upload(&Vec::from_iter((0..128).map(closed_motif)))?;
        let by_set = device.zeros::<SetCensus>(centres.len())?;
        centres.each_part(0, cost, monitor, |part| {
            let complements = device.ones::<u32>(part.cells.len())?;
            let Gathered { ends_by_trace: ends, wedges } = self.gather(part, &complements)?;
            part.each_candidate(monitor, |stretch| {
                let grid = stretch.grid();
                launch!(
                    device,
                    Motifs::credit_wedges,
                    grid,
                    sets,
                    centres,
                    part,
                    stretch,
                    ends,
                    wedges,
                    complements,
                    by_set
                )
            })?;
            own_wedges.extend(wedges.download()?);
            part.classify(
                sets,
                |centre| centre as u32,
                (true, &device.empty()),
                monitor,
                |bits, stretch| launch!(device, Motifs::credit_closed, stretch.grid(), bits, stretch, motif_of, by_set),
            )
        })?;
        // Each wedge of a triple holds all three of its sets, so a set's triples follow from its census as all do.
        let solve = |(credited, wedges): (SetCensus, Wedges)| {
            let from = |first: usize| move |at: usize| i128::from(credited[first + at]);
            let [ended, splits] = [26, 29].map(|first| std::array::from_fn(from(first)));
            let mut census = Census { closed: std::array::from_fn(from(0)), wedges: ended, splits };
            add_wedges(&mut census, wedges, true);
            census.counts().map(|count| count as u64)
        };
        Ok(by_set.download()?.into_iter().zip(own_wedges).map(solve).collect())
    }

    fn gather(&self, part: &Part<'_>, complements: &Buffer<u32>) -> Result<Gathered> {
        let Self { sets, centres, ranks, monitor } = *self;
        let device = sets.device();
        let (ends, wedges) = (device.zeros(part.cells.len())?, device.zeros(part.range.len())?);
        part.each_candidate(monitor, |stretch| {
            launch!(device, Motifs::gather_ends, stretch.grid(), sets, centres, part, stretch, ranks, ends)
        })?;
        launch!(
            device,
            Motifs::count_wedges,
            Threads(ends.len()),
            sets,
            centres,
            part,
            ranks,
            ends,
            wedges,
            complements
        )?;
        Ok(Gathered { ends_by_trace: ends, wedges })
    }
}

/// Adds the wedges at one centre that hold an anchor.
fn add_wedges(census: &mut Census, wedges: Wedges, is_anchor: bool) {
    let (anchors, others) = ([wedges[0], wedges[1]], [wedges[2], wedges[3]]);
    add_within(&mut census.wedges, anchors);
    add_across(&mut census.wedges, anchors, others);
    if is_anchor {
        add_within(&mut census.wedges, others);
    }
    census.splits.iter_mut().zip(&wedges[4..]).for_each(|(sum, &splits)| *sum += i128::from(splits));
}
