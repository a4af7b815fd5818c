//! The R-MAT graphs of the figures. They come from SplitMix64, which is short enough to repeat beside any peer.

use hypertide::{EdgeBatch, GraphData, Vertex};

pub(crate) const SCALE: u32 = 20;
/// Draws that leave about 16 million directed edges.
pub(crate) const DRAWS: usize = 8 << SCALE;

/// A name, and the chances in percent of the first quadrant, of the first two, and of the first three.
pub(crate) type Skew = (&'static str, [u64; 3]);
pub(crate) const MILD: Skew = ("mild", [50, 60, 70]);
pub(crate) const GRAPH500: Skew = ("Graph500", [57, 76, 95]);

/// The state of the generator.
pub(crate) struct Rmat(pub(crate) u64);

impl Rmat {
    pub(crate) fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    fn edge(&mut self, (_, bounds): Skew) -> [Vertex; 2] {
        let [mut from, mut to] = [0, 0];
        for _ in 0..SCALE / 4 {
            let bits = self.bits();
            for percent in [0, 16, 32, 48].map(|shift| ((bits >> shift & 0xffff) * 100) >> 16) {
                let quadrant: Vertex = bounds.iter().map(|&bound| Vertex::from(percent >= bound)).sum();
                [from, to] = [from << 1 | quadrant >> 1, to << 1 | quadrant & 1];
            }
        }
        [from, to]
    }

    pub(crate) fn edges(&mut self, skew: Skew, count: usize) -> Vec<[Vertex; 2]> {
        std::iter::repeat_with(|| self.edge(skew)).filter(|[from, to]| from != to).take(count).collect()
    }

    pub(crate) fn graph(skew: Skew) -> GraphData {
        GraphData { edges: Self(1).edges(skew, DRAWS), vertices: (0..1 << SCALE).collect(), ..GraphData::default() }
    }
}

pub(crate) fn batch_of(edges: &[[Vertex; 2]], change: fn(&mut EdgeBatch, Vertex, Vertex)) -> EdgeBatch {
    let mut batch = EdgeBatch::new();
    edges.iter().for_each(|&[from, to]| change(&mut batch, from, to));
    batch
}
