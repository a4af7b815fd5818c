//! The shapes of the graph of pairs, by arithmetic. `README.md` derives the sums.

use hypertide_core::Spans;
use hypertide_cpu::toolkit::{Pool, total, zeros};

use super::shapes::{Census, bit};
use crate::{Cpu, Monitor, Result};

/// Returns the neighbours of a vertex that are bigger hubs than it is, and the others.
#[inline(always)]
fn split(graph: &Spans, vertex: u32) -> (&[u32], &[u32]) {
    graph[vertex].split_at(graph[vertex].partition_point(|&other| other < vertex))
}

fn mask(edges: &[[usize; 2]]) -> usize {
    edges.iter().map(|edge| bit(edge)).sum()
}

fn choose_2(count: i128) -> i128 {
    count * (count - 1) / 2
}

/// Returns the number of wedges and triangles.
pub(super) fn of_order_3(graph: &Spans, cpu: Cpu, monitor: &Monitor) -> Result<Census> {
    let (triangles, mut census) = (cliques::<3>(graph, cpu, monitor)?, Census::new(3));
    let wedges: i128 = (0..graph.len() as u32).map(|vertex| choose_2(graph.len_of(vertex) as i128)).sum();
    census.add(mask(&[[0, 1], [0, 2]]), wedges - 3 * triangles);
    census.add(mask(&[[0, 1], [0, 2], [1, 2]]), triangles);
    Ok(census)
}

/// Sums that count subgraphs, whether or not more edges join their vertices.
#[derive(Clone, Copy, Default)]
struct Subgraphs {
    stars: i128,
    paths: i128,
    twice_paws: i128,
    cycles: i128,
    diamonds: i128,
}

/// Returns the number of each of the six connected graphs on four vertices.
pub(super) fn of_order_4(graph: &Spans, cpu: Cpu, [first, second]: [&Monitor; 2]) -> Result<Census> {
    let cost = |a: usize| 10 + split(graph, a as u32).1.iter().map(|&b| 5 + 3 * graph.len_of(b) as u64).sum::<u64>();
    first.begin(total(graph.len(), cost));
    let parts = Pool::default().accumulate(graph.len(), cost, first, |wedges: &mut Vec<u32>, a, sums| {
        zeros(wedges, graph.len());
        add_hub(graph, a as u32, wedges, sums);
        Ok(())
    })?;
    let sum = |field: fn(&Subgraphs) -> i128| parts.iter().map(field).sum::<i128>();
    let cliques = cliques::<4>(graph, cpu, second)?;
    let diamonds = sum(|sums| sums.diamonds) - 6 * cliques;
    let cycles = sum(|sums| sums.cycles) - diamonds - 3 * cliques;
    let paws = sum(|sums| sums.twice_paws) / 2 - 4 * diamonds - 12 * cliques;
    let stars = sum(|sums| sums.stars) - paws - 2 * diamonds - 4 * cliques;
    let paths = sum(|sums| sums.paths) - 2 * paws - 4 * cycles - 6 * diamonds - 12 * cliques;
    let (star, path, mut census) = (mask(&[[0, 1], [0, 2], [0, 3]]), mask(&[[0, 1], [1, 2], [2, 3]]), Census::new(4));
    census.add(star, stars);
    census.add(path, paths);
    census.add(path | bit(&[0, 3]), cycles);
    census.add(path | bit(&[0, 2]), paws);
    census.add(path | star, diamonds);
    census.add(path | star | bit(&[1, 3]), cliques);
    Ok(census)
}

/// Adds the stars at a vertex, the terms of its edges to smaller vertices, and the cycles of which it is the hub.
/// For each vertex, `wedges` has twice the number of its paths of two steps from `a`, plus 1 if it is a neighbour.
fn add_hub(graph: &Spans, a: u32, wedges: &mut [u32], sums: &mut Subgraphs) {
    let (degree, smaller) = (graph.len_of(a) as i128, split(graph, a).1);
    sums.stars += choose_2(degree) * (degree - 2) / 3;
    if smaller.is_empty() {
        return;
    }
    graph[a].iter().for_each(|&x| wedges[x as usize] = 1);
    for &b in smaller {
        let (mut triangles, mut cycles, other_degree) = (0_u64, 0_u64, graph.len_of(b) as i128);
        for &x in &graph[b] {
            let cell = &mut wedges[x as usize];
            triangles += u64::from(*cell & 1);
            cycles += u64::from(*cell >> 1);
            *cell += 2 * u32::from(x > a);
        }
        let triangles = i128::from(triangles);
        sums.cycles += i128::from(cycles);
        sums.paths += (degree - 1) * (other_degree - 1) - triangles;
        sums.twice_paws += triangles * (degree + other_degree - 4);
        sums.diamonds += choose_2(triangles);
    }
    smaller.iter().chain([&a]).for_each(|&b| graph[b].iter().for_each(|&x| wedges[x as usize] = 0));
}

