//! What a result says about itself: a few fields, and tables that are made only if somebody wants them.

use super::value::Value;
use crate::{Hyperedge, Key, Vertex};

/// The store, as far as a report needs it.
pub trait Keys {
    /// The key of a hyperedge that is in the store.
    fn key(&self, hyperedge: Hyperedge) -> Key;
}

type Rows = Box<dyn Iterator<Item = Vec<Value>>>;

/// Rows of values. A table owns its data, so it stays as it is when the store changes.
pub struct Table {
    /// The headings of a CSV file, in which a list takes a column for each item.
    pub headings: Vec<String>,
    rows: Box<dyn Fn() -> Rows + Send + Sync>,
}

impl Table {
    /// A table of these rows. They are made into values one at a time, whenever the table is read.
    pub fn new(
        headings: &[impl ToString],
        rows: impl Iterator<Item = Vec<Value>> + Clone + Send + Sync + 'static,
    ) -> Self {
        let headings = headings.iter().map(ToString::to_string).collect();
        Self { headings, rows: Box::new(move || Box::new(rows.clone())) }
    }

    /// The rows, in order.
    pub fn rows(&self) -> Rows {
        (self.rows)()
    }
}

type Lazy<'a, T> = Box<dyn FnOnce() -> T + 'a>;
type Picture<'a> = Box<dyn FnOnce(&str) -> String + 'a>;

/// One result after one batch.
pub struct Report<'a> {
    /// The store that the result is of.
    pub store: &'a dyn Keys,
    /// The fields of the JSON line, and of the Python result.
    pub fields: Vec<(&'static str, Value)>,
    tables: Vec<(&'static str, Lazy<'a, Table>)>,
    /// What people see in place of a plain listing of the fields that are lists or maps.
    pub text: Option<Lazy<'a, String>>,
    /// What `--plot` draws, from a title, in place of plain bars.
    pub picture: Option<Picture<'a>>,
}

impl<'a> Report<'a> {
    /// An empty report.
    pub fn new(store: &'a dyn Keys) -> Self {
        Self { store, fields: Vec::new(), tables: Vec::new(), text: None, picture: None }
    }

    /// Adds a field.
    pub fn field(&mut self, name: &'static str, value: impl Into<Value>) {
        self.fields.push((name, value.into()));
    }

    /// Offers a table.
    pub fn table(&mut self, name: &'static str, make: impl FnOnce() -> Table + 'a) {
        self.tables.push((name, Box::new(make)));
    }

    /// Offers the table `values`, which has a row for each vertex that has a value.
    pub fn values<T, I>(&mut self, values: impl FnOnce() -> I + 'a)
    where
        T: Into<Value> + Clone + Send + Sync + 'static,
        I: IntoIterator<Item = (Vertex, T)>,
    {
        self.table("values", || {
            let mut values = Vec::from_iter(values());
            values.sort_unstable_by_key(|&(vertex, _)| vertex);
            let row = |(vertex, value): (Vertex, T)| vec![Value::Vertex(vertex), value.into()];
            Table::new(&["vertex", "value"], values.into_iter().map(row))
        });
    }

    /// Makes a table, if the result offers one of that name.
    pub fn take_table(&mut self, name: &str) -> Option<Table> {
        let at = self.tables.iter().position(|(offered, _)| *offered == name)?;
        Some(self.tables.swap_remove(at).1())
    }
}
