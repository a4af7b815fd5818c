//! From what a step changes to a batch.

use hypertide_core::{Batch, EdgeBatch, Event, Vertex};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::slider::Slide;

pub(super) fn hyperedge_batch(slide: &Slide) -> Batch {
    let mut batch = Batch::new();
    let key = |event: &Event| event.key.expect("given on entry");
    slide.left.iter().for_each(|(_, event)| batch.delete_hyperedge(key(event)));
    for (_, event) in &slide.entered {
        let insertion = batch.add_pins(key(event), event.members.iter().copied()).time(event.time);
        if event.weight != 1.0 {
            insertion.weight(event.weight);
        }
    }
    slide.gone.iter().for_each(|&vertex| batch.delete_vertex(vertex));
    batch
}

/// Events of one edge that entered one after another with the same weight.
struct Run {
    /// The number of the first, and how many are still inside.
    first: u64,
    count: usize,
    weight: f64,
}

/// The events of each edge in a window. An edge has the weight of its last run.
pub(super) struct Edges {
    directed: bool,
    runs: FxHashMap<[Vertex; 2], SmallVec<[Run; 1]>>,
}

impl Edges {
    pub(super) fn new(directed: bool) -> Self {
        Self { directed, runs: FxHashMap::default() }
    }

    fn ends(&self, event: &Event) -> [Vertex; 2] {
        let [from, to] = [event.members[0], event.members[1]];
        if self.directed || from < to { [from, to] } else { [to, from] }
    }

    pub(super) fn batch(&mut self, slide: &Slide) -> EdgeBatch {
        let mut batch = EdgeBatch::new();
        for (number, event) in &slide.entered {
            let [from, to] = self.ends(event);
            let runs = self.runs.entry([from, to]).or_default();
            match runs.last_mut() {
                Some(last) if last.weight == event.weight => {
                    last.count += 1;
                    continue;
                }
                None if event.weight == 1.0 => batch.insert(from, to),
                _ => batch.insert_weighted(from, to, event.weight),
            }
            runs.push(Run { first: *number, count: 1, weight: event.weight });
        }
        for (number, event) in &slide.left {
            let [from, to] = self.ends(event);
            let runs = self.runs.get_mut(&[from, to]).expect("it has entered");
            let at = runs.partition_point(|run| run.first <= *number) - 1;
            runs[at].count -= 1;
            if runs[at].count > 0 {
                continue;
            }
            runs.remove(at);
            match runs.last() {
                // An event that lasts has outlived a later one.
                Some(last) if at == runs.len() && from != to => batch.insert_weighted(from, to, last.weight),
                Some(_) => {}
                None => {
                    self.runs.remove(&[from, to]);
                    if from != to {
                        batch.delete(from, to);
                    }
                }
            }
        }
        slide.gone.iter().for_each(|&vertex| batch.delete_vertex(vertex));
        batch
    }
}
