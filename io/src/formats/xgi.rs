//! XGI's older JSON.

use std::io::{self, Write};

use serde::Deserialize;

use super::json::{self, Attrs, Entries, JsonId};
use super::{Reading, separated};
use crate::labels::Object;
use crate::pins::Pins;
use crate::{Dataset, Id, Result};

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct File<'a> {
    #[serde(borrow, default)]
    hypergraph_data: Attrs<'a>,
    node_data: Option<Entries<Attrs<'a>>>,
    edge_data: Option<Entries<Attrs<'a>>>,
    edge_dict: Entries<Vec<JsonId<'a>>>,
}

pub(super) fn read(reading: &mut Reading<'_>, text: &str) -> Result<()> {
    let file: File<'_> = json::parse(text)?;
    let mut pins = Pins::default();
    let Dataset { data, labels, .. } = &mut reading.out;
    labels.set_typed(true);
    labels.attributes.metadata = file.hypergraph_data.into_object();
    for (id, attrs) in file.node_data.into_iter().flat_map(|entries| entries.0) {
        let (vertex, attrs) = (labels.vertex(&Id::string(id))?, attrs.into_object());
        data.vertices.push(vertex);
        if !attrs.is_empty() {
            labels.attributes.vertices.entry(vertex).or_default().attrs = attrs;
        }
    }
    for (id, members) in file.edge_dict.0 {
        let key = labels.key(&Id::string(id))?;
        pins.hyperedge(key);
        for member in members {
            // Keys are always strings, so a member written as a number means the same vertex.
            pins.add(key, labels.vertex(&Id::string(member.0.as_str()))?);
        }
    }
    for (id, attrs) in file.edge_data.into_iter().flat_map(|entries| entries.0) {
        let key = reading.out.labels.key(&Id::string(id))?;
        json::describe_hyperedge(reading, pins.hyperedge(key), key.0, attrs.into_object());
    }
    reading.out.labels.set_typed(false);
    pins.finish(&mut reading.out.data);
    Ok(())
}

pub(crate) fn write(dataset: &Dataset, out: &mut dyn Write) -> io::Result<()> {
    let (labels, members) = (&dataset.labels, &dataset.data.members);
    let vertex_id = |vertex| json::string(labels.vertex_id(vertex).as_str());
    let edge_id = |index| json::string(labels.hyperedge_id(dataset.key(index)).as_str());
    write!(out, "{{\"type\": \"hypergraph\",\n\"hypergraph-data\": ")?;
    json::write_object(out, &labels.attributes.metadata)?;
    write!(out, ",\n\"node-data\": {{")?;
    separated(out, ",", &dataset.data.vertices, |out, &vertex| {
        write!(out, "\n  {}: ", vertex_id(vertex))?;
        json::write_object(out, labels.attributes.vertices.get(&vertex).map_or(&Object::new(), |record| &record.attrs))
    })?;
    write!(out, "}},\n\"edge-data\": {{")?;
    separated(out, ",", 0..members.len(), |out, index| {
        write!(out, "\n  {}: ", edge_id(index))?;
        json::write_object(out, &json::hyperedge_attrs(dataset, index, true))
    })?;
    write!(out, "}},\n\"edge-dict\": {{")?;
    separated(out, ",", 0..members.len(), |out, index| {
        write!(out, "\n  {}: [", edge_id(index))?;
        separated(out, ", ", &members[index], |out, &vertex| write!(out, "{}", vertex_id(vertex)))?;
        write!(out, "]")
    })?;
    writeln!(out, "}}}}")
}
