//! CSV: a row for each pin (`edge,node`) or for each edge (`source,target`).

use std::io::{self, Write};

use super::Reading;
use crate::error::{bail, shown};
use crate::fields::{Field, data_lines, find_unquoted, holds_data};
use crate::output::is_formula;
use crate::pins::Pins;
use crate::{Dataset, Error, Kind, Result, csv_cell};

/// How many rows of titles and remarks may stand above the header.
const TITLE_ROWS: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Edge,
    Node,
    From,
    To,
    Weight,
    Time,
}

impl Role {
    /// The role that a heading names, whatever its case, spacing and `id` suffix.
    fn named(heading: &str) -> Option<Self> {
        let letters = heading.chars().take(64).filter(|c| c.is_alphanumeric());
        let word: String = letters.flat_map(char::to_lowercase).collect();
        Some(match word.strip_suffix("id").or(word.strip_suffix("name")).unwrap_or(&word) {
            "edge" | "edges" | "hyperedge" | "hyperedges" => Self::Edge,
            "node" | "nodes" | "vertex" | "vertices" => Self::Node,
            "from" | "source" | "src" | "fromnode" => Self::From,
            "to" | "target" | "dst" | "destination" | "tonode" => Self::To,
            "weight" | "weights" | "edgeweight" => Self::Weight,
            "time" | "timestamp" | "date" | "datetime" => Self::Time,
            _ => return None,
        })
    }
}

/// Where each role stands in a row.
#[derive(Debug, Default)]
pub(super) struct Columns([Option<usize>; 6]);

/// Whether the value of `--columns` describes a table that only the CSV reader takes.
pub(crate) fn needs_csv(roles: &str) -> bool {
    roles.contains('=') || Columns::in_order(roles).is_ok_and(|columns| columns.lists_pins())
}

impl Columns {
    fn from_roles(roles: impl IntoIterator<Item = Option<Role>>) -> Option<Self> {
        let mut columns = Self::default();
        for (place, role) in roles.into_iter().enumerate() {
            role.into_iter().for_each(|role| _ = columns.0[role as usize].get_or_insert(place));
        }
        let lists_edges = columns.place(Role::From).and(columns.place(Role::To)).is_some();
        (lists_edges || columns.lists_pins()).then_some(columns)
    }

    /// Reads the roles from a list like `edge,node` or `from,to,_,time`.
    pub(super) fn in_order(roles: &str) -> Result<Self> {
        let known = roles.split(',').all(|role| role.trim() == "_" || Role::named(role).is_some());
        let Some(columns) = Self::from_roles(roles.split(',').map(Role::named)).filter(|_| known) else {
            bail!("--columns needs edge and node, or from and to, and may add weight, time or _; not {}", shown(roles));
        };
        Ok(columns)
    }

    /// Reads the roles from a header, if this row is one. `renamed` is a list like `edge=paper,node=author`.
    fn from_header(row: &csv::StringRecord, renamed: &str) -> Option<Self> {
        let role = |heading: &str| {
            let mut pairs = renamed.split(',').filter_map(|pair| pair.split_once('='));
            let given = pairs.find(|(_, name)| name.trim().to_lowercase() == heading.to_lowercase());
            Role::named(given.map_or(heading, |(role, _)| role))
        };
        Self::from_roles(cells(row).map(role))
    }

    pub(super) fn place(&self, role: Role) -> Option<usize> {
        self.0[role as usize]
    }

    pub(super) fn width(&self) -> usize {
        self.0.iter().flatten().max().map_or(0, |last| last + 1)
    }

    fn lists_pins(&self) -> bool {
        self.place(Role::Edge).and(self.place(Role::Node)).is_some()
    }

    fn get<'r, 'a>(&self, role: Role, row: &'r [Field<'a>]) -> Option<&'r Field<'a>> {
        row.get(self.place(role)?).filter(|field| !field.text.is_empty())
    }

    fn weight_and_time(&self, reading: &mut Reading<'_>, row: &[Field<'_>]) -> Result<(Option<f64>, Option<i64>)> {
        let weight = self.get(Role::Weight, row).map(|field| reading.values.weight(&field.text)).transpose()?;
        Ok((weight, self.get(Role::Time, row).map(|field| reading.values.time(&field.text)).transpose()?))
    }

    /// Reads a row of an edge list. One with a single id is an isolated vertex.
    pub(super) fn read_edge(&self, reading: &mut Reading<'_>, row: &[Field<'_>]) -> Result<()> {
        let Some(from) = self.get(Role::From, row) else { bail!("the edge has no first end") };
        let from = reading.out.labels.read_vertex(from)?;
        let Some(to) = self.get(Role::To, row) else {
            reading.out.data.vertices.push(from);
            return Ok(());
        };
        let to = reading.out.labels.read_vertex(to)?;
        let (weight, time) = self.weight_and_time(reading, row)?;
        reading.edge([from, to], false, weight, time);
        Ok(())
    }

    /// Reads a pin. Its hyperedge takes the first time and the last weight among its rows.
    fn read_pin(&self, reading: &mut Reading<'_>, row: &[Field<'_>], pins: &mut Pins) -> Result<()> {
        let (Some(edge), Some(node)) = (self.get(Role::Edge, row), self.get(Role::Node, row)) else {
            bail!("the row needs both an edge and a node");
        };
        let (edge, node) = if reading.swapped { (node, edge) } else { (edge, node) };
        let (weight, time) = self.weight_and_time(reading, row)?;
        let out = &mut reading.out;
        let index = pins.add(out.labels.read_key(edge)?, out.labels.read_vertex(node)?);
        if weight.is_some_and(|new| out.data.weights.get(index).is_some_and(|&old| old != new)) {
            out.note_once("the rows of a hyperedge differ in weight: it takes the last");
        }
        out.describe(index, weight, time);
        Ok(())
    }
}

