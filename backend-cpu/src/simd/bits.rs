//! Rows of bits, as wide as the processor's vectors.

use std::ops::{BitAnd, BitOr, BitXor};

use super::{Kind, Level};
use crate::memory::zeros;

/// A row of `64 * WORDS` bits. Only [`Level::with_bits`] names the vector types, so a value of one
/// proves that the processor has its instructions.
///
/// # Safety
/// The type is `WORDS` words of `u64` with no other invariant, aligned to at most 64 bytes.
pub(crate) unsafe trait Bits:
    Copy + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self>
{
    const WORDS: usize;
    const LEN: usize = 64 * Self::WORDS;

    fn zero() -> Self;

    /// Returns the bits from `first` on, which is at most `LEN`.
    fn starting_at(first: usize) -> Self;

    fn is_zero(self) -> bool;

    /// Returns the bits that `other` lacks.
    fn without(self, other: Self) -> Self;

    /// Adds the number of ones in each word of `row` to the same word here.
    fn add_ones(self, row: Self) -> Self;

    #[inline(always)]
    fn words(&self) -> &[u64] {
        // SAFETY: the trait's contract.
        unsafe { std::slice::from_raw_parts(std::ptr::from_ref(self).cast(), Self::WORDS) }
    }

    #[inline(always)]
    fn set(&mut self, bit: usize) {
        // SAFETY: the trait's contract.
        let words: &mut [u64] = unsafe { std::slice::from_raw_parts_mut(std::ptr::from_mut(self).cast(), Self::WORDS) };
        words[bit / 64 % Self::WORDS] |= 1 << (bit % 64);
    }
}

/// Returns the places of a word's set bits, ascending.
#[inline(always)]
pub(crate) fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(place)
    })
}

/// Work that is written once for every width of [`Bits`].
pub(crate) trait BitKernel {
    type Output;

    /// Does the work. It must be `#[inline(always)]`, like all that it calls on `B`, to be compiled with `B`'s
    /// instructions.
    fn run<B: Bits>(self) -> Self::Output;
}

/// Memory for rows of any width.
#[derive(Debug, Default)]
pub(crate) struct BitBuffer(Vec<u64>);

impl BitBuffer {
    /// Lends `len` rows of zeros, which the caller must leave zero again. Rows cost nothing until they are touched.
    #[inline(always)]
    pub(crate) fn rows<B: Bits>(&mut self, len: usize) -> &mut [B] {
        zeros(&mut self.0, (len + 1) * B::WORDS);
        // SAFETY: by the contract of `Bits`, any words are a row.
        let (_, rows, _) = unsafe { self.0.align_to_mut() };
        &mut rows[..len]
    }
}

impl Level {
    /// Runs work that is inlined here, and so compiled with this level's scalar instructions.
    #[inline]
    pub(crate) fn run<R>(self, work: impl FnOnce() -> R) -> R {
        match self.0 {
            // SAFETY: a level proves its instructions, and `Avx512` includes `Avx2`.
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512 | Kind::Avx2 => unsafe { x86::plainly_on_avx2(work) },
            Kind::Portable | Kind::Portable512 => work(),
        }
    }

    /// Runs a kernel on the narrowest rows that hold `bits` bits, or else on the widest.
    pub(crate) fn with_bits<K: BitKernel>(self, bits: usize, kernel: K) -> K::Output {
        match self.0 {
            // SAFETY: a level proves its instructions.
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512 if bits > 256 => unsafe { x86::on_avx512(kernel) },
            // SAFETY: as above; `Avx512` includes `Avx2`.
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512 | Kind::Avx2 => unsafe { x86::on_avx2(bits, kernel) },
            Kind::Portable512 if bits > 64 => on_portable_512(kernel),
            Kind::Portable | Kind::Portable512 => kernel.run::<u64>(),
        }
    }
}

/// Runs a kernel on rows of 512 bits without vector instructions. It stays out of its callers, which are hot.
#[cold]
#[inline(never)]
fn on_portable_512<K: BitKernel>(kernel: K) -> K::Output {
    kernel.run::<Doubled<Doubled<Doubled<u64>>>>()
}

// SAFETY: it is one word.
unsafe impl Bits for u64 {
    const WORDS: usize = 1;

    #[inline(always)]
    fn zero() -> Self {
        0
    }

    #[inline(always)]
    fn starting_at(first: usize) -> Self {
        u64::MAX.unbounded_shl(first as u32)
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        self == 0
    }

    #[inline(always)]
    fn without(self, other: Self) -> Self {
        self & !other
    }

    #[inline(always)]
    fn add_ones(self, row: Self) -> Self {
        self + row.count_ones() as Self
    }
}

/// Two rows side by side. A loop over them pays for its indices and branches half as often.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct Doubled<B>([B; 2]);

macro_rules! on_both_halves {
    ($($operator:ident $method:ident),*) => {
        $(impl<B: Bits> $operator for Doubled<B> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self([self.0[0].$method(other.0[0]), self.0[1].$method(other.0[1])])
            }
        })*
    };
}

on_both_halves!(BitAnd bitand, BitOr bitor, BitXor bitxor);

