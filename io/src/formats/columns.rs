//! The roles of a table's columns, from its header or from `--columns`.

use crate::Result;
use crate::error::{bail, shown};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Edge,
    Node,
    From,
    To,
    Weight,
    Time,
    End,
}

impl Role {
    /// The role that a heading names, whatever its case, spacing and `id` suffix.
    pub(super) fn named(heading: &str) -> Option<Self> {
        let word = plain(heading);
        Some(match word.strip_suffix("id").or(word.strip_suffix("name")).unwrap_or(&word) {
            "edge" | "edges" | "hyperedge" | "hyperedges" => Self::Edge,
            "node" | "nodes" | "vertex" | "vertices" => Self::Node,
            "from" | "source" | "src" | "fromnode" => Self::From,
            "to" | "target" | "dst" | "destination" | "tonode" => Self::To,
            "weight" | "weights" | "edgeweight" => Self::Weight,
            "time" | "timestamp" | "date" | "datetime" => Self::Time,
            // With the suffix, as in `end_id`, it is the end of an edge.
            _ if ["end", "endtime", "enddate"].contains(&&*word) => Self::End,
            _ => return None,
        })
    }
}

/// The letters and digits of a heading, in lower case.
fn plain(heading: &str) -> String {
    heading.chars().take(64).filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// What a row of a table stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Row {
    /// Some pins of a named hyperedge.
    Pins,
    Edge,
    Hyperedge,
}

/// The places of each role in a row. Only `Edge` and `Node` use more than their first.
#[derive(Debug)]
pub(super) struct Columns {
    places: [Vec<usize>; 7],
    pub(super) row: Row,
    /// Whether all columns after the last `Node` hold vertices too.
    pub(super) is_open: bool,
    /// The headings in `--columns` that the header lacks.
    pub(super) absent: Vec<String>,
    /// The places of the columns that have no role, and that the user has not set aside.
    pub(super) spare: Vec<usize>,
}

/// Whether the value of `--columns` describes a table that only the CSV reader takes.
pub(crate) fn needs_table(roles: &str) -> bool {
    roles.contains('=') || Columns::in_order(roles).is_ok_and(|columns| columns.row != Row::Edge)
}

/// The pairs in a list like `edge=paper,node=author`. `_` has no role.
pub(super) fn by_heading(roles: &str) -> Result<Vec<(Option<Role>, &str)>> {
    let pair = |pair| match str::split_once(pair, '=').map(|(role, heading)| (role, Role::named(role), heading)) {
        Some((name, None, _)) if name.trim() != "_" => {
            bail!("--columns knows the roles edge, node, from, to, weight, time, end and _, not {}", shown(name))
        }
        Some((_, role, heading)) => Ok((role, heading.trim())),
        None => Ok((Role::named(pair), pair.trim())),
    };
    roles.split(',').filter(|_| roles.contains('=')).map(pair).collect()
}

impl Columns {
    /// `chosen` says which roles the user has given. They win over those that headings name.
    fn of(places: [Vec<usize>; 7], chosen: impl Fn(Role) -> bool) -> Option<Self> {
        let has = |role: Role| !places[role as usize].is_empty();
        let (pins, edges) = (has(Role::Edge) && has(Role::Node), has(Role::From) && has(Role::To));
        let row = match () {
            () if pins && (chosen(Role::Node) || !chosen(Role::From) && !chosen(Role::To)) => Row::Pins,
            () if has(Role::Node) && chosen(Role::Node) && !chosen(Role::Edge) && !chosen(Role::From) => Row::Hyperedge,
            () if edges => Row::Edge,
            () => return None,
        };
        Some(Self { places, row, is_open: false, absent: Vec::new(), spare: Vec::new() })
    }

    /// Reads the roles from a list like `edge,node`, `from,to,_,time` or `time,node,...`.
    pub(super) fn in_order(roles: &str) -> Result<Self> {
        let listed = roles.strip_suffix(",...").unwrap_or(roles);
        let mut places = <[Vec<usize>; 7]>::default();
        let mut known = listed == roles || listed.rsplit(',').next().and_then(Role::named) == Some(Role::Node);
        for (place, name) in listed.split(',').enumerate() {
            match Role::named(name) {
                Some(role) => places[role as usize].push(place),
                None => known &= name.trim() == "_",
            }
        }
        let given = places.each_ref().map(|places| !places.is_empty());
        match Self::of(places, |role| given[role as usize]).filter(|_| known) {
            Some(columns) => Ok(Self { is_open: listed != roles, ..columns }),
            None => bail!(
                "--columns needs node, with or without edge, or from and to, and may add weight, time, end or _; not {}",
                shown(roles)
            ),
        }
    }

    /// Reads the roles from a header, if these cells are one. `chosen` is what [`by_heading`] returned.
    pub(super) fn from_header(cells: &[&str], chosen: &[(Option<Role>, &str)]) -> Option<Self> {
        let (mut places, mut absent) = (<[Vec<usize>; 7]>::default(), Vec::new());
        let mut is_free = vec![true; cells.len()];
        for &(role, heading) in chosen {
            let exact = cells.iter().position(|&cell| cell == heading);
            match exact.or_else(|| cells.iter().position(|cell| cell.to_lowercase() == heading.to_lowercase())) {
                Some(place) => {
                    is_free[place] = false;
                    role.inspect(|&role| places[role as usize].push(place));
                }
                None => absent.push(heading.to_owned()),
            }
        }
        let mut spare = Vec::new();
        for (place, cell) in cells.iter().enumerate().filter(|&(place, _)| is_free[place]) {
            match Role::named(cell).map(|role| &mut places[role as usize]) {
                Some(places) if places.is_empty() => places.push(place),
                _ => spare.push(place),
            }
        }
        if places[Role::Time as usize].is_empty() && !places[Role::End as usize].is_empty() {
            // Beside an end, a start is the time. Without either, the column is no end of a time.
            let is_start =
                |&place: &usize| ["start", "starttime", "startdate", "begin"].contains(&&*plain(cells[place]));
            match spare.iter().position(is_start) {
                Some(at) => places[Role::Time as usize].push(spare.remove(at)),
                None => spare.extend(places[Role::End as usize].drain(..).filter(|&place| is_free[place])),
            }
            spare.sort_unstable();
        }
        let columns = Self::of(places, |role| chosen.iter().any(|pair| pair.0 == Some(role)))?;
        // Without an edge, one heading makes a header. It must be there, so that a title does not pass for one.
        (columns.row != Row::Hyperedge || absent.is_empty()).then_some(Self { absent, spare, ..columns })
    }

    pub(super) fn places(&self, role: Role) -> &[usize] {
        &self.places[role as usize]
    }

    #[inline]
    pub(super) fn place(&self, role: Role) -> Option<usize> {
        self.places(role).first().copied()
    }

    /// How many cells of a row are read.
    pub(super) fn width(&self) -> usize {
        if self.is_open { usize::MAX } else { self.places.iter().flatten().max().map_or(0, |last| last + 1) }
    }
}
