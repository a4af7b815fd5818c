//! What a file says that a store does not hold: ids, attributes and the unit of time.

use std::collections::BTreeMap;

use hypertide_core::{Key, Length, Vertex};
use serde::{Deserialize, Serialize};

use crate::error::{bail, shown};
use crate::fields::{Field, quoted};
use crate::names::Names;
use crate::time::{Clock, Moment, Unit};
use crate::{Id, Result};

/// The translation between a file's ids and the library's, with the file's attributes.
///
/// A vertex whose id is an integer from 0 to 2³¹ − 1 is that [`Vertex`], and a hyperedge whose name
/// is an integer from 0 to 2⁶³ − 1 has that [`Key`]. Other ids get numbers with the top bit set.
///
/// # Example
/// ```
/// use hypertide::io::{Id, Labels};
///
/// let mut labels = Labels::default();
/// let leek = labels.vertex(&Id::string("leek"))?;
/// assert_eq!(labels.vertex_text(leek), "leek");
/// assert_eq!(labels.vertex(&Id::guess("7"))?, 7);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Labels {
    pub(crate) vertices: Names<31>,
    pub(crate) hyperedges: Names<63>,
    pub(crate) attributes: Attributes,
    pub(crate) unit: Unit,
    /// The arrival of the first hyperedge after the file's. From there on, attributes under the same key
    /// are those of one that has been deleted.
    pub(crate) first_newcomer: u64,
}

/// The parts of HIF that no analysis reads. Hyperedges are indexed by their keys.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Attributes {
    pub(crate) network_type: Option<String>,
    pub(crate) metadata: Object,
    pub(crate) vertices: BTreeMap<Vertex, Record>,
    pub(crate) hyperedges: BTreeMap<u64, Object>,
    pub(crate) pins: BTreeMap<u64, BTreeMap<Vertex, Record>>,
}

/// A JSON object whose values are kept as written, so that no digit is lost.
pub(crate) type Object = BTreeMap<String, String>;

/// What is known of a vertex or a pin.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Record {
    pub(crate) weight: Option<f64>,
    /// A pin's direction: whether it is at the head, or else at the tail.
    pub(crate) head: Option<bool>,
    /// Whether the pin is at the other end too.
    pub(crate) both_ends: bool,
    pub(crate) attrs: Object,
}

impl Attributes {
    pub(crate) fn pin_records(&self) -> impl Iterator<Item = &Record> {
        self.pins.values().flat_map(BTreeMap::values)
    }

    pub(crate) fn pin(&self, key: Key, vertex: Vertex) -> Option<&Record> {
        self.pins.get(&key.0)?.get(&vertex)
    }

    pub(crate) fn pin_mut(&mut self, key: Key, vertex: Vertex) -> &mut Record {
        self.pins.entry(key.0).or_default().entry(vertex).or_default()
    }

    pub(crate) fn has_pin_weights(&self) -> bool {
        self.pin_records().any(|pin| pin.weight.is_some())
    }

    pub(crate) fn has_directions(&self) -> bool {
        self.pin_records().any(|pin| pin.head.is_some())
    }
}

impl Labels {
    /// The vertex with this id. A new id gets a new number.
    pub fn vertex(&mut self, id: &Id<'_>) -> Result<Vertex> {
        self.vertices.code(id).map(|code| code as Vertex)
    }

    /// The key of the hyperedge with this name. A new name gets a new key.
    pub fn key(&mut self, name: &Id<'_>) -> Result<Key> {
        self.hyperedges.code(name).map(Key)
    }

    /// The vertex with this id, unless the id would need a new number.
    pub fn find_vertex(&self, id: &Id<'_>) -> Option<Vertex> {
        self.vertices.find(id).map(|code| code as Vertex)
    }

    /// The key of this name, unless the name would need a new key.
    pub fn find_key(&self, name: &Id<'_>) -> Option<Key> {
        self.hyperedges.find(name).map(Key)
    }

    /// Whether a vertex's id is the integer that it is, so that it needs no translation.
    #[inline]
    pub fn is_plain(&self, vertex: Vertex) -> bool {
        self.vertices.is_plain(vertex.into())
    }

    /// Says that times are seconds since 1970, so that lengths of time may have units.
    pub fn set_dated(&mut self) {
        self.unit.dated = true;
    }

    /// The vertex with an id as a user types it: in double quotes or not.
    pub fn parse_vertex(&mut self, text: &str) -> Result<Vertex> {
        self.read_vertex(&Field::whole(text))
    }

    #[inline]
    pub(crate) fn read_vertex(&mut self, field: &Field<'_>) -> Result<Vertex> {
        self.vertices.read(field).map(|code| code as Vertex)
    }

    pub(crate) fn read_key(&mut self, field: &Field<'_>) -> Result<Key> {
        self.hyperedges.read(field).map(Key)
    }

