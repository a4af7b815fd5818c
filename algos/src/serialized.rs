//! Stores under serde.

use hypertide_core::backend::Storage;
use hypertide_core::{Backend, GraphData, HypergraphData};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use crate::{Graph, Hypergraph};

/// A hypergraph is serialised as its [`HypergraphData`], so handles stay valid.
impl<B: Backend> Serialize for Hypergraph<B> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.to_data().map_err(ser::Error::custom)?.serialize(serializer)
    }
}

impl<'de, B: Backend + Default> Deserialize<'de> for Hypergraph<B> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::from_data(B::default(), &HypergraphData::deserialize(deserializer)?).map_err(de::Error::custom)
    }
}

/// A graph is serialised as its [`GraphData`].
impl<B: Backend> Serialize for Graph<B> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.to_data().map_err(ser::Error::custom)?.serialize(serializer)
    }
}

/// A graph is deserialised into the default [`Storage`].
impl<'de, B: Backend + Default> Deserialize<'de> for Graph<B> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let data = GraphData::deserialize(deserializer)?;
        Self::from_data(B::default(), &data, Storage::default()).map_err(de::Error::custom)
    }
}
