//! A chain starts at the lowest active node, and always goes on to the heaviest neighbour that is still active.

use std::borrow::Cow;
use std::sync::OnceLock;

use hypertide_core::Lists;
use hypertide_core::backend::Chains;

use super::overlap::{chunk_len, heaviest};
use super::trace::{Array, Event};
use crate::parallel::map_tasks;

/// An overlap graph, ready to make chains. It is only advice, so it may be older than the store.
#[derive(Debug)]
pub(crate) struct OverlapGraph {
    lists: Lists,
    pub(crate) chunk_len: usize,
    max_depth: u32,
    /// The order when all nodes are active, which never changes.
    whole: OnceLock<Vec<u32>>,
}

impl OverlapGraph {
    pub(crate) fn new(own: &Lists, far: &Lists, chains: Chains) -> Self {
        let (lists, chunk_len) = (heaviest(own, far, chains).lists, chunk_len(own.len(), chains));
        Self { lists, chunk_len, max_depth: chains.max_depth, whole: OnceLock::new() }
    }

    /// Returns the chains of the active nodes.
    pub(crate) fn chains(&self, active: &[u32]) -> Lists {
        let (mut offsets, mut items) = (Vec::new(), Vec::new());
        for (chunk, bits) in self.bitmaps(active) {
            self.generate(
                chunk,
                bits,
                |_| {},
                |node, is_root| {
                    offsets.extend(is_root.then_some(items.len()));
                    items.push(node);
                },
            );
        }
        offsets.push(items.len());
        Lists::from_parts(offsets, items).expect("the offsets follow the items")
    }

    /// Returns the active nodes, each once: chunk after chunk, and chain after chain.
    pub(crate) fn order(&self, active: &[u32], trace: impl Fn(Event) + Sync) -> Vec<u32> {
        let of_chunk = |(chunk, bits)| {
            let mut order = Vec::new();
            self.generate(chunk, bits, &trace, |node, _| order.push(node));
            order
        };
        map_tasks(self.bitmaps(active), of_chunk).concat()
    }

    /// Returns the order in which all nodes below `nodes` are active. It is generated once, and then kept.
    pub(crate) fn whole_order(&self, nodes: usize) -> Cow<'_, [u32]> {
        // Two threads may both generate it: waiting for the other inside a pool could deadlock.
        let whole = self.whole.get().unwrap_or_else(|| {
            let order = self.order(&Vec::from_iter(0..self.lists.len() as u32), |_| {});
            self.whole.get_or_init(|| order)
        });
        if whole.len() == nodes {
            whole.into()
        } else {
            whole.iter().copied().chain(whole.len() as u32..nodes as u32).collect()
        }
    }

    /// Returns each chunk that has active nodes, with a bit for each of them.
    fn bitmaps(&self, active: &[u32]) -> Vec<(usize, Vec<u64>)> {
        let mut bitmaps: Vec<Vec<u64>> = Vec::new();
        for &node in active {
            let (chunk, at) = (node as usize / self.chunk_len, node as usize % self.chunk_len);
            bitmaps.resize(bitmaps.len().max(chunk + 1), Vec::new());
            bitmaps[chunk].resize(self.chunk_len.div_ceil(64), 0);
            bitmaps[chunk][at / 64] |= 1 << (at % 64);
        }
        bitmaps.into_iter().enumerate().filter(|(_, bits)| !bits.is_empty()).collect()
    }

    /// Calls `emit(node, whether it starts a chain)` for each active node of a chunk.
    #[inline]
    fn generate(&self, chunk: usize, mut bits: Vec<u64>, trace: impl Fn(Event), mut emit: impl FnMut(u32, bool)) {
        let first = chunk * self.chunk_len;
        let access = |array, byte, write| trace(Event::Access { array, byte, write });
        trace(Event::Generate(first as u32));
        for word in 0..bits.len() {
            access(Array::Bitmap, first / 8 + 8 * word, false);
            while bits[word] != 0 {
                let mut node = first + 64 * word + bits[word].trailing_zeros() as usize;
                for depth in 1..=self.max_depth {
                    bits[(node - first) / 64] ^= 1 << ((node - first) % 64);
                    access(Array::Bitmap, node / 8, true);
                    trace(Event::Emit);
                    emit(node as u32, depth == 1);
                    if depth == self.max_depth || node >= self.lists.len() {
                        break;
                    }
                    access(Array::OverlapOffsets, node * size_of::<usize>(), false);
                    let is_active = |&(&other, at): &(&u32, usize)| {
                        access(Array::OverlapEdges, at * size_of::<u32>(), false);
                        access(Array::Bitmap, other as usize / 8, false);
                        bits[(other as usize - first) / 64] >> ((other as usize - first) % 64) & 1 == 1
                    };
                    match self.lists[node].iter().zip(self.lists.offsets()[node]..).find(is_active) {
                        Some((&next, _)) => node = next as usize,
                        None => break,
                    }
                }
            }
        }
    }
}
