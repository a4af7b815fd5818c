//! hMETIS: `hyperedges vertices [weights]`, then a line for each hyperedge.

use std::io::{self, Write};

use super::{claim, each_line, index, separated};
use crate::comments::data_lines;
use crate::error::{bail, shown};
use crate::fields::{Fields, delimiter};
use crate::reading::Reading;
use crate::{Dataset, Error, Result};

pub(super) fn read(reading: &mut Reading<'_>, text: &str) -> Result<()> {
    let Reading { out, weights, .. } = reading;
    let (mut lines, delimiter) = (data_lines(text), delimiter(text));
    let (mut hyperedges, mut vertices, mut weighs) = (0, 0, (false, false));
    each_line(lines.next(), |line| {
        let mut fields = Fields::new(line, delimiter);
        hyperedges = fields.expect_count("number of hyperedges")? as usize;
        vertices = claim(&mut fields, "number of vertices", text)?;
        weighs = match fields.next().transpose()?.as_ref().map_or("", |code| code.text.trim_start_matches('0')) {
            code @ ("" | "1" | "10" | "11") => (code.ends_with('1'), code.len() == 2),
            code => bail!("the third number of the header is 0, 1, 10 or 11, not {}", shown(code)),
        };
        Ok(())
    })?;
    let mut members = Vec::new();
    each_line(lines.by_ref().take(hyperedges), |line| {
        let mut fields = Fields::columns(line, delimiter);
        if weighs.0 {
            out.data.weights.push(weights.read(&fields.expect("weight")?.text)?);
        }
        members.clear();
        while fields.clone().next().is_some() {
            members.push(index(&mut fields, "vertex", vertices)?);
        }
        out.data.members.push(members.iter().copied());
        Ok(())
    })?;
    if out.data.members.len() < hyperedges {
        bail!("the file is cut short: the header says {hyperedges} hyperedges, and {} follow", out.data.members.len());
    }
    if weighs.1 {
        let records = &mut out.labels.attributes.vertices;
        each_line(lines.by_ref().take(vertices as usize), |line| {
            let weight = weights.read(&Fields::columns(line, delimiter).expect("weight")?.text)?;
            records.entry(records.len() as u32 + 1).or_default().weight = Some(weight);
            Ok(())
        })?;
        if records.len() < vertices as usize {
            bail!("the file is cut short: the header says {vertices} vertex weights, and {} follow", records.len());
        }
    }
    if let Some((number, _)) = lines.next() {
        return Err(Error::new(format!("more lines than the header says: it has {hyperedges} hyperedges")).at(number));
    }
    out.data.vertices = (1..=vertices as u32).collect();
    Ok(())
}

/// Whether other programs take this as a weight.
fn is_weight(weight: f64) -> bool {
    weight.fract() == 0.0 && (0.0..=f64::from(i32::MAX)).contains(&weight)
}

/// Whether there are weights of hyperedges, and all can be written.
pub(crate) fn weighs_hyperedges(dataset: &Dataset) -> bool {
    dataset.has_weights() && dataset.data.weights.iter().copied().all(is_weight)
}

/// Whether there are weights of vertices, and all can be written.
pub(crate) fn weighs_vertices(dataset: &Dataset) -> bool {
    let mut weights = dataset.labels.attributes.vertices.values().filter_map(|record| record.weight).peekable();
    weights.peek().is_some() && weights.all(is_weight)
}

pub(crate) fn write(dataset: &Dataset, out: &mut dyn Write) -> io::Result<()> {
    let data = &dataset.data;
    let weighs = (weighs_hyperedges(dataset), weighs_vertices(dataset));
    let filled = data.members.iter().enumerate().filter(|(_, members)| !members.is_empty());
    let code = ["", " 1", " 10", " 11"][usize::from(weighs.0) + 2 * usize::from(weighs.1)];
    writeln!(out, "{} {}{code}", filled.clone().count(), data.vertices.len())?;
    for (index, members) in filled {
        if weighs.0 {
            write!(out, "{} ", dataset.weight(index))?;
        }
        separated(out, " ", members, |out, &vertex| write!(out, "{}", dataset.rank(vertex)))?;
        writeln!(out)?;
    }
    for vertex in data.vertices.iter().filter(|_| weighs.1) {
        let weight = dataset.labels.attributes.vertices.get(vertex).and_then(|record| record.weight);
        writeln!(out, "{}", weight.unwrap_or(1.0))?;
    }
    Ok(())
}
