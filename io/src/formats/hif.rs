//! The Hypergraph Interchange Format, held to its schema.

use std::io::{self, Write};

use serde::{Deserialize, Deserializer};

use super::json::{self, id};
use super::json_stream::{Attrs, JsonId, Section, each_record, outline};
use super::separated;
use crate::labels::Record;
use crate::pins::Pins;
use crate::reading::Reading;
use crate::{Dataset, Kind, Result};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File<'a> {
    #[serde(rename = "network-type", default, deserialize_with = "present")]
    network_type: Option<NetworkType>,
    #[serde(borrow, default)]
    metadata: Attrs<'a>,
    incidences: Section<'a>,
    #[serde(default, deserialize_with = "present")]
    nodes: Option<Section<'a>>,
    #[serde(default, deserialize_with = "present")]
    edges: Option<Section<'a>>,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
enum NetworkType {
    Undirected,
    Directed,
    Asc,
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Direction {
    Head,
    Tail,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Incidence<'a> {
    #[serde(borrow)]
    edge: JsonId<'a>,
    node: JsonId<'a>,
    #[serde(default, deserialize_with = "present")]
    weight: Option<f64>,
    #[serde(default, deserialize_with = "present")]
    direction: Option<Direction>,
    #[serde(default)]
    attrs: Attrs<'a>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Node<'a> {
    #[serde(borrow)]
    node: JsonId<'a>,
    #[serde(default, deserialize_with = "present")]
    weight: Option<f64>,
    #[serde(default)]
    attrs: Attrs<'a>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Edge<'a> {
    #[serde(borrow)]
    edge: JsonId<'a>,
    #[serde(default, deserialize_with = "present")]
    weight: Option<f64>,
    #[serde(default)]
    attrs: Attrs<'a>,
}

/// An optional field that may be missing but not `null`.
fn present<'de, D: Deserializer<'de>, T: Deserialize<'de>>(deserializer: D) -> Result<Option<T>, D::Error> {
    T::deserialize(deserializer).map(Some)
}

impl Record {
    pub(super) fn merge(&mut self, later: Self) {
        self.both_ends |= self.head.zip(later.head).is_some_and(|(old, new)| old != new);
        (self.weight, self.head) = (later.weight.or(self.weight), later.head.or(self.head));
        self.attrs.extend(later.attrs);
    }
}

pub(super) fn read(reading: &mut Reading<'_>, text: &str) -> Result<()> {
    let file: File<'_> = outline(text)?;
    let mut pins = Pins::default();
    reading.out.labels.set_typed(true);
    each_record(text, file.edges, |edge: Edge<'_>| {
        let key = reading.out.labels.key(&edge.edge.0)?;
        let index = pins.hyperedge(key);
        json::describe_hyperedge(reading, (index, key.0), edge.attrs, edge.weight);
        Ok(())
    })?;
    let Dataset { data, labels, .. } = &mut reading.out;
    each_record(text, file.nodes, |node: Node<'_>| {
        let vertex = labels.vertex(&node.node.0)?;
        data.vertices.push(vertex);
        if node.weight.is_some() || !node.attrs.0.is_empty() {
            let record = Record { weight: node.weight, attrs: node.attrs.into_object(), ..Record::default() };
            labels.attributes.vertices.entry(vertex).or_default().merge(record);
        }
        Ok(())
    })?;
    each_record(text, Some(file.incidences), |pin: Incidence<'_>| {
        let (key, vertex) = (labels.key(&pin.edge.0)?, labels.vertex(&pin.node.0)?);
        pins.add(key, vertex);
        if pin.weight.is_some() || pin.direction.is_some() || !pin.attrs.0.is_empty() {
            let head = pin.direction.map(|direction| direction == Direction::Head);
            let record = Record { weight: pin.weight, head, both_ends: false, attrs: pin.attrs.into_object() };
            labels.attributes.pin_mut(key, vertex).merge(record);
        }
        Ok(())
    })?;
    labels.set_typed(false);
    labels.attributes.network_type = file.network_type.map(|kind| format!("{kind:?}").to_lowercase());
    labels.attributes.metadata = file.metadata.into_object();
    pins.finish(data);
    Ok(())
}

/// Writes one object: `start`, and what the record holds.
fn write_record(out: &mut dyn Write, start: &str, record: &Record) -> io::Result<()> {
    write!(out, "\n  {{{start}")?;
    if let Some(weight) = record.weight {
        write!(out, ", \"weight\": {weight:?}")?;
    }
    if let Some(head) = record.head {
        write!(out, ", \"direction\": \"{}\"", if head { "head" } else { "tail" })?;
    }
    if !record.attrs.is_empty() {
        write!(out, ", \"attrs\": ")?;
        json::write_object(out, &record.attrs)?;
    }
    write!(out, "}}")
}

pub(crate) fn write(dataset: &Dataset, out: &mut dyn Write) -> io::Result<()> {
    let (labels, members) = (&dataset.labels, &dataset.data.members);
    let (attributes, arcs) = (&labels.attributes, dataset.kind == Kind::DirectedGraph);
    let network_type = if arcs { "directed" } else { attributes.network_type.as_deref().unwrap_or("undirected") };
    write!(out, "{{\"network-type\": {},\n\"metadata\": ", json::string(network_type))?;
    json::write_object(out, &json::metadata(dataset))?;

    write!(out, ",\n\"nodes\": [")?;
    separated(out, ",", &dataset.data.vertices, |out, &vertex| {
        let start = format!("\"node\": {}", id(&labels.vertex_id(vertex)));
        write_record(out, &start, attributes.vertices.get(&vertex).unwrap_or(&Record::default()))
    })?;

    write!(out, "],\n\"edges\": [")?;
    let edge = |index| format!("\"edge\": {}", id(&labels.hyperedge_id(dataset.key(index))));
    separated(out, ",", 0..members.len(), |out, index| {
        let attrs = json::hyperedge_attrs(dataset, index);
        let weight = Some(dataset.weight(index)).filter(|&weight| weight != 1.0);
        write_record(out, &edge(index), &Record { weight, attrs, ..Record::default() })
    })?;

    write!(out, "],\n\"incidences\": [")?;
    let pins =
        members.iter().enumerate().flat_map(|(index, list)| list.iter().enumerate().map(move |pin| (index, pin)));
    separated(out, ",", pins, |out, (index, (place, &vertex))| {
        let start = format!("{}, \"node\": {}", edge(index), id(&labels.vertex_id(vertex)));
        let mut record = attributes.pin(dataset.key(index), vertex).cloned().unwrap_or_default();
        if arcs {
            record.head = Some(place == 1);
        } else if record.both_ends {
            write_record(out, &start, &Record { head: record.head.map(|head| !head), ..record.clone() })?;
            write!(out, ",")?;
        }
        write_record(out, &start, &record)
    })?;
    writeln!(out, "]}}")
}
