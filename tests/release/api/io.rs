//! The module `io`.

use std::borrow::Cow;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io::{ErrorKind, Read, Write};
use std::path::Path;
use std::str::FromStr;

use hypertide::io::{self, Dataset, Format, Id, Kind, Labels, Pieces, Reader, Seeds, Timeline, UpdateText, Updates};
use hypertide::{Batch, EdgeBatch, Error, GraphData, HypergraphData, Key};

use super::Plain;

implements!(Format: Plain, Clone, Copy, Debug, Display, PartialEq, Eq);

const _: [Format; 11] = [
    Format::Lines,
    Format::Timed,
    Format::Hif,
    Format::Xgi,
    Format::Benson,
    Format::Konect,
    Format::Snap,
    Format::Hmetis,
    Format::Mtx,
    Format::Csv,
    Format::Tide,
];

fn format() {
    let _: &'static [Format] = Format::ALL;
    let _: fn(Format) -> &'static str = Format::name;

    fn from_path(path: impl AsRef<Path>) -> Option<Format> {
        Format::from_path(path)
    }
}

implements!(Kind: Plain, Clone, Copy, Debug, Default, PartialEq, Eq);

const _: [Kind; 3] = [Kind::Hypergraph, Kind::Graph, Kind::DirectedGraph];

const _: fn(&str) -> Cow<'_, str> = io::csv_cell;

fn read(path: impl AsRef<Path>) -> io::Result<Dataset> {
    io::read(path)
}

fn write_file(path: impl AsRef<Path>, fill: impl FnOnce(&mut dyn Write) -> std::io::Result<()>) -> io::Result<()> {
    io::write_file(path, fill)
}

fn bars(title: &str, bars: impl IntoIterator<Item = (String, f64)>) -> String {
    io::plot::bars(title, bars)
}

const _: fn(&str, &str, &[i64], &[(String, Vec<f64>)]) -> String = io::plot::course;

fn motifs(title: &str, bars: impl IntoIterator<Item = (f64, [bool; 7])>) -> String {
    io::plot::motifs(title, bars)
}

implements!(Dataset: Plain, Clone, Debug, Default, PartialEq);

fn dataset_fields(it: Dataset) {
    let _: Kind = it.kind;
    let _: HypergraphData = it.data;
    let _: Labels = it.labels;
    let _: Vec<UpdateText> = it.updates;
    let _: Vec<String> = it.notes;
}

fn dataset() {
    let _: fn(HypergraphData, Labels) -> Dataset = Dataset::from_hypergraph;
    let _: fn(GraphData, Labels) -> Dataset = Dataset::from_graph;
    let _: fn(&Dataset) -> io::Result<GraphData> = Dataset::to_graph;
    let _: fn(&Dataset, u32) -> bool = Dataset::mentions;
    let _: fn(&Dataset) -> io::Result<Vec<u8>> = Dataset::to_snapshot;

    fn write(it: &Dataset, path: impl AsRef<Path>, format: Option<Format>) -> io::Result<Vec<String>> {
        Dataset::write(it, path, format)
    }
}

implements!(io::Error: Plain, Debug, Display, std::error::Error);

fn error() {
    let _: fn(&io::Error) -> Option<usize> = io::Error::line;
    let _: fn(&io::Error) -> Option<ErrorKind> = io::Error::io_kind;
}

implements!(Id<'static>: Plain, Clone, Debug, Display, PartialEq, Eq, Hash);

fn id<'a>() {
    let _: for<'s> fn(&'s Id<'a>) -> &'s str = Id::as_str;
    let _: fn(&Id<'a>) -> bool = Id::is_integer;

    fn string<'a>(text: impl Into<Cow<'a, str>>) -> Id<'a> {
        Id::string(text)
    }

    fn guess<'a>(text: impl Into<Cow<'a, str>>) -> Id<'a> {
        Id::guess(text)
    }
}

implements!(Labels: Plain, Clone, Debug, Default, PartialEq);

