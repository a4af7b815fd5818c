//! Comparing the sixteen cells of a cache line at once. SSE2 is part of x86-64, so nothing is chosen at run time.

/// Returns a bit for each cell that equals `value`.
#[inline(always)]
pub(crate) fn equal_cells(cells: &[u32; 16], value: u32) -> u32 {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: SSE2 is part of x86-64, and each load reads four of the sixteen cells.
    unsafe {
        use std::arch::x86_64::*;
        let (value, quarters) = (_mm_set1_epi32(value as i32), cells.as_ptr().cast::<__m128i>());
        let equal = |quarter: usize| _mm_cmpeq_epi32(_mm_loadu_si128(quarters.add(quarter)), value);
        let halves = [_mm_packs_epi32(equal(0), equal(1)), _mm_packs_epi32(equal(2), equal(3))];
        _mm_movemask_epi8(_mm_packs_epi16(halves[0], halves[1])) as u32
    }
    #[cfg(not(target_arch = "x86_64"))]
    cells.iter().enumerate().fold(0, |bits, (at, &cell)| bits | u32::from(cell == value) << at)
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_equal_cell_has_its_bit() {
        let cells = std::array::from_fn(|at| [7, u32::MAX, 1 << 31][at % 3]);
        let bits = [7, u32::MAX, 1 << 31, 0].map(|value| super::equal_cells(&cells, value));
        assert_eq!(bits, [0x9249, 0x2492, 0x4924, 0]);
    }
}
