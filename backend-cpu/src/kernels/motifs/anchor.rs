//! The triples at one anchor: the wedges that it centres, those that it ends, and the closed ones.

use hypertide_core::venn::Census;
use hypertide_core::wedges::{Ends, add_across, add_within, one_end};
use hypertide_core::{Monitor, Result};
use rustc_hash::FxHashMap;

use super::centres::{Centres, Motion, add_splits};
use super::costs;
use super::heavy::HeavyTraces;
use super::histograms::Histograms;
use super::method::MotifMethod;
use super::neighbours::{Anchor, NARROW, Neighbours, Renumbering};
use super::pairs::PairVisits;
use super::rows::Rows;
use crate::kernels::sets::{Sets, signature};
use crate::memory::{look_ahead, prefetch, prefetch_address};
use crate::parallel::Pool;
use crate::simd::{BitBuffer, Level};

/// Up to this many vertices, each has a bit row of its own. Past it, those near an anchor are renumbered.
const ROWS: usize = 1 << 16;

/// Sets, with all that counting at their anchors needs.
#[derive(Debug)]
pub(super) struct Counter {
    pub(super) sets: Sets,
    pub(super) centres: Centres,
    pub(super) method: MotifMethod,
    pub(super) scratch: Pool<Scratch>,
    pub(super) simd: Level,
}

#[derive(Debug, Default)]
pub(super) struct Scratch {
    neighbours: Neighbours,
    histograms: Histograms,
    renumbering: Renumbering,
    bits: BitBuffer,
    traces: Vec<Ends>,
    heavy: FxHashMap<u64, Ends>,
}

impl Counter {
    pub(super) fn new(sets: Sets, centres: Centres, simd: Level, method: MotifMethod) -> Self {
        Self { sets, centres, method, scratch: Pool::default(), simd }
    }

    /// Adds an anchor's part of the count from scratch. The anchor also joins the tables, which lack all anchors at
    /// first.
    pub(super) fn count_at(
        &self,
        anchor: u32,
        closed: bool,
        scratch: &mut Scratch,
        census: &mut Census,
        monitor: &Monitor,
    ) -> Result<()> {
        self.prefetch_after(anchor);
        self.visit(anchor, |set| set > anchor && (closed || self.centres.is_tabled(set)), scratch, census);
        let splitting = |_, _: &[u32]| unreachable!("each of these centres has a table");
        self.add_ends(&scratch.neighbours, Motion::Comes, |centre| self.centres.is_tabled(centre), splitting, census);
        if closed { self.add_closed(scratch, census, monitor) } else { Ok(()) }
    }

    /// Adds the closed triples whose first set is this anchor.
    pub(super) fn closed_at(
        &self,
        anchor: u32,
        scratch: &mut Scratch,
        census: &mut Census,
        monitor: &Monitor,
    ) -> Result<()> {
        self.read(self.anchor(anchor), |set| set > anchor, &mut scratch.neighbours);
        self.add_closed(scratch, census, monitor)
    }

    /// Prefetches the first neighbours of the next anchors. Where they are few, an anchor's own passes are too short
    /// for that.
    #[inline]
    fn prefetch_after(&self, anchor: u32) {
        let Sets { members, holders, .. } = &self.sets;
        look_ahead::<3>(anchor as usize, members.len(), 1, |stage, next| {
            for &vertex in members[next as u32].iter().take(16) {
                match stage {
                    0 => holders.prefetch_span(vertex, prefetch_address),
                    1 => prefetch(&holders[vertex], 0),
                    _ => holders[vertex].iter().take(8).for_each(|&set| {
                        members.prefetch_span(set, prefetch_address);
                        self.centres.prefetch(set);
                    }),
                }
            }
        });
    }

    /// Adds the triples that hold a set, and none of the `moving` sets with a lower number. The wedges that moving sets
    /// centre are counted by those alone.
    pub(super) fn move_set(
        &self,
        set: u32,
        motion: Motion,
        moving: impl Fn(u32) -> bool + Copy,
        scratch: &mut Scratch,
        census: &mut Census,
        monitor: &Monitor,
    ) -> Result<()> {
        let counts = |other: u32| (other > set) | !moving(other);
        self.visit(set, counts, scratch, census);
        let splitting = |centre, part: &[u32]| self.search_complements(&scratch.neighbours, centre, part, counts);
        self.add_ends(&scratch.neighbours, motion, |centre| !moving(centre), splitting, census);
        self.add_closed(scratch, census, monitor)
    }