fn rows(text: &str, delimiter: u8) -> csv::Reader<&[u8]> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true);
    builder.from_reader(text.as_bytes())
}

/// The cells are trimmed here, since the CSV reader would copy each row to do it.
fn cells(row: &csv::StringRecord) -> impl Iterator<Item = &str> {
    row.iter().map(str::trim)
}

/// The columns, the delimiter, and the number and the start of the line that names them.
fn find_header(text: &str, renamed: &str) -> Option<(Columns, u8, usize, usize)> {
    let starts =
        text.split_inclusive('\n').scan(0, |end, line| Some((std::mem::replace(end, *end + line.len()), line)));
    let filled = starts.enumerate().filter(|(_, (_, line))| holds_data(line.trim()));
    filled.take(TITLE_ROWS).filter(|(_, (_, line))| line.len() < 1 << 16).find_map(|(before, (start, line))| {
        b",;\t|".iter().filter(|delimiter| line.as_bytes().contains(delimiter)).find_map(|&delimiter| {
            let row = rows(line, delimiter).into_records().next()?.ok()?;
            Some((Columns::from_header(&row, renamed)?, delimiter, before, start))
        })
    })
}

pub(crate) fn has_header(text: &str) -> bool {
    find_header(text, "").is_some()
}

pub(super) fn read(reading: &mut Reading<'_>, text: &str) -> Result<()> {
    let given = reading.options.columns.as_deref().unwrap_or("");
    let positional = !given.is_empty() && !given.contains('=');
    let header = find_header(text, given);
    let skipped = usize::from(header.is_some());
    let (columns, delimiter, lines_before, start) = match header {
        Some((_, delimiter, before, start)) if positional => (Columns::in_order(given)?, delimiter, before, start),
        Some(header) => header,
        None if positional => {
            let first = data_lines(text).next().map_or("", |(_, line)| line);
            let delimiter = b"\t;,| ".iter().find(|&&mark| find_unquoted(first, mark).is_some());
            (Columns::in_order(given)?, *delimiter.unwrap_or(&b','), 0, 0)
        }
        None => bail!(
            "no header names the columns edge and node, or source and target: \
             give their order with --columns edge,node or their headings with --columns edge=paper,node=author"
        ),
    };
    let body = &text[start..];
    reading.swapped = reading.options.dual && columns.lists_pins();
    let (mut rows, mut row, mut pins) = (rows(body, delimiter), csv::StringRecord::new(), Pins::default());
    let (mut count, mut width) = (0, usize::MAX);
    while rows.read_record(&mut row).map_err(|error| Error::new(error.to_string()))? {
        count += 1;
        let (from, to) = (row.position().map_or(0, |at| at.byte() as usize), rows.position().byte() as usize);
        let raw = body.get(from..to).unwrap_or("").trim_start();
        if count <= skipped {
            width = row.len();
        } else if !cells(&row).skip(usize::from(raw.starts_with('#'))).all(str::is_empty) {
            let fields: Vec<_> = cells(&row).take(columns.width()).map(cell).collect();
            let outcome = if row.as_slice().contains('\n') && raw.matches('"').count() % 2 == 1 {
                Err(Error::new("a quote is never closed"))
            } else if cells(&row).skip(width).any(|cell| !cell.is_empty()) {
                Err(Error::new("the row has more cells than the header: a cell that holds the delimiter needs quotes"))
            } else if columns.lists_pins() {
                columns.read_pin(reading, &fields, &mut pins)
            } else {
                columns.read_edge(reading, &fields)
            };
            let line = || lines_before + 1 + body.as_bytes()[..to - raw.len()].iter().filter(|&&b| b == b'\n').count();
            outcome.map_err(|error| error.at(line()))?;
        }
    }
    if columns.lists_pins() {
        pins.finish(&mut reading.out.data);
    }
    Ok(())
}

/// A cell without the apostrophe that kept it from being a formula.
fn cell(text: &str) -> Field<'_> {
    match text.strip_prefix('\'') {
        Some(guarded) if is_formula(guarded) => Field::plain(guarded),
        _ => Field::plain(text),
    }
}

pub(crate) fn write(dataset: &Dataset, out: &mut dyn Write) -> io::Result<()> {
    let (labels, weighted, timed) = (&dataset.labels, dataset.has_weights(), dataset.has_times());
    let graph = dataset.kind != Kind::Hypergraph;
    let heading = if graph { "source,target" } else { "edge,node" };
    writeln!(out, "{heading}{}{}", if weighted { ",weight" } else { "" }, if timed { ",time" } else { "" })?;
    for (index, members) in dataset.data.members.iter().enumerate() {
        let first = if graph { labels.vertex_id(members[0]) } else { labels.hyperedge_id(dataset.key(index)) };
        for &vertex in &members[usize::from(graph)..] {
            write!(out, "{},{}", csv_cell(first.as_str()), csv_cell(labels.vertex_id(vertex).as_str()))?;
            if weighted {
                write!(out, ",{}", dataset.weight(index))?;
            }
            if timed {
                write!(out, ",{}", dataset.time(index).map_or(String::new(), |time| time.to_string()))?;
            }
            writeln!(out)?;
        }
    }
    Ok(())
}
