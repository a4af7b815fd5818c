//! Files of labelled vertices.

use std::path::Path;

use hypertide_core::Vertex;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::comments::data_lines;
use crate::error::{bail, shown};
use crate::fields::{Field, Fields, delimiter, find_unquoted};
use crate::{Dataset, Labels, Result, input, weights};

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
        Self::read_known(path.as_ref(), Some(dataset.mentioned().collect()), &mut dataset.labels)
    }

    /// Reads seeds whose vertices may yet come.
    #[doc(hidden)]
    pub fn read_any(path: &Path, labels: &mut Labels) -> Result<Self> {
        Self::read_known(path, None, labels)
    }

    fn read_known(path: &Path, known: Option<FxHashSet<Vertex>>, labels: &mut Labels) -> Result<Self> {
        input::text_file(path).and_then(|text| Self::parse(&text, known, labels)).map_err(|error| error.in_file(path))
    }

    fn parse(text: &str, known: Option<FxHashSet<Vertex>>, labels: &mut Labels) -> Result<Self> {
        let (mut all, mut numbers, delimiter) = (Self::default(), FxHashMap::default(), delimiter(text));
        let mut parse_line = |line: &str, first: bool| {
            let cells = cells(line, delimiter)?;
            let [id, name, rest @ ..] = &cells[..] else { bail!("a seed needs a vertex and a label") };
            let vertex = labels.read_vertex(id)?;
            let is_known = known.as_ref().map(|known| known.contains(&vertex));
            let is_heading = ["vertex", "node", "id"].iter().any(|word| id.text.eq_ignore_ascii_case(word));
            if first && is_heading && is_known != Some(true) {
                return Ok(());
            }
            if is_known == Some(false) {
                bail!("unknown vertex {}", shown(&id.text));
            }
            if name.text.is_empty() {
                bail!("the label is empty");
            }
            let weight = rest.first().map_or(Ok(1.0), |field| weights::lone_weight(&field.text))?;
            if weight <= 0.0 {
                bail!("the weight of a seed must be above 0, not {weight}");
            }
            if rest.len() > 1 {
                bail!("a seed is a vertex, a label and perhaps a weight, but the line goes on");
            }
            let number = *numbers.entry(name.text.to_string()).or_insert_with_key(|name| {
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

/// Where a tab or the delimiter ends the vertex, it alone separates the cells, so that a label may hold blanks.
fn cells(line: &str, delimiter: u8) -> Result<Vec<Field<'_>>> {
    let ends_vertex =
        |&mark: &u8| find_unquoted(line, mark).is_some_and(|at| Fields::new(&line[..at], delimiter).count() == 1);
    let Some(mark) = [b'\t', delimiter].into_iter().find(ends_vertex) else {
        return Fields::columns(line, delimiter).collect();
    };
    let (mut cells, mut rest) = (Vec::new(), line.trim_end_matches([char::from(mark), ' ']));
    while let Some(at) = find_unquoted(rest, mark) {
        cells.push(Field::whole(rest[..at].trim()));
        rest = &rest[at + 1..];
    }
    cells.push(Field::whole(rest.trim()));
    Ok(cells)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<(Vec<String>, Vec<f64>)> {
        let mut labels = Labels::default();
        let known = FxHashSet::from_iter([labels.parse_vertex("a")?]);
        Seeds::parse(text, Some(known), &mut labels)
            .map(|all| (all.names, all.seeds.iter().map(|seed| seed.2).collect()))
    }

    #[test]
    fn a_label_may_hold_blanks_where_they_separate_nothing() {
        for text in ["a,class 2", "a, class 2,,", "a\tclass 2", "a \"class 2\"", "vertex;label\na;class 2"] {
            assert_eq!(parse(text).unwrap(), (vec!["class 2".into()], vec![1.0]), "{text}");
        }
        assert_eq!(parse("a class 2,5").unwrap(), (vec!["class".into()], vec![2.5]));
        assert!(["a", "a,,2", "a,red,0", "a,red,1,1", "b,red"].iter().all(|text| parse(text).is_err()));
    }
}
