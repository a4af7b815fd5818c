//! Files of labelled vertices.

use std::path::Path;

use hypertide_core::Vertex;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::{bail, shown};
use crate::fields::{Fields, data_lines, delimiter};
use crate::{Dataset, Result, input, value};

/// Labelled vertices, from which Adsorption spreads.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Seeds {
    /// The name of each label, in order of first use.
    pub names: Vec<String>,
    /// Each seed's vertex, the number of its label, and its weight.
    pub seeds: Vec<(Vertex, u32, f64)>,
}

impl Seeds {
    /// Reads one seed a line: a vertex of the dataset, its label and, if it is not 1, a weight above 0.
    /// The first line may be a header that starts with `vertex`, `node` or `id`.
    pub fn read(path: impl AsRef<Path>, dataset: &mut Dataset) -> Result<Self> {
        let path = path.as_ref();
        let text = input::open(path).and_then(input::bytes).and_then(|bytes| input::text(bytes, None, &mut Vec::new()));
        text.and_then(|text| Self::parse(&text, dataset)).map_err(|error| error.in_file(path))
    }

    fn parse(text: &str, Dataset { data, labels, .. }: &mut Dataset) -> Result<Self> {
        let known: FxHashSet<Vertex> = data.members.items().iter().chain(&data.vertices).copied().collect();
        let (mut all, mut numbers, delimiter) = (Self::default(), FxHashMap::default(), delimiter(text));
        let mut parse_line = |line: &str, first: bool| {
            let mut fields = Fields::columns(line, delimiter);
            let id = fields.expect("vertex")?;
            let vertex = labels.read_vertex(&id)?;
            if !known.contains(&vertex) {
                if first && ["vertex", "node", "id"].iter().any(|word| id.text.eq_ignore_ascii_case(word)) {
                    return Ok(());
                }
                bail!("unknown vertex {}", shown(&id.text));
            }
            let name = fields.expect("label")?.text.into_owned();
            let weight = fields.next().map_or(Ok(1.0), |field| value::weight(&field?.text))?;
            if weight <= 0.0 {
                bail!("the weight of a seed must be above 0, not {weight}");
            }
            if fields.next().is_some() {
                bail!("a seed is a vertex, a label and perhaps a weight, but the line goes on");
            }
            let number = *numbers.entry(name).or_insert_with_key(|name| {
                all.names.push(name.clone());
                all.names.len() as u32 - 1
            });
            all.seeds.push((vertex, number, weight));
            Ok(())
        };
        for (index, (number, line)) in data_lines(text).enumerate() {
            parse_line(line, index == 0).map_err(|error| error.at(number))?;
        }
        if all.seeds.is_empty() {
            bail!("there are no seeds");
        }
        Ok(all)
    }
}
