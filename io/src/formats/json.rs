//! What the two JSON formats share.

use std::collections::BTreeMap;
use std::fmt;
use std::io::{self, Write};
use std::marker::PhantomData;

use serde::de::{Error as _, IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use super::{Reading, separated};
use crate::error::{bail, shown};
use crate::labels::Object;
use crate::value::Values;
use crate::{Dataset, Error, Format, Id, Result};

/// How deep arrays and objects may nest.
const DEPTH_LIMIT: usize = 128;
/// The attributes that may hold a hyperedge's time, in order of preference.
const TIME_KEYS: [&str; 3] = ["timestamp", "time", "date"];

/// Whether a text starts as a JSON object does.
pub(crate) fn is_marked(text: &str) -> bool {
    text.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with(['"', '}']))
}

/// HIF or XGI, by the keys at the top.
pub(crate) fn dialect(text: &str) -> Result<Format> {
    if !text.contains("\"edge-dict\"") && !text.contains("\"relative-path\"") {
        return Ok(Format::Hif);
    }
    let keys: BTreeMap<String, IgnoredAny> = parse(text)?;
    if keys.contains_key("datasets") {
        bail!("this is an index of an XGI collection: name one of the files that it lists");
    }
    Ok(if keys.contains_key("edge-dict") { Format::Xgi } else { Format::Hif })
}

pub(super) fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T> {
    let (mut depth, mut line, mut in_string, mut escaped) = (0_usize, 1, false, false);
    for byte in text.bytes() {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = true,
            b'"' => in_string = !in_string,
            b'\n' => line += 1,
            b'[' | b'{' if !in_string && depth == DEPTH_LIMIT => {
                return Err(Error::new(format!("the JSON nests deeper than the limit of {DEPTH_LIMIT}")).at(line));
            }
            b'[' | b'{' if !in_string => depth += 1,
            b']' | b'}' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    Ok(serde_json::from_str::<Braced<T>>(text)?.0)
}

/// A struct that must be written as an object; serde would take an array too.
pub(super) struct Braced<T>(pub(super) T);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Braced<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Fields<T>(PhantomData<T>);
        impl<'de, T: Deserialize<'de>> Visitor<'de> for Fields<T> {
            type Value = T;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an object")
            }

            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<T, A::Error> {
                T::deserialize(serde::de::value::MapAccessDeserializer::new(map))
            }
        }
        deserializer.deserialize_map(Fields(PhantomData)).map(Self)
    }
}

/// A string, or an integer of any size.
pub(super) struct JsonId<'a>(pub(super) Id<'a>);

impl<'de: 'a, 'a> Deserialize<'de> for JsonId<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let raw = <&RawValue>::deserialize(deserializer)?.get();
        Ok(Self(match raw.strip_prefix('"') {
            Some(_) if raw.contains('\\') => Id::string(serde_json::from_str::<String>(raw).map_err(D::Error::custom)?),
            Some(rest) => Id::string(&rest[..rest.len() - 1]),
            None if Id::guess(raw).is_integer() => Id::guess(raw),
            None => match raw.parse::<f64>() {
                Ok(number) if number.fract() == 0.0 => Id::guess((number + 0.0).to_string()),
                _ => return Err(D::Error::custom(format!("an id is a string or an integer, not {}", shown(raw)))),
            },
        }))
    }
}

/// An object's entries in the file's order.
pub(super) struct Entries<T>(pub(super) Vec<(String, T)>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Entries<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct InOrder<T>(PhantomData<T>);
        impl<'de, T: Deserialize<'de>> Visitor<'de> for InOrder<T> {
            type Value = Vec<(String, T)>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an object")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
                std::iter::from_fn(|| map.next_entry().transpose()).collect()
            }
        }
        deserializer.deserialize_map(InOrder(PhantomData)).map(Self)
    }
}

/// An object of attributes.
#[derive(Default, Deserialize)]
pub(super) struct Attrs<'a>(#[serde(borrow)] Entries<&'a RawValue>);

impl<T> Default for Entries<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl Attrs<'_> {
    pub(super) fn into_object(self) -> Object {
        self.0.0.into_iter().map(|(name, value)| (name, value.get().to_owned())).collect()
    }
}

fn time_in(attrs: &Object, values: &mut Values) -> Option<Result<i64>> {
    let text = TIME_KEYS.iter().find_map(|&key| attrs.get(key).filter(|&text| text != "null"))?;
    Some(values.time(text.trim_matches('"')))
}

fn weight_in(attrs: &Object) -> Option<f64> {
    attrs.get("weight")?.parse().ok().filter(|weight: &f64| weight.is_finite())
}

/// Keeps a hyperedge's attributes, and takes its time and weight from them.
pub(super) fn describe_hyperedge(reading: &mut Reading<'_>, index: usize, key: u64, attrs: Object) {
    const UNREAD: &str = "some timestamps are neither numbers nor ISO dates: those hyperedges have no time";
    let out = &mut reading.out;
    match time_in(&attrs, &mut reading.values) {
        Some(Ok(time)) => out.set_time(index, time),
        Some(Err(_)) if !out.notes.iter().any(|note| note == UNREAD) => out.notes.push(UNREAD.into()),
        _ => {}
    }
    weight_in(&attrs).into_iter().for_each(|weight| out.set_weight(index, weight));
    // A plain number for a time is written again from the time itself.
    let only_time = attrs.len() == 1 && attrs.get("timestamp").is_some_and(|time| time.parse::<i64>().is_ok());
    if !attrs.is_empty() && !only_time {
        out.labels.attributes.hyperedges.entry(key).or_default().extend(attrs);
    }
}

/// A hyperedge's attributes with its time and, if `weigh` says so, its weight.
pub(super) fn hyperedge_attrs(dataset: &Dataset, index: usize, weigh: bool) -> Object {
    let mut attrs = dataset.labels.attributes.hyperedges.get(&dataset.key(index).0).cloned().unwrap_or_default();
    let (written, weight) = (time_in(&attrs, &mut Values::default()).and_then(Result::ok), dataset.weight(index));
    if let Some(time) = dataset.time(index).filter(|&time| written != Some(time)) {
        attrs.insert("timestamp".into(), time.to_string());
    }
    if weigh && weight_in(&attrs).unwrap_or(1.0) != weight {
        attrs.insert("weight".into(), format!("{weight:?}"));
    }
    attrs
}

/// Whether a hyperedge's weight has to be written beside these attributes.
pub(super) fn needs_weight(attrs: &Object, weight: f64) -> bool {
    weight != 1.0 || weight_in(attrs).is_some_and(|listed| listed != weight)
}

pub(super) fn string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

pub(super) fn write_object(out: &mut dyn Write, object: &Object) -> io::Result<()> {
    write!(out, "{{")?;
    separated(out, ", ", object, |out, (name, value)| write!(out, "{}: {value}", string(name)))?;
    write!(out, "}}")
}
