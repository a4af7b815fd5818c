//! Editing one sorted list in its blocks.

use super::arena::{Chain, Head};

/// One item that enters or leaves one list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Edit {
    pub(crate) list: u32,
    pub(crate) item: u32,
    pub(crate) add: bool,
}

/// Applies edits, ascending by item, to one list.
#[inline]
pub(super) fn merge(head: Head, chain: &mut Chain<'_>, edits: &[Edit], scratch: &mut Vec<u32>) {
    let len = head.len as usize;
    if len + edits.len() <= head.capacity as usize {
        return merge_in_place(chain.blocks().next().expect("it has capacity"), len, edits);
    }
    scratch.clear();
    for block in chain.blocks() {
        scratch.extend_from_slice(&block[..block.len().min(len - scratch.len())]);
    }
    scratch.resize(len + edits.len(), 0);
    merge_in_place(scratch, len, edits);
    chain.write(&scratch[..len + 2 * edits.iter().filter(|edit| edit.add).count() - edits.len()]);
}

/// Edits the first `len` of `cells`. Each item moves at most twice: down over removals, up over additions.
#[inline]
fn merge_in_place(cells: &mut [u32], len: usize, edits: &[Edit]) {
    let (mut read, mut removed) = (0, 0);
    for edit in edits.iter().filter(|edit| !edit.add) {
        let at = read + cells[read..len].partition_point(|&item| item < edit.item);
        if removed > 0 {
            cells.copy_within(read..at, read - removed);
        }
        (read, removed) = (at + 1, removed + 1);
    }
    if removed > 0 {
        cells.copy_within(read..len, read - removed);
    }
    let (mut end, mut added) = (len - removed, edits.len() - removed);
    for edit in edits.iter().rev().filter(|edit| edit.add) {
        let at = cells[..end].partition_point(|&item| item < edit.item);
        cells.copy_within(at..end, at + added);
        (end, added) = (at, added - 1);
        cells[at + added] = edit.item;
    }
}
