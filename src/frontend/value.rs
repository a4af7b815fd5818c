//! The values that results are made of, apart from how a front end shows them.

use std::sync::Arc;

use crate::{Key, Vertex};

/// A field of a result, or a cell of one of its tables.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// A value that the data leaves undefined.
    Null,
    /// Yes or no.
    Bool(bool),
    /// A count, a level or a time.
    Integer(i128),
    /// A score or a distance.
    Real(f64),
    /// A label.
    Text(String),
    /// A vertex, which is shown by the user's id.
    Vertex(Vertex),
    /// A hyperedge, which is shown by its name.
    Hyperedge(Key),
    /// Values that are numbered from 1, such as the counts of motifs.
    List(Vec<Value>),
    /// Values under keys, such as a histogram.
    Map(Vec<(Value, Value)>),
    /// Any number of rows of 26 counts, which would take four times the memory as lists.
    Rows(Arc<[[u64; 26]]>),
}

impl Value {
    /// A list of these.
    pub fn list(items: impl IntoIterator<Item: Into<Self>>) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }

    /// The value as a number, if it is one.
    pub fn number(&self) -> Option<f64> {
        match *self {
            Self::Integer(number) => Some(number as f64),
            Self::Real(number) => Some(number),
            _ => None,
        }
    }

    /// A map of these.
    pub fn map(entries: impl IntoIterator<Item = (impl Into<Self>, impl Into<Self>)>) -> Self {
        Self::Map(entries.into_iter().map(|(key, value)| (key.into(), value.into())).collect())
    }
}

macro_rules! convert {
    ($($type:ty),+ => |$value:ident| $converted:expr) => {$(
        impl From<$type> for Value {
            fn from($value: $type) -> Self {
                $converted
            }
        }
    )+};
}

convert!(bool => |value| Self::Bool(value));
convert!(u32, u64, i64 => |value| Self::Integer(value.into()));
convert!(usize, u128 => |value| Self::Integer(value.try_into().expect("every count is below 2^127")));
convert!(i128 => |value| Self::Integer(value));
convert!(f64 => |value| Self::Real(value));
convert!(Option<f64> => |value| value.map_or(Self::Null, Self::Real));
convert!(&str => |value| Self::Text(value.into()));
convert!(Key => |value| Self::Hyperedge(value));
