//! The h-motif counts of candidates, which the command `motifs` gives under `--candidates`.
#![cfg(feature = "frontend")]

use std::sync::Arc;

use super::counts;
use crate::frontend::{Job, Report, Value, columns};
use crate::io::Labels;
use crate::{CandidateCounts, CandidateMotifs, Cpu, Hypergraph, Lists, MotifCounts};

/// A vertex that is not there is worth a warning only if no batch can bring it.
pub(super) fn job(sets: Lists, has_batches: bool) -> Job {
    let (analysis, sets) = (CandidateMotifs::new(sets.iter().map(|set| set.iter().copied())), Arc::new(sets));
    Job::on_cpu::<Hypergraph<Cpu>, _>(analysis, move |found, report| {
        describe(found, Arc::clone(&sets), report);
        if let (&[first, ..], false) = (found.with_new_vertices(), has_batches) {
            report.notes.push(format!(
                "unknown vertices, which count as new ones, are in {} of the {} candidates, first in number {}",
                found.with_new_vertices().len(),
                sets.len(),
                first + 1
            ));
        }
    })
}

fn describe<'a>(found: &'a CandidateCounts, sets: Arc<Lists>, report: &mut Report<'a>) {
    let rows = found.rows();
    report.field("candidates", Value::Rows(rows.into()));
    report.text = Some(Box::new(move |labels: &Labels| {
        let headings = ["candidate".into(), "total".into()].into_iter().chain((1..=26).map(|id| format!("m{id}")));
        let row = |(set, counts): (&[u32], &[u64; 26])| {
            let members = Vec::from_iter(set.iter().map(|&vertex| labels.vertex_in_updates(vertex))).join(",");
            let cells = [members, counts.iter().sum::<u64>().to_string()];
            Vec::from_iter(cells.into_iter().chain(counts.iter().map(u64::to_string)))
        };
        columns(&Vec::from_iter([headings.collect()].into_iter().chain(sets.iter().zip(rows).map(row))), 1)
    }));
    report.picture = Some(Box::new(move |_| {
        let mean = |motif: usize| rows.iter().map(|row| row[motif] as f64).sum::<f64>() / rows.len().max(1) as f64;
        let bars = (0..26).map(|motif| [mean(motif); 3]);
        (": candidates".into(), counts::chart("mean triples of a candidate", bars, MotifCounts::regions))
    }));
}
