//! From the rows of a table or of an edge list to hyperedges.

use hypertide_core::{Key, Vertex};

use super::columns::{Columns, Role, Row};
use super::literal;
use crate::Result;
use crate::checks::Doubt;
use crate::checks::skipped::is_total;
use crate::error::bail;
use crate::fields::Field;
use crate::pins::Pins;
use crate::reading::Reading;
use crate::time::Moment;

pub(super) static TOTALS: Doubt = Doubt {
    what: "the row that starts with {} looks like a row of totals, and was left out",
    remedy: "put # before it, or delete it",
};
static ONE_END: Doubt = Doubt {
    what: "the row of {} has one end but is no bare id, and was read as an isolated vertex",
    remedy: "fill in the missing end, or put # before the row if it is a total or a remark",
};

/// The rows of one file.
pub(super) struct Rows {
    pub(super) columns: Columns,
    /// The places of the hyperedge and the vertex, if each row is one pin.
    one_pin: Option<[usize; 2]>,
    pins: Pins,
    /// The hyperedge and the line of each row whose weight is empty.
    weightless: Vec<[usize; 2]>,
    has_weights: bool,
    members: Vec<Vertex>,
}

/// The items of a cell that holds a list. One as Python prints it loses its brackets and quotes.
#[doc(hidden)]
pub fn split_cell<'a>(cell: &'a str, separator: &'a str) -> Vec<std::borrow::Cow<'a, str>> {
    let printed = cell.starts_with(['[', '{', '(']).then(|| literal::flat_list(cell)).flatten();
    let is_whole = |items: &Vec<Field<'_>>| [",", " "].contains(&separator) || items.iter().all(|item| item.quoted);
    match printed.filter(is_whole) {
        Some(items) => items.into_iter().map(|item| item.text).collect(),
        None => cell.split(separator).map(str::trim).filter(|item| !item.is_empty()).map(Into::into).collect(),
    }
}

/// The name of a hyperedge that several cells name together. Backslashes keep different cells from giving one name.
fn joined<'a>(parts: impl Iterator<Item = &'a str>) -> String {
    Vec::from_iter(parts.map(|part| part.replace('\\', "\\\\").replace('|', "\\|"))).join("|")
}

/// Adds the vertices in a cell to `members`.
#[inline]
fn take(reading: &mut Reading<'_>, cell: &Field<'_>, split: Option<&str>, members: &mut Vec<Vertex>) -> Result<()> {
    let Some(separator) = split else { return reading.push_vertex(cell, members) };
    split_cell(&cell.text, separator).into_iter().try_for_each(|item| reading.push_vertex(&Field::plain(item), members))
}

impl Rows {
    pub(super) fn new(reading: &mut Reading<'_>, columns: Columns) -> Self {
        let one_pin = match (columns.places(Role::Edge), columns.places(Role::Node)) {
            (&[edge], &[node]) if columns.row == Row::Pins && !columns.is_open && reading.split().is_none() => {
                Some(if reading.options.dual { [node, edge] } else { [edge, node] })
            }
            _ => None,
        };
        reading.swapped = reading.options.dual && one_pin.is_some();
        Self {
            columns,
            one_pin,
            pins: Pins::default(),
            weightless: Vec::new(),
            has_weights: false,
            members: Vec::new(),
        }
    }

    /// The cell of a role, unless it is empty or marks a missing value.
    #[inline]
    fn get<'r, 'a>(&self, reading: &Reading<'_>, role: Role, row: &'r [Field<'a>]) -> Option<&'r Field<'a>> {
        row.get(self.columns.place(role)?).filter(|field| !reading.is_missing(field))
    }

    /// The weight and the time in a row of the hyperedge with this index.
    #[inline]
    fn values(
        &mut self,
        reading: &mut Reading<'_>,
        row: &[Field<'_>],
        index: usize,
    ) -> Result<(Option<f64>, Option<Moment>)> {
        let (weight, time) = (self.get(reading, Role::Weight, row), self.get(reading, Role::Time, row));
        self.has_weights |= weight.is_some();
        if weight.is_none() && self.columns.place(Role::Weight).is_some() {
            self.weightless.push([index, reading.line]);
        }
        if self.columns.place(Role::End).is_some() {
            reading.read_end(self.get(reading, Role::End, row).map(|field| &*field.text));
        }
        let weight = weight.map_or(Ok(None), |field| reading.weight(&field.text))?;
        Ok((weight, time.map_or(Ok(None), |field| reading.time(&field.text))?))
    }

    /// Reads a row of a table.
    #[inline]
    pub(super) fn read(&mut self, reading: &mut Reading<'_>, row: &[Field<'_>]) -> Result<()> {
        if self.columns.row == Row::Edge {
            return self.read_edge(reading, row, reading.split());
        }
        // Most tables have one pin in each row, and such a row takes the short way.
        if let Some([name, vertex]) = self.one_pin.and_then(|[name, vertex]| Some([row.get(name)?, row.get(vertex)?]))
            && !reading.is_missing(name)
            && !reading.is_missing(vertex)
        {
            let key = reading.out.labels.read_key(name)?;
            let index = self.pins.add(key, reading.out.labels.read_vertex(vertex)?);
            if self.columns.place(Role::Weight).or(self.columns.place(Role::Time)).is_none() {
                return Ok(());
            }
            let (weight, time) = self.values(reading, row, index)?;
            return reading.describe_row((index, key), weight, time);
        }
        self.read_list(reading, row)
    }

    /// Reads a row with any number of vertices.
    fn read_list(&mut self, reading: &mut Reading<'_>, row: &[Field<'_>]) -> Result<()> {
        self.members.clear();
        let [names, vertices] = if reading.swapped { [Role::Node, Role::Edge] } else { [Role::Edge, Role::Node] };
        let listed = self.columns.places(vertices);
        let further = listed[listed.len() - 1] + 1..if self.columns.is_open { row.len() } else { 0 };
        let places = listed.iter().copied().chain(further);
        let (is_list, mut has_cell) = (reading.split().is_some() || places.clone().count() > 1, false);
        for cell in places.filter_map(|place| row.get(place)).filter(|cell| !cell.text.is_empty()) {
            has_cell = true;
            take(reading, cell, reading.split(), &mut self.members)?;
        }
        if !has_cell && is_total_row(reading, row) {
            return Ok(());
        }
        if self.columns.row == Row::Hyperedge {
            let (weight, time) = self.values(reading, row, reading.out.data.members.len())?;
            reading.hyperedge(&self.members, weight, time);
            return Ok(());
        }
        // A list may be empty, but a row for one pin must have it.
        let may_be_empty = reading.options.missing.is_some() || is_list;
        let key = match self.key(reading, row, names)? {
            Some(key) if has_cell || may_be_empty => key,
            None if reading.options.missing.is_some() => {
                reading.out.data.vertices.extend(&self.members);
                return Ok(());
            }
            _ => bail!("the row needs both an edge and a node; --missing '' passes over empty cells"),
        };
        let index = self.pins.hyperedge(key);
        self.members.iter().for_each(|&vertex| self.pins.add_to(index, vertex));
        let (weight, time) = self.values(reading, row, index)?;
        reading.describe_row((index, key), weight, time)
    }

