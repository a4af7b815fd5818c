//! XGI's older JSON.

use std::io::{self, Write};

use serde::Deserialize;

use super::json_stream::{Attrs, JsonId, Section, each_entry, outline};
use super::{json, separated};
use crate::labels::Object;
use crate::pins::Pins;
use crate::reading::Reading;
use crate::{Dataset, Id, Result};

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct File<'a> {
    #[serde(borrow, default)]
    hypergraph_data: Attrs<'a>,
    node_data: Option<Section<'a>>,
    edge_data: Option<Section<'a>>,
    edge_dict: Section<'a>,
}

pub(super) fn read(reading: &mut Reading<'_>, text: &str) -> Result<()> {
    let file: File<'_> = outline(text)?;
    let mut pins = Pins::default();
    let Dataset { data, labels, .. } = &mut reading.out;
    labels.set_typed(true);
    labels.attributes.metadata = file.hypergraph_data.into_object();
    each_entry(text, file.node_data, |id, attrs: Attrs<'_>| {
        let vertex = labels.vertex(&Id::string(id))?;
        data.vertices.push(vertex);
        if !attrs.0.is_empty() {
            labels.attributes.vertices.entry(vertex).or_default().attrs = attrs.into_object();
        }
        Ok(())
    })?;
    each_entry(text, Some(file.edge_dict), |id, members: Vec<JsonId<'_>>| {
        let key = labels.key(&Id::string(id))?;
        pins.hyperedge(key);
        for member in members {
            // Keys are always strings, so a member written as a number means the same vertex.
            pins.add(key, labels.vertex(&Id::string(member.0.as_str()))?);
        }
        Ok(())
    })?;
    each_entry(text, file.edge_data, |id, attrs| {
        let key = reading.out.labels.key(&Id::string(id))?;
        json::describe_hyperedge(reading, (pins.hyperedge(key), key.0), attrs, None);
        Ok(())
    })?;
    reading.out.labels.set_typed(false);
    pins.finish(&mut reading.out.data);
    Ok(())
}

pub(crate) fn write(dataset: &Dataset, out: &mut dyn Write) -> io::Result<()> {
    let (labels, members) = (&dataset.labels, &dataset.data.members);
    let vertex_id = |vertex| json::string(labels.vertex_id(vertex).as_str());
    let edge_id = |index| json::string(labels.hyperedge_id(dataset.key(index)).as_str());
    write!(out, "{{\"type\": \"hypergraph\",\n\"hypergraph-data\": ")?;
    json::write_object(out, &json::metadata(dataset))?;
    write!(out, ",\n\"node-data\": {{")?;
    separated(out, ",", &dataset.data.vertices, |out, &vertex| {
        write!(out, "\n  {}: ", vertex_id(vertex))?;
        json::write_object(out, labels.attributes.vertices.get(&vertex).map_or(&Object::new(), |record| &record.attrs))
    })?;
    write!(out, "}},\n\"edge-data\": {{")?;
    separated(out, ",", 0..members.len(), |out, index| {
        write!(out, "\n  {}: ", edge_id(index))?;
        json::write_object(out, &json::hyperedge_attrs(dataset, index))
    })?;
    write!(out, "}},\n\"edge-dict\": {{")?;
    separated(out, ",", 0..members.len(), |out, index| {
        write!(out, "\n  {}: [", edge_id(index))?;
        separated(out, ", ", &members[index], |out, &vertex| write!(out, "{}", vertex_id(vertex)))?;
        write!(out, "]")
    })?;
    writeln!(out, "}}}}")
}
