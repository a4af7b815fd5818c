//! METIS graphs: `vertices edges [code [weights a vertex]]`, then a line with the neighbours of each vertex in turn.
//!
//! The three digits of the code say whether a line starts with the vertex's size, whether its weights follow, and
//! whether each neighbour comes with the weight of the edge.

use std::collections::BTreeMap;
use std::io::{self, Write};

use hypertide_core::Vertex;

use super::{hmetis, index, separated};
use crate::error::{bail, shown};
use crate::fields::Fields;
use crate::reading::Reading;
use crate::weights::lone_weight;
use crate::{Dataset, Result};

struct Header {
    vertices: u64,
    edges: u64,
    /// How many numbers of a line describe its vertex.
    skipped: usize,
    has_weights: bool,
}

/// The lines that are no comments. A blank one after the header is an isolated vertex.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let uncommented = (1..).zip(text.lines()).filter(|(_, line)| !line.trim_start().starts_with('%'));
    uncommented.skip_while(|(_, line)| line.trim().is_empty())
}

fn header(line: &str) -> Result<Header> {
    let numbers = line.split_whitespace().take(5).map(|word| word.parse().ok()).collect::<Option<Vec<u64>>>();
    let (vertices, edges, code, constraints) = match numbers.as_deref() {
        Some(&[vertices, edges]) => (vertices, edges, 0, 1),
        Some(&[vertices, edges, code @ (0 | 1 | 10 | 11 | 100 | 101 | 110 | 111)]) => (vertices, edges, code, 1),
        Some(&[vertices, edges, code @ (10 | 11 | 110 | 111), constraints @ 0..1000]) => {
            (vertices, edges, code, constraints)
        }
        _ => {
            bail!("a METIS graph starts with its numbers of vertices and edges and perhaps a code, not {}", shown(line))
        }
    };
    Ok(Header {
        vertices,
        edges,
        skipped: (code / 100 + code / 10 % 10 * constraints) as usize,
        has_weights: code % 10 == 1,
    })
}

/// An edge's ends, its weight and the number of its line.
type Edge = ([Vertex; 2], f64, usize);

/// Each edge once. It checks all that the format promises.
fn edges(text: &str) -> Result<(Header, Vec<Edge>)> {
    let mut lines = lines(text);
    let (first, line) = lines.next().unwrap_or((1, ""));
    let header = header(line).map_err(|error| error.at(first))?;
    let (mut upward, mut downward, mut listed) = (Vec::new(), Vec::new(), 0);
    for (number, line) in lines {
        listed += 1;
        let mut fields = Fields::new(line, b' ');
        fields.by_ref().take(header.skipped).for_each(drop);
        while fields.clone().next().is_some() {
            let mut read = || {
                let to = index(&mut fields, "vertex", header.vertices.min(i32::MAX as u64))?;
                if listed > header.vertices || u64::from(to) == listed {
                    bail!("the header says {} vertices, and none may be its own neighbour", header.vertices);
                }
                Ok((to, if header.has_weights { lone_weight(&fields.expect("weight")?.text)? } else { 1.0 }))
            };
            match (listed as Vertex, read().map_err(|error| error.at(number))?) {
                (from, (to, weight)) if from < to => upward.push(([from, to], weight, number)),
                (from, (to, weight)) => downward.push(([to, from], weight.to_bits())),
            }
        }
    }
    let mut mirrored = Vec::from_iter(upward.iter().map(|&(ends, weight, _)| (ends, weight.to_bits())));
    mirrored.sort_unstable();
    downward.sort_unstable();
    // An editor may have dropped the blank line of a last vertex that is isolated.
    if listed + 1 < header.vertices || upward.len() as u64 != header.edges || mirrored != downward {
        bail!(
            "the header says {} vertices and {} edges, each listed from both ends, but {listed} lines have {} entries",
            header.vertices,
            header.edges,
            upward.len() + downward.len()
        );
    }
    Ok((header, upward))
}

/// Whether a text is a METIS graph, whatever its name. No edge list meets all its promises by chance, bar tiny ones.
pub(crate) fn fits(text: &str, name: &str, notes: &mut Vec<String>) -> bool {
    let is_named = name.ends_with(".graph");
    let Some(header) = lines(text).next().and_then(|(_, line)| header(line).ok()) else { return false };
    let line_count = || memchr::memchr_iter(b'\n', text.as_bytes()).count() as u64;
    let comments = || memchr::memchr_iter(b'%', text.as_bytes()).count() as u64;
    let is_plausible = (is_named || header.vertices > 2 && header.edges > 0)
        && header.edges < text.len() as u64 / 3
        && (header.vertices..=header.vertices.saturating_add(8 + comments())).contains(&line_count());
    let fits = is_plausible && edges(text).is_ok();
    if fits && !is_named {
        notes.push(
            "the file was read as a METIS graph, whose line 1 counts the vertices and edges; \
             --format metis or --format lines says which it is"
                .into(),
        );
    }
    fits
}

pub(super) fn read(reading: &mut Reading<'_>, text: &str) -> Result<()> {
    let (header, edges) = edges(text)?;
    for (ends, weight, line) in edges {
        reading.line = line;
        reading.edge(ends, true, header.has_weights.then_some(weight), None);
    }
    reading.out.data.vertices = (1..=header.vertices as Vertex).collect();
    Ok(())
}

/// The weight of each edge in both directions, between the places of its ends. Of a repeated edge the last holds.
fn arcs(dataset: &Dataset) -> BTreeMap<[usize; 2], f64> {
    let pairs = dataset.data.members.iter().enumerate().filter_map(|(index, members)| {
        let (from, to) = (dataset.rank(*members.first()?), dataset.rank(*members.last()?));
        (from != to).then(|| [([from, to], dataset.weight(index)), ([to, from], dataset.weight(index))])
    });
    pairs.flatten().collect()
}

/// Whether some edges are self-loops or repeats, which the format forbids.
pub(crate) fn merges(dataset: &Dataset) -> bool {
    arcs(dataset).len() / 2 < dataset.data.members.len()
}

pub(crate) fn write(dataset: &Dataset, out: &mut dyn Write) -> io::Result<()> {
    let (arcs, weighs, vertices) = (arcs(dataset), hmetis::weighs_hyperedges(dataset), dataset.data.vertices.len());
    writeln!(out, "{vertices} {}{}", arcs.len() / 2, if weighs { " 1" } else { "" })?;
    (1..=vertices).try_for_each(|from| {
        separated(out, " ", arcs.range([from, 0]..[from + 1, 0]), |out, ([_, to], weight)| match weighs {
            true => write!(out, "{to} {weight}"),
            false => write!(out, "{to}"),
        })?;
        writeln!(out)
    })
}
