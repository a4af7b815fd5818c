//! The census of all triples, as a sum over centres. The design note derives each term.

use std::ops::Range;

use hypertide_core::backend::TERM_SCALE;
use hypertide_core::venn::Census;
use hypertide_core::wedges::add_within;
use hypertide_core::{Monitor, Result};

use super::counters::{Counters, Receiver, count_pairs};
use super::ego::{Stratum, size_class};
use super::relations::ThinPair;
use super::shapes::{SHAPES, add_shapes, ring, thin_star};
use super::thin::Thirds;
use super::{Index, Scratch};
use crate::kernels::motifs::centres::Centres;
use crate::simd::Level;

/// The terms of some centres.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Terms {
    /// The wedges, and the closed triples whose first set is thick with both others.
    census: Census,
    /// The other closed triples with a thick pair.
    with_thick: [i128; SHAPES],
    /// The closed triples with no thick pair, each at all three of its sets.
    all_thin: [i128; SHAPES],
}

impl Terms {
    pub(super) fn add(&mut self, other: &Self) {
        self.census.add(&other.census, 1);
        self.with_thick.iter_mut().zip(other.with_thick).for_each(|(sum, more)| *sum += more);
        self.all_thin.iter_mut().zip(other.all_thin).for_each(|(sum, more)| *sum += more);
    }

    /// Returns what these centres add to `TERM_SCALE` times the census.
    pub(super) fn scaled(mut self) -> Census {
        add_shapes(&mut self.census, self.with_thick);
        let mut scaled = self.census.times(TERM_SCALE);
        add_shapes(&mut scaled, self.all_thin.map(|count| count * (TERM_SCALE / 3)));
        scaled
    }

    /// Adds the terms of one centre, and records its neighbours in `centres` for later repairs.
    pub(super) fn add_centre(
        &mut self,
        index: &Index,
        centre: u32,
        centres: Option<&Centres>,
        scratch: &mut Scratch,
        monitor: &Monitor,
    ) -> Result<()> {
        let Scratch { ego, thin, splits, partners, bits, .. } = scratch;
        let mut thirds = Vec::new();
        let is_later = |set: u32| index.ranks[set as usize] > index.ranks[centre as usize];
        index.simd.run(
            #[inline(always)]
            || {
                ego.read(index, centre, is_later);
                thin.add_up(index, ego);
                splits.find(ego);
                for stratum in &ego.strata {
                    thirds.push(if stratum.is_later { thin.thirds(ego, stratum) } else { Thirds::default() });
                }
            },
        );
        add_within(&mut self.census.wedges, ego.ends());
        self.census.splits.iter_mut().zip(splits.wedges(ego)).for_each(|(sum, more)| *sum += more);
        match centres {
            Some(centres) if centres.is_tabled(centre) => {
                centres.set_traces(centre, &splits.by_trace, &mut Census::default())
            }
            Some(centres) => centres.set_ends(centre, ego.ends(), &mut Census::default()),
            None => {}
        }

        let first_later = ego.neighbours.partition_point(|neighbour| !neighbour.is_later);
        partners.add_closed(ego, &ego.neighbours[first_later..], (index.simd, bits), &mut self.census, monitor)?;
        let receiver = &mut Wedges { strata: &ego.strata, thirds: &mut thirds, shapes: &mut self.with_thick };
        count_pairs::<ThinPair>(ego, &ego.neighbours, receiver, (index.simd, bits), monitor)?;
        ego.strata.iter().zip(thirds).for_each(|(stratum, thirds)| self.add_thirds(stratum, thirds));
        thin.add_pairs(ego, &mut self.all_thin);
        Ok(())
    }

    /// Adds triples with one thick pair. Where its third set is the centre, such a triple passes for one with no thick
    /// pair: for a star once if it is one, and for a ring at each vertex that the pair shares outside the third set.
    fn add_thirds(&mut self, Stratum { overlap, .. }: &Stratum, thirds: Thirds) {
        thirds.add_to(&mut self.with_thick, *overlap);
        let shared = i128::from(overlap.shared);
        for size in 1..=3 {
            let (stars, rings, is_dyad) =
                (thirds.stars[size_class(size)], thirds.rings[size_class(size)], usize::from(size == 2));
            self.all_thin[thin_star(size == 1)] -= stars;
            if size > 1 {
                self.all_thin[ring(usize::from(overlap.has_dyad()) + is_dyad)] -= (shared - 1) * stars + shared * rings;
            }
        }
    }
}

/// Takes the wedges of two thick pairs that a thin pair closes.
struct Wedges<'a> {
    strata: &'a [Stratum],
    thirds: &'a mut [Thirds],
    shapes: &'a mut [i128; SHAPES],
}

impl Receiver for Wedges<'_> {
    /// With both ends later than the centre, a triple is among the centre's own closed triples.
    fn group(&self, index: usize) -> Option<Range<usize>> {
        self.strata.get(index).filter(|stratum| !stratum.is_later).map(|stratum| stratum.neighbours.clone())
    }

    fn receive(&mut self, row: usize, counters: &Counters, simd: Level) {
        simd.run(
            #[inline(always)]
            || {
                let first =
                    self.strata.partition_point(|stratum| stratum.neighbours.end <= counters.block.start).max(row);
                for column in first..self.strata.len() {
                    if self.strata[column].neighbours.start >= counters.block.end {
                        break;
                    }
                    let found = counters.sum(&self.strata[column].neighbours);
                    if found != [0, 0] {
                        self.add([row, column], found.map(i128::from));
                    }
                }
            },
        );
    }
}

impl Wedges<'_> {
    fn add(&mut self, [one, other]: [usize; 2], [stars, rings]: [i128; 2]) {
        let [star, ring] = self.strata[one].overlap.shapes_with(self.strata[other].overlap);
        self.shapes[star] += stars;
        self.shapes[ring] += rings;
        // An earlier end has taken the other end for a third set of its pair with this centre.
        for [end, third] in [[one, other], [other, one]] {
            if !self.strata[end].is_later {
                let third = self.strata[third].overlap;
                let (class, shared) = (size_class((third.shared + third.outside) as usize), i128::from(third.shared));
                self.thirds[end].stars[class] -= stars;
                self.thirds[end].rings[class] -= (shared - 1) * stars + shared * rings;
            }
        }
    }
}
