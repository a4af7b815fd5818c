//! The triples at one place: around a vertex, and those that a candidate would form. The store does not change.

use hypertide_core::backend::{MotifKernels, Shard};
use hypertide_core::venn::Census;
use hypertide_core::{Backend, Lists, Monitor, Result};

use super::anchor::{Counter, Scratch};
use super::centres::Motion;
use super::costs;
use super::heavy::HeavyTraces;
use super::method::MotifMethod;
use super::neighbours::Anchor;
use super::plan::Plan;
use super::repair::move_sets;
use super::subset_graph::SubsetGraph;
use crate::Cpu;
use crate::kernels::sets::Distinct;
use crate::parallel::map_indices;
use crate::stores::Incidence;

/// Returns the counts of the triples that would go with the holders of a vertex. A few holders are taken away as in a
/// repair. For many, it is cheaper to count with and without them.
pub(in super::super) fn around(cpu: &Cpu, store: &Incidence, vertex: u32, monitor: &Monitor) -> Result<[u128; 26]> {
    let distinct = Distinct::new(store);
    let plan = Plan::new(store, &distinct, cpu.motif_method);
    let holds = |set: &[u32]| set.binary_search(&vertex).is_ok();
    let holders = distinct.firsts.iter().zip(&plan.shapes).filter(|&(&slot, _)| holds(&distinct.all[slot as usize]));
    let one_by_one = holders.fold(0, |sum: u64, (_, &(size, reach))| sum.saturating_add(costs::repair(size, reach)));
    if one_by_one / 2 < plan.cost() {
        let counter = plan.counter(cpu.simd, monitor)?;
        let holders = &counter.sets.holders[vertex];
        return Ok(move_sets(&counter, &mut Vec::new(), holders, Motion::Goes, monitor)?.counts());
    }
    let others: Lists = distinct.all.iter().filter(|set| !holds(set)).map(|set| set.iter().copied()).collect();
    let others = cpu.build_incidence(&others, plan.vertices())?;
    let mut census = plan.count(cpu.simd, &monitor.part(0, 2))?.0;
    census.add(&cpu.count_motifs(&others, Shard::WHOLE, &monitor.part(1, 2))?, -1);
    Ok(census.counts())
}

/// Returns the counts of each candidate. Each is what a repair would add for it, but nothing is written, so all
/// candidates are counted at once, and none has to be taken away again.
pub(in super::super) fn candidates(
    cpu: &Cpu,
    store: &Incidence,
    sets: &Lists,
    monitor: &Monitor,
) -> Result<Vec<[u64; 26]>> {
    let (distinct, wanted) = (Distinct::new(store), Distinct::of(sets.clone()));
    let plan = Plan::new(store, &distinct, cpu.motif_method);
    let mut counter = plan.counter(cpu.simd, monitor)?;
    // One vertex without holders stands for all that are new, and one set without members for each new candidate.
    let absent = counter.sets.len() as u32;
    counter.sets.holders.extend(plan.vertices() as u32, &[]);
    let members = Vec::from_iter(wanted.firsts.iter().map(|&at| &sets[at as usize]));
    let found = counter.sets.find(&members);
    let costs = map_indices(members.len(), |at| costs::anchor(members[at].len(), reach(&counter, members[at])));

    let mut rows = vec![None; members.len()];
    let at_anchors = costs.iter().copied().fold(0, u64::saturating_add);
    if (at_anchors > plan.cost() || cpu.motif_method == MotifMethod::Graph)
        && let Some(graph) = SubsetGraph::new(&counter, &monitor.clone())?
    {
        rows = graph.rows(&members, &found, &counter.sets, monitor)?;
    }
    let mut left = Vec::from_iter((0..rows.len()).filter(|&at| rows[at].is_none()));
    // Candidates with one busiest vertex share most of their neighbours, which then stay in the cache.
    left.sort_by_cached_key(|&at| members[at].iter().max_by_key(|&&vertex| counter.sets.holders.len_of(vertex)));
    let cost = left.iter().fold(0, |sum: u64, &at| sum.saturating_add(costs[at]));
    let heavy =
        if cost > plan.cost() / 4 { HeavyTraces::new(&counter, &monitor.clone())? } else { HeavyTraces::default() };
    counter.sets.members.extend(absent, &[]);
    monitor.begin(cost);
    let count = |scratch: &mut Scratch, nth: usize, rows: &mut Vec<[u64; 26]>| {
        let (set, mut census) = (found[left[nth]], Census::default());
        let anchor = Anchor { set: set.unwrap_or(absent), members: members[left[nth]] };
        let motion = if set.is_some() { Motion::Stays } else { Motion::Visits };
        counter.look_at(anchor, motion, &heavy, scratch, &mut census, monitor)?;
        // One set is in fewer than 2⁶³ triples.
        rows.push(census.counts().map(|count| count as u64));
        Ok(())
    };
    let counted = counter.scratch.accumulate(left.len(), |nth| costs[left[nth]], monitor, count)?;
    left.iter().zip(counted.concat()).for_each(|(&at, row)| rows[at] = Some(row));
    let row = |place: u32| rows.get(place as usize).copied().flatten().unwrap_or_default();
    Ok(wanted.numbered(&wanted.firsts).into_iter().map(row).collect())
}

/// Returns the reach that a set has, or would have once it is added.
fn reach(counter: &Counter, members: &[u32]) -> u64 {
    counter.sets.reach(members) + members.len() as u64
}