    /// Adds the triples of a candidate, which stays or visits. It writes nothing, so any number can be looked at at
    /// once.
    pub(super) fn look_at(
        &self,
        candidate: Anchor<'_>,
        motion: Motion,
        heavy: &HeavyTraces,
        scratch: &mut Scratch,
        census: &mut Census,
        monitor: &Monitor,
    ) -> Result<()> {
        self.read(candidate, |_| true, &mut scratch.neighbours);
        self.add_centred(None, scratch, census);
        let neighbours = &scratch.neighbours;
        let splitting = |centre, part: &[u32]| {
            let known = heavy.ends(centre, &self.sets.members[centre], part);
            known.unwrap_or_else(|| self.search_complements(neighbours, centre, part, |_| true))
        };
        self.add_ends(neighbours, motion, |_| true, splitting, census);
        self.add_closed(scratch, census, monitor)
    }

    #[inline(always)]
    fn anchor(&self, set: u32) -> Anchor<'_> {
        Anchor { set, members: &self.sets.members[set] }
    }

    pub(super) fn cost(&self, set: u32) -> u64 {
        costs::anchor(self.sets.members.len_of(set), self.sets.reach(&self.sets.members[set]))
    }

    #[inline(always)]
    fn read(&self, anchor: Anchor<'_>, is_partner: impl Fn(u32) -> bool, neighbours: &mut Neighbours) {
        self.simd.run(
            #[inline(always)]
            || {
                neighbours.gather(&self.sets, anchor);
                neighbours.read_partners(&self.sets, anchor.members, is_partner);
            },
        );
    }

    /// Reads an anchor's neighbours, records them, and adds the wedges that it centres.
    fn visit(&self, anchor: u32, is_partner: impl Fn(u32) -> bool, scratch: &mut Scratch, census: &mut Census) {
        self.read(self.anchor(anchor), is_partner, &mut scratch.neighbours);
        self.add_centred(Some(anchor), scratch, census);
    }

    /// Adds the wedges centred at the set whose neighbours were read. Given its number, it also records them there.
    fn add_centred(&self, anchor: Option<u32>, scratch: &mut Scratch, census: &mut Census) {
        let Scratch { neighbours, traces, heavy, .. } = scratch;
        let size = neighbours.size;
        let kinds = neighbours.outside_sizes.iter().map(|&outside| usize::from(outside == 0));
        if anchor.is_some_and(|set| self.centres.is_tabled(set)) || (size < 16 && 1 << size <= 2 * neighbours.all.len())
        {
            traces.clear();
            traces.resize(1 << size, [0, 0]);
            neighbours.marks.iter().zip(kinds).for_each(|(&trace, kind)| traces[trace as usize][kind] += 1);
            let Some(set) = anchor else {
                let all = add_splits(traces, census);
                return add_within(&mut census.wedges, all);
            };
            return self.centres.set_traces(set, traces, census);
        }
        let inside = kinds.clone().sum::<usize>() as u64;
        let all = [neighbours.all.len() as u64 - inside, inside];
        match anchor {
            Some(set) => self.centres.set_ends(set, all, census),
            None => add_within(&mut census.wedges, all),
        }
        if size <= NARROW {
            // Of two traces that split the anchor, one is heavy: at least half of it. Few are.
            let full = u64::MAX >> (64 - size);
            let is_heavy = |trace: u64| (2 * trace.count_ones() as usize, trace & 1) > (size, 0);
            let traces = neighbours.marks.iter().copied().zip(kinds);
            heavy.clear();
            self.simd.run(
                #[inline(always)]
                || {
                    for (trace, kind) in traces.clone().filter(|&(trace, _)| is_heavy(trace) && trace != full) {
                        heavy.entry(full ^ trace).or_default()[kind] += 1;
                    }
                },
            );
            let light = heavy.keys().fold(0, |all, trace| all | trace);
            for (trace, kind) in traces.filter(|(trace, _)| trace & !light == 0) {
                add_across(&mut census.splits, one_end(kind == 1), heavy.get(&trace).copied().unwrap_or_default());
            }
        } else if neighbours.marks.iter().any(|&shared| 2 * shared as usize >= size) {
            let (traces, mut by_trace) = (neighbours.traces_of(&self.sets, &neighbours.all), FxHashMap::default());
            traces.iter().zip(kinds).for_each(|(trace, kind)| by_trace.entry(trace).or_insert([0, 0])[kind] += 1);
            for (trace, &ends) in by_trace.iter().filter(|(trace, _)| (2 * trace.len(), trace[0] == 0) > (size, false))
            {
                let rest: Vec<u32> = (0..size as u32).filter(|place| trace.binary_search(place).is_err()).collect();
                add_across(&mut census.splits, ends, by_trace.get(&rest[..]).copied().unwrap_or_default());
            }
        }
    }

    /// Adds the wedges that the anchor ends at those partners that pass `is_centre`. Where a centre has no
    /// table, `splitting` gives the other ends that split it, from its part outside the anchor.
    fn add_ends(
        &self,
        neighbours: &Neighbours,
        motion: Motion,
        is_centre: impl Fn(u32) -> bool,
        splitting: impl Fn(u32, &[u32]) -> Ends,
        census: &mut Census,
    ) {
        let whole = if neighbours.size <= NARROW { u64::MAX >> (64 - neighbours.size) } else { neighbours.size as u64 };
        let shared = rayon::current_num_threads() > 1;

        self.centres.prefetch_first(&neighbours.partners);
        // These sums are indexed by whether the anchor lies inside the centre.
        let (mut all, mut splits) = ([[0; 2]; 2], [[0; 2]; 2]);
        for (at, &centre) in neighbours.partners.iter().enumerate() {
            self.centres.prefetch_after(&neighbours.partners, at);
            if !is_centre(centre) {
                continue;
            }
            let (inside, outside) = (neighbours.traces[at] == whole, neighbours.outside_of(at));
            let complements = match self.centres.is_tabled(centre) {
                true => self.centres.complements(centre, neighbours.held[at].into(), inside, motion, shared),
                false => splitting(centre, outside),
            };
            for (sums, more) in
                [(&mut all, self.centres.other_ends(centre, inside, motion, shared)), (&mut splits, complements)]
            {
                let sums = &mut sums[usize::from(inside)];
                *sums = [sums[0] + more[0], sums[1] + more[1]];
            }
        }
        for inside in [false, true] {
            add_across(&mut census.wedges, one_end(inside), all[usize::from(inside)]);
            add_across(&mut census.splits, one_end(inside), splits[usize::from(inside)]);
        }
    }

    /// Returns the sets whose trace on a centre is just the part outside the anchor, which has these vertices.
    fn search_complements(
        &self,
        neighbours: &Neighbours,
        centre: u32,
        part: &[u32],
        is_end: impl Fn(u32) -> bool,
    ) -> Ends {
        let Sets { members, holders, signatures, .. } = &self.sets;
        let (wanted, mut ends) = (signature(part.iter().copied()), [0, 0]);
        // Most sets that hold the part also hold the rest of the centre, and its busiest vertex tells so at once.
        let rest = members[centre].iter().filter(|&&vertex| neighbours.place_in_anchor(vertex).is_some());
        let mut busiest = None;
        for end in self.sets.fewest(part).filter(|&end| end != centre && signatures[end as usize] & wanted == wanted) {
            let busiest = *busiest.get_or_insert_with(|| rest.clone().max_by_key(|&&vertex| holders.len_of(vertex)));
            if busiest.is_some_and(|busiest| members[end].binary_search(busiest).is_ok()) {
                continue;
            }
            let is_as_wanted = |vertex: &u32| {
                members[end].binary_search(vertex).is_ok() == neighbours.place_in_anchor(*vertex).is_none()
            };
            if members[centre].iter().all(is_as_wanted) && is_end(end) {
                ends[usize::from(members.len_of(end) == part.len())] += 1;
            }
        }
        ends
    }

    /// Adds the closed triples of the anchor and two of its partners, by the method that costs least.
    fn add_closed(&self, scratch: &mut Scratch, census: &mut Census, monitor: &Monitor) -> Result<()> {
        let Scratch { neighbours, histograms, renumbering, bits, .. } = scratch;
        let (size, partners, pins) = (neighbours.size, neighbours.partners.len(), neighbours.outside.len() as u64);
        if partners < 2 {
            return Ok(());
        }
        let by_rows = costs::rows(size, partners as u64, pins);
        let inside_pins = || neighbours.traces.iter().map(|trace| u64::from(trace.count_ones())).sum();
        let budget = match self.method {
            MotifMethod::Histograms => u64::MAX,
            MotifMethod::Auto | MotifMethod::Moments
                if partners > 128 && by_rows > costs::histograms(partners as u64, inside_pins(), pins) =>
            {
                by_rows / 2
            }
            _ => 0,
        };
        if size <= NARROW && budget > 0 && histograms.count(neighbours, budget, census) {
            return Ok(());
        }
        let (outside, universe) = match size > NARROW || neighbours.universe > ROWS || self.method == MotifMethod::Pairs
        {
            true => renumbering.of(neighbours),
            false => (&neighbours.outside[..], neighbours.universe),
        };
        let mut wide = Vec::new();
        if size > NARROW || self.method == MotifMethod::Pairs {
            let (traces, words) = (neighbours.traces_of(&self.sets, &neighbours.partners), size.div_ceil(64));
            let pairs = PairVisits::new(neighbours, &traces, outside, universe);
            let by_pairs = self.method != MotifMethod::Rows && (partners * words > 1 << 24 || pairs.cost < by_rows);
            if by_pairs || self.method == MotifMethod::Pairs {
                return pairs.count(census, monitor);
            }
            wide.resize(partners * words, 0);
            for (trace, words) in traces.iter().zip(wide.chunks_mut(words)) {
                trace.iter().for_each(|&place| words[place as usize / 64] |= 1 << (place % 64));
            }
        }
        let traces = if size > NARROW { &wide } else { &neighbours.traces };
        let starts = &neighbours.starts;
        self.simd.with_bits(partners, Rows { size, starts, outside, universe, traces, buffer: bits, census, monitor })
    }
}
