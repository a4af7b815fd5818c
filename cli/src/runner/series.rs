//! What `--plot` draws over batches or windows.

use std::collections::HashMap;

use hypertide::Vertex;
use hypertide::frontend::{Picture, Value};
use hypertide::io::Labels;
use hypertide::io::plot::{self, Chart, Panel};

use super::line::Line;

/// The fields that tell of the run, and not of the data.
const NOT_DRAWN: [&str; 6] = ["batch", "time", "ignored", "late", "iterations", "seconds"];

/// How many of the highest vertices get a line.
const LEADERS: usize = 5;

/// Past this many vertices, those that have led for the shortest time are no longer followed.
const MOST_FOLLOWED: usize = 200;

/// A value for each step so far, up to the last that has one.
type Values = Vec<Option<f64>>;

/// The numbers of every batch so far.
#[derive(Default)]
pub(super) struct TimeSeries {
    has_times: bool,
    estimated: bool,
    steps: Vec<i64>,
    fields: Vec<(String, Values)>,
    /// The items of a list, such as the counts of the motifs.
    items: Vec<(String, Values)>,
    /// The prefix of the first result that has scores, and what they are called.
    leading: Option<String>,
    value_name: &'static str,
    /// Each vertex that has been among the highest, with the number of such steps and its values since the first.
    leaders: HashMap<Vertex, (usize, Values)>,
}

fn set(values: &mut Values, step: usize, value: f64) {
    values.resize(step, None);
    values.push(Some(value));
}

fn set_named(all: &mut Vec<(String, Values)>, name: String, step: usize, value: Option<f64>) {
    let Some(value) = value else { return };
    let place = all.iter().position(|(known, _)| *known == name).unwrap_or_else(|| {
        all.push((name, Vec::new()));
        all.len() - 1
    });
    set(&mut all[place].1, step, value);
}

impl TimeSeries {
    /// Adds a step. The line's `parts` have names, which go before those of their panels.
    pub(super) fn add<'a>(&mut self, line: &Line, parts: impl Iterator<Item = (&'a str, &'a Line)>) {
        let step = self.steps.len();
        let time = line
            .scalars()
            .find_map(|field| if let ("time", &Value::Integer(time)) = field { Some(time) } else { None });
        self.steps.push(time.map_or(step as i64, |time| time as i64));
        self.has_times = time.is_some();
        self.add_numbers("", line, step);
        parts.for_each(|(name, part)| self.add_numbers(&format!("{name}: "), part, step));
    }

    fn add_numbers(&mut self, prefix: &str, line: &Line, step: usize) {
        self.estimated |= line.scalars().any(|(name, _)| name == "estimated");
        let mut field = |name: &str, value| set_named(&mut self.fields, format!("{prefix}{name}"), step, value);
        for (name, value) in line.scalars().filter(|(name, _)| !NOT_DRAWN.contains(name)) {
            field(&name.replace('_', " "), value.number());
        }
        let [key_name, count_name] = line.headings;
        if let Some(counts) = line.histogram() {
            let total: f64 = counts.iter().map(|&(_, count)| count as f64).sum();
            let sum: f64 = counts.iter().map(|&(number, count)| number as f64 * count as f64).sum();
            field(&format!("highest {key_name}"), counts.last().map(|last| last.0 as f64));
            field(&format!("mean {key_name}"), Some(sum / total));
            field(count_name, Some(total));
        }
        // Among several results, a panel for each motif would bury the others.
        let list =
            line.fields.iter().find_map(|(_, value)| if let Value::List(items) = value { Some(items) } else { None });
        for (item, id) in list.filter(|_| prefix.is_empty()).into_iter().flatten().zip(1..) {
            set_named(&mut self.items, format!("{key_name} {id}"), step, item.number());
        }
        if self.leading.as_ref().is_none_or(|leading| leading == prefix) {
            self.follow_leaders(prefix, line, step);
        }
    }

    fn follow_leaders(&mut self, prefix: &str, line: &Line, step: usize) {
        let Some((highest, values)) = line.highest(LEADERS).zip(line.values.as_ref()) else { return };
        (self.leading, self.value_name) = (Some(prefix.into()), line.value_name);
        if self.leaders.len() > MOST_FOLLOWED {
            let kept = self.longest_leading(MOST_FOLLOWED / 2);
            self.leaders.retain(|vertex, _| kept.contains(vertex));
        }
        for (vertex, _) in highest {
            let Value::Vertex(vertex) = vertex else { continue };
            self.leaders.entry(vertex).or_default().0 += 1;
        }
        values.map(|row| {
            if let [Value::Vertex(vertex), Value::Real(value)] = *row
                && let Some((_, values)) = self.leaders.get_mut(&vertex)
            {
                set(values, step, value);
            }
        });
    }

    fn longest_leading(&self, count: usize) -> Vec<Vertex> {
        let mut vertices = Vec::from_iter(self.leaders.keys().copied());
        vertices.sort_by_key(|vertex| (std::cmp::Reverse(self.leaders[vertex].0), *vertex));
        vertices.truncate(count);
        vertices
    }

    pub(super) fn picture(mut self, labels: &Labels) -> Picture {
        let line = |vertex| plot::Line { name: labels.vertex_text(vertex), values: self.leaders[&vertex].1.clone() };
        let leaders =
            Panel { y: self.value_name.into(), lines: self.longest_leading(LEADERS).into_iter().map(line).collect() };
        self.items.retain(|(_, values)| values.iter().flatten().any(|&value| value != 0.0));
        let panel = |(y, values)| Panel { y, lines: vec![plot::Line { name: String::new(), values }] };
        let panels = Some(leaders).filter(|panel| !panel.lines.is_empty()).into_iter();
        let dated = self.has_times && labels.time_unit().is_some();
        let x = match (self.has_times, dated) {
            (_, true) => "end of the window, UTC",
            (true, _) => "end of the window",
            _ => "batch",
        };
        let chart = Chart::Series {
            x: x.into(),
            steps: self.steps,
            dated,
            decimals: if self.has_times { labels.time_decimals() } else { 0 },
            panels: panels.chain(self.fields.into_iter().chain(self.items).map(panel)).collect(),
        };
        (if self.estimated { ", estimated" } else { "" }.into(), chart)
    }
}