fn labels() {
    let _: fn(&mut Labels, &Id<'_>) -> io::Result<u32> = Labels::vertex;
    let _: fn(&mut Labels, &Id<'_>) -> io::Result<Key> = Labels::key;
    let _: fn(&Labels, &Id<'_>) -> Option<u32> = Labels::find_vertex;
    let _: fn(&Labels, &Id<'_>) -> Option<Key> = Labels::find_key;
    let _: fn(&Labels, u32) -> bool = Labels::is_plain;
    let _: fn(&mut Labels) = Labels::set_dated;
    let _: fn(&mut Labels, &str) -> io::Result<u32> = Labels::parse_vertex;
    let _: fn(&Labels, u32) -> Id<'_> = Labels::vertex_id;
    let _: fn(&Labels, Key) -> Id<'_> = Labels::hyperedge_id;
    let _: fn(&Labels, u32) -> String = Labels::vertex_text;
    let _: fn(&Labels, Key) -> String = Labels::hyperedge_text;
    let _: fn(&Labels, u32) -> String = Labels::vertex_in_updates;
    let _: fn(&Labels) -> bool = Labels::has_directions;
    let _: fn(&Labels, &str) -> io::Result<i64> = Labels::duration;
    let _: fn(&Labels, &Error) -> String = Labels::explain;
    let _: fn(Labels) -> Labels = Labels::ids_only;
}

implements!(Pieces: Send, Unpin, Debug);

implements!(Reader: Plain, Clone, Debug, Default);

fn reader() {
    let _: fn() -> Reader = Reader::new;
    let _: fn(Reader, Kind) -> Reader = Reader::kind;
    let _: fn(Reader, bool) -> Reader = Reader::distinct;
    let _: fn(Reader, bool) -> Reader = Reader::dual;
    let _: fn(Reader, bool) -> Reader = Reader::timed;
    let _: fn(Reader, bool) -> Reader = Reader::weighted;
    let _: fn(Reader, bool) -> Reader = Reader::decimal_comma;

    fn timeline(it: &Reader, path: impl AsRef<Path>) -> Option<(Timeline, Labels)> {
        Reader::timeline(it, path)
    }

    fn format(it: Reader, format: impl Into<Option<Format>>) -> Reader {
        Reader::format(it, format)
    }

    fn columns<'a>(it: Reader, columns: impl Into<Option<&'a str>>) -> Reader {
        Reader::columns(it, columns)
    }

    fn encoding<'a>(it: Reader, encoding: impl Into<Option<&'a str>>) -> Reader {
        Reader::encoding(it, encoding)
    }

    fn read(it: &Reader, path: impl AsRef<Path>) -> io::Result<Dataset> {
        Reader::read(it, path)
    }

    fn read_from(it: &Reader, stream: impl Read, name: impl AsRef<Path>) -> io::Result<Dataset> {
        Reader::read_from(it, stream, name)
    }
}

implements!(Seeds: Plain, Clone, Debug, Default, PartialEq);

fn seeds_fields(it: Seeds) {
    let _: Vec<String> = it.names;
    let _: Vec<(u32, u32, f64)> = it.seeds;
}

fn seeds() {
    fn read(path: impl AsRef<Path>, dataset: &mut Dataset) -> io::Result<Seeds> {
        Seeds::read(path, dataset)
    }
}

implements!(Timeline: Plain, Clone, Debug);

fn timeline() {
    let _: fn(&Timeline) -> io::Result<Pieces> = Timeline::pieces;
}

implements!(UpdateText: Plain, Clone, Debug, Default, PartialEq);

fn update_text() {
    let _: fn(&UpdateText, &mut Labels) -> io::Result<Batch> = UpdateText::to_batch;
    let _: fn(&UpdateText, &mut Labels) -> io::Result<EdgeBatch> = UpdateText::to_edge_batch;
}

implements!(Updates: Send, Unpin, Debug);

fn updates() {
    let _: fn(Updates, &str) -> io::Result<Updates> = Updates::encoding;

    fn open(path: impl AsRef<Path>) -> io::Result<Updates> {
        Updates::open(path)
    }

    fn from_stream(stream: impl Read + Send + 'static, name: impl AsRef<Path>) -> Updates {
        Updates::from_stream(stream, name)
    }
}

implements!(io::Error: From<std::io::Error>);
implements!(Format: FromStr<Err = io::Error>);
implements!(Pieces: Iterator<Item = io::Result<Dataset>>);
implements!(Updates: Iterator<Item = io::Result<UpdateText>>);

const _: fn(io::Result<u8>) -> std::result::Result<u8, io::Error> = |result| result;
const _: fn(io::Result<u8, i8>) -> std::result::Result<u8, i8> = |result| result;
