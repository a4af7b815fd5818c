//! How threads share work: tasks in the caller's rayon pool, the building blocks on top of them, and [`sync`].

mod collect;
mod pool;
mod ranges;
mod sort;
pub(crate) mod sync;
mod tasks;
mod transpose;

pub(crate) use collect::{
    collect_lists, concat, emit_chunks, fill_lists, fill_rows, joined, map_indices, prefix_sum, renumbered_lists,
};
pub(crate) use pool::{Pool, total};
pub(crate) use ranges::{CHUNK, GRAIN, is_shared, ranges, ranges_of_rows, split_mut};
pub(crate) use sort::{inverse, magnitude, order_by, sort_by_key, sort_unstable_by_key};
pub(crate) use tasks::{POOL, assemble, join, map_tasks, try_tasks};
pub(crate) use transpose::{group, transpose};
