//! The instances of a motif, plain or temporal: all in turn, or a uniform sample. `README.md` has the method.

mod index;
mod listing;
mod overlaps;
mod pair;
mod plans;
mod points;
mod sampling;
mod wedges;

use hypertide_core::backend::{
    Among, InstanceKernels, InstanceQuery, Listing, MotifKernels, Shard, TemporalKernels, Triple,
};
use hypertide_core::{Lists, Monitor, Result};

use self::index::Index;
use self::listing::Search;
use super::motifs;
use crate::Cpu;
use crate::stores::Incidence;

impl InstanceKernels for Cpu {
    fn motifs_around(&self, store: &Incidence, vertex: u32, monitor: &Monitor) -> Result<[u128; 26]> {
        motifs::around(self, store, vertex, monitor)
    }

    fn candidate_motifs(&self, store: &Incidence, sets: &Lists, monitor: &Monitor) -> Result<Vec<[u64; 26]>> {
        motifs::candidates(self, store, sets, monitor)
    }

    fn list_instances(&self, store: &Incidence, query: &InstanceQuery, monitor: &Monitor) -> Result<Box<dyn Listing>> {
        let mut search = Search::new(Index::new(store, query));
        // To search all in vain can take far longer than to count, so a search that starts badly asks the count.
        if !search.finds_within(16 * store.pins as u64, monitor)? && self.instance_count(store, query, monitor)? == 0 {
            search.give_up();
        }
        Ok(Box::new(search))
    }

    fn sample_instances(
        &self,
        store: &Incidence,
        query: &InstanceQuery,
        count: usize,
        seed: u64,
        monitor: &Monitor,
    ) -> Result<Vec<Triple>> {
        let index = Index::new(store, query);
        let triples = sampling::sample(&index, count, seed, || self.instance_count(store, query, monitor), monitor)?;
        Ok(triples.into_iter().map(|triple| index.in_query(triple)).collect())
    }
}

impl Cpu {
    fn instance_count(&self, store: &Incidence, query: &InstanceQuery, monitor: &Monitor) -> Result<u128> {
        Ok(match (&query.among, query.around) {
            (Among::Events(events), _) => self.count_temporal(store, events, monitor)?[query.motif],
            (Among::Sets(_), Some(vertex)) => self.motifs_around(store, vertex, monitor)?[query.motif],
            (Among::Sets(_), None) => self.count_motifs(store, Shard::WHOLE, monitor)?.counts()[query.motif],
        })
    }
}
