//! GMT gene sets: a name, a description and the genes on each line, separated by tabs.

use std::borrow::Cow;
use std::io::{self, Write};

use super::json;
use crate::checks::{Doubt, ids};
use crate::error::bail;
use crate::fields::Field;
use crate::pins::Pins;
use crate::reading::Reading;
use crate::{Dataset, Result};

/// The attribute of a hyperedge that keeps its description.
pub(crate) const DESCRIPTION: &str = "description";

static SAME_NAME: Doubt = Doubt {
    what: "the name {} belongs to an earlier set too, so the later one has its line number added",
    remedy: "give each set its own name",
};
static GENE_AS_DESCRIPTION: Doubt = Doubt {
    what: "the second column was read as a description, though cells like {} are genes elsewhere",
    remedy: "if the file has no descriptions, give --columns edge,node,...",
};

/// Whether the first lines have a link as their second cell, as those of MSigDB and WikiPathways do.
pub(crate) fn is_marked(body: &str) -> bool {
    let is_link = |cell: &str| cell.starts_with("http://") || cell.starts_with("https://");
    let is_set = |line: &str| line.split('\t').take(3).map(is_link).eq([false, true, false]);
    !body.is_empty()
        && body.lines().take(8).all(is_set)
        && body.lines().take(8).any(|line| line.split('\t').nth(4).is_some())
}

/// A gene without the level that Enrichr writes after it, as in `TP53,1.0`.
fn gene(cell: &str) -> Field<'_> {
    let bare = cell.rsplit_once(',').filter(|(_, level)| level.contains('.') && level.parse::<f64>().is_ok());
    Field::whole(bare.map_or(cell, |(gene, _)| gene))
}

pub(super) fn read(reading: &mut Reading<'_>, text: &str) -> Result<()> {
    let (mut pins, mut members, mut descriptions) = (Pins::default(), Vec::new(), Vec::new());
    reading.each_line(reading.comments.lines(text), |reading, line| {
        let mut cells = line.split('\t').map(str::trim);
        let (name, description) = (Field::whole(cells.next().unwrap_or("")), cells.next());
        if description.is_none() && !name.quoted && name.text.split([' ', ',']).count() > 2 {
            bail!("a gene set is a name, a description and the genes, separated by tabs; see --format lines");
        }
        let mut key = reading.out.labels.read_key(&name)?;
        if pins.hyperedge(key) < descriptions.len() {
            reading.doubt(&SAME_NAME, &name.text);
            key = reading.out.labels.read_key(&Field::plain(format!("{} ({})", name.text, reading.line)))?;
        }
        let (index, description) = (pins.hyperedge(key), Field::whole(description.unwrap_or("")).text);
        members.clear();
        cells.try_for_each(|cell| reading.push_vertex(&gene(cell), &mut members))?;
        members.iter().for_each(|&vertex| pins.add_to(index, vertex));
        if !["", "na", "NA"].contains(&&*description) {
            let attrs = reading.out.labels.attributes.hyperedges.entry(key.0).or_default();
            attrs.insert(DESCRIPTION.into(), json::string(&description));
        }
        descriptions.resize(descriptions.len().max(index + 1), (reading.line, description));
        Ok(())
    })?;
    pins.finish(&mut reading.out.data);
    let genes = Vec::from_iter(descriptions.iter().filter(|(_, text)| reading.out.labels.vertices.lists(text)));
    if let Some((line, gene)) =
        genes.first().filter(|_| 2 * genes.len() >= descriptions.len() && !reading.options.has_layout())
    {
        reading.findings.add_many(&GENE_AS_DESCRIPTION, genes.len(), *line, gene);
    }
    ids::check(reading, text, false);
    Ok(())
}

/// A text in double quotes if the reader would take it for anything else.
fn cell(text: &str) -> Cow<'_, str> {
    let is_plain = text.trim() == text && !text.contains(['"', ',']) && !text.starts_with(['#', '%', ';', '`', '~']);
    if is_plain { text.into() } else { format!("\"{}\"", text.replace('"', "\"\"")).into() }
}

pub(crate) fn write(dataset: &Dataset, out: &mut dyn Write) -> io::Result<()> {
    let labels = &dataset.labels;
    for (index, members) in dataset.data.members.iter().enumerate() {
        let written = labels.attributes.hyperedges.get(&dataset.key(index).0).and_then(|attrs| attrs.get(DESCRIPTION));
        let description = written.and_then(|text| serde_json::from_str::<String>(text).ok()).unwrap_or("na".into());
        let name = labels.hyperedge_id(dataset.key(index));
        write!(out, "{}\t{}", cell(name.as_str()), cell(&description.replace(['\t', '\n', '\r'], " ")))?;
        members.iter().try_for_each(|&vertex| write!(out, "\t{}", cell(labels.vertex_id(vertex).as_str())))?;
        writeln!(out)?;
    }
    Ok(())
}
