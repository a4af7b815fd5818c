//! Adjacency lists: a vertex and then its neighbours on each line, as NetworkX's `write_adjlist` has them.

use std::collections::BTreeMap;
use std::io::{self, Write};

use hypertide_core::Vertex;
use rustc_hash::FxHashSet;

use crate::checks::{self, tabs};
use crate::error::bail;
use crate::fields::{Field, Fields, quoted};
use crate::reading::Reading;
use crate::recognise::foreign::through_networkx;
use crate::{Dataset, Kind, Result};

/// Whether a text has such a name, or the comments that NetworkX writes. Its multiline form is refused.
pub(crate) fn is_marked(text: &str, name: &str) -> Result<bool> {
    let is_networkx = text.starts_with('#') && text.lines().nth(1).is_some_and(|line| line.starts_with("# GMT "));
    if is_networkx && text.lines().take(64).any(|line| line.trim_end().ends_with('}') && !line.starts_with('#')) {
        bail!(
            "this is a multiline adjacency list, which is not read: {}",
            through_networkx("read_multiline_adjlist(path)")
        );
    }
    Ok(is_networkx || name.ends_with(".adj"))
}

pub(super) fn read(reading: &mut Reading<'_>, text: &str) -> Result<()> {
    let (separator, mut ids, mut seen) = (tabs::separator(reading, text), Vec::new(), FxHashSet::default());
    reading.each_line(reading.comments.lines(text), |reading, line| {
        if line.ends_with('}') {
            bail!(
                "this is a multiline adjacency list, which is not read: {}",
                through_networkx("read_multiline_adjlist(path)")
            );
        }
        ids.clear();
        for (place, field) in Fields::with(line, separator).enumerate() {
            // A colon or an arrow may follow the vertex.
            match field? {
                Field { text, quoted: false } if place == 1 && [":", "->"].contains(&&*text) => {}
                Field { text, quoted: false } if place == 0 => {
                    reading.push_vertex(&Field::plain(text.trim_end_matches(':')), &mut ids)?
                }
                field => reading.push_vertex(&field, &mut ids)?,
            }
        }
        let [from, neighbours @ ..] = &ids[..] else { return Ok(()) };
        reading.out.data.vertices.push(*from);
        for &to in neighbours {
            // Without directions, an edge may be listed from both ends. A hypergraph would keep both.
            if !reading.is_graph() && seen.remove(&[to, *from]) {
                continue;
            }
            seen.extend((!reading.is_graph()).then_some([*from, to]));
            reading.edge([*from, to], false, None, None);
        }
        Ok(())
    })?;
    checks::of_lines(reading, text, separator);
    Ok(())
}

pub(crate) fn write(dataset: &Dataset, out: &mut dyn Write) -> io::Result<()> {
    let mut lists = BTreeMap::from_iter(dataset.data.vertices.iter().map(|&vertex| (vertex, vec![vertex])));
    for members in dataset.data.members.iter() {
        let (Some(&from), Some(&to)) = (members.first(), members.last()) else { continue };
        let [from, to]: [Vertex; 2] =
            if dataset.kind == Kind::DirectedGraph { [from, to] } else { [from.min(to), from.max(to)] };
        lists.entry(from).or_default().push(to);
    }
    lists.values().try_for_each(|list| {
        let ids =
            Vec::from_iter(list.iter().map(|&vertex| quoted(dataset.labels.vertex_id(vertex).as_str()).into_owned()));
        writeln!(out, "{}", ids.join(" "))
    })
}
