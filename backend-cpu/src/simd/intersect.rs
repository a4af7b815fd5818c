//! The intersection of two ascending lists.

use super::{Kind, Level};

/// Past this ratio of lengths, searching the long list for each item of the short one is faster.
const LOPSIDED: usize = 64;

impl Level {
    /// Calls `visit` with the index in `a` of each item that is in `b` too, and says how many there are.
    #[inline]
    pub(crate) fn for_each_common(self, a: &[u32], b: &[u32], mut visit: impl FnMut(usize)) -> usize {
        if b.len() > LOPSIDED * a.len() {
            return (0..a.len()).filter(|&at| b.binary_search(&a[at]).is_ok()).map(visit).count();
        }
        if a.len() > LOPSIDED * b.len() {
            return b.iter().filter_map(|item| a.binary_search(item).ok()).map(visit).count();
        }
        match self.0 {
            Kind::Portable => merge(a, b, &mut visit),
            Kind::Portable512 => portable_512(a, b, &mut visit),
            // SAFETY: holding a level proves that the processor has its instructions.
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2 => unsafe { x86::avx2(a, b, &mut visit) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512 => unsafe { x86::avx512(a, b, &mut visit) },
        }
    }
}

fn merge(a: &[u32], b: &[u32], visit: &mut impl FnMut(usize)) -> usize {
    let (mut i, mut j, mut found) = (0, 0, 0);
    while i < a.len() && j < b.len() {
        let (x, y) = (a[i], b[j]);
        if x == y {
            visit(i);
            found += 1;
        }
        i += usize::from(x <= y);
        j += usize::from(y <= x);
    }
    found
}

/// The number of items of `b` that are compared with a block of `a` at once.
const STEP: usize = 8;

/// Merges the lists a block at a time. `matches` gives a bit for each of up to `LANES` items that is among the eight.
#[inline(always)]
fn merge_blocks<const LANES: usize>(
    a: &[u32],
    b: &[u32],
    visit: &mut impl FnMut(usize),
    matches: impl Fn(&[u32], [u32; STEP]) -> u32,
) -> usize {
    let (mut i, mut j, mut found) = (0, 0, 0);
    while i < a.len() && j < b.len() {
        let block = &a[i..a.len().min(i + LANES)];
        // A short last block repeats its last item, which finds nothing new.
        let eight: [u32; STEP] = std::array::from_fn(|at| b[(j + at).min(b.len() - 1)]);
        let mut bits = matches(block, eight);
        found += bits.count_ones() as usize;
        while bits != 0 {
            visit(i + bits.trailing_zeros() as usize);
            bits &= bits - 1;
        }
        let (x, y) = (block[block.len() - 1], eight[STEP - 1]);
        i += LANES * usize::from(x <= y);
        j += STEP * usize::from(y <= x);
    }
    found
}

/// Merges blocks as wide as those of AVX-512, without vector instructions.
#[cold]
fn portable_512(a: &[u32], b: &[u32], mut visit: &mut dyn FnMut(usize)) -> usize {
    merge_blocks::<16>(a, b, &mut visit, |block, eight| {
        block.iter().rfold(0, |bits, item| bits << 1 | u32::from(eight.contains(item)))
    })
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use super::merge_blocks;

    #[target_feature(enable = "avx2,bmi1,popcnt")]
    pub(super) fn avx2(a: &[u32], b: &[u32], visit: &mut impl FnMut(usize)) -> usize {
        merge_blocks::<8>(a, b, visit, |block, eight| {
            let lanes =
                _mm256_cmpgt_epi32(_mm256_set1_epi32(block.len() as i32), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
            // SAFETY: the mask keeps the load inside the block.
            let block = unsafe { _mm256_maskload_epi32(block.as_ptr().cast(), lanes) };
            let mut equal = _mm256_setzero_si256();
            for item in eight {
                equal = _mm256_or_si256(equal, _mm256_cmpeq_epi32(block, _mm256_set1_epi32(item as i32)));
            }
            _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_and_si256(equal, lanes))) as u32
        })
    }

    #[target_feature(enable = "avx512f,bmi1,bmi2,popcnt")]
    pub(super) fn avx512(a: &[u32], b: &[u32], visit: &mut impl FnMut(usize)) -> usize {
        merge_blocks::<16>(a, b, visit, |block, eight| {
            let lanes = ((1u32 << block.len()) - 1) as u16;
            // SAFETY: the mask keeps the load inside the block.
            let block = unsafe { _mm512_maskz_loadu_epi32(lanes, block.as_ptr().cast()) };
            let mut equal = 0;
            for item in eight {
                equal |= _mm512_cmpeq_epi32_mask(block, _mm512_set1_epi32(item as i32));
            }
            u32::from(equal & lanes)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_level_finds_the_common_items() {
        let list = |len: u32, stride: u32| Vec::from_iter((0..len).map(|at| at * stride + at % 2));
        let lens = [0, 1, 7, 8, 9, 16, 17, 40, 700];
        for level in Level::available() {
            for (a, b) in lens.iter().flat_map(|&a| lens.map(|b| (list(a, 3), list(b, 2)))) {
                let mut found = Vec::new();
                let count = level.for_each_common(&a, &b, |at| found.push(a[at]));
                assert_eq!(found, Vec::from_iter(a.iter().copied().filter(|item| b.contains(item))), "{level:?}");
                assert_eq!(count, found.len());
            }
        }
    }
}
