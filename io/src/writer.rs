//! Writing a dataset in any format, and saying what that drops.

use std::path::Path;

use hypertide_core::Key;
use rustc_hash::FxHashSet;

use crate::error::{bail, shown};
use crate::formats::{
    adjacency, benson, gmt, hif, hmetis, hypergraphx, konect, lines, metis, mtx, snapshot, table, xgi,
};
use crate::names::Names;
use crate::{Dataset, Format, Kind, Result, write_file};

impl Dataset {
    /// Writes a file, whole or not at all, in `format` or else the one that its name stands for.
    /// Returns a sentence for each thing that the format could not keep.
    ///
    /// # Errors
    /// It fails if no format is given and the name stands for none, if the format cannot hold the data at all, or if
    /// the file cannot be written. An older file of that name then stays whole.
    pub fn write(&self, path: impl AsRef<Path>, format: Option<Format>) -> Result<Vec<String>> {
        let path = path.as_ref();
        let written = match format.or_else(|| Format::from_path(path)) {
            _ if !self.updates.is_empty() => self.write_updates(path, format),
            Some(format) => self.write_as(path, format),
            None => Err(crate::Error::new("the name does not tell the format, so it must be given (--to)")),
        };
        written.map_err(|error| if path == Path::new("-") { error } else { error.in_file(path) })
    }

