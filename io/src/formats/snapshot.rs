//! Snapshots: a dataset as flat little-endian arrays.
//!
//! The mark, a `u32` version, the sections, and a CRC-32 of all that. A section is a `u64` length in
//! bytes and those bytes. Version 1 has, in order: a JSON [`Head`], then the arrays of sizes, members,
//! vertices, times, indices without a time, weights, keys and arrivals. Version 2 adds `time_decimals` to the head.
//! Version 3 adds a last array, with the end of each hyperedge. A file gets the lowest version that holds it, so that an
//! older reader refuses just the files that it would misread.

use std::borrow::Cow;
use std::io::{self, Write};

use bytemuck::Pod;
use flate2::{Crc, CrcWriter};
use hypertide_core::{HypergraphData, Key, Lists};
use serde::{Deserialize, Serialize};

use crate::error::bail;
use crate::labels::Attributes;
use crate::names::Names;
use crate::time::Unit;
use crate::{Dataset, Error, Kind, Labels, Result};

/// The high bit and the line ends show whether the file was passed around as text.
const MARK: &[u8; 8] = b"\x89TIDE\r\n\x1a";
const VERSION: u32 = 3;

#[derive(Serialize, Deserialize)]
struct Head {
    #[serde(with = "StoredKind")]
    kind: Kind,
    next_key: u64,
    next_arrival: u64,
    labels: StoredLabels,
}

// These two keep the stored form out of the public types.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Kind")]
enum StoredKind {
    Hypergraph,
    Graph,
    DirectedGraph,
}

#[derive(Serialize, Deserialize)]
struct StoredLabels {
    vertices: Names<31>,
    hyperedges: Names<63>,
    attributes: Attributes,
    dated: bool,
    #[serde(default, skip_serializing_if = "is_zero")]
    time_decimals: u32,
}

fn is_zero(number: &u32) -> bool {
    *number == 0
}

pub(crate) fn is_marked(bytes: &[u8]) -> bool {
    bytes.starts_with(&MARK[..5])
}

/// Turns the machine's byte order into the file's, and back.
fn swap_if_big_endian<T: Pod>(values: &mut Cow<'_, [T]>) {
    if cfg!(target_endian = "big") {
        bytemuck::cast_slice_mut::<T, u8>(values.to_mut()).chunks_mut(size_of::<T>()).for_each(<[u8]>::reverse);
    }
}

fn put<'a, T: Pod>(out: &mut impl Write, values: impl Into<Cow<'a, [T]>>) -> io::Result<()> {
    let mut values = values.into();
    swap_if_big_endian(&mut values);
    out.write_all(&(size_of_val(&*values) as u64).to_le_bytes())?;
    out.write_all(bytemuck::cast_slice(&values))
}

fn take<T: Pod>(rest: &mut &[u8]) -> Option<Vec<T>> {
    let (length, body) = rest.split_first_chunk()?;
    let section;
    (section, *rest) = body.split_at_checked(u64::from_le_bytes(*length).try_into().ok()?)?;
    let mut values = Cow::Owned(bytemuck::pod_collect_to_vec(section));
    swap_if_big_endian(&mut values);
    (section.len() % size_of::<T>() == 0).then(|| values.into_owned())
}

/// Collects the values, unless they are 0, 1, 2, …. An empty section stands for those.
fn unless_counting(values: impl ExactSizeIterator<Item = u64> + Clone) -> Vec<u64> {
    if values.clone().eq(0..values.len() as u64) { Vec::new() } else { values.collect() }
}

