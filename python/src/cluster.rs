//! The parts of a count that `hypertide.distributed` hands to the workers of a cluster.

use hypertide::frontend::{Description, Job, OptionKind, OptionSpec, Report, Value};
use hypertide::{Analysis, Cpu, Hypergraph, Monitor, Motifs, Result, Significance};

pub(crate) const PARTS: &[Description] = &[
    Description {
        name: "motif_term",
        about: "One term of a sum that is six times the counts of the h-motifs",
        examples: "",
        needs: &[],
        options: &[OptionSpec::new("shard", "", OptionKind::Shard, "")],
        bind: |given| Job::on_cpu(Part::Term(given.required("shard")), describe),
    },
    Description {
        name: "motif_sample",
        about: "The counts of the h-motifs in one of the random hypergraphs of a significance",
        examples: "",
        needs: &[],
        options: &[
            OptionSpec::new("index", "", OptionKind::U32(0), ""),
            OptionSpec::new("seed", "", OptionKind::U64, ""),
        ],
        bind: |given| Job::on_cpu(Part::Sample(given.required("index"), given.get("seed").unwrap_or(0)), describe),
    },
];

#[derive(Clone)]
enum Part {
    /// The index of the term, and the number of terms.
    Term((u32, u32)),
    /// The index of the random hypergraph, and the seed of the significance.
    Sample(u32, u64),
}

impl Analysis<Hypergraph<Cpu>> for Part {
    type Output = [i128; 26];

    fn compute(&self, store: &Hypergraph<Cpu>, monitor: &Monitor) -> Result<[i128; 26]> {
        match *self {
            Self::Term((index, count)) => Motifs::new().shard(index, count).term(store, monitor),
            Self::Sample(index, seed) => {
                Ok(Significance::new(1).seed(seed).sample(store, index, monitor)?.counts().map(u128::cast_signed))
            }
        }
    }
}

fn describe(counts: &[i128; 26], report: &mut Report<'_>) {
    report.field("counts", Value::list(*counts));
    report.field("total", counts.iter().sum::<i128>());
}
