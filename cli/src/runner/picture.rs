//! What `--plot` draws for a result that brings no picture of its own.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use hypertide::frontend::{Picture, Value};
use hypertide::io::Labels;
use hypertide::io::plot::Chart;

use super::line::{FRAME, Line, text, whole};

/// The most bars for vertices or labels.
const MOST_BARS: usize = 20;

/// The picture of a single batch.
pub(super) fn of(line: &mut Line, labels: &Labels) -> Picture {
    let bars = |[y, x]: [&str; 2], bars| Chart::Bars { x: x.into(), y: y.into(), bars };
    let histogram = |[x, y]: [&str; 2], counts| Chart::Histogram { x: x.into(), y: y.into(), counts };
    if let Some(picture) = line.picture.take() {
        return picture;
    }
    if let Some(counts) = line.histogram() {
        return (String::new(), histogram(line.headings, counts));
    }
    if let Some(highest) = line.highest(MOST_BARS) {
        let highest = highest.into_iter().map(|(vertex, score)| (text(&vertex, labels), score));
        return (": the highest vertices".into(), bars(["vertex", line.value_name], highest.collect()));
    }
    let Some(values) = &line.values else {
        let own = line.scalars().filter(|(name, _)| !FRAME.contains(name));
        let numbers = own.filter_map(|(name, value)| Some((name.into(), value.number()?)));
        return (
            String::new(),
            bars(if line.headings[0] == "key" { ["field", "count"] } else { line.headings }, numbers.collect()),
        );
    };
    let names = [line.value_name, "vertices"];
    if let Some(levels) = values.map(|row| whole(&row[1])).into_iter().collect::<Option<Vec<u64>>>() {
        return (String::new(), histogram(names, counted(levels)));
    }
    let mut classes = counted(values.map(|row| class(&row[1], labels)));
    classes.sort_by_key(|&(_, count)| Reverse(count));
    let remark = if classes.len() > MOST_BARS {
        format!(": the {MOST_BARS} largest of {}", classes.len())
    } else {
        String::new()
    };
    (remark, bars(names, classes.into_iter().take(MOST_BARS).map(|(class, count)| (class, count as f64)).collect()))
}

fn counted<T: Ord>(items: Vec<T>) -> Vec<(T, u64)> {
    let mut counts = BTreeMap::new();
    items.into_iter().for_each(|item| *counts.entry(item).or_default() += 1);
    counts.into_iter().collect()
}

/// The class that a value puts its vertex in. Of shares of labels, it is the label with the largest.
fn class(value: &Value, labels: &Labels) -> String {
    let Value::Map(shares) = value else { return text(value, labels) };
    let share = |entry: &(Value, Value)| entry.1.number().unwrap_or(0.0);
    shares.iter().min_by(|a, b| share(b).total_cmp(&share(a))).map(|(label, _)| text(label, labels)).unwrap_or_default()
}
