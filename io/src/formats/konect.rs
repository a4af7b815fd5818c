//! KONECT's `out.NAME`: `% FORMAT WEIGHTS`, then `u v [weight [time]]`.

use std::fmt::Write as _;
use std::io::{self, Write};

use super::{Reading, each_line};
use crate::error::{bail, shown};
use crate::fields::{Field, Fields, data_lines, delimiter, quoted};
use crate::pins::Pins;
use crate::{Dataset, Kind, Result, UpdateText};

/// The two words of the first line, in lower case.
fn header(text: &str) -> Option<(String, String)> {
    let line = text.trim_start().lines().next()?.strip_prefix('%')?;
    let mut words = line.split([' ', '\t', ',', ';']).filter(|word| !word.is_empty()).map(str::to_lowercase);
    let shape = words.next().filter(|shape| ["sym", "asym", "bip"].contains(&shape.as_str()))?;
    Some((shape, words.next().unwrap_or_default()))
}

pub(crate) fn is_marked(text: &str) -> bool {
    header(text).is_some()
}

struct Row<'a> {
    ends: [Field<'a>; 2],
    weight: Option<f64>,
    time: Option<i64>,
}

pub(super) fn read(reading: &mut Reading<'_>, text: &str) -> Result<()> {
    let Some((shape, weights)) = header(text) else {
        bail!("a KONECT file starts with `% sym`, `% asym` or `% bip`; for a bare edge list use --format snap");
    };
    let (bipartite, both_ways, delimiter) = (shape == "bip", shape == "sym", delimiter(text));
    let lists_pins = bipartite && !reading.is_graph();
    // In these two, the third column is a filler or counts parallel edges.
    let weighted = !["unweighted", "positive"].contains(&weights.as_str());
    reading.swapped = lists_pins && reading.options.dual;
    reading.out.labels.dated = true;
    let (mut pins, mut changes) = (Pins::default(), Vec::new());
    each_line(data_lines(text), |line| {
        let mut fields = Fields::columns(line, delimiter);
        let mut ends = [fields.expect("first id")?, fields.expect("second id")?];
        let weight = fields.next().map(|field| reading.values.weight(&field?.text)).transpose()?.filter(|_| weighted);
        let time = fields.next().map(|field| reading.values.time(&field?.text)).transpose()?;
        if reading.swapped {
            ends.swap(0, 1);
        } else if bipartite && !lists_pins {
            // Each column has its own ids.
            ends[1] = Field::plain(format!("r{}", ends[1].text));
        }
        if weights == "dynamic" {
            if !matches!(weight, Some(1.0 | -1.0)) {
                bail!("the third column of a dynamic file is +1 or -1, unlike in {}", shown(line));
            }
            for end in &ends[..if lists_pins { 1 } else { 2 }] {
                reading.out.announced.push(reading.out.labels.read_vertex(end)?);
            }
            changes.push(Row { ends, weight, time });
            return Ok(());
        }
        let out = &mut reading.out;
        let vertex = out.labels.read_vertex(&ends[0])?;
        if lists_pins {
            let key = out.labels.read_key(&ends[1])?;
            out.describe(pins.add(key, vertex), None, time);
            if weight.is_some_and(|weight| weight != 1.0) {
                out.labels.attributes.pin_mut(key, vertex).weight = weight;
            }
        } else {
            let other = out.labels.read_vertex(&ends[1])?;
            reading.edge([vertex, other], both_ways, weight, time);
        }
        Ok(())
    })?;
    if lists_pins {
        pins.finish(&mut reading.out.data);
    } else if !changes.is_empty() && reading.options.dual {
        bail!("only a bipartite dynamic file has a dual");
    }
    let mirrored = both_ways && reading.out.kind == Kind::DirectedGraph;
    changes.sort_by_key(|row| row.time);
    for rows in changes.chunk_by(|a, b| a.time == b.time) {
        let text = update_lines(rows, lists_pins, mirrored);
        reading.out.updates.push(UpdateText { path: reading.path.to_owned(), lines_before: 0, text });
    }
    Ok(())
}

fn update_lines(rows: &[Row<'_>], lists_pins: bool, mirrored: bool) -> String {
    let mut text = String::new();
    for Row { ends: [first, second], weight, time } in rows {
        let (first, second, adds) = (quoted(&first.text), quoted(&second.text), *weight == Some(1.0));
        let time = time.filter(|_| adds).map_or(String::new(), |time| format!(" @ {time}"));
        let mut line = |body: String| _ = writeln!(text, "{} {body}{time}", if adds { '+' } else { '-' });
        line(if lists_pins { format!("{second}: {first}") } else { format!("{first},{second}") });
        if mirrored {
            line(format!("{second},{first}"));
        }
    }
    text
}

pub(crate) fn write(dataset: &Dataset, out: &mut dyn Write) -> io::Result<()> {
    let (members, attributes, number) = (&dataset.data.members, &dataset.labels.attributes, dataset.numbering());
    let (shape, weighted) = match dataset.kind {
        Kind::Hypergraph => ("bip", attributes.has_pin_weights()),
        Kind::Graph => ("sym", dataset.has_weights()),
        Kind::DirectedGraph => ("asym", dataset.has_weights()),
    };
    let timed = dataset.has_all_times();
    writeln!(out, "% {shape} {}", if weighted { "weighted" } else { "unweighted" })?;
    for (index, list) in members.iter().enumerate() {
        let mut row = |first, second, weight: f64| match dataset.time(index).filter(|_| timed) {
            Some(time) => writeln!(out, "{first} {second} {weight} {time}"),
            None if weighted => writeln!(out, "{first} {second} {weight}"),
            None => writeln!(out, "{first} {second}"),
        };
        if dataset.kind != Kind::Hypergraph {
            row(number(list[0]), number(list[1]), dataset.weight(index))?;
            continue;
        }
        for &vertex in list {
            let weight = attributes.pin(dataset.key(index), vertex).and_then(|pin| pin.weight);
            row(number(vertex), index + 1, weight.unwrap_or(1.0))?;
        }
    }
    Ok(())
}
