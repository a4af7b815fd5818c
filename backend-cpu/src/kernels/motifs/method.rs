//! The methods of counting closed triples, for tests to force.

/// How closed triples are counted. Users always get `Auto`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum MotifMethod {
    /// The cheapest for each set, by estimate.
    #[default]
    Auto,
    /// From the degrees of subsets, for every set that is small enough.
    Moments,
    /// By bit rows over each set's neighbours.
    Rows,
    /// By histograms of each set's neighbours, for every set that is small enough.
    Histograms,
    /// By visiting the pairs of neighbours that meet.
    Pairs,
    /// As `Auto`, but repaired on the graph of shared subsets wherever that fits.
    Graph,
    /// From the pairs of sets that share two vertices or more.
    Thick,
}
