//! Matrix Market: an incidence matrix with a row for each vertex or, for a graph, an adjacency matrix.

use std::collections::BTreeMap;
use std::io::{self, Write};

use hypertide_core::Key;

use super::{claim, each_line, index};
use crate::checks::Doubt;
use crate::comments::data_lines;
use crate::error::{bail, shown};
use crate::fields::{Fields, delimiter};
use crate::pins::Pins;
use crate::reading::Reading;
use crate::{Dataset, Kind, Result};

static STORED_ZERO: Doubt = Doubt {
    what: "a stored zero was read as an edge of weight 0",
    remedy: "if it stands for no edge, take it out, as SciPy's eliminate_zeros does",
};

/// Whether a text starts with a banner. Network Repository writes it with one percent sign.
pub(crate) fn is_marked(text: &str) -> bool {
    let word = text.strip_prefix('%').map(|rest| rest.trim_start_matches(['%', ' ']));
    word.and_then(|word| word.get(..12)).is_some_and(|word| word.eq_ignore_ascii_case("MatrixMarket"))
}

struct Banner {
    dense: bool,
    pattern: bool,
    complex: bool,
    /// What an entry is multiplied by on the other side of the diagonal, if only one side is stored.
    mirror: Option<f64>,
}

fn banner(text: &str) -> Result<Banner> {
    let line = text.trim_start().lines().next().unwrap_or("").to_lowercase();
    let words: Vec<_> =
        line.trim_start_matches('%').split([' ', '\t', ',', ';']).filter(|word| !word.is_empty()).take(6).collect();
    let [
        "matrixmarket",
        "matrix",
        layout @ ("coordinate" | "array"),
        field @ ("pattern" | "integer" | "unsigned-integer" | "real" | "double" | "complex"),
        symmetry @ ("general" | "symmetric" | "skew-symmetric" | "hermitian"),
    ] = words[..]
    else {
        bail!("expected a banner like `%%MatrixMarket matrix coordinate pattern general`, not {}", shown(&line));
    };
    let mirror = (symmetry != "general").then_some(if symmetry == "skew-symmetric" { -1.0 } else { 1.0 });
    Ok(Banner { dense: layout == "array", pattern: field == "pattern", complex: field == "complex", mirror })
}

pub(super) fn read(reading: &mut Reading<'_>, text: &str) -> Result<()> {
    let Banner { dense, pattern, complex, mirror } = banner(text).map_err(|error| error.at(1))?;
    let (mut lines, delimiter, graph) = (data_lines(text), delimiter(text), reading.is_graph());
    // A dense skew-symmetric matrix leaves out its diagonal.
    let gap = u64::from(mirror == Some(-1.0));
    let (mut rows, mut columns, mut entries) = (0, 0, 0);
    each_line(lines.next(), |line| {
        let mut fields = Fields::new(line, delimiter);
        (rows, columns) = (claim(&mut fields, "number of rows", text)?, claim(&mut fields, "number of columns", text)?);
        if rows != columns && (graph || mirror.is_some()) {
            bail!("a symmetric matrix or a graph's must be square, not {rows} by {columns}");
        }
        entries = match (dense, mirror) {
            (true, None) => rows * columns,
            (true, Some(_)) => rows * (rows + 1) / 2 - gap * rows,
            _ => fields.expect_count("number of entries")?,
        };
        Ok(())
    })?;

    let mut pins = Pins::default();
    (1..=columns).take_while(|_| !graph).for_each(|column| _ = pins.hyperedge(Key(column)));
    let (mut seen, mut next) = (0, (1 + gap, 1));
    reading.each_line(lines, |reading, line| {
        seen += 1;
        if seen > entries {
            bail!("more entries than the {entries} that the header says");
        }
        let mut fields = Fields::columns(line, if dense { b' ' } else { delimiter });
        let (row, column) = if dense {
            let (row, column) = next;
            next = if row < rows { (row + 1, column) } else { (mirror.map_or(1, |_| column + 1 + gap), column + 1) };
            (row as u32, column as u32)
        } else {
            (index(&mut fields, "row", rows)?, index(&mut fields, "column", columns)?)
        };
        let mut part = || reading.weights.read(&fields.expect("value")?.text);
        let value = if pattern { 1.0 } else { part()? };
        let value = if complex { value.hypot(part()?).min(f64::MAX) } else { value };
        if value == 0.0 && (dense || !graph) {
            return Ok(());
        }
        if value == 0.0 && row != column {
            reading.doubt(&STORED_ZERO, "");
        }
        // A magnitude is the same on both sides of the diagonal.
        let mirrored = mirror
            .map(|sign| if complex { 1.0 } else { sign })
            .filter(|_| row != column && reading.out.kind != Kind::Graph);
        for (row, column, value) in [(row, column, value)].into_iter().chain(mirrored.map(|m| (column, row, m * value)))
        {
            if graph {
                reading.edge([row, column], false, Some(value), None);
                continue;
            }
            pins.add(Key(column.into()), row);
            if value != 1.0 {
                reading.out.labels.attributes.pin_mut(Key(column.into()), row).weight = Some(value);
            }
        }
        Ok(())
    })?;
    if seen < entries {
        bail!("the file is cut short: the header says {entries} entries, and {seen} follow");
    }
    let out = &mut reading.out;
    out.data.vertices = (1..=rows as u32).collect();
    if !graph {
        pins.finish(&mut out.data);
    }
    out.directed_on = (graph && mirror.is_none()).then_some(1);
    if !graph && rows == columns {
        out.notes.push("the square matrix was read with a column for each hyperedge; --graph reads adjacency".into());
    }
    if complex {
        out.notes.push("complex values were read as their magnitudes".into());
    }
    Ok(())
}

pub(crate) fn write(dataset: &Dataset, out: &mut dyn Write) -> io::Result<()> {
    let (data, rows) = (&dataset.data, dataset.data.vertices.len());
    // The entries go by column and row. Of a repeated edge the last weight holds.
    let mut entries = BTreeMap::new();
    for (index, members) in data.members.iter().enumerate() {
        if dataset.kind == Kind::Hypergraph {
            let weight = |vertex| dataset.labels.attributes.pin(dataset.key(index), vertex)?.weight;
            entries.extend(members.iter().map(|&v| ((index + 1, dataset.rank(v)), weight(v).unwrap_or(1.0))));
            continue;
        }
        let (from, to) = (dataset.rank(members[0]), dataset.rank(members[1]));
        let place = if dataset.kind == Kind::Graph { (from.min(to), from.max(to)) } else { (to, from) };
        entries.insert(place, dataset.weight(index));
    }
    let weighted = entries.values().any(|&weight| weight != 1.0);
    let field = if weighted { "real" } else { "pattern" };
    let symmetry = if dataset.kind == Kind::Graph { "symmetric" } else { "general" };
    let columns = if dataset.kind == Kind::Hypergraph { data.members.len() } else { rows };
    writeln!(out, "%%MatrixMarket matrix coordinate {field} {symmetry}\n{rows} {columns} {}", entries.len())?;
    entries.into_iter().try_for_each(|((column, row), weight)| match weighted {
        true => writeln!(out, "{row} {column} {weight:?}"),
        false => writeln!(out, "{row} {column}"),
    })
}
