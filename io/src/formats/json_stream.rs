//! Going through JSON a record at a time.
//!
//! A first pass finds the sections of the file, whose keys may come in any order. The readers then take the
//! sections in their own order, so that no record is held longer than it takes to use it.

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;

use serde::de::{Error as _, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use crate::error::shown;
use crate::labels::Object;
use crate::{Error, Id, Result};

/// How deep arrays and objects may nest.
const DEPTH_LIMIT: usize = 128;

/// A value in the text that is well-formed, and has not been read yet.
pub(super) type Section<'a> = &'a RawValue;

/// The object that is the whole text.
pub(super) fn outline<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T> {
    let outline = serde_json::from_str::<Braced<T>>(text).map(|braced| braced.0);
    outline.map_err(|error| too_deep_at(text).map_or_else(|| Error::of_json(&error, ""), |line| too_deep().at(line)))
}

/// The value that is the whole text.
pub(super) fn whole(text: &str) -> Result<Section<'_>> {
    serde_json::from_str(text).map_err(|error| Error::of_json(&error, ""))
}

/// Calls `take` on each object of an array in `text`.
pub(super) fn each_record<'a, T: Deserialize<'a>>(
    text: &'a str,
    section: Option<Section<'a>>,
    take: impl FnMut(T) -> Result<()>,
) -> Result<()> {
    within(text, section, |json| json.deserialize_seq(Records(take, PhantomData)))
}

/// Calls `take` on each entry of an object in `text`.
pub(super) fn each_entry<'a, T: Deserialize<'a>>(
    text: &'a str,
    section: Option<Section<'a>>,
    take: impl FnMut(Cow<'a, str>, T) -> Result<()>,
) -> Result<()> {
    within(text, section, |json| json.deserialize_map(Entries(take, PhantomData)))
}

/// Reads a section, if the file has it. An error names its place in the whole text.
fn within<'a>(
    text: &'a str,
    section: Option<Section<'a>>,
    read: impl FnOnce(&mut serde_json::Deserializer<serde_json::de::StrRead<'a>>) -> serde_json::Result<()>,
) -> Result<()> {
    let Some(section) = section.map(RawValue::get) else { return Ok(()) };
    let before = &text[..section.as_ptr().addr() - text.as_ptr().addr()];
    read(&mut serde_json::Deserializer::from_str(section)).map_err(|error| Error::of_json(&error, before))
}

struct Records<F, T>(F, PhantomData<T>);

impl<'de, T: Deserialize<'de>, F: FnMut(T) -> Result<()>> Visitor<'de> for Records<F, T> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an array")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut array: A) -> Result<(), A::Error> {
        while let Some(Braced(record)) = array.next_element()? {
            self.0(record).map_err(A::Error::custom)?;
        }
        Ok(())
    }
}

struct Entries<F, T>(F, PhantomData<T>);

impl<'de, T: Deserialize<'de>, F: FnMut(Cow<'de, str>, T) -> Result<()>> Visitor<'de> for Entries<F, T> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut object: A) -> Result<(), A::Error> {
        #[derive(Deserialize)]
        struct Name<'a>(#[serde(borrow)] Cow<'a, str>);

        while let Some((Name(name), value)) = object.next_entry()? {
            self.0(name, value).map_err(A::Error::custom)?;
        }
        Ok(())
    }
}

/// A struct that must be written as an object; serde would take an array too.
struct Braced<T>(T);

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
        let plain = Id::guess(raw);
        Ok(Self(match raw.strip_prefix('"') {
            Some(_) if raw.contains('\\') => Id::string(serde_json::from_str::<String>(raw).map_err(D::Error::custom)?),
            Some(rest) => Id::string(&rest[..rest.len() - 1]),
            None if plain.is_integer() => plain,
            None => match raw.parse::<f64>() {
                Ok(number) if number.fract() == 0.0 => Id::guess((number + 0.0).to_string()),
                _ => return Err(D::Error::custom(format!("an id is a string or an integer, not {}", shown(raw)))),
            },
        }))
    }
}

/// An object of attributes: each name with its value as written.
#[derive(Default)]
pub(super) struct Attrs<'a>(pub(super) Vec<(Cow<'a, str>, &'a str)>);

impl<'de: 'a, 'a> Deserialize<'de> for Attrs<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut attrs = Vec::new();
        let keep = |name: Cow<'de, str>, value: &'de RawValue| {
            attrs.push((name, value.get()));
            too_deep_at(value.get()).map_or(Ok(()), |_| Err(too_deep()))
        };
        deserializer.deserialize_map(Entries(keep, PhantomData))?;
        Ok(Self(attrs))
    }
}

impl Attrs<'_> {
    pub(super) fn into_object(self) -> Object {
        self.0.into_iter().map(|(name, value)| (name.into_owned(), value.to_owned())).collect()
    }
}

/// The line of a text at which its nesting passes the limit.
fn too_deep_at(text: &str) -> Option<usize> {
    let (mut depth, mut line, mut in_string, mut escaped) = (0_usize, 1, false, false);
    for byte in text.bytes() {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = true,
            b'"' => in_string = !in_string,
            b'\n' => line += 1,
            b'[' | b'{' if !in_string && depth == DEPTH_LIMIT => return Some(line),
            b'[' | b'{' if !in_string => depth += 1,
            b']' | b'}' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    None
}

fn too_deep() -> Error {
    Error::new(format!("the JSON nests deeper than the limit of {DEPTH_LIMIT}"))
}
