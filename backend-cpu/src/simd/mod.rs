//! Vector instructions, chosen at run time.
#![allow(unsafe_code)]

mod bits;
mod intersect;
mod lanes;

pub(crate) use bits::{BitBuffer, BitKernel, Bits, Doubled};
pub(crate) use lanes::{Lanes, MAX_LANES, Portable};

/// A set of vector instructions that this processor has. Holding one is the proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Level(Kind);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Portable,
    /// With BMI1, BMI2, LZCNT and POPCNT.
    #[cfg(target_arch = "x86_64")]
    Avx2,
    /// F, BW, DQ, VL and VPOPCNTDQ, on top of all that `Avx2` has.
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Level {
    /// The levels that this processor has, narrowest first.
    pub(crate) fn available() -> Vec<Self> {
        #[cfg_attr(not(target_arch = "x86_64"), expect(unused_mut))]
        let mut levels = vec![Self(Kind::Portable)];
        #[cfg(target_arch = "x86_64")]
        {
            macro_rules! has {
                ($($feature:tt),*) => { $(std::arch::is_x86_feature_detected!($feature))&&* };
            }
            if has!("avx2", "bmi1", "bmi2", "lzcnt", "popcnt") {
                levels.push(Self(Kind::Avx2));
                if has!("avx512f", "avx512bw", "avx512dq", "avx512vl", "avx512vpopcntdq") {
                    levels.push(Self(Kind::Avx512));
                }
            }
        }
        levels
    }
}

/// The widest level that this processor has.
impl Default for Level {
    fn default() -> Self {
        Self::available().pop().unwrap_or(Self(Kind::Portable))
    }
}
