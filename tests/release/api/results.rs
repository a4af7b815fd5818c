//! The results of the analyses.

use std::collections::BTreeMap;
use std::fmt::Debug;

use hypertide::{
    GraphData, Hyperedge, HyperedgeMotifCounts, HypergraphData, Key, LabelShares, LineGraph, MotifCounts,
    MotifSignificance, Partition, PerVertex, Ranking, Reach, TemporalCounts, TriadCounts, TriangleCounts, TrussPins,
    Trussness, VertexSet,
};

use super::Plain;

implements!(HyperedgeMotifCounts: Plain, Clone, Debug);

fn hyperedge_motif_counts() {
    let _: fn(&HyperedgeMotifCounts, Hyperedge) -> Option<&[u64; 26]> = HyperedgeMotifCounts::get;

    fn iter(it: &HyperedgeMotifCounts) -> impl Iterator<Item = (Hyperedge, &[u64; 26])> {
        HyperedgeMotifCounts::iter(it)
    }
}

implements!(LabelShares: Plain, Clone, Debug);

fn label_shares() {
    let _: fn(&LabelShares) -> &[u32] = LabelShares::labels;
    let _: fn(&LabelShares, u32) -> Option<&[f64]> = LabelShares::get;
    let _: fn(&LabelShares) -> usize = LabelShares::iterations;

    fn iter(it: &LabelShares) -> impl Iterator<Item = (u32, &[f64])> + Clone {
        LabelShares::iter(it)
    }
}

implements!(LineGraph: Plain, Clone, Debug, PartialEq);

fn line_graph_fields(it: LineGraph) {
    let _: Vec<Hyperedge> = it.hyperedges;
    let _: GraphData = it.graph;
}

implements!(MotifCounts: Plain, Clone, Debug, PartialEq, Eq);

fn motif_counts() {
    let _: fn(&MotifCounts) -> &[u128; 26] = MotifCounts::counts;
    let _: fn(&MotifCounts) -> u128 = MotifCounts::total;
    let _: fn(usize) -> Option<[bool; 7]> = MotifCounts::regions;
}

implements!(MotifSignificance: Plain, Clone, Debug, PartialEq);

fn motif_significance() {
    let _: fn(&MotifSignificance) -> &MotifCounts = MotifSignificance::counts;
    let _: fn(&MotifSignificance) -> [f64; 26] = MotifSignificance::expected;
    let _: fn(&MotifSignificance) -> [f64; 26] = MotifSignificance::significance;
    let _: fn(&MotifSignificance) -> [f64; 26] = MotifSignificance::profile;
}

implements!(Partition: Plain, Clone, Debug);

fn partition() {
    let _: fn(&Partition) -> usize = Partition::count;
    let _: fn(&Partition) -> usize = Partition::largest;
    let _: fn(&Partition, u32) -> Option<usize> = Partition::size_of;
    let _: fn(&Partition, u32, u32) -> bool = Partition::connected;
    let _: fn(&Partition, u32) -> Option<u32> = Partition::get;

    fn iter(it: &Partition) -> impl Iterator<Item = (u32, u32)> + Clone {
        Partition::iter(it)
    }
}

implements!(PerVertex<u32>: Plain, Clone, Debug);
implements!(PerVertex<f64>: Plain, Clone, Debug);
implements!(PerVertex<bool>: Plain, Clone, Debug);

fn per_vertex_in_order<T: Copy + Default + PartialOrd>() {
    let _: fn(&PerVertex<T>) -> Option<T> = PerVertex::max;
}

fn per_vertex<T: Copy + Default>() {
    let _: fn(&PerVertex<T>, u32) -> Option<T> = PerVertex::get;
    let _: fn(&PerVertex<T>) -> usize = PerVertex::len;
    let _: fn(&PerVertex<T>) -> bool = PerVertex::is_empty;

    fn iter<T: Copy + Default>(it: &PerVertex<T>) -> impl Iterator<Item = (u32, T)> + Clone {
        PerVertex::iter(it)
    }
}

implements!(Ranking: Plain, Clone, Debug);

fn ranking() {
    let _: fn(&Ranking, u32) -> Option<f64> = Ranking::get;
    let _: fn(&Ranking) -> usize = Ranking::iterations;

    fn iter(it: &Ranking) -> impl Iterator<Item = (u32, f64)> + Clone {
        Ranking::iter(it)
    }
}

