//! The algorithms, each as updates of one value for each vertex and each hyperedge. They return the vertices' values by
//! slot. What they do between rounds, such as setting values up, is not modelled.

use hypertide_core::Result;

use super::push::Update::{self, Activated, Nothing, Written};
use super::push::{HYPEREDGES, Pusher, VERTICES};
use crate::cache::hash;

const DAMPING: f64 = 0.85;

fn lower(value: &mut f64, offer: f64) -> Update {
    if offer >= *value {
        return Nothing;
    }
    *value = offer;
    Activated
}

/// Entering a hyperedge costs its weight, or 1 past the end of `weights`.
pub(super) fn distances(pusher: &Pusher<'_>, source: u32, weights: &[f64]) -> Result<Vec<f64>> {
    let mut distances = pusher.values(f64::INFINITY);
    distances[VERTICES][source as usize] = 0.0;
    pusher.until_still(vec![source], |side, from, to| {
        let offer = distances[side][from] + if side == VERTICES { *weights.get(to).unwrap_or(&1.0) } else { 0.0 };
        lower(&mut distances[1 - side][to], offer)
    })?;
    let [distances, _] = distances;
    Ok(distances)
}

pub(super) fn components(pusher: &Pusher<'_>) -> Result<Vec<f64>> {
    let mut labels = pusher.values(f64::INFINITY);
    labels[VERTICES] = pusher.all(VERTICES).into_iter().map(f64::from).collect();
    pusher.until_still(pusher.all(VERTICES), |side, from, to| {
        let offer = labels[side][from];
        lower(&mut labels[1 - side][to], offer)
    })?;
    let [labels, _] = labels;
    Ok(labels)
}

/// Jumps land evenly on the slots that are `used`, and a vertex without hyperedges always jumps.
pub(super) fn ranks(pusher: &Pusher<'_>, used: &[bool], rounds: u32) -> Result<Vec<f64>> {
    let count = used.iter().filter(|&&is_used| is_used).count() as f64;
    let teleport = Vec::from_iter(
        (0..pusher.lists[VERTICES].len()).map(|slot| if used.get(slot) == Some(&true) { 1.0 / count } else { 0.0 }),
    );
    let pass_on = |side: usize, amounts: &[f64]| -> Result<Vec<f64>> {
        let mut sums = vec![0.0; pusher.lists[1 - side].len()];
        pusher.push(side, &pusher.all(side), |from, to| {
            sums[to] += amounts[from] / pusher.lists[side][from].len() as f64;
            Written
        })?;
        Ok(sums)
    };
    (0..rounds).try_fold(teleport.clone(), |ranks, _| {
        let dangling: f64 = ranks
            .iter()
            .zip(pusher.lists[VERTICES].iter())
            .filter(|(_, list)| list.is_empty())
            .map(|(rank, _)| rank)
            .sum();
        let (walked, jumps) = (pass_on(HYPEREDGES, &pass_on(VERTICES, &ranks)?)?, 1.0 - DAMPING + DAMPING * dangling);
        Ok(walked.into_iter().zip(&teleport).map(|(walked, chance)| DAMPING * walked + jumps * chance).collect())
    })
}

/// A peeled vertex breaks its hyperedges, and each of those takes 1 from the degrees of its vertices.
pub(super) fn cores(pusher: &Pusher<'_>) -> Result<Vec<f64>> {
    let mut degrees = Vec::from_iter(pusher.lists[VERTICES].iter().map(<[u32]>::len));
    let (mut is_broken, mut left) = (vec![false; pusher.lists[HYPEREDGES].len()], pusher.all(VERTICES));
    // A degree never falls below the level, and so ends as the core number.
    while let Some(level) = left.iter().map(|&vertex| degrees[vertex as usize]).min() {
        let lowest = left.iter().copied().filter(|&vertex| degrees[vertex as usize] == level).collect();
        pusher.until_still(lowest, |side, _, to| match side {
            VERTICES if !std::mem::replace(&mut is_broken[to], true) => Activated,
            HYPEREDGES if degrees[to] > level => {
                degrees[to] -= 1;
                if degrees[to] == level { Activated } else { Written }
            }
            _ => Nothing,
        })?;
        left.retain(|&vertex| degrees[vertex as usize] > level);
    }
    Ok(degrees.into_iter().map(|degree| degree as f64).collect())
}

