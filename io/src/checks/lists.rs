//! Cells that hold a list of vertices, and were read as one id.
//!
//! Names have commas and blanks too (`Lee, A.`, `olive oil`), and some codes have bars (`sp|P1|X`). What tells a list
//! is that its pieces lead lives of their own: they are ids elsewhere, or turn up at other places in other lists.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Doubt;
use crate::names::is_integer;
use crate::reading::Reading;

/// How many ids with a separator are compared with each other.
const COMPARED: usize = 256;

macro_rules! list {
    ($flag:literal) => {
        Doubt {
            what: "a cell like {} seems to hold a list, but was read as one id",
            remedy: concat!("--split ", $flag, " reads each item as a vertex, and --split none says that it is one id"),
        }
    };
}

/// Each separator, from the most telling to the least.
static SEPARATORS: [(&str, Doubt); 6] = [
    (";", list!("';'")),
    ("|", list!("'|'")),
    (",", list!("','")),
    (" and ", list!("' and '")),
    ("/", list!("'/'")),
    (" ", list!("space")),
];

/// What the pieces of the first ids with one separator have in common.
#[derive(Debug, Default)]
pub(super) struct Pieces {
    /// The number of those ids.
    pub(super) ids: usize,
    /// How many have only pieces that are ids themselves.
    pub(super) made_of_ids: usize,
    /// How many have a piece that is an id itself, or that another id has at another place.
    pub(super) with_free_piece: usize,
    /// Whether they differ in their numbers of pieces.
    vary: bool,
}

impl Pieces {
    pub(super) fn of(reading: &Reading<'_>, ids: &[&str], separator: &str) -> Self {
        let split = |id| str::split(id, separator).map(str::trim).filter(|piece| !piece.is_empty()).take(64);
        // For each piece, a bit for each place at which it is found.
        let mut places: FxHashMap<&str, u64> = FxHashMap::default();
        for (place, piece) in ids.iter().flat_map(|&id| split(id).enumerate()) {
            *places.entry(piece).or_default() |= 1 << place;
        }
        let any_number = places.keys().any(|piece| is_integer(piece));
        let numbers = FxHashSet::from_iter(reading.out.mentioned().take(if any_number { 4096 } else { 0 }));
        let is_id = |piece: &str| {
            reading.out.labels.vertices.lists(piece) || piece.parse().is_ok_and(|number| numbers.contains(&number))
        };
        let count = |test: &dyn Fn(&str) -> bool| ids.iter().filter(|&&id| split(id).any(test)).count();
        Self {
            ids: ids.len(),
            made_of_ids: ids.len() - count(&|piece| !is_id(piece)),
            with_free_piece: count(&|piece| is_id(piece) || places[piece].count_ones() > 1),
            vary: ids.iter().any(|&id| split(id).count() != split(ids[0]).count()),
        }
    }

    /// `all_single` says that no hyperedge has a second vertex, which by itself suggests lists.
    fn are_lists(&self, separator: &str, all_single: bool) -> bool {
        let most = |count: usize| 2 * count >= self.ids;
        match separator {
            ";" | "|" => all_single || self.vary || self.ids == 1 || self.with_free_piece > 0,
            "," | " and " => all_single || most(self.made_of_ids) || (self.vary && most(self.with_free_piece)),
            _ => (all_single && most(self.with_free_piece)) || (self.ids > 2 && self.made_of_ids == self.ids),
        }
    }
}

/// Looks at the vertices of a table.
pub(crate) fn check(reading: &mut Reading<'_>) {
    let ids = || reading.out.labels.vertices.listing(reading.known[0]).map(|(_, id)| id).zip(&reading.first_lines[0]);
    // One pass over the bytes finds the few ids that are worth a closer look.
    let has_mark = |id: &str| id.bytes().fold(false, |any, byte| any | matches!(byte, b';' | b'|' | b',' | b'['));
    let marked = Vec::from_iter(ids().filter(|(id, _)| has_mark(id)).take(16 * COMPARED));
    let members = &reading.out.data.members;
    let all_single = members.iter().all(|set| set.len() <= 1);
    let found = SEPARATORS.iter().find_map(|(separator, doubt)| {
        let holds = |(id, _): &(&str, &usize)| id.contains(separator) || (*separator == "," && is_printed(id));
        let holders = match *separator {
            ";" | "|" | "," => Vec::from_iter(marked.iter().copied().filter(holds).take(COMPARED)),
            _ => Vec::from_iter(ids().take(COMPARED).filter(holds)),
        };
        let texts = Vec::from_iter(holders.iter().map(|holder| holder.0));
        let is_plain_list =
            |id: &&str| is_printed(id) || id.split(separator).filter(|piece| piece.contains('@')).count() > 1;
        let &(example, &line) = holders.first()?;
        (texts.iter().any(is_plain_list) || Pieces::of(reading, &texts, separator).are_lists(separator, all_single))
            .then(|| (doubt, ids().filter(holds).count(), line, example.to_owned()))
    });
    if let Some((doubt, count, line, example)) = found {
        reading.findings.add_many(doubt, count, line, &example);
    }
}

/// Whether a cell is a list as pandas writes one, such as `['a', 'b']` or `[1, 2]`.
fn is_printed(id: &str) -> bool {
    let inside = id.strip_prefix(['[', '{']).and_then(|rest| rest.strip_suffix([']', '}']));
    inside.is_some_and(|items| items.starts_with(['\'', '"']) || items.split(',').all(|item| is_integer(item.trim())))
}
