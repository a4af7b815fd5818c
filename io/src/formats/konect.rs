//! KONECT's `out.NAME`: `% FORMAT WEIGHTS`, then `u v [weight [time]]`.

use std::fmt::Write as _;
use std::io::{self, Write};

use hypertide_core::Key;
use rustc_hash::FxHashSet;

use super::claim_limit;
use crate::checks::Doubt;
use crate::comments::data_lines;
use crate::error::{bail, shown};
use crate::fields::{Field, Fields, delimiter, quoted};
use crate::pins::Pins;
use crate::reading::Reading;
use crate::time::Moment;
use crate::{Dataset, Duplicates, Kind, Result, UpdateText};

static CUT_SHORT: Doubt = Doubt {
    what: "the header counts {} rows, but fewer follow, so its count of vertices was not used",
    remedy: "fetch the file again if it is cut short, or take that line out",
};
static PARALLEL: Doubt = Doubt {
    what: "the third column counts parallel edges, which are one edge of weight 1 in a graph",
    remedy: "--duplicates sum makes their number the weight, and --duplicates last says that 1 is meant",
};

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

/// The second line, if it is `% rows n1 n2`.
fn counts(text: &str) -> Option<[u64; 3]> {
    let line = text.trim_start().lines().nth(1)?.strip_prefix('%')?;
    let numbers =
        line.split([' ', '\t', ',', ';']).filter(|word| !word.is_empty()).take(4).map(|word| word.parse().ok());
    match numbers.collect::<Option<Vec<u64>>>()?[..] {
        [rows, first, second] => Some([rows, first, second]),
        [rows, both] => Some([rows, both, both]),
        _ => None,
    }
}

struct Row<'a> {
    ends: [Field<'a>; 2],
    weight: Option<f64>,
    time: Option<Moment>,
}

pub(super) fn read(reading: &mut Reading<'_>, text: &str) -> Result<()> {
    let Some((shape, weights)) = header(text) else {
        bail!("a KONECT file starts with `% sym`, `% asym` or `% bip`; for a bare edge list use --format snap");
    };
    let (bipartite, both_ways, delimiter) = (shape == "bip", shape == "sym", delimiter(text));
    let (lists_pins, is_dynamic) = (bipartite && !reading.is_graph(), weights == "dynamic");
    // Under `unweighted` the third column is a filler, and under `positive` it counts parallel edges.
    let (is_filler, is_count) = (weights == "unweighted", weights == "positive");
    reading.swapped = lists_pins && reading.options.dual;
    reading.out.labels.unit.dated = true;
    reading.out.directed_on = (shape == "asym").then_some(1);
    let (mut pins, mut changes, mut rows, mut spare_copies) = (Pins::default(), Vec::new(), 0, claim_limit(text));
    reading.each_line(data_lines(text), |reading, line| {
        rows += 1;
        let mut fields = Fields::columns(line, delimiter);
        let mut ends = [fields.expect("first id")?, fields.expect("second id")?];
        let third = fields.next().transpose()?.filter(|_| !is_filler);
        let weight = third.map_or(Ok(None), |field| reading.weight(&field.text))?;
        let time = fields.next().map_or(Ok(None), |field| reading.time(&field?.text))?;
        if reading.swapped {
            ends.swap(0, 1);
        } else if bipartite && !lists_pins {
            // Each column has its own ids.
            ends[1] = Field::plain(format!("r{}", ends[1].text));
        }
        if is_dynamic {
            if !matches!(weight, Some(1.0 | -1.0)) {
                bail!("the third column of a dynamic file is +1 or -1, unlike in {}", shown(line));
            }
            for end in &ends[..if lists_pins { 1 } else { 2 }] {
                reading.out.announced.push(reading.out.labels.read_vertex(end)?);
            }
            changes.push(Row { ends, weight, time });
            return Ok(());
        }
        let vertex = reading.out.labels.read_vertex(&ends[0])?;
        if lists_pins {
            let key = reading.out.labels.read_key(&ends[1])?;
            reading.describe(pins.add(key, vertex), None, time);
            if weight.is_some_and(|weight| weight != 1.0) {
                reading.out.labels.attributes.pin_mut(key, vertex).weight = weight;
            }
            return Ok(());
        }
        let ends = [vertex, reading.out.labels.read_vertex(&ends[1])?];
        match weight.filter(|_| is_count) {
            Some(count) => parallel_edges(reading, ends, both_ways, (count, time), &mut spare_copies)?,
            None => reading.edge(ends, both_ways, weight, time),
        }
        Ok(())
    })?;
    if let Some(counts) = counts(text).filter(|_| !is_dynamic) {
        add_isolated(reading, &mut pins, counts, (rows, bipartite), text)?;
    }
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
    // The times are in the updates, but their fractions decide the unit.
    changes.iter().enumerate().for_each(|(index, row)| _ = reading.clock.keep(index, row.time.unwrap_or_default()));
    Ok(())
}

