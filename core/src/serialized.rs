//! The forms under serde that are not derived.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Hyperedge, Lists};

/// Lists are serialised as a list of lists.
impl Serialize for Lists {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter())
    }
}

impl<'de> Deserialize<'de> for Lists {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Vec::<Vec<u32>>::deserialize(deserializer).map(Self::from_iter)
    }
}

/// A handle is serialised as its arrival.
impl Serialize for Hyperedge {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.arrival().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Hyperedge {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        u64::deserialize(deserializer).map(Self::from_arrival)
    }
}
