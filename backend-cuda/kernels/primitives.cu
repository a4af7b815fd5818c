// Filling, gathering, scattering, comparing, prefix sums, and runs of equal keys.

KERNEL fill_u64(u64 *cells, u64 count, u64 value) {
    EACH_THREAD(i, count) cells[i] = value;
}

KERNEL gather_u32(const u32 *table, const u32 *indices, u64 count, u32 *out) {
    EACH_THREAD(i, count) out[i] = table[indices[i]];
}

// Items that one thread sums in a tile of a scan; `SCAN_TILE` in primitives/mod.rs is BLOCK times this.
#define SCAN_ITEMS 8

// Replaces each tile by its exclusive prefix sums, which wrap, and writes the tile's total.
KERNEL scan_tiles(u64 *values, u64 count, u64 *totals) {
    __shared__ u64 warp_totals[BLOCK / 32];
    const u64 tile_size = BLOCK * SCAN_ITEMS;
    EACH_BLOCK(tile, (count + tile_size - 1) / tile_size) {
        u64 first = tile * tile_size + threadIdx.x * SCAN_ITEMS, last = lesser(first + SCAN_ITEMS, count), own = 0;
        for (u64 i = first; i < last; i++) own += values[i];
        u64 through = own;
        for (u32 step = 1; step < 32; step *= 2) {
            u64 earlier = __shfl_up_sync(ALL, through, step);
            if (LANE >= step) through += earlier;
        }
        if (LANE == 31) warp_totals[threadIdx.x / 32] = through;
        __syncthreads();
        u64 sum = through - own;
        for (u32 warp = 0; warp < threadIdx.x / 32; warp++) sum += warp_totals[warp];
        for (u64 i = first; i < last; i++) {
            u64 value = values[i];
            values[i] = sum;
            sum += value;
        }
        if (threadIdx.x == blockDim.x - 1) totals[tile] = sum;
        __syncthreads();
    }
}

KERNEL scan_add(u64 *values, u64 count, const u64 *tile_sums) {
    EACH_THREAD(i, count) values[i] += tile_sums[i / (BLOCK * SCAN_ITEMS)];
}

// The keys of a run differ only in their lowest `shift` bits.
KERNEL mark_runs(const u64 *keys, u64 count, u32 shift, u64 *marks) {
    EACH_THREAD(i, count) marks[i] = i == 0 || keys[i] >> shift != keys[i - 1] >> shift;
}

// From the prefix sums of marks, this lists where each mark is, and then the end.
KERNEL list_marks(const u64 *marks_before, u64 count, u64 *places) {
    EACH_THREAD(i, count + 1)
        if (i == count || marks_before[i + 1] > marks_before[i]) places[marks_before[i]] = i;
}

KERNEL gather_u64(const u64 *table, const u32 *indices, u64 count, u64 *out) {
    EACH_THREAD(i, count) out[i] = table[indices[i]];
}

KERNEL low_halves(const u64 *keys, u64 count, u32 *out) {
    EACH_THREAD(i, count) out[i] = keys[i];
}

KERNEL scatter_u64(u64 *table, const u32 *indices, const u64 *values, u64 count) {
    EACH_THREAD(i, count) table[indices[i]] = values[i];
}

KERNEL number_cells(u32 *cells, u64 count) {
    EACH_THREAD(i, count) cells[i] = i;
}

// Gives each cell the value of the last run that starts at it or before.
KERNEL expand_runs(u64 *cells, u64 count, const u64 *starts, const u64 *values, u64 runs) {
    EACH_THREAD(i, count) cells[i] = values[list_of(starts, runs, i)];
}

// Lists where two arrays differ, whose items have this many words.
KERNEL list_differences(const u32 *a, const u32 *b, u64 count, u32 words, Queue places) {
    EACH_LANE(i, count) {
        bool differs = i < count && !equal(List{a + i * words, words}, List{b + i * words, words});
        places.warp_push(differs, i);
    }
}
