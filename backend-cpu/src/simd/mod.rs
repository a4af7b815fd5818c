//! Vector instructions, chosen at run time.
//!
//! Three primitives have vector code: rows of [`bits`], [`lanes`] of integers, and the [`intersect`]ion of lists.
//! Before a level is first used, [`check`] compares its primitives with the portable ones. The comparison of [`cells`]
//! needs no level.
#![allow(unsafe_code)]

mod bits;
mod cells;
mod check;
mod intersect;
mod lanes;

use std::sync::LazyLock;

pub(crate) use bits::{BitBuffer, BitKernel, Bits, Doubled, ones};
pub(crate) use cells::equal_cells;
pub(crate) use lanes::{Lanes, MAX_LANES, Portable};

/// A set of vector instructions that this processor has. Holding one is the proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Level(Kind);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Portable,
    /// Portable code at the widths of `Avx512`, so that tests run every kernel at those widths on any processor. It is
    /// slow, and never the default.
    Portable512,
    /// This level has AVX2, BMI1, BMI2, LZCNT and POPCNT.
    #[cfg(target_arch = "x86_64")]
    Avx2,
    /// This level has AVX-512 F, BW, DQ, VL and VPOPCNTDQ, on top of all that `Avx2` has.
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Level {
    /// Returns the portable levels, and then the vector levels that this processor has, narrowest first.
    pub(crate) fn available() -> Vec<Self> {
        [&[Self(Kind::Portable), Self(Kind::Portable512)], &VECTOR_LEVELS[..]].concat()
    }
}

/// The vector levels that this processor has and that have passed their check, narrowest first.
static VECTOR_LEVELS: LazyLock<Vec<Level>> = LazyLock::new(|| check::verified(detected(), check::Answers::of));

/// Returns the vector levels whose instructions the processor reports, narrowest first.
fn detected() -> Vec<Level> {
    #[cfg(target_arch = "x86_64")]
    {
        macro_rules! has {
    ($($feature:tt),*) => { $(std::arch::is_x86_feature_detected!($feature))&&* };
}
        if has!("avx2", "bmi1", "bmi2", "lzcnt", "popcnt") {
            let has_avx512 = has!("avx512f", "avx512bw", "avx512dq", "avx512vl", "avx512vpopcntdq");
            return [Level(Kind::Avx2)].into_iter().chain(has_avx512.then_some(Level(Kind::Avx512))).collect();
        }
    }
    Vec::new()
}

/// The default is the widest level that this processor has and that has passed its check.
impl Default for Level {
    fn default() -> Self {
        VECTOR_LEVELS.last().copied().unwrap_or(Self(Kind::Portable))
    }
}
