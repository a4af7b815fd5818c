//! How threads share work: tasks in the caller's rayon pool, the building blocks on top of them, and [`sync`].

mod collect;
mod pool;
mod ranges;
mod sort;
pub(crate) mod sync;
mod tasks;
mod transpose;

pub(crate) use collect::{collect_lists, emit_chunks_of, fill_lists, fill_rows, joined, prefix_sum};
pub use collect::{concat, copied_lists, emit_chunks, map_indices, renumbered_lists};
pub use pool::{Pool, total};
pub(crate) use ranges::{CHUNK, GRAIN, is_shared, ranges, ranges_of_rows, split_mut, whole_groups};
pub(crate) use sort::sort_unstable_by_key;
pub use sort::{inverse, magnitude, order_by, sort_by_key};
pub(crate) use tasks::{POOL, assemble, map_tasks};
pub use tasks::{join, try_tasks};
pub use transpose::{group, transpose};
