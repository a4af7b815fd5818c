//! What a result that lives outside this crate builds on. It is not for users, and may change.

pub use crate::kernels::{PairRows, PairWatcher, Pairs, Third, distinct_sets, occurrences, signature};
pub use crate::memory::zeros;
pub use crate::parallel::{
    Pool, concat, copied_lists, emit_chunks, group, inverse, join, magnitude, map_indices, order_by, renumbered_lists,
    sort_by_key, total, transpose, try_tasks,
};