// SAFETY: it is the words of two `B`, with their alignment.
unsafe impl<B: Bits> Bits for Doubled<B> {
    const WORDS: usize = 2 * B::WORDS;

    #[inline(always)]
    fn zero() -> Self {
        Self([B::zero(); 2])
    }

    #[inline(always)]
    fn starting_at(first: usize) -> Self {
        Self([B::starting_at(first.min(B::LEN)), B::starting_at(first.saturating_sub(B::LEN))])
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        (self.0[0] | self.0[1]).is_zero()
    }

    #[inline(always)]
    fn without(self, other: Self) -> Self {
        Self([self.0[0].without(other.0[0]), self.0[1].without(other.0[1])])
    }

    #[inline(always)]
    fn add_ones(self, row: Self) -> Self {
        Self([self.0[0].add_ones(row.0[0]), self.0[1].add_ones(row.0[1])])
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use super::*;

    #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
    pub(super) fn plainly_on_avx2<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
    pub(super) fn on_avx2<K: BitKernel>(bits: usize, kernel: K) -> K::Output {
        if bits <= 64 { kernel.run::<u64>() } else { kernel.run::<Avx2>() }
    }

    #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt,avx512f,avx512bw,avx512dq,avx512vl,avx512vpopcntdq")]
    pub(super) fn on_avx512<K: BitKernel>(kernel: K) -> K::Output {
        kernel.run::<Avx512>()
    }

    /// Defines a function that returns `Self` as one expression of intrinsics.
    macro_rules! intrinsic {
        (fn $name:ident($($arguments:tt)*) = $body:expr) => {
            #[inline(always)]
            fn $name($($arguments)*) -> Self {
                // SAFETY: the type is named only by the function above that enables its instructions.
                Self(unsafe { $body })
            }
        };
    }

    macro_rules! vector {
        ($name:ident($raw:ty): $($operator:ident $method:ident $instruction:ident),*) => {
            #[derive(Clone, Copy)]
            #[repr(transparent)]
            struct $name($raw);

            $(impl $operator for $name {
                type Output = Self;
                intrinsic!(fn $method(self, other: Self) = $instruction(self.0, other.0));
            })*
        };
    }

    vector!(Avx2(__m256i): BitAnd bitand _mm256_and_si256, BitOr bitor _mm256_or_si256, BitXor bitxor _mm256_xor_si256);
    vector!(Avx512(__m512i): BitAnd bitand _mm512_and_si512, BitOr bitor _mm512_or_si512, BitXor bitxor _mm512_xor_si512);

    // SAFETY: it is four words, aligned to 32 bytes.
    unsafe impl Bits for Avx2 {
        const WORDS: usize = 4;

        #[inline(always)]
        fn is_zero(self) -> bool {
            // SAFETY: as in `intrinsic!`.
            unsafe { _mm256_testz_si256(self.0, self.0) != 0 }
        }

        intrinsic!(fn zero() = _mm256_setzero_si256());
        intrinsic!(fn without(self, other: Self) = _mm256_andnot_si256(other.0, self.0));
        intrinsic!(fn starting_at(first: usize) = {
            let shifts = _mm256_subs_epu16(_mm256_set1_epi64x(first as i64), _mm256_setr_epi64x(0, 64, 128, 192));
            _mm256_sllv_epi64(_mm256_set1_epi64x(-1), shifts)
        });
        // A table gives 8 plus the ones of a low half-byte, another 8 less those of a high one, so that the
        // sum of their differences is the count (Muła, Kurz and Lemire, "Faster Population Counts Using AVX2").
        intrinsic!(fn add_ones(self, row: Self) = {
            let ones = _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
            let (eight, half) = (_mm256_set1_epi8(8), _mm256_set1_epi8(15));
            let low = _mm256_shuffle_epi8(_mm256_add_epi8(eight, ones), _mm256_and_si256(row.0, half));
            let high = _mm256_and_si256(_mm256_srli_epi16::<4>(row.0), half);
            _mm256_add_epi64(self.0, _mm256_sad_epu8(low, _mm256_shuffle_epi8(_mm256_sub_epi8(eight, ones), high)))
        });
    }

    // SAFETY: it is eight words, aligned to 64 bytes.
    unsafe impl Bits for Avx512 {
        const WORDS: usize = 8;

        #[inline(always)]
        fn is_zero(self) -> bool {
            // SAFETY: as in `intrinsic!`.
            unsafe { _mm512_test_epi64_mask(self.0, self.0) == 0 }
        }

        intrinsic!(fn zero() = _mm512_setzero_si512());
        intrinsic!(fn without(self, other: Self) = _mm512_andnot_si512(other.0, self.0));
        intrinsic!(fn starting_at(first: usize) = {
            let starts = _mm512_setr_epi64(0, 64, 128, 192, 256, 320, 384, 448);
            _mm512_sllv_epi64(_mm512_set1_epi64(-1), _mm512_subs_epu16(_mm512_set1_epi64(first as i64), starts))
        });
        intrinsic!(fn add_ones(self, row: Self) = _mm512_add_epi64(self.0, _mm512_popcnt_epi64(row.0)));
    }
}
