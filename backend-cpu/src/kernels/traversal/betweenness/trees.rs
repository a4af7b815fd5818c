//! Folding the trees of an undirected graph into the nodes that they hang from.
//!
//! Take a vertex v in a component of W vertices. Without v, the others fall into branches: the trees that hang from v,
//! of w₁, w₂, … vertices, and a rest of R. Every path between two branches passes through v, and none inside a tree
//! does. So v lies between (W − 1)² − Σ wᵢ² − R² ordered pairs, besides its share of those with both ends in the rest.
//! A search finds that share on the folded graph, where a node stands for all the vertices that were folded into it.

use hypertide_core::Lists;

pub(super) struct Folded {
    /// Whether each node has been folded away, or has no neighbour left.
    pub(super) is_gone: Vec<bool>,
    /// The number of vertices that each node stands for.
    pub(super) weights: Vec<u32>,
    /// For each vertex, the ordered pairs of vertices that lie in different branches.
    pub(super) pairs: Vec<u64>,
}

impl Folded {
    /// A graph of this many vertices, as it is.
    pub(super) fn nothing(vertices: usize) -> Self {
        Self { is_gone: vec![false; vertices], weights: vec![1; vertices], pairs: vec![0; vertices] }
    }

    /// Folds each node that has one neighbour into it, until there is none. The first nodes are the vertices.
    pub(super) fn trees(neighbours: &Lists, vertices: usize) -> Self {
        let mut degrees = Vec::from_iter(neighbours.iter().map(<[u32]>::len));
        let mut weights = Vec::from_iter((0..degrees.len()).map(|node| u32::from(node < vertices)));
        let (mut is_gone, mut squares) = (vec![false; degrees.len()], vec![0; degrees.len()]);
        let mut leaves = Vec::from_iter((0..degrees.len()).filter(|&node| degrees[node] <= 1));
        while let Some(leaf) = leaves.pop() {
            is_gone[leaf] = true;
            if let Some(parent) = neighbours[leaf].iter().map(|&node| node as usize).find(|&node| !is_gone[node]) {
                weights[parent] += weights[leaf];
                squares[parent] += u64::from(weights[leaf]).pow(2);
                degrees[parent] -= 1;
                leaves.extend((degrees[parent] == 1).then_some(parent));
            }
        }
        let totals = component_sizes(neighbours, vertices);
        let between = |v: usize| (totals[v] - 1).pow(2) - squares[v] - (totals[v] - u64::from(weights[v])).pow(2);
        Self { pairs: (0..vertices).map(between).collect(), is_gone, weights }
    }
}

/// Returns the number of vertices in the component of each vertex.
fn component_sizes(neighbours: &Lists, vertices: usize) -> Vec<u64> {
    let (mut sizes, mut is_seen, mut component) =
        (vec![0; neighbours.len()], vec![false; neighbours.len()], Vec::new());
    for root in 0..vertices {
        component.extend((!std::mem::replace(&mut is_seen[root], true)).then_some(root));
        let mut done = 0;
        while let Some(&node) = component.get(done) {
            let others = neighbours[node].iter().map(|&other| other as usize);
            component.extend(others.filter(|&other| !std::mem::replace(&mut is_seen[other], true)));
            done += 1;
        }
        let size = component.iter().filter(|&&node| node < vertices).count() as u64;
        component.drain(..).for_each(|node| sizes[node] = size);
    }
    sizes
}