implements!(Reach<u32>: Plain, Clone, Debug);
implements!(Reach<f64>: Plain, Clone, Debug);

fn reach<T: Copy + Default + PartialOrd>() {
    let _: fn(&Reach<T>, u32) -> Option<T> = Reach::get;
    let _: fn(&Reach<T>) -> usize = Reach::reached;
    let _: fn(&Reach<T>) -> T = Reach::farthest;

    fn iter<T: Copy + Default + PartialOrd>(it: &Reach<T>) -> impl Iterator<Item = (u32, T)> + Clone {
        Reach::iter(it)
    }
}

implements!(TemporalCounts: Plain, Clone, Debug, PartialEq, Eq);

fn temporal_counts() {
    let _: fn(&TemporalCounts) -> &[u128; 96] = TemporalCounts::counts;
    let _: fn(&TemporalCounts) -> u128 = TemporalCounts::total;
    let _: fn(usize) -> Option<[bool; 7]> = TemporalCounts::regions;
}

implements!(TriadCounts: Plain, Clone, Debug, PartialEq, Eq);

fn triad_counts() {
    let _: fn(&TriadCounts) -> u128 = TriadCounts::type1;
    let _: fn(&TriadCounts) -> u128 = TriadCounts::type2;
    let _: fn(&TriadCounts) -> u128 = TriadCounts::type3;
    let _: fn(&TriadCounts) -> u128 = TriadCounts::closed;
    let _: fn(&TriadCounts) -> u128 = TriadCounts::open;
}

implements!(TriangleCounts: Plain, Clone, Debug);

fn triangle_counts() {
    let _: fn(&TriangleCounts) -> u128 = TriangleCounts::total;
    let _: fn(&TriangleCounts, u32) -> Option<u64> = TriangleCounts::get;

    fn iter(it: &TriangleCounts) -> impl Iterator<Item = (u32, u64)> + Clone {
        TriangleCounts::iter(it)
    }
}

implements!(TrussPins: Plain, Clone, Debug);

fn truss_pins() {
    let _: fn(&TrussPins) -> usize = TrussPins::pin_count;
    let _: fn(&TrussPins) -> usize = TrussPins::hyperedge_count;
    let _: fn(&TrussPins) -> usize = TrussPins::vertex_count;
    let _: fn(&TrussPins, Hyperedge, u32) -> bool = TrussPins::contains;
    let _: fn(&TrussPins) -> &[(Hyperedge, u32)] = TrussPins::entered;
    let _: fn(&TrussPins) -> &[(Hyperedge, u32)] = TrussPins::left;
    let _: fn(&TrussPins, Hyperedge) -> Option<Key> = TrussPins::key;
    let _: fn(&TrussPins, u32) -> TrussPins = TrussPins::around;
    let _: fn(&TrussPins) -> HypergraphData = TrussPins::to_data;

    fn pins(it: &TrussPins) -> impl Iterator<Item = (Hyperedge, u32)> {
        TrussPins::pins(it)
    }
}

implements!(Trussness: Plain, Clone, Debug);

fn trussness() {
    let _: fn(&Trussness, Hyperedge, u32) -> Option<u64> = Trussness::pin;
    let _: fn(&Trussness, Hyperedge, u32, u32) -> Option<u64> = Trussness::pair;
    let _: fn(&Trussness, u32) -> Option<u64> = Trussness::vertex;
    let _: fn(&Trussness, Hyperedge) -> Option<u64> = Trussness::hyperedge;
    let _: fn(&Trussness) -> Option<u64> = Trussness::max;
    let _: fn(&Trussness) -> &BTreeMap<u64, usize> = Trussness::histogram;
    let _: fn(&Trussness, u64) -> TrussPins = Trussness::truss;

    fn pins(it: &Trussness) -> impl Iterator<Item = (Hyperedge, u32, u64)> {
        Trussness::pins(it)
    }
}

implements!(VertexSet: Plain, Clone, Debug);

fn vertex_set() {
    let _: fn(&VertexSet) -> usize = VertexSet::size;
    let _: fn(&VertexSet, u32) -> bool = VertexSet::contains;
    let _: fn(&VertexSet) -> &PerVertex<bool> = VertexSet::membership;

    fn iter(it: &VertexSet) -> impl Iterator<Item = u32> + Clone {
        VertexSet::iter(it)
    }
}
