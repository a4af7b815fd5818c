// A stable radix sort, from the lowest digit up.
//
// In a pass each warp counts the digits of one tile. The prefix sums of those counts, by digit and then by tile, say
// where each tile's keys of each digit go.

// `TILE` and `DIGIT_BITS` in primitives/sort.rs.
#define SORT_TILE 1024
#define MOST_DIGITS 256

// The bits of the keys that one pass sorts by.
struct Digit {
    u64 shift, values;

    __device__ u32 of(u64 key) const { return key >> shift & (values - 1); }
};

// Finds the bits in which any two keys differ.
KERNEL varying_bits(const u64 *keys, u64 count, u64 *varying) {
    u64 own = 0, first = keys[0];
    EACH_THREAD(i, count) own |= keys[i] ^ first;
    if (own & ~current(varying)) atomicOr(varying, own);
}

KERNEL count_digits(const u64 *keys, u64 count, Digit digit, u64 tiles, u64 *counts) {
    __shared__ u32 histograms[BLOCK / 32][MOST_DIGITS];
    u32 *histogram = histograms[threadIdx.x / 32];
    EACH_WARP(tile, tiles) {
        for (u32 value = LANE; value < digit.values; value += 32) histogram[value] = 0;
        __syncwarp();
        for (u64 i = tile * SORT_TILE + LANE; i < lesser(count, (tile + 1) * SORT_TILE); i += 32)
            atomicAdd(&histogram[digit.of(keys[i])], 1u);
        __syncwarp();
        for (u32 value = LANE; value < digit.values; value += 32) counts[value * tiles + tile] = histogram[value];
    }
}

// Without `origins`, each key comes from where it is. Without `moved_origins`, they are not wanted.
KERNEL move_by_digit(const u64 *keys, const u32 *origins, u64 count, Digit digit, u64 tiles, const u64 *places,
                     u64 *moved, u32 *moved_origins) {
    __shared__ u32 all_places[BLOCK / 32][MOST_DIGITS];
    u32 *next_place = all_places[threadIdx.x / 32];
    EACH_WARP(tile, tiles) {
        for (u32 value = LANE; value < digit.values; value += 32) next_place[value] = places[value * tiles + tile];
        __syncwarp();
        for (u64 i = tile * SORT_TILE + LANE; i - LANE < lesser(count, (tile + 1) * SORT_TILE); i += 32) {
            u64 key = i < count ? keys[i] : 0;
            u32 value = i < count ? digit.of(key) : NONE, peers = __match_any_sync(ALL, value), to = 0;
            if (i < count && !lanes_before(peers)) to = atomicAdd(&next_place[value], (u32)__popc(peers));
            to = __shfl_sync(ALL, to, __ffs(peers) - 1) + lanes_before(peers);
            if (i < count) moved[to] = key;
            if (i < count && moved_origins) moved_origins[to] = origins ? origins[i] : i;
        }
        __syncwarp();
    }
}

// Sorts at most BLOCK keys by the bits of `mask` in one launch, by counting the keys before each.
KERNEL sort_few(const u64 *keys, u64 count, u64 mask, u64 *sorted, u32 *origins) {
    __shared__ u64 masked[BLOCK];
    u32 own = threadIdx.x, rank = 0;
    if (own < count) masked[own] = keys[own] & mask;
    __syncthreads();
    if (own >= count) return;
    u64 key = masked[own];
    for (u32 other = 0; other < count; other++) rank += other < own ? masked[other] <= key : masked[other] < key;
    sorted[rank] = keys[own];
    if (origins) origins[rank] = own;
}