    /// The id of a vertex.
    pub fn vertex_id(&self, vertex: Vertex) -> Id<'_> {
        self.vertices.id(vertex.into())
    }

    /// The name of a hyperedge.
    pub fn hyperedge_id(&self, key: Key) -> Id<'_> {
        self.hyperedges.id(key.0)
    }

    /// A vertex's id for output: the string `"7"` is in quotes if there is an integer 7 too.
    pub fn vertex_text(&self, vertex: Vertex) -> String {
        text_of(&self.vertices, vertex.into())
    }

    /// A hyperedge's name for output, quoted as [`vertex_text`](Self::vertex_text) is.
    pub fn hyperedge_text(&self, key: Key) -> String {
        text_of(&self.hyperedges, key.0)
    }

    /// A vertex's id as it is written in an update file.
    pub fn vertex_in_updates(&self, vertex: Vertex) -> String {
        let id = self.vertex_id(vertex);
        if self.vertices.has_twin(&id) { format!("\"{id}\"") } else { quoted(id.as_str()).into_owned() }
    }

    /// Whether pins have directions, which are kept in files but which no analysis reads.
    pub fn has_directions(&self) -> bool {
        self.attributes.has_directions()
    }

    /// How many decimals of the file's own unit the times keep: 0, 3, 6 or 9, as the data needs. Times are whole
    /// numbers, so with 3 a time of 1.5 is 1500, and dates are milliseconds since 1970.
    pub fn time_decimals(&self) -> u32 {
        self.unit.decimals
    }

    /// What the times count from 1970 on, if they are dates: `s`, `ms`, `us` or `ns`.
    pub fn time_unit(&self) -> Option<&'static str> {
        self.unit.name()
    }

    /// A time as it is written in an update file.
    pub fn time_in_updates(&self, time: i64) -> String {
        self.unit.text(time)
    }

    /// A time as a date in ISO 8601, in UTC, if the times are dates.
    pub fn date(&self, time: i64) -> Option<String> {
        self.unit.date(time)
    }

    /// A length of time in the unit of the times, rounded down. It is a number in the file's own unit or, where times
    /// are dates, one like `7d` (`ns`, `us`, `ms`, `s`, `m`, `h`, `d` or `w`).
    ///
    /// # Errors
    /// It fails if the text is no length, or has a unit while the times have none.
    ///
    /// # Example
    /// ```
    /// use hypertide::io::Reader;
    ///
    /// let calls = Reader::new().read_from(&b"ann,bob\t1970-01-01T00:00:01.5\n"[..], "calls.txt")?;
    /// assert_eq!((calls.data.times[0], calls.labels.time_unit()), (Some(1500), Some("ms")));
    /// assert_eq!([calls.labels.duration("200ms")?, calls.labels.duration("2")?], [200, 2000]);
    /// # Ok::<(), hypertide::io::Error>(())
    /// ```
    pub fn duration(&self, text: &str) -> Result<i64> {
        Ok(self.unit.length(text)?.0)
    }

    /// Works as [`duration`](Self::duration) does for the width or the step of a window, which rounding would change.
    ///
    /// # Errors
    /// It also fails if the length is no whole number in the unit of the times.
    pub fn exact_duration(&self, text: &str) -> Result<i64> {
        match self.unit.length(text)? {
            (length, true) => Ok(length),
            _ => bail!("{} is finer than the times are kept: give --time-resolution ms, us or ns", shown(text)),
        }
    }

    /// The width or the step of a window: what [`exact_duration`](Self::exact_duration) takes, `all` or, where times
    /// are dates, months and years of the calendar such as `3mo` and `2y`.
    ///
    /// # Errors
    /// It fails where `exact_duration` does, and for a fraction of a month.
    pub fn length(&self, text: &str) -> Result<Length> {
        match self.unit.months(text)? {
            Some(months) => Ok(months),
            None if text == "all" => Ok(Length::All),
            None => self.exact_duration(text).map(Length::Ticks),
        }
    }

    /// The first and the last tick of a span of time whose ends a user has typed, as numbers or dates. A date may be
    /// written in the `pattern` of the file's. An end that is not given is as far as 64 bits reach.
    #[doc(hidden)]
    pub fn span(&self, [from, until]: [Option<&str>; 2], pattern: Option<&str>) -> Result<[i64; 2]> {
        let moment = |text: &str| {
            let mut clock = Clock::new(pattern);
            let moment = clock.read(text).or_else(|_| Clock::default().read(text))?;
            if self.unit.dated && !clock.has_dates && text.len() == 4 && text.parse::<u16>().is_ok() {
                bail!(
                    "the times are dates, so {text} would be a second of 1970: write the date in full, as {text}-01-01"
                );
            }
            Ok(moment)
        };
        let (first, last) = (from.map(moment).transpose()?, until.map(moment).transpose()?);
        if let Some((from, until)) = from.zip(until).filter(|_| first > last) {
            bail!("the span of time starts at {from}, after its end {until}");
        }
        let far = |moment: Moment| if moment.whole < 0 { i64::MIN } else { i64::MAX };
        Ok([
            first.map_or(i64::MIN, |first| self.unit.ticks_up(first).unwrap_or(far(first))),
            last.map_or(i64::MAX, |last| self.unit.ticks(last).unwrap_or(far(last))),
        ])
    }

    /// Makes the unit of time, on which nothing depends yet, as fine as these lengths need.
    #[doc(hidden)]
    pub fn fit_lengths<'a>(&mut self, lengths: impl Iterator<Item = &'a str> + Clone) {
        while self.unit.decimals < 9 && lengths.clone().any(|text| matches!(self.unit.length(text), Ok((_, false)))) {
            self.unit.decimals += 3;
        }
    }

    /// How many ids have numbers that are not their own.
    #[doc(hidden)]
    pub fn named(&self) -> usize {
        self.vertices.in_use() + self.hyperedges.in_use()
    }

    /// Forgets all such ids but these, so that a stream of ever new ids takes no ever growing memory. Their numbers go
    /// to later ids. Attributes go by number, so labels that have any forget nothing.
    #[doc(hidden)]
    pub fn keep_only(&mut self, vertices: impl Iterator<Item = Vertex>, keys: impl Iterator<Item = Key>) {
        let Attributes { vertices: of_vertices, hyperedges: of_hyperedges, pins, .. } = &self.attributes;
        if of_vertices.is_empty() && of_hyperedges.is_empty() && pins.is_empty() {
            self.vertices.keep_only(vertices.map(u64::from));
            self.hyperedges.keep_only(keys.map(|key| key.0));
        }
    }

    /// A moment in the unit of the times, and whether it had to be rounded down.
    #[doc(hidden)]
    pub fn ticks(&self, moment: Moment) -> Result<(i64, bool)> {
        match self.unit.ticks(moment) {
            Some(ticks) => Ok((ticks, !self.unit.holds(moment))),
            None => bail!("the time {} is past 64 bits at the resolution of the other times", moment.whole),
        }
    }

    /// Sets the unit of the times of a store that has none yet, to the coarsest that holds these moments. Returns the
    /// decimals that it had, which [`set_time_decimals`](Self::set_time_decimals) restores.
    #[doc(hidden)]
    pub fn fit_times(&mut self, moments: &[Moment]) -> u32 {
        let old = self.unit.decimals;
        let fits = |unit: Unit| moments.iter().all(|&moment| unit.ticks(moment).is_some());
        while !moments.iter().all(|&moment| self.unit.holds(moment))
            && fits(Unit { decimals: self.unit.decimals + 3, ..self.unit })
        {
            self.unit.decimals += 3;
        }
        old
    }

    #[doc(hidden)]
    pub fn set_time_decimals(&mut self, decimals: u32) {
        self.unit.decimals = decimals.min(9) / 3 * 3;
    }

    /// Gives each id that is a string the text that `rename` returns for it, if any. Ids stay distinct.
    #[doc(hidden)]
    pub fn rename(&mut self, rename: &dyn Fn(&str) -> Option<String>) {
        self.vertices.rename(rename);
        self.hyperedges.rename(rename);
    }

    /// An error of a store or a result, told in the user's ids.
    pub fn explain(&self, error: &hypertide_core::Error) -> String {
        use hypertide_core::Error::*;
        match *error {
            UnknownVertex(vertex) => format!("unknown vertex {}", self.vertex_text(vertex)),
            DuplicateKey(key) => format!("two hyperedges are named {}", self.hyperedge_text(key)),
            MissingTime(key) => format!("hyperedge {} has no time", self.hyperedge_text(key)),
            TooManyPairs { hyperedge, size, limit, bytes, .. } => {
                hypertide_core::pairs_text(&self.hyperedge_text(hyperedge), size, limit, bytes)
            }
            _ => error.to_string(),
        }
    }

    /// The same ids of vertices, without names of hyperedges or any attributes.
    #[must_use]
    pub fn ids_only(self) -> Self {
        Self { vertices: self.vertices, ..Self::default() }
    }

    /// The same unit of time, and no ids.
    #[doc(hidden)]
    #[must_use]
    pub fn unit_only(&self) -> Self {
        Self { unit: self.unit, ..Self::default() }
    }

    /// While `typed` is on, strings and integers are told apart as in JSON.
    pub(crate) fn set_typed(&mut self, typed: bool) {
        self.vertices.set_typed(typed);
        self.hyperedges.set_typed(typed);
    }
}

fn text_of<const BITS: u32>(names: &Names<BITS>, code: u64) -> String {
    let id = names.id(code);
    if names.has_twin(&id) { format!("\"{id}\"") } else { id.to_string() }
}