    /// The hyperedge that the cells of this role name, unless one of them is empty.
    #[inline]
    fn key(&self, reading: &mut Reading<'_>, row: &[Field<'_>], role: Role) -> Result<Option<Key>> {
        let cells =
            self.columns.places(role).iter().map(|&place| row.get(place).filter(|cell| !reading.is_missing(cell)));
        let name = match self.columns.places(role) {
            _ if cells.clone().any(|cell| cell.is_none()) => return Ok(None),
            &[place] => &row[place],
            _ => &Field::plain(joined(cells.flatten().map(|cell| &*cell.text))),
        };
        reading.out.labels.read_key(name).map(Some)
    }

    /// Reads a row with two ends. One with a single id is an isolated vertex. If the cells are lists, all their
    /// vertices form a hyperedge; in a graph, each of the first list has an edge to each of the second.
    #[inline]
    pub(super) fn read_edge(
        &mut self,
        reading: &mut Reading<'_>,
        row: &[Field<'_>],
        split: Option<&str>,
    ) -> Result<()> {
        let cell = |role| row.get(self.columns.place(role)?).filter(|cell: &&Field<'_>| !cell.text.is_empty());
        let (from, to) = (cell(Role::From), cell(Role::To));
        let has_more =
            || row.iter().skip(self.columns.place(Role::From).unwrap_or(0) + 1).any(|cell| !cell.text.is_empty());
        if to.is_none() && has_more() && is_total_row(reading, row) {
            return Ok(());
        }
        match from {
            _ if reading.options.missing.is_some() => {}
            None => bail!("the edge has no first end; --missing '' passes over empty cells"),
            Some(from) if to.is_none() && (has_more() || row.len() == 1 && !from.quoted && from.text.contains(' ')) => {
                reading.doubt(&ONE_END, &from.text);
            }
            Some(_) => {}
        }
        self.members.clear();
        from.map_or(Ok(()), |from| take(reading, from, split, &mut self.members))?;
        let tails = self.members.len();
        to.map_or(Ok(()), |to| take(reading, to, split, &mut self.members))?;
        if tails == 0 || tails == self.members.len() {
            reading.out.data.vertices.extend(&self.members);
            return Ok(());
        }
        let (weight, time) = self.values(reading, row, reading.out.data.members.len())?;
        if self.members.len() == 2 || !reading.is_graph() {
            reading.hyperedge(&self.members, weight, time);
            return Ok(());
        }
        let (tails, heads) = self.members.split_at(tails);
        if tails.len() > 1 && tails.len() * heads.len() > 1 << 20 {
            bail!("the two lists would make {} edges, past the limit of 2^20 for one row", tails.len() * heads.len());
        }
        tails.iter().for_each(|&from| heads.iter().for_each(|&to| reading.edge([from, to], false, weight, time)));
        Ok(())
    }

    /// Reads the rest of a row whose two ends are known.
    #[inline]
    pub(super) fn read_rest(&mut self, reading: &mut Reading<'_>, ends: [Vertex; 2], row: &[Field<'_>]) -> Result<()> {
        let (weight, time) = self.values(reading, row, reading.out.data.members.len())?;
        reading.hyperedge(&ends, weight, time);
        Ok(())
    }

    /// Ends the file. Unless the column of weights `is_declared`, it is no gap if no row has one.
    pub(super) fn finish(mut self, reading: &mut Reading<'_>, is_declared: bool) {
        if !self.has_weights && !is_declared {
            self.weightless.clear();
        }
        if self.columns.row == Row::Pins {
            reading.finish_pins(self.pins, self.weightless);
        } else {
            reading.lacks_weights(self.weightless.len(), self.weightless.first().map_or(0, |&[_, line]| line));
        }
    }
}

/// Whether a row without vertices starts like one of totals. If so, that is noted.
fn is_total_row(reading: &mut Reading<'_>, row: &[Field<'_>]) -> bool {
    let label = row.iter().find(|cell| !cell.text.is_empty()).filter(|cell| is_total(&cell.text));
    label.inspect(|label| reading.doubt(&TOTALS, &label.text)).is_some()
}