#[derive(Default)]
struct Scratch {
    /// For each bigger neighbour of the current vertex, one more than its place among those.
    places: Vec<u32>,
    /// For each of those neighbours, a bit for each that it is joined to.
    rows: Vec<u64>,
}

/// Counts the cliques of three or four vertices, each at its smallest vertex.
fn cliques<const SIZE: usize>(graph: &Spans, cpu: Cpu, monitor: &Monitor) -> Result<i128> {
    let cost = |vertex: usize| 10 + 4 * (split(graph, vertex as u32).0.len() as u64).pow(2);
    monitor.begin(total(graph.len(), cost));
    let parts = Pool::default().run(graph.len(), cost, monitor, |scratch: &mut Scratch, vertices| {
        zeros(&mut scratch.places, graph.len());
        Ok(cpu.vectorised(
            #[inline(always)]
            || {
                let mut count = 0;
                for vertex in vertices {
                    count += i128::from(cliques_at::<SIZE>(graph, vertex as u32, scratch));
                }
                count
            },
        ))
    })?;
    Ok(parts.into_iter().sum())
}

#[inline(always)]
fn cliques_at<const SIZE: usize>(graph: &Spans, vertex: u32, Scratch { places, rows }: &mut Scratch) -> u64 {
    let (bigger, mut count) = (split(graph, vertex).0, 0);
    if bigger.len() < SIZE - 1 {
        return 0;
    }
    bigger.iter().zip(1..).for_each(|(&other, place)| places[other as usize] = place);
    let words = if SIZE == 4 { bigger.len() / 64 + 1 } else { 0 };
    rows.clear();
    rows.resize(words * (bigger.len() + 1), 0);
    for (&second, place) in bigger.iter().zip(1..) {
        let thirds = graph[second].iter().take_while(|&&third| third < second).map(|&third| places[third as usize]);
        if SIZE == 3 {
            count += thirds.filter(|&place| place != 0).count() as u64;
            continue;
        }
        // A third's row is complete, and its bits lie before its own place. So this row has all of those by now.
        let (earlier, row) = rows.split_at_mut(words * place);
        for third in thirds.filter(|&place| place != 0).map(|place| place as usize) {
            for (mine, its) in row.iter().zip(&earlier[words * third..][..third / 64 + 1]) {
                count += u64::from((mine & its).count_ones());
            }
            row[third / 64] |= 1 << (third % 64);
        }
    }
    bigger.iter().for_each(|&other| places[other as usize] = 0);
    count
}

/// Returns the number of triangles at each vertex.
pub(super) fn triangles_at_vertices(graph: &Spans, monitor: &Monitor) -> Result<Vec<u64>> {
    let (pool, cost) = (Pool::default(), |vertex| 10 + 4 * (split(graph, vertex as u32).0.len() as u64).pow(2));
    pool.accumulate(graph.len(), cost, monitor, |(marks, counts): &mut (Vec<u8>, Vec<u64>), vertex, _: &mut ()| {
        let bigger = split(graph, vertex as u32).0;
        zeros(marks, graph.len());
        zeros(counts, graph.len());
        bigger.iter().for_each(|&other| marks[other as usize] = 1);
        for &second in bigger {
            for &third in split(graph, second).0.iter().filter(|&&third| marks[third as usize] == 1) {
                [vertex as u32, second, third].into_iter().for_each(|corner| counts[corner as usize] += 1);
            }
        }
        bigger.iter().for_each(|&other| marks[other as usize] = 0);
        Ok(())
    })?;
    let parts = pool.into_values();
    Ok((0..graph.len()).map(|vertex| parts.iter().filter_map(|(_, counts)| counts.get(vertex)).sum()).collect())
}