/// Reads a row that stands for `count` parallel edges. Each is a hyperedge, while a simple graph has just one.
fn parallel_edges(
    reading: &mut Reading<'_>,
    ends: [u32; 2],
    both_ways: bool,
    (count, time): (f64, Option<Moment>),
    spare_copies: &mut u64,
) -> Result<()> {
    if count < 1.0 || count.fract() != 0.0 {
        bail!(
            "under `positive` the third column counts parallel edges, so it cannot be {count}; weights go under `posweighted`"
        );
    }
    if reading.is_graph() {
        if count > 1.0 && reading.options.duplicates.is_none() && reading.out.unread_weights.is_none() {
            reading.out.unread_weights = PARALLEL.note(1, reading.line, "");
        }
        let is_summed = reading.options.duplicates == Some(Duplicates::Sum);
        reading.edge(ends, both_ways, is_summed.then_some(count), time);
        return Ok(());
    }
    let Some(left) = spare_copies.checked_sub(count as u64 - 1) else {
        bail!("the counts of parallel edges pass the limit for a file of this size; --graph reads each once");
    };
    *spare_copies = left;
    (0..count as u64).for_each(|_| reading.edge(ends, both_ways, None, time));
    Ok(())
}

/// Adds the vertices and hyperedges that the header counts and no row has, if the rows use just its numbers.
fn add_isolated(
    reading: &mut Reading<'_>,
    pins: &mut Pins,
    [claimed, first, second]: [u64; 3],
    (rows, bipartite): (u64, bool),
    text: &str,
) -> Result<()> {
    let lists_pins = bipartite && !reading.is_graph();
    let [first, second] = if reading.swapped { [second, first] } else { [first, second] };
    if rows < claimed && (reading.out.data.members.len() as u64) < claimed {
        reading.findings.add(&CUT_SHORT, 2, &claimed.to_string());
        return Ok(());
    }
    if first.max(second) > claim_limit(text) {
        bail!(
            "the header counts {} vertices, past the limit of {} for a file of this size",
            first.max(second),
            claim_limit(text)
        );
    }
    let out = &mut reading.out;
    let is_within = |id: u64, last: u64| (1..=last).contains(&id);
    let fits = match (lists_pins, bipartite) {
        (true, _) => pins.fits(|vertex| is_within(vertex.into(), first), |key| is_within(key.0, second)),
        (false, true) => out.data.members.iter().all(|ends| is_within(ends[0].into(), first)),
        (false, false) => out.data.members.items().iter().all(|&end| is_within(end.into(), first.max(second))),
    };
    if !fits {
        return Ok(());
    }
    out.data.vertices.extend(1..=if bipartite { first } else { first.max(second) } as u32);
    for id in (1..=second).take_while(|_| bipartite) {
        match lists_pins {
            true => _ = pins.hyperedge(Key(id)),
            false => out.data.vertices.push(out.labels.read_vertex(&Field::plain(format!("r{id}")))?),
        }
    }
    Ok(())
}

fn update_lines(rows: &[Row<'_>], lists_pins: bool, mirrored: bool) -> String {
    let mut text = String::new();
    for Row { ends: [first, second], weight, time } in rows {
        let (first, second, adds) = (quoted(&first.text), quoted(&second.text), *weight == Some(1.0));
        let time = time.filter(|_| adds).map_or(String::new(), |time| format!(" @ {}", time.text()));
        let mut line = |body: String| _ = writeln!(text, "{} {body}{time}", if adds { '+' } else { '-' });
        line(if lists_pins { format!("{second}: {first}") } else { format!("{first},{second}") });
        if mirrored {
            line(format!("{second},{first}"));
        }
    }
    text
}

/// The second word of the header. It says what sign the weights have, and whether an edge may be repeated.
/// `weighted` stands for ratings, and is the only kind that may be 0.
fn weights_word(dataset: &Dataset, weighted: bool) -> &'static str {
    let mut seen = FxHashSet::default();
    let ends = |ends: &[u32]| {
        if dataset.kind == Kind::Graph { [ends[0].min(ends[1]), ends[0].max(ends[1])] } else { [ends[0], ends[1]] }
    };
    let repeats = dataset.kind != Kind::Hypergraph && !dataset.data.members.iter().all(|edge| seen.insert(ends(edge)));
    let weights = match dataset.kind {
        Kind::Hypergraph => Vec::from_iter(dataset.labels.attributes.pin_records().filter_map(|pin| pin.weight)),
        _ => dataset.data.weights.clone(),
    };
    let words = match () {
        () if !weighted => ["unweighted", "positive"],
        () if weights.contains(&0.0) => ["weighted", "multiweighted"],
        () if weights.iter().any(|&weight| weight < 0.0) => ["signed", "multisigned"],
        () => ["posweighted", "multiposweighted"],
    };
    words[usize::from(repeats)]
}

pub(crate) fn write(dataset: &Dataset, out: &mut dyn Write) -> io::Result<()> {
    let (members, attributes, number) = (&dataset.data.members, &dataset.labels.attributes, dataset.numbering());
    let (shape, weighted) = match dataset.kind {
        Kind::Hypergraph => ("bip", attributes.has_pin_weights()),
        Kind::Graph => ("sym", dataset.has_weights()),
        Kind::DirectedGraph => ("asym", dataset.has_weights()),
    };
    let timed = dataset.has_all_times();
    writeln!(out, "% {shape} {}", weights_word(dataset, weighted))?;
    for (index, list) in members.iter().enumerate() {
        let mut row = |first, second, weight: f64| match dataset.time(index).filter(|_| timed) {
            Some(time) => writeln!(out, "{first} {second} {weight} {}", dataset.labels.unit.number_text(time)),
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
