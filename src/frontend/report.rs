//! What a result says about itself: a few fields, and tables that are made only if somebody wants them.

use super::value::Value;
use crate::io::Labels;
use crate::io::plot::Chart;
use crate::{Hyperedge, Key, Vertex};

/// The store, as far as a report needs it.
pub trait Keys {
    /// The key of a hyperedge that is in the store.
    fn key(&self, hyperedge: Hyperedge) -> Key;

    /// Its time and its weight.
    fn details(&self, hyperedge: Hyperedge) -> (Option<i64>, f64);
}

/// Shows each row to a visitor, until that returns false.
type Rows = dyn Fn(&mut dyn FnMut(&[Value]) -> bool) + Send + Sync;

/// Rows of values. A table owns its data, so it stays as it is when the store changes.
pub struct Table {
    /// The headings of a CSV file, in which a list takes a column for each item.
    pub headings: Vec<String>,
    rows: Box<Rows>,
}

impl Table {
    /// A table of these rows. They are made into values one at a time, whenever the table is read.
    pub fn new(
        headings: &[impl ToString],
        rows: impl Iterator<Item: AsRef<[Value]>> + Clone + Send + Sync + 'static,
    ) -> Self {
        let headings = headings.iter().map(ToString::to_string).collect();
        Self { headings, rows: Box::new(move |visit| _ = rows.clone().all(|row| visit(row.as_ref()))) }
    }

    /// Calls `visit` with each row in order, until it fails.
    pub fn try_for_each<E>(&self, mut visit: impl FnMut(&[Value]) -> Result<(), E>) -> Result<(), E> {
        let mut outcome = Ok(());
        (self.rows)(&mut |row| {
            outcome = visit(row);
            outcome.is_ok()
        });
        outcome
    }

    /// What `map` makes of each row.
    pub fn map<T>(&self, mut map: impl FnMut(&[Value]) -> T) -> Vec<T> {
        let mut mapped = Vec::new();
        (self.rows)(&mut |row| {
            mapped.push(map(row));
            true
        });
        mapped
    }
}

type Lazy<'a, T> = Box<dyn FnOnce() -> T + 'a>;

/// Something that is made, if it is wanted, in the user's ids.
type InIds<'a, T> = Box<dyn FnOnce(&Labels) -> T + 'a>;

/// What follows the command and the file in a picture's title, and the chart.
pub type Picture = (String, Chart);

/// One result after one batch.
pub struct Report<'a> {
    /// The store that the result is of.
    pub store: &'a dyn Keys,
    /// The fields of the JSON line, and of the Python result.
    pub fields: Vec<(&'static str, Value)>,
    /// For a field that is a list or a map, what people call its keys and its values.
    pub headings: [&'static str; 2],
    /// What people call the value of a vertex.
    pub value_name: &'static str,
    /// What the user should be warned of.
    pub notes: Vec<String>,
    tables: Vec<(&'static str, Lazy<'a, Table>)>,
    /// What people see in place of a plain listing of the fields that are lists or maps.
    pub text: Option<InIds<'a, String>>,
    /// What `--plot` draws in place of the chart that suits the fields or the values.
    pub picture: Option<InIds<'a, Picture>>,
}

impl<'a> Report<'a> {
    /// An empty report.
    pub fn new(store: &'a dyn Keys) -> Self {
        let (fields, notes, tables) = Default::default();
        Self {
            store,
            fields,
            headings: ["key", "value"],
            value_name: "value",
            notes,
            tables,
            text: None,
            picture: None,
        }
    }

    /// Adds a field.
    pub fn field(&mut self, name: &'static str, value: impl Into<Value>) {
        self.fields.push((name, value.into()));
    }

    /// Offers a table.
    pub fn table(&mut self, name: &'static str, make: impl FnOnce() -> Table + 'a) {
        self.tables.push((name, Box::new(make)));
    }

    /// Offers the table `values`, which has a row for each vertex that has a value. People call a value `name`.
    pub fn values<T, I>(&mut self, name: &'static str, values: impl FnOnce() -> I + 'a)
    where
        T: Into<Value> + Clone + Send + Sync + 'static,
        I: IntoIterator<Item = (Vertex, T)>,
    {
        self.value_name = name;
        self.by_vertex("values", values);
    }

    /// Offers a table that is like `values`, under another name.
    pub fn by_vertex<T, I>(&mut self, name: &'static str, values: impl FnOnce() -> I + 'a)
    where
        T: Into<Value> + Clone + Send + Sync + 'static,
        I: IntoIterator<Item = (Vertex, T)>,
    {
        self.table(name, || {
            let mut values = Vec::from_iter(values());
            values.sort_unstable_by_key(|&(vertex, _)| vertex);
            let row = |(vertex, value): (Vertex, T)| [Value::Vertex(vertex), value.into()];
            Table::new(&["vertex", "value"], values.into_iter().map(row))
        });
    }

    /// Makes a table, if the result offers one of that name.
    pub fn take_table(&mut self, name: &str) -> Option<Table> {
        let at = self.tables.iter().position(|(offered, _)| *offered == name)?;
        Some(self.tables.swap_remove(at).1())
    }
}
