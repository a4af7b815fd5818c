//! hypergraphx's JSON: an array of a header, the nodes and the edges.

use std::io::{self, Write};

use hypertide_core::Key;
use serde::Deserialize;

use super::json_stream::{Attrs, JsonId, Section, each_record, whole};
use super::{json, separated};
use crate::error::{bail, shown};
use crate::labels::{Object, Record};
use crate::reading::Reading;
use crate::{Dataset, Error, Result};

/// What hypergraphx itself keeps in the metadata. It is written again from the data.
const OWN_KEYS: [&str; 2] = ["weighted", "type"];

#[derive(Deserialize)]
struct Item<'a> {
    #[serde(rename = "type")]
    kind: Option<String>,
    hypergraph_type: Option<String>,
    #[serde(borrow)]
    hypergraph_metadata: Option<Attrs<'a>>,
    idx: Option<JsonId<'a>>,
    interaction: Option<Section<'a>>,
    metadata: Option<Attrs<'a>>,
}

pub(crate) fn is_marked(text: &str) -> bool {
    let start = &text.as_bytes()[..text.len().min(1 << 16)];
    text.starts_with('[')
        && [b"\"hypergraph_type\"".as_slice(), b"\"hypergraph_metadata\""]
            .iter()
            .any(|key| memchr::memmem::find(start, key).is_some())
}

pub(super) fn read(reading: &mut Reading<'_>, text: &str) -> Result<()> {
    let (items, mut is_directed, mut members) = (whole(text)?, false, Vec::new());
    reading.out.labels.set_typed(true);
    each_record(text, Some(items), |item: Item<'_>| {
        let (labels, attrs) = (&mut reading.out.labels, item.metadata.unwrap_or_default());
        is_directed |= item.hypergraph_type.as_deref() == Some("DirectedHypergraph");
        labels.attributes.metadata.extend(item.hypergraph_metadata.unwrap_or_default().into_object());
        match (item.kind.as_deref(), item.idx, item.interaction) {
            (Some("node"), Some(id), _) => {
                let vertex = labels.vertex(&id.0)?;
                reading.out.data.vertices.push(vertex);
                if !attrs.0.is_empty() {
                    labels.attributes.vertices.entry(vertex).or_default().attrs = attrs.into_object();
                }
            }
            (Some("edge"), _, Some(interaction)) => {
                // A directed hyperedge is a list of its tails and one of its heads.
                let sides: Result<Vec<Vec<JsonId<'_>>>, _> = match is_directed {
                    true => serde_json::from_str::<[_; 2]>(interaction.get()).map(Vec::from),
                    false => serde_json::from_str(interaction.get()).map(|ids| vec![ids]),
                };
                let sides = sides.map_err(|_| Error::new(format!("{} is no list of ids", shown(interaction.get()))))?;
                let index = reading.out.data.members.len();
                members.clear();
                for (id, is_head) in
                    sides.iter().zip([false, true]).flat_map(|(ids, end)| ids.iter().map(move |id| (id, end)))
                {
                    let vertex = labels.vertex(&id.0)?;
                    members.push(vertex);
                    if is_directed {
                        let pin = Record { head: Some(is_head), ..Record::default() };
                        labels.attributes.pin_mut(Key(index as u64), vertex).merge(pin);
                    }
                }
                reading.hyperedge(&members, None, None);
                json::describe_hyperedge(reading, (index, index as u64), attrs, None);
            }
            (None, None, None) => {}
            _ => bail!("expected a node with its idx, or an edge with its interaction"),
        }
        Ok(())
    })?;
    let labels = &mut reading.out.labels;
    labels.set_typed(false);
    labels.attributes.network_type = is_directed.then(|| "directed".into());
    OWN_KEYS.iter().for_each(|&key| _ = labels.attributes.metadata.remove(key));
    Ok(())
}

pub(crate) fn write(dataset: &Dataset, out: &mut dyn Write) -> io::Result<()> {
    let (labels, data) = (&dataset.labels, &dataset.data);
    // The times of hypergraphx are integers from 0 up. Others stay attributes.
    let is_temporal =
        dataset.has_all_times() && labels.unit.decimals == 0 && data.times.iter().all(|&time| time >= Some(0));
    let kind = json::string(if is_temporal { "TemporalHypergraph" } else { "Hypergraph" });
    let mut metadata = json::metadata(dataset);
    metadata.extend(OWN_KEYS.map(String::from).into_iter().zip([dataset.has_weights().to_string(), kind.clone()]));
    write!(out, "[\n{{\"hypergraph_type\": {kind}, \"hypergraph_metadata\": ")?;
    json::write_object(out, &metadata)?;
    for &vertex in &data.vertices {
        write!(out, "}},\n{{\"type\": \"node\", \"idx\": {}, \"metadata\": ", json::id(&labels.vertex_id(vertex)))?;
        json::write_object(
            out,
            labels.attributes.vertices.get(&vertex).map_or(&Object::new(), |record| &record.attrs),
        )?;
    }
    for (index, members) in data.members.iter().enumerate() {
        write!(out, "}},\n{{\"type\": \"edge\", \"interaction\": [")?;
        separated(out, ", ", members, |out, &vertex| write!(out, "{}", json::id(&labels.vertex_id(vertex))))?;
        let mut attrs = json::hyperedge_attrs(dataset, index);
        attrs.extend(dataset.time(index).filter(|_| is_temporal).map(|time| ("time".into(), time.to_string())));
        write!(out, "], \"metadata\": ")?;
        json::write_object(out, &attrs)?;
    }
    writeln!(out, "}}\n]")
}