    /// The bytes of a snapshot, which [`Reader::read_from`](crate::Reader::read_from) takes.
    ///
    /// # Errors
    /// It fails if the times, weights or keys are neither empty nor one for each hyperedge.
    ///
    /// # Example
    /// ```
    /// use hypertide::io::Reader;
    ///
    /// let dataset = Reader::new().read_from(&b"leek,salt\n"[..], "recipes.txt")?;
    /// let copy = Reader::new().read_from(&dataset.to_snapshot()?[..], "recipes.tide")?;
    /// assert_eq!(copy.data.members, dataset.data.members);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn to_snapshot(&self) -> Result<Vec<u8>> {
        if !self.updates.is_empty() {
            bail!("a snapshot holds no updates: apply them first");
        }
        self.check_columns()?;
        let mut bytes = Vec::new();
        snapshot::write(self, &mut bytes)?;
        Ok(bytes)
    }

    fn write_updates(&self, path: &Path, format: Option<Format>) -> Result<Vec<String>> {
        if format.is_some() || Format::from_path(path).is_some_and(|format| format != Format::Lines) {
            bail!(
                "a dynamic file holds updates: write it to a .txt or .updates file, or use --save for its last state"
            );
        }
        write_file(path, |out| self.updates.iter().try_for_each(|batch| writeln!(out, "{}commit", batch.text)))?;
        Ok(vec!["the dynamic file was written as an update file".into()])
    }

    fn write_as(&self, path: &Path, format: Format) -> Result<Vec<String>> {
        self.check_columns()?;
        if format == Format::Tide {
            return write_file(path, |out| snapshot::write(self, out)).map(|()| Vec::new());
        }
        let tidy = self.tidied()?;
        tidy.check(format)?;
        match format {
            Format::Benson => benson::write(&tidy, path),
            _ => write_file(path, |out| match format {
                Format::Hif => hif::write(&tidy, out),
                Format::Xgi => xgi::write(&tidy, out),
                Format::Konect => konect::write(&tidy, out),
                Format::Hmetis => hmetis::write(&tidy, out),
                Format::Mtx => mtx::write(&tidy, out),
                Format::Gmt => gmt::write(&tidy, out),
                Format::Hypergraphx => hypergraphx::write(&tidy, out),
                Format::Metis => metis::write(&tidy, out),
                Format::Adjlist => adjacency::write(&tidy, out),
                Format::Csv => table::write(&tidy, out),
                _ => lines::write(&tidy, format, out),
            }),
        }?;
        Ok(tidy.losses(format).into_iter().map(|what| format!("{format} cannot keep {what}")).collect())
    }

    /// The same dataset with each pin once, each edge a pair, and every vertex listed, ascending.
    fn tidied(&self) -> Result<Self> {
        let mut tidy = Self::from_hypergraph(self.data.clone(), self.current_labels());
        (tidy.kind, tidy.ends) = (self.kind, self.ends.clone());
        if self.kind == Kind::Hypergraph {
            tidy.data.members = tidy.data.members.into_sets();
        } else {
            tidy.data = Self::from_graph(self.to_graph()?, Default::default()).data;
            tidy.ends = self.ends_of_edges().collect();
            if tidy.data.members.len() == self.data.members.len() {
                tidy.data.keys.clone_from(&self.data.keys);
            } else {
                let filled = self.data.members.iter().enumerate().filter(|(_, members)| !members.is_empty());
                tidy.data.keys = filled.map(|(index, _)| self.key(index)).collect();
            }
        }
        tidy.data.vertices = self.vertices();
        Ok(tidy)
    }

    /// Refuses what `format` would merge or garble.
    fn check(&self, format: Format) -> Result<()> {
        use Format::*;
        let count = self.data.members.len();
        if (matches!(format, Timed | Benson) && self.has_times() || format == Timed)
            && let Some(index) = (0..count).find(|&index| self.time(index).is_none())
        {
            let name = shown(&self.labels.hyperedge_text(self.key(index)));
            bail!("{format} needs a time for each hyperedge, and {name} has none");
        }
        if matches!(format, Snap | Metis | Adjlist) && self.kind == Kind::Hypergraph {
            self.to_graph()?;
        }
        let vertices = self.data.vertices.iter().map(|&vertex| vertex.into());
        if matches!(format, Lines | Timed | Snap | Xgi | Csv | Gmt | Adjlist) {
            check_ids(&self.labels.vertices, vertices, format)?;
        }
        if matches!(format, Xgi | Csv | Gmt) {
            check_ids(&self.labels.hyperedges, (0..count).map(|index| self.key(index).0), format)?;
        }
        Ok(())
    }

    fn losses(&self, format: Format) -> Vec<&'static str> {
        use Format::*;
        let (data, attributes) = (&self.data, &self.labels.attributes);
        let (graph, timed) = (self.kind != Kind::Hypergraph, self.has_times());
        let held: FxHashSet<_> = data.members.items().iter().collect();
        let keys_from = |first| (first..).map(Key).zip(&data.keys).all(|(plain, &key)| plain == key);
        let named = !keys_from(if matches!(format, Konect | Mtx) { 1 } else { 0 });
        let renumbered = match format {
            Hmetis | Mtx | Metis => !data.vertices.iter().copied().eq(1..=data.vertices.len() as u32),
            Konect | Benson => !self.has_plain_ids(),
            _ => false,
        };
        let unless = |formats: &[Format]| !formats.contains(&format);
        let attrs = |record: &crate::labels::Record| !record.attrs.is_empty();
        let is_lost = |name: &String| format != Gmt || name != gmt::DESCRIPTION;
        let any_attrs = attributes.vertices.values().any(attrs)
            || attributes.hyperedges.values().flat_map(|a| a.keys()).any(is_lost);
        let keeps_weights = match format {
            Hmetis => hmetis::weighs_hyperedges(self),
            Konect | Mtx => graph,
            Metis => hmetis::weighs_hyperedges(self),
            _ => !unless(&[Hif, Xgi, Csv, Hypergraphx]),
        };
        let vertex_weights = attributes.vertices.values().any(|record| record.weight.is_some());
        let keeps_vertex_weights = format == Hif || format == Hmetis && hmetis::weighs_vertices(self);
        let typed = self.labels.vertices.has_digit_strings() || self.labels.hyperedges.has_digit_strings();
        let partly_timed = timed && !self.has_all_times();
        [
            (renumbered, "these vertex ids: the vertices were numbered from 1"),
            (named && (unless(&[Hif, Xgi, Csv, Gmt]) || graph && format == Csv), "the names of hyperedges"),
            (
                typed && !renumbered && unless(&[Hif, Xgi, Hypergraphx]),
                "that some ids are strings of digits, not integers",
            ),
            (format == Xgi && self.has_integer_ids(), "integer ids: they were written as strings"),
            (
                timed
                    && (!unless(&[Lines, Hmetis, Mtx, Gmt, Metis, Adjlist])
                        || partly_timed && !unless(&[Konect, Snap])),
                "times",
            ),
            (!self.ends.is_empty() && format != Csv, "the ends of hyperedges that last"),
            (self.has_weights() && !keeps_weights, "these weights"),
            (
                held.len() < data.vertices.len() && unless(&[Hif, Xgi, Hmetis, Mtx, Hypergraphx, Metis, Adjlist]),
                "isolated vertices",
            ),
            (
                data.members.iter().any(<[_]>::is_empty) && unless(&[Hif, Xgi, Benson, Mtx, Gmt, Hypergraphx]),
                "empty hyperedges",
            ),
            (
                (any_attrs || !attributes.metadata.is_empty()) && unless(&[Hif, Xgi, Hypergraphx]),
                "attributes and metadata",
            ),
            (vertex_weights && !keeps_vertex_weights, "weights of vertices"),
            (attributes.pin_records().any(attrs) && format != Hif, "attributes of pins"),
            (attributes.has_pin_weights() && unless(&[Hif, Konect, Mtx]), "weights of pins"),
            (attributes.has_directions() && format != Hif && !graph, "directions"),
            (self.kind == Kind::DirectedGraph && !unless(&[Metis, Hypergraphx]), "directions"),
            (format == Metis && metis::merges(self), "self-loops and repeated edges"),
        ]
        .into_iter()
        .filter_map(|(lost, what)| lost.then_some(what))
        .collect()
    }

    fn has_integer_ids(&self) -> bool {
        self.data.vertices.iter().any(|&vertex| self.labels.vertex_id(vertex).is_integer())
            || (0..self.data.members.len()).any(|index| self.labels.hyperedge_id(self.key(index)).is_integer())
    }

    /// Whether every vertex id is a positive integer that is its own number.
    fn has_plain_ids(&self) -> bool {
        self.data.vertices.iter().all(|vertex| (1..1 << 31).contains(vertex))
    }

    /// In a tidied dataset, a vertex's place among all, counted from 1.
    pub(crate) fn rank(&self, vertex: u32) -> usize {
        self.data.vertices.partition_point(|&other| other <= vertex)
    }

    /// The positive integer that stands for each vertex of a tidied dataset: its id, if all can.
    pub(crate) fn numbering(&self) -> impl Fn(u32) -> usize {
        let plain = self.has_plain_ids();
        move |vertex| if plain { vertex as usize } else { self.rank(vertex) }
    }
}

fn check_ids<const BITS: u32>(names: &Names<BITS>, codes: impl Iterator<Item = u64>, format: Format) -> Result<()> {
    if names.listed() == 0 {
        return Ok(());
    }
    let mut seen = FxHashSet::default();
    for id in codes.map(|code| names.id(code)) {
        let text = id.as_str();
        let garbled = match format {
            Format::Xgi => false,
            Format::Csv => text.is_empty() || text.ends_with(char::is_whitespace),
            Format::Gmt => text.is_empty() || text.contains(['\n', '\r', '\t']),
            _ => text.is_empty() || text.contains(['\n', '\r']),
        };
        if garbled {
            bail!("{format} cannot hold the id {text:?}; hif and tide can");
        }
        if !seen.insert(text.to_owned()) {
            bail!("{format} cannot tell the integer {text} from the string \"{text}\"; hif and tide can");
        }
    }
    Ok(())
}
