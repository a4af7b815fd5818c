//! The parts of a count that `hypertide.distributed` hands to the workers of a cluster.

use hypertide::frontend::OptionKind::{Shard, U32, U64};
use hypertide::frontend::{Description, Job, OptionSpec, Value};
use hypertide::{Analysis, Cpu, Hypergraph, Monitor, Motifs, Result, Significance};

pub(crate) const PART: Description = Description {
    name: "motif_part",
    about: "One term of a sum that is six times the counts of the h-motifs, or the counts of one random hypergraph",
    examples: "",
    needs: &[],
    options: &[
        OptionSpec::new("shard", "I/N", Shard, "The index of the term, and the number of terms"),
        OptionSpec::new("index", "I", U32(0), "The index of the random hypergraph"),
        OptionSpec::new("seed", "S", U64, "The seed of the significance that it belongs to"),
    ],
    bind: |given| {
        let part = given
            .get("shard")
            .map_or_else(|| Part::Sample(given.required("index"), given.required("seed")), Part::Term);
        Job::on_cpu(part, |counts, report| {
            report.field("counts", Value::list(*counts));
            report.field("total", counts.iter().sum::<i128>());
        })
    },
};

#[derive(Clone)]
enum Part {
    Term((u32, u32)),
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
