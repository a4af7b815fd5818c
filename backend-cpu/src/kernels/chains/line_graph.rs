//! The s-line graph, exactly.
//!
//! Two hyperedges that share s vertices share one that is not among the s − 1 of highest degree in either.
//! So the longest lists are never walked, only searched.

use hypertide_core::{Lists, Monitor, Result};

use crate::memory::zeros;
use crate::parallel::sync::{AtomicUsize, Relaxed};
use crate::parallel::{Pool, try_tasks};

/// The number of hyperedges in one task.
const TASK: usize = 256;

pub(super) fn pairs(
    members: &Lists,
    holders: &Lists,
    s: u32,
    limit: usize,
    monitor: &Monitor,
) -> Result<Option<Vec<[u32; 3]>>> {
    let (found, scratch) = (AtomicUsize::new(0), Pool::default());
    let task = |counts: &mut Vec<u32>, first: usize| {
        let (mut pairs, mut met, mut vertices) = (Vec::new(), Vec::new(), Vec::new());
        zeros(counts, members.len());
        let hyperedges = first..members.len().min(first + TASK);
        for hyperedge in
            hyperedges.clone().filter(|&at| members[at].len() >= s as usize && found.load(Relaxed) <= limit)
        {
            members[hyperedge].clone_into(&mut vertices);
            vertices.sort_unstable_by_key(|&vertex| holders[vertex as usize].len());
            let (rare, common) = vertices.split_at(vertices.len() + 1 - s as usize);
            for list in rare.iter().map(|&vertex| &holders[vertex as usize]) {
                for &other in &list[list.partition_point(|&other| other as usize <= hyperedge)..] {
                    met.extend((counts[other as usize] == 0).then_some(other));
                    counts[other as usize] += 1;
                }
            }
            let before = pairs.len();
            for other in met.drain(..) {
                let searched = common.iter().filter(|vertex| members[other as usize].binary_search(vertex).is_ok());
                let shared = std::mem::take(&mut counts[other as usize]) + searched.count() as u32;
                pairs.extend((shared >= s).then_some([hyperedge as u32, other, shared]));
            }
            found.fetch_add(pairs.len() - before, Relaxed);
        }

        monitor.advance(hyperedges.len() as u64).map(|()| pairs)
    };
    monitor.begin(members.len() as u64);
    let parts = try_tasks((0..members.len()).step_by(TASK), |first| scratch.with(|counts| task(counts, first)))?;
    Ok((found.into_inner() <= limit).then(|| parts.concat()))
}
