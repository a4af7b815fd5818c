//! The id columns of a table as the rows of a frame.

use hypertide::io::{Frame, Id, split_cell};
use hypertide::{Key, Lists, Vertex};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::columns::{Cell, Column};
use crate::errors;
use crate::ids::Ids;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Table<'py> {
    /// The heading and the cells of the column that names the hyperedges, if there is one.
    edge: Option<(String, Column<'py>)>,
    /// The same for the columns of vertices: the two ends, for a graph.
    nodes: Vec<(String, Column<'py>)>,
    split: Option<String>,
    missing: Option<String>,
}

fn gap(heading: &str, row: usize) -> PyErr {
    PyValueError::new_err(format!(
        "the column {heading} must have no missing values, but row {} has one: drop such rows, or give missing=''",
        row + 1
    ))
}

impl Table<'_> {
    fn is_missing(&self, cell: &Cell<'_, '_>) -> bool {
        let is_mark = |text| {
            self.missing.as_deref().is_some_and(|words| words != "none" && words.split(',').any(|word| word == text))
        };
        matches!(cell, Cell::Missing) || matches!(cell, Cell::Text(text) if is_mark(*text))
    }

    fn keys(&self, py: Python<'_>, ids: &mut Ids) -> PyResult<Vec<Key>> {
        let (Some((heading, column)), mut keys) = (&self.edge, Vec::new()) else { return Ok(Vec::new()) };
        column.each(&mut |cell| {
            let key = match cell {
                Cell::Whole(number @ 0..=0x7fff_ffff_ffff_ffff) => Key(number as u64),
                cell => {
                    let name = cell.id(ids, py)?.filter(|_| !self.is_missing(&cell));
                    let unnamed = || {
                        PyValueError::new_err(format!(
                            "the column {heading} must have no missing values, but row {} has one",
                            keys.len() + 1
                        ))
                    };
                    ids.labels.key(&name.ok_or_else(unnamed)?).map_err(errors::of_file)?
                }
            };
            keys.push(key);
            Ok(())
        })?;
        Ok(keys)
    }

    /// The vertices in each row of one column. Where a row may have none, `allows_gaps` is true.
    fn vertices(&self, py: Python<'_>, ids: &mut Ids, place: usize, allows_gaps: bool) -> PyResult<Lists> {
        let ((heading, column), mut offsets, mut items) = (&self.nodes[place], vec![0], Vec::<Vertex>::new());
        let separator = self.split.as_deref().filter(|split| !["none", ""].contains(split));
        let separator = separator.map(hypertide::io::separator_named);
        column.each(&mut |cell| {
            cell.each_item(&mut |item| {
                match (item, separator) {
                    (item, _) if self.is_missing(item) && allows_gaps => {}
                    (&Cell::Whole(number), _) if i64::try_from(number).is_ok() => {
                        items.push(ids.vertex_of_integer(number as i64)?)
                    }
                    (Cell::Text(text), Some(separator)) => {
                        for piece in
                            split_cell(text, separator).into_iter().filter(|piece| !self.is_missing(&Cell::Text(piece)))
                        {
                            items.push(ids.labels.vertex(&Id::guess(piece)).map_err(errors::of_file)?);
                        }
                    }
                    (item, _) => {
                        let id = item.id(ids, py)?.ok_or_else(|| gap(heading, offsets.len() - 1))?;
                        items.push(ids.labels.vertex(&id).map_err(errors::of_file)?);
                    }
                }
                Ok(())
            })?;
            offsets.push(items.len());
            Ok(())
        })?;
        Ok(Lists::from_parts(offsets, items).expect("the offsets ascend"))
    }

    /// The rows, without weights and times.
    pub(crate) fn frame(&self, py: Python<'_>, ids: &mut Ids, is_graph: bool) -> PyResult<Frame<'static>> {
        let allows_gaps = self.missing.is_some() || self.split.is_some() || self.nodes.len() > 1 && !is_graph;
        let columns = (0..self.nodes.len()).map(|place| self.vertices(py, ids, place, allows_gaps));
        let members = match <[Lists; 1]>::try_from(columns.collect::<PyResult<Vec<_>>>()?) {
            Ok([only]) => only,
            Err(columns) if columns.iter().any(|column| column.len() != columns[0].len()) => {
                return Err(PyValueError::new_err("the columns differ in length"));
            }
            Err(columns) => {
                let row = |row: usize| columns.iter().flat_map(move |column| column[row].iter().copied());
                (0..columns.first().map_or(0, Lists::len)).map(row).collect()
            }
        };
        Ok(Frame { members, keys: self.keys(py, ids)?, is_table: true, ..Frame::default() })
    }
}
