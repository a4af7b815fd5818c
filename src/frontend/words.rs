//! The words by which users choose among a few things.

use crate::{NullModel, Storage, Strategy};

/// The word for each strategy.
pub const STRATEGIES: &[(&str, Strategy)] =
    &[("auto", Strategy::Auto), ("incremental", Strategy::Incremental), ("recompute", Strategy::Recompute)];

/// The word for each store of a graph.
pub const STORAGES: &[(&str, Storage)] =
    &[("dcsr", Storage::Dcsr), ("blocks", Storage::Blocks), ("hashed", Storage::Hashed), ("levels", Storage::Levels)];

/// The word for each null model.
pub const NULL_MODELS: &[(&str, NullModel)] = &[("chung-lu", NullModel::ChungLu), ("shuffle", NullModel::Shuffle)];

/// What a word stands for in such a list. The error names the `option` and the words that it takes.
pub fn meaning<T: Copy>(option: &str, word: &str, words: &[(&str, T)]) -> Result<T, String> {
    let unknown = || {
        format!("{option} must be '{}', not '{word}'", Vec::from_iter(words.iter().map(|known| known.0)).join("' or '"))
    };
    words.iter().find(|known| known.0 == word).map(|known| known.1).ok_or_else(unknown)
}
