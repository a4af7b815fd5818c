//! The methods of counting closed triples, for tests to force.

/// How closed triples are counted. Users always get `Auto`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum MotifMethod {
    /// Each set gets the method that is estimated to be cheapest.
    #[default]
    Auto,
    /// Triples are counted from the degrees of subsets, for every set that is small enough.
    Moments,
    /// Triples are counted by bit rows over each set's neighbours.
    Rows,
    /// Triples are counted by histograms of each set's neighbours, for every set that is small enough.
    Histograms,
    /// Triples are counted by visiting the pairs of neighbours that meet.
    Pairs,
    /// Triples are counted as in `Auto`, but repaired on the graph of shared subsets wherever that fits.
    Graph,
    /// Triples are counted from the pairs of sets that share two vertices or more.
    Thick,
}
