//! Wrapping arithmetic on vectors of integers. The compiler does not find these instructions by itself in loops that
//! carry several vectors.

use std::array::from_fn;
use std::fmt::Debug;

use super::Level;

/// The operations on one type of vector. A value of the implementing type is the proof that the processor has them.
pub(crate) trait Lanes: Copy {
    /// The type of a vector. Its default has zero in every lane.
    type Vector: Copy + Debug + Default;
    /// The number of lanes, which is at most [`MAX_LANES`].
    const LEN: usize;

    /// Returns the value, wrapped, in every lane.
    fn splat(self, value: i64) -> Self::Vector;
    /// Returns the first `LEN` of these values.
    fn load(self, values: &[u32; MAX_LANES]) -> Self::Vector;
    fn get(self, vector: &Self::Vector, lane: usize) -> u128;
    fn add(self, one: Self::Vector, other: Self::Vector) -> Self::Vector;
    fn sub(self, one: Self::Vector, other: Self::Vector) -> Self::Vector;
    fn mul(self, one: Self::Vector, other: Self::Vector) -> Self::Vector;
    /// Returns `value` in the lanes where the other two are equal, and zero elsewhere.
    fn where_equal(self, one: Self::Vector, other: Self::Vector, value: Self::Vector) -> Self::Vector;
    /// Returns a bit for each lane whose top bit is set in `after` and not in `before`.
    fn turned_negative(self, before: Self::Vector, after: Self::Vector) -> u32;
}

pub(crate) const MAX_LANES: usize = 8;

/// Vectors of 256 bits as plain arrays, with lanes of `BITS` bits.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Portable<const BITS: u32>;

macro_rules! portable {
    ($($integer:ty),*) => {$(
        impl Lanes for Portable<{ <$integer>::BITS }> {
            type Vector = [$integer; 256 / <$integer>::BITS as usize];
            const LEN: usize = 256 / <$integer>::BITS as usize;

            #[inline(always)]
            fn splat(self, value: i64) -> Self::Vector {
                from_fn(|_| value as $integer)
            }

            #[inline(always)]
            fn load(self, values: &[u32; MAX_LANES]) -> Self::Vector {
                from_fn(|lane| values[lane].into())
            }

            #[inline(always)]
            fn get(self, vector: &Self::Vector, lane: usize) -> u128 {
                vector[lane].into()
            }

            #[inline(always)]
            fn add(self, one: Self::Vector, other: Self::Vector) -> Self::Vector {
                from_fn(|lane| one[lane].wrapping_add(other[lane]))
            }

            #[inline(always)]
            fn sub(self, one: Self::Vector, other: Self::Vector) -> Self::Vector {
                from_fn(|lane| one[lane].wrapping_sub(other[lane]))
            }

            #[inline(always)]
            fn mul(self, one: Self::Vector, other: Self::Vector) -> Self::Vector {
                from_fn(|lane| one[lane].wrapping_mul(other[lane]))
            }

            #[inline(always)]
            fn where_equal(self, one: Self::Vector, other: Self::Vector, value: Self::Vector) -> Self::Vector {
                from_fn(|lane| std::hint::select_unpredictable(one[lane] == other[lane], value[lane], 0))
            }

            #[inline(always)]
            fn turned_negative(self, before: Self::Vector, after: Self::Vector) -> u32 {
                let turned = |lane: usize| ((after[lane] & !before[lane]) >> (<$integer>::BITS - 1)) as u32;
                (0..Self::LEN).fold(0, |bits, lane| bits | turned(lane) << lane)
            }
        }
    )*};
}
portable!(u32, u64, u128);

impl Level {
    /// Returns eight lanes of 32 bits in vector instructions, if this level has them. They are fast only inside
    /// [`Level::run`].
    #[inline(always)]
    pub(crate) fn lanes(self) -> Option<impl Lanes<Vector = [u32; 8]>> {
        #[cfg(target_arch = "x86_64")]
        return matches!(self.0, super::Kind::Avx2 | super::Kind::Avx512).then_some(x86::Avx2);
        #[cfg(not(target_arch = "x86_64"))]
        None::<Portable<32>>
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use super::{Lanes, MAX_LANES};

    #[derive(Clone, Copy, Debug)]
    pub(super) struct Avx2;

    /// Defines a method as one expression of intrinsics on its vectors.
    macro_rules! intrinsic {
        (fn $name:ident($($vector:ident),* $(; $scalar:ident)?) = $body:expr) => {
            #[inline(always)]
            fn $name(self, $($vector: [u32; 8]),* $($scalar: i64)?) -> [u32; 8] {
                // SAFETY: `Level::lanes` makes an `Avx2` only where the processor has AVX2, and any 256 bits are valid
                // as either type.
                unsafe {
                    $(let $vector = transmute::<[u32; 8], __m256i>($vector);)*
                    transmute::<__m256i, [u32; 8]>($body)
                }
            }
        };
    }

    impl Lanes for Avx2 {
        type Vector = [u32; 8];
        const LEN: usize = 8;

        intrinsic!(fn splat(; value) = _mm256_set1_epi32(value as i32));
        intrinsic!(fn add(one, other) = _mm256_add_epi32(one, other));
        intrinsic!(fn sub(one, other) = _mm256_sub_epi32(one, other));
        intrinsic!(fn mul(one, other) = _mm256_mullo_epi32(one, other));
        intrinsic!(fn where_equal(one, other, value) = _mm256_and_si256(_mm256_cmpeq_epi32(one, other), value));

        #[inline(always)]
        fn load(self, values: &[u32; MAX_LANES]) -> [u32; 8] {
            *values
        }

        #[inline(always)]
        fn turned_negative(self, before: [u32; 8], after: [u32; 8]) -> u32 {
            // SAFETY: as for the other intrinsics.
            unsafe {
                let (before, after) = (transmute::<[u32; 8], __m256>(before), transmute::<[u32; 8], __m256>(after));
                _mm256_movemask_ps(_mm256_andnot_ps(before, after)) as u32
            }
        }

        #[inline(always)]
        fn get(self, vector: &[u32; 8], lane: usize) -> u128 {
            vector[lane].into()
        }
    }
}
