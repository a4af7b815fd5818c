// Filling, gathering, scattering, comparing, prefix sums, sorting, and runs of equal keys.

KERNEL fill_u64(u64 *cells, u64 count, u64 value) {
    EACH_THREAD(i, count) cells[i] = value;
}

KERNEL gather_u32(const u32 *table, const u32 *indices, u64 count, u32 *out) {
    EACH_THREAD(i, count) out[i] = table[indices[i]];
}

// Items that one thread sums in a tile of a scan; `SCAN_TILE` in primitives.rs is BLOCK times this.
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

// Sorts each tile of BLOCK keys by counting the keys before each, and notes where each came from.
KERNEL sort_tiles(const u64 *keys, u64 count, u64 *sorted, u32 *origins) {
    __shared__ u64 tile_keys[BLOCK];
    EACH_BLOCK(tile, (count + BLOCK - 1) / BLOCK) {
        u64 first = tile * BLOCK;
        u32 size = lesser<u64>(BLOCK, count - first), own = threadIdx.x;
        if (own < size) tile_keys[own] = keys[first + own];
        __syncthreads();
        if (own < size) {
            u64 key = tile_keys[own];
            u32 rank = 0;
            for (u32 other = 0; other < own; other++) rank += tile_keys[other] <= key;
            for (u32 other = own + 1; other < size; other++) rank += tile_keys[other] < key;
            sorted[first + rank] = key;
            origins[first + rank] = first + own;
        }
        __syncthreads();
    }
}

// Merges pairs of sorted runs of `width`, a power of two. Each key finds its rank in the other run; ties keep their
// order.
KERNEL sort_merge(const u64 *keys, const u32 *origins, u64 count, u64 width, u64 *merged, u32 *merged_origins) {
    EACH_THREAD(i, count) {
        u64 key = keys[i], own = i & ~(width - 1), low = lesser(own ^ width, count), high = lesser(low + width, count);
        u64 rank = low > own ? lower_bound(keys, low, high, key)
                             : key == ~0ull ? high : lower_bound(keys, low, high, key + 1);
        u64 to = (own & ~width) + (i - own) + (rank - low);
        merged[to] = key;
        merged_origins[to] = origins[i];
    }
}

DEVICE bool starts_run(const u64 *keys, u64 i, u32 shift) { return i == 0 || keys[i] >> shift != keys[i - 1] >> shift; }

// The keys of a run differ only in their lowest `shift` bits.
KERNEL mark_runs(const u64 *keys, u64 count, u32 shift, u64 *marks) {
    EACH_THREAD(i, count) marks[i] = starts_run(keys, i, shift);
}

// From the prefix sums of the marks, this lists where each run starts, and where the last one ends.
KERNEL list_runs(const u64 *keys, u64 count, u32 shift, const u64 *ranks, u64 *starts) {
    EACH_THREAD(i, count + 1) if (i == count || starts_run(keys, i, shift)) starts[ranks[i]] = i;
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