pub(crate) fn write(dataset: &Dataset, out: &mut dyn Write) -> io::Result<()> {
    let (data, mut out) = (&dataset.data, CrcWriter::new(out));
    let next_key = if data.keys.is_empty() { data.next_key.max(data.members.len() as u64) } else { data.next_key };
    let Labels { vertices, hyperedges, attributes, unit, .. } = dataset.current_labels();
    let labels = StoredLabels { vertices, hyperedges, attributes, dated: unit.dated, time_decimals: unit.decimals };
    let head = Head { kind: dataset.kind, next_key, next_arrival: data.next_arrival, labels };
    let sizes: Result<Vec<u32>, _> = data.members.iter().map(|members| members.len().try_into()).collect();
    out.write_all(MARK)?;
    let version = if dataset.ends.is_empty() { 1 + u32::from(unit.decimals > 0) } else { VERSION };
    out.write_all(&version.to_le_bytes())?;
    put(&mut out, serde_json::to_vec(&head)?)?;
    put(&mut out, sizes.map_err(io::Error::other)?)?;
    put(&mut out, data.members.items())?;
    put(&mut out, &data.vertices)?;
    put(&mut out, Vec::from_iter(data.times.iter().map(|time| time.unwrap_or(0))))?;
    put(&mut out, Vec::from_iter((0_u64..).zip(&data.times).filter(|(_, time)| time.is_none()).map(|(at, _)| at)))?;
    put(&mut out, &data.weights)?;
    put(&mut out, unless_counting(data.keys.iter().map(|key| key.0)))?;
    put(&mut out, unless_counting(data.arrivals.iter().copied()))?;
    if version >= 3 {
        put(&mut out, Vec::from_iter((0..dataset.ends.len()).map(|index| dataset.end(index).unwrap_or(0))))?;
    }
    let sum = out.crc().sum();
    out.write_all(&sum.to_le_bytes())
}

pub(crate) fn read(bytes: &[u8]) -> Result<Dataset> {
    let damaged = || Error::new("the snapshot is damaged or cut short");
    if !is_marked(bytes) {
        bail!("this is not a snapshot, or its start is damaged");
    }
    let (summed, sum) = bytes.split_last_chunk().ok_or_else(damaged)?;
    let (version, sections) = summed.strip_prefix(MARK).and_then(<[u8]>::split_first_chunk).ok_or_else(damaged)?;
    let version = u32::from_le_bytes(*version);
    if version > VERSION {
        bail!("the snapshot has version {version}, and this Hypertide reads up to {VERSION}: it needs a newer one");
    }
    let mut crc = Crc::new();
    crc.update(summed);
    if crc.sum() != u32::from_le_bytes(*sum) {
        bail!("the snapshot is damaged or cut short: its checksum is wrong");
    }
    decode(sections, version).ok_or_else(damaged)
}

fn decode(mut sections: &[u8], version: u32) -> Option<Dataset> {
    let rest = &mut sections;
    let Head { kind, next_key, next_arrival, labels } = serde_json::from_slice(&take(rest)?).ok()?;
    let StoredLabels { vertices, hyperedges, attributes, dated, time_decimals } = labels;
    let unit = [0, 3, 6, 9].contains(&time_decimals).then_some(Unit { dated, decimals: time_decimals })?;
    let labels = Labels { vertices, hyperedges, attributes, unit, first_newcomer: 0 };
    let (sizes, mut end) = (take::<u32>(rest)?, 0_usize);
    let ends = sizes.iter().map(|&size| {
        end = end.saturating_add(size as usize);
        end
    });
    let members = Lists::from_parts([0].into_iter().chain(ends).collect(), take(rest)?)?;
    let vertices = take(rest)?;
    let mut times: Vec<_> = take::<i64>(rest)?.into_iter().map(Some).collect();
    for index in take::<u64>(rest)? {
        *times.get_mut(index as usize)? = None;
    }
    let (weights, keys, arrivals) = (take(rest)?, Vec::from_iter(take(rest)?.into_iter().map(Key)), take(rest)?);
    let ends = if version >= 3 { take::<i64>(rest)? } else { Vec::new() };
    let lasting =
        |(index, end): (usize, i64)| times.get(index).copied().flatten().filter(|&time| time < end).map(|_| end);
    let ends = ends.into_iter().enumerate().map(lasting).collect();
    let data = HypergraphData { members, vertices, times, weights, keys, next_key, arrivals, next_arrival };
    let dataset = Dataset { kind, ends, ..Dataset::from_hypergraph(data, labels) };
    (dataset.check_columns().is_ok() && rest.is_empty()).then_some(dataset)
}
