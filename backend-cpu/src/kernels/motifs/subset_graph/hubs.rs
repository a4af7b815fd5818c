//! The nodes with the most links, whose inner products are kept current. A hub has a column of a table in place of its
//! list of links.
//!
//! Write L(h, x) for the weight of the link from h to x. The product of two hubs is a sum of L(h, x) · L(t, x) over all
//! x. When one L(h, x) changes, that sum changes by the difference times L(t, x), for all hubs t at once. So the table
//! has a row for each x and a column for each hub. The empty set is linked to every node, and has the first column.

use hypertide_core::{NONE, Spans};

use super::parts::{Link, Part, Weight};
use super::sums::{Pairs, add_pairs};

const COLUMNS: usize = 64;
/// A shorter list is read faster than its column is kept.
const SHORTEST: usize = 128;
/// Filling or clearing a column costs about as much as reading its list this many times.
const COLUMN_COST: usize = 8;
/// A partition with more nodes has no hubs, since the table takes 512 bytes for each.
const MOST_NODES: usize = 1 << 18;
/// Hubs may lose their links, so after this many steps the shortest is looked for again.
const PATIENCE: usize = 1 << 12;

#[derive(Debug)]
pub(super) struct Hubs {
    /// The node of each column, or `NONE`.
    nodes: [u32; COLUMNS],
    /// How many links each has.
    lengths: [usize; COLUMNS],
    /// L(h, x) for each of the partition's own nodes x. It is empty until there is a hub.
    table: Vec<[Weight; COLUMNS]>,
    /// The same by columns, of which the few that a set needs stay in the cache.
    columns: [Vec<Weight>; COLUMNS],
    /// For each hub, what changes of its own links have added to its products with the others, by the place in
    /// [`Pairs`]. A product is the sum of two of these.
    halves: Vec<[[i64; COLUMNS]; 4]>,
    /// For each hub, its product with itself and the sum of its links' signed degrees.
    squares: [(Pairs, i64); COLUMNS],
    /// No list up to this length becomes a hub's.
    bar: usize,
    /// The links that have been read in long lists, less what columns have cost. So a few steps build no table.
    credit: usize,
    steps: usize,
    /// Tests make hubs of short lists too, and at once.
    is_eager: bool,
}

impl Hubs {
    pub(super) fn new(is_eager: bool) -> Self {
        Self {
            nodes: [NONE; COLUMNS],
            lengths: [0; COLUMNS],
            table: Vec::new(),
            columns: [const { Vec::new() }; COLUMNS],
            halves: vec![[[0; COLUMNS]; 4]; COLUMNS],
            squares: [Default::default(); COLUMNS],
            bar: 0,
            credit: 0,
            steps: 0,
            is_eager,
        }
    }

    /// The column of a node, if it is a hub.
    #[inline(always)]
    pub(super) fn column(&self, node: u32) -> Option<usize> {
        let columns = (0..COLUMNS).fold(0_u64, |bits, column| bits | u64::from(self.nodes[column] == node) << column);
        (columns != 0).then_some(columns.trailing_zeros() as usize)
    }

    /// The weight of a hub's link to each own node.
    #[inline(always)]
    pub(super) fn weights(&self, column: usize) -> &[Weight] {
        &self.columns[column]
    }

    /// The product of two columns.
    #[inline(always)]
    pub(super) fn product(&self, one: usize, other: usize) -> Pairs {
        let [ours, theirs] = [&self.halves[one], &self.halves[other]];
        [(0, 0), (1, 2), (2, 1), (3, 3)].map(|(at, mirrored)| ours[at][other] + theirs[mirrored][one])
    }

    #[inline(always)]
    pub(super) fn square(&self, column: usize) -> (Pairs, i64) {
        self.squares[column]
    }

    /// Makes room for this many own nodes.
    pub(super) fn grow(&mut self, nodes: usize) {
        if !self.table.is_empty() {
            self.table.resize(nodes, [Weight(0); COLUMNS]);
            self.columns.iter_mut().for_each(|column| column.resize(nodes, Weight::default()));
        }
    }

    /// Sets one L(h, x). The weight must have the parity of x, even if its degree is 0.
    #[inline(always)]
    pub(super) fn set(&mut self, column: usize, own: u32, new: Weight) {
        let Some(row) = self.table.get_mut(own as usize) else { return };
        let old = std::mem::replace(&mut row[column], new).with_parity_of(new);
        self.columns[column][own as usize] = new;
        self.lengths[column] = self.lengths[column] + usize::from(new.degree() > 0) - usize::from(old.degree() > 0);
        let factors = [new.signed() - old.signed(), new.exact() - old.exact(), new.degree() - old.degree()];
        let [signed, exact, degree] = factors.map(|factor| i64::from(factor as i32));
        let [by_degrees, exact_ours, exact_theirs, both_exact] = &mut self.halves[column];
        for at in 0..COLUMNS {
            by_degrees[at] += signed * row[at].degree();
            exact_theirs[at] += -row[at].exact() & degree;
        }
        for at in (0..COLUMNS).take(if exact == 0 { 0 } else { COLUMNS }) {
            exact_ours[at] += exact * row[at].degree();
            both_exact[at] += -row[at].exact() & exact;
        }
        let (mut gone, (square, sum)) = (Pairs::default(), &mut self.squares[column]);
        add_pairs(&mut gone, old, old);
        add_pairs(square, new, new);
        (*square, *sum) = (std::array::from_fn(|at| square[at] - gone[at]), *sum + signed);
    }

    /// Makes hubs of those of a set's parts that have become worth it. `weights` has those of the own nodes.
    #[inline(always)]
    pub(super) fn promote(&mut self, parts: &[Part], links: &mut Spans<Link>, weights: &[Weight]) {
        if self.steps.is_multiple_of(PATIENCE) {
            self.bar = if self.is_eager { 2 } else { SHORTEST };
        }
        self.steps += 1;
        for node in parts.iter().map(|part| part.node) {
            let len = links.len_of(node);
            if len <= self.bar || weights.len() > MOST_NODES {
                continue;
            }
            self.credit += len;
            let column = (1..COLUMNS).min_by_key(|&column| self.lengths[column]).expect("there are columns");
            self.bar = self.bar.max(self.lengths[column] * 3 / 2);
            let cost = COLUMN_COST * (len + self.lengths[column] + weights.len() - self.table.len()) + weights.len();
            if len > self.bar && (self.credit >= cost || self.is_eager) {
                self.credit = self.credit.saturating_sub(cost);
                self.exchange(column, node, links, weights);
            }
        }
    }

    /// Gives a column to a node, and a list to the hub that had the column.
    fn exchange(&mut self, column: usize, node: u32, links: &mut Spans<Link>, weights: &[Weight]) {
        if self.table.is_empty() {
            self.table.push([Weight(0); COLUMNS]);
            self.grow(weights.len());
            self.table.iter_mut().zip(weights).for_each(|(row, &weight)| row[0] = weight);
            self.lengths[0] = weights.iter().filter(|weight| weight.degree() > 0).count();
        }
        let linked = self.columns[column].iter().zip(0..).filter(|(weight, _)| weight.degree() > 0);
        let old = Vec::from_iter(linked.map(|(&weight, other)| Link { other, weight }));
        old.iter().for_each(|link| self.set(column, link.other, Weight::default().with_parity_of(link.weight)));
        if !old.is_empty() {
            links.extend(self.nodes[column], &old);
        }
        self.nodes[column] = node;
        links[node].iter().for_each(|link| self.set(column, link.other, link.weight));
        links.truncate(node, 0);
    }
}