/// A vertex joins unless it is the last of a hyperedge whose other vertices have all joined. Each vertex tells its
/// hyperedges its verdict, and a hyperedge tells its last vertex as soon as it knows whether it bars that.
pub(super) fn independent_set(pusher: &Pusher<'_>) -> Result<Vec<f64>> {
    let last_of = |members: &[u32]| {
        members.iter().map(|&vertex| vertex as usize).max_by_key(|&vertex| (hash(vertex as u64), vertex))
    };
    let last = Vec::from_iter(pusher.lists[HYPEREDGES].iter().map(last_of));
    // A vertex waits for the hyperedges that it is the last of, and a hyperedge for its other vertices. At 0 it knows.
    let (mut waits, mut joins) = (pusher.values(0), pusher.values(true));
    for (hyperedge, last) in last.iter().enumerate().filter_map(|(hyperedge, &last)| Some((hyperedge, last?))) {
        waits[HYPEREDGES][hyperedge] = pusher.lists[HYPEREDGES][hyperedge].len() - 1;
        waits[VERTICES][last] += 1;
        joins[VERTICES][last] &= waits[HYPEREDGES][hyperedge] > 0;
    }
    waits[VERTICES].iter_mut().zip(&joins[VERTICES]).filter(|(_, joins)| !**joins).for_each(|(waits, _)| *waits = 0);
    let decided = pusher.all(VERTICES).into_iter().filter(|&vertex| waits[VERTICES][vertex as usize] == 0).collect();
    // For a hyperedge, `joins` says whether all of its other vertices have.
    pusher.until_still(decided, |side, from, to| {
        let (is_meant, settles) = match side {
            VERTICES => (last[to] != Some(from), !joins[VERTICES][from]),
            _ => (last[from] == Some(to), joins[HYPEREDGES][from]),
        };
        let waiting = &mut waits[1 - side][to];
        if !is_meant || *waiting == 0 {
            return Nothing;
        }
        (*waiting, joins[1 - side][to]) = if settles { (0, false) } else { (*waiting - 1, true) };
        if *waiting == 0 { Activated } else { Written }
    })?;
    Ok(joins[VERTICES].iter().map(|&joins| f64::from(joins)).collect())
}

/// Brandes' algorithm: paths are counted outwards, level by level, and then each level pushes its shares back. A share
/// is what each path that reaches an element earns there and beyond.
pub(super) fn dependencies(pusher: &Pusher<'_>, source: u32) -> Result<Vec<f64>> {
    let (mut depths, mut paths, mut beyond) = (pusher.values(usize::MAX), pusher.values(0.0), pusher.values(0.0));
    (depths[VERTICES][source as usize], paths[VERTICES][source as usize]) = (0, 1.0);
    let mut levels = vec![vec![source]];
    while let Some(level) = levels.last().filter(|level| !level.is_empty()) {
        let (side, next) = ((levels.len() - 1) % 2, levels.len());
        let reached = pusher.push(side, level, |from, to| {
            if depths[1 - side][to] < next {
                return Nothing;
            }
            depths[1 - side][to] = next;
            paths[1 - side][to] += paths[side][from];
            Activated
        })?;
        levels.push(reached);
    }
    for (depth, level) in levels.iter().enumerate().skip(2).rev() {
        let side = depth % 2;
        pusher.push(side, level, |from, to| {
            if depths[1 - side][to] != depth - 1 {
                return Nothing;
            }
            beyond[1 - side][to] += beyond[side][from] + if side == VERTICES { 1.0 / paths[side][from] } else { 0.0 };
            Written
        })?;
    }
    Ok(beyond[VERTICES].iter().zip(&paths[VERTICES]).map(|(beyond, paths)| beyond * paths).collect())
}
