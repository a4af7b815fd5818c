//! Hypergraphs and the results on them.

mod store;
