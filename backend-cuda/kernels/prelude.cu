// Every module starts with this file. NVRTC has no standard headers, so nothing is included.
//
// Blocks are whole warps, and every warp-wide call names all 32 lanes. A loop that holds one must
// therefore run equally often in each lane: those loops step a `base` that the lanes share.

// No module uses all that is here.
#pragma nv_diag_suppress 177

typedef unsigned char u8;
typedef unsigned int u32;
typedef unsigned long long u64;
typedef long long i64;

#define NONE 0xffffffffu
#define ALL 0xffffffffu
// The most threads in a block; `BLOCK` in device/launch.rs.
#define BLOCK 128
// Requiring only four blocks a multiprocessor lets the compiler take registers before it spills.
#define KERNEL extern "C" __global__ void __launch_bounds__(BLOCK, 4)
#define DEVICE static __device__ __forceinline__
#define LANE (threadIdx.x & 31)
// An array stays in registers only if every loop over it is unrolled.
#ifndef UNROLLED
#define UNROLLED _Pragma("unroll")
#endif
#define EACH_UNROLLED(i, n) UNROLLED for (u32 i = 0; i < (n); i++)

// Grid-stride loops that give each item to a thread, a warp or a block.
#define EACH_THREAD(i, n) for (u64 i = thread_id(); i < (n); i += thread_count())
#define EACH_WARP(i, n) for (u64 i = thread_id() / 32; i < (n); i += thread_count() / 32)
#define EACH_BLOCK(i, n) for (u64 i = blockIdx.x; i < (n); i += gridDim.x)
// This is like EACH_THREAD, but a warp stays whole: its last lanes may get an `i` past the end.
#define EACH_LANE(i, n) for (u64 i = thread_id(); i - LANE < (n); i += thread_count())

DEVICE u64 thread_id() { return (u64)blockIdx.x * blockDim.x + threadIdx.x; }
DEVICE u64 thread_count() { return (u64)gridDim.x * blockDim.x; }

template <class T> DEVICE T lesser(T a, T b) { return b < a ? b : a; }
template <class T> DEVICE T greater(T a, T b) { return a < b ? b : a; }

// Reads a cell that other threads write during the same launch.
template <class T> DEVICE T current(const T *cell) { return *(const volatile T *)cell; }

// The first index in [low, high) that passes a test, or `high`. All later ones must pass it too.
template <class Test> DEVICE u64 first_where(u64 low, u64 high, Test passes) {
    while (low < high) {
        u64 middle = (low + high) / 2;
        if (passes(middle)) high = middle;
        else low = middle + 1;
    }
    return low;
}

// The first index in [low, high) whose item is not below `wanted`.
template <class T> DEVICE u64 lower_bound(const T *items, u64 low, u64 high, T wanted) {
    return first_where(low, high, [=](u64 at) { return items[at] >= wanted; });
}

// The list that holds position `at`, among `count` lists that start at `offsets`.
DEVICE u64 list_of(const u64 *offsets, u64 count, u64 at) { return lower_bound(offsets, 0, count, at + 1) - 1; }

template <class T> DEVICE T warp_sum(T value) {
    for (int step = 16; step; step /= 2) value += __shfl_xor_sync(ALL, value, step);
    return value;
}

template <class T> DEVICE T warp_min(T value) {
    for (int step = 16; step; step /= 2) value = lesser(value, __shfl_xor_sync(ALL, value, step));
    return value;
}

template <class T> DEVICE T warp_max(T value) { return ~warp_min(~value); }

// How many of the lanes in `votes` come before this one.
DEVICE u32 lanes_before(u32 votes) { return __popc(votes & ((1u << LANE) - 1)); }

// A list that threads append to; `Queue` in primitives/mod.rs.
struct Queue {
    u32 *items;
    u32 *length;

    // Appends one thread's item, and returns its position.
    __device__ u32 push(u32 item) const {
        u32 at = atomicAdd(length, 1u);
        items[at] = item;
        return at;
    }
    // Appends the item of each lane that `wants` to, with one atomic for the warp. All lanes call it.
    __device__ void warp_push(bool wants, u32 item) const {
        u32 votes = __ballot_sync(ALL, wants), first = 0;
        if (!votes) return;
        if (LANE == 0) first = atomicAdd(length, (u32)__popc(votes));
        first = __shfl_sync(ALL, first, 0);
        if (wants) items[first + lanes_before(votes)] = item;
    }
};

// A sum of 128 bits, the low half first. It wraps, so terms may be negative.
struct Wide {
    u64 low, high;

    __device__ static Wide of(i64 value) { return Wide{(u64)value, value < 0 ? ~0ull : 0}; }
    __device__ void add_product(u64 a, u64 b) {
        low += a * b;
        high += __umul64hi(a, b) + (low < a * b);
    }
    // Whoever makes the low half wrap carries into the high one.
    __device__ void add_to(Wide *total) const {
        u64 carried = high + (low && atomicAdd(&total->low, low) + low < low);
        if (carried) atomicAdd(&total->high, carried);
    }
};

// An ascending list without gaps.
struct List {
    const u32 *items;
    u32 length;

    // The position of an item, or NONE.
    __device__ u32 find(u32 item) const {
        for (u32 low = 0, high = length; low < high;) {
            u32 middle = low + (high - low) / 2, found = items[middle];
            if (found == item) return middle;
            if (found < item) low = middle + 1;
            else high = middle;
        }
        return NONE;
    }
    __device__ bool has(u32 item) const { return find(item) != NONE; }
};

// Lists end to end; `Packed` in stores/packed.rs.
struct Packed {
    u64 *offsets;
    u32 *items;
    // The weight of each item, or null if the lists have no weights.
    double *weights;
    u64 count;

    __device__ List operator[](u64 list) const {
        return List{items + offsets[list], (u32)(offsets[list + 1] - offsets[list])};
    }
};

// The cells of a slab; `SLAB` in stores/hashed.rs. A slab's mark has a bit for each cell that holds an item, plus
// PASSED for each item that found the slab full and lies further on.
#define SLAB 8
#define PASSED (1u << SLAB)

// The hash table of one row: the slabs from `first` up to `last`, of which the first follows the last.
struct HashTable {
    u32 first, last;

    __device__ u64 slabs() const { return last - first; }
    // The slab at which the search for an item starts; `home` in stores/hashed.rs.
    __device__ u64 home(u32 item) const {
        item = (item ^ item >> 16) * 0x85ebca6bu;
        item = (item ^ item >> 13) * 0xc2b2ae35u;
        return first + (item * slabs() >> 32);
    }
    __device__ u64 next(u64 slab) const { return slab + 1 == last ? first : slab + 1; }
};

// The cell of an item in a slab, or `~0ull`.
DEVICE u64 find_in_slab(const u32 *cells, u64 slab, u32 item) {
    for (u64 cell = slab * SLAB; cell < slab * SLAB + SLAB; cell++)
        if (cells[cell] == item) return cell;
    return ~0ull;
}

// Where the list of a row lies; `Layout` in stores/rows.rs.
enum Layout {
    // It starts at the block `start[row]`, ascends, and has no gaps.
    IN_BLOCKS,
    // It lies between the cells `start[row]` and `start[row + 1]`, and ascends but for its gaps.
    WITH_GAPS,
    // It lies in the slabs from `start[2 * row]` up to `start[2 * row + 1]`, with gaps and in no order.
    HASHED,
    // It fills the cells from `start[row]` up to `start[row + 1]`, and ascends.
    END_TO_END
};

// A list for each slot, in any store; `Rows` in stores/rows.rs. A cell that holds NONE is a gap.
struct Rows {
    const u32 *cells;
    // The weight of each cell, or null if every weight is 1.
    const double *weights;
    const u32 *start;
    const u32 *length;
    // The mark of each slab, if the lists are hashed.
    const u32 *marks;
    u32 count;
    u32 layout;

    __device__ u64 begin(u32 row) const {
        if (layout == HASHED) return start[2ull * row] * (u64)SLAB;
        return layout == IN_BLOCKS ? start[row] * 32ull : start[row] + (u64)(layout == WITH_GAPS);
    }
    __device__ u64 end(u32 row) const {
        if (layout == HASHED) return start[2ull * row + 1] * (u64)SLAB;
        return layout == IN_BLOCKS ? start[row] * 32ull + length[row] : start[row + 1];
    }
    __device__ u64 span(u32 row) const { return end(row) - begin(row); }
    __device__ double weight(u64 cell) const { return weights ? weights[cell] : 1.0; }
    // This works only in the block store.
    __device__ List operator[](u32 row) const { return List{cells + start[row] * 32ull, length[row]}; }

    // The cell of an item, or `~0ull`.
    __device__ u64 find(u32 row, u32 item) const {
        if (row >= count) return ~0ull;
        if (layout == HASHED) return find_in_table(HashTable{start[2ull * row], start[2ull * row + 1]}, item);
        u64 low = begin(row), high = end(row);
        if (layout == WITH_GAPS && low < high) {
            // A leaf is never empty and has its gaps last, so first cells steer the search.
            u64 first = low / 32, last = (high - 1) / 32;
            while (first < last) {
                u64 middle = (first + last + 1) / 2;
                if (cells[middle * 32] <= item) first = middle;
                else last = middle - 1;
            }
            low = greater(low, first * 32);
            high = lesser(high, first * 32 + 32);
        }
        u64 at = lower_bound(cells, low, high, item);
        return at < high && cells[at] == item ? at : ~0ull;
    }
    __device__ bool has(u32 row, u32 item) const { return find(row, item) != ~0ull; }

  private:
    __device__ u64 find_in_table(HashTable table, u32 item) const {
        // NONE would match a gap.
        if (item == NONE) return ~0ull;
        for (u64 slab = table.home(item), left = table.slabs(); left; slab = table.next(slab), left--) {
            u64 cell = find_in_slab(cells, slab, item);
            if (cell != ~0ull || marks[slab] < PASSED) return cell;
        }
        return ~0ull;
    }
};

// A warp's walk over a row, 32 cells at a time. Each lane has a `cell` and its `item`, which may be NONE.
#define EACH_CELL(cell, item, rows, row)                                                                          \
    for (u64 cell = (rows).begin(row) + LANE, cell##_end = (rows).end(row); cell - LANE < cell##_end; cell += 32) \
        for (u32 item = cell < cell##_end ? (rows).cells[cell] : NONE, item##_once = 1; item##_once; item##_once = 0)

DEVICE u64 pair_key(u32 high, u32 low) { return (u64)high << 32 | low; }

DEVICE bool equal(List a, List b) {
    if (a.length != b.length) return false;
    for (u32 at = 0; at < a.length; at++)
        if (a.items[at] != b.items[at]) return false;
    return true;
}

// The lowest item of both lists, or NONE.
DEVICE u32 first_shared(List a, List b) {
    List few = a.length < b.length ? a : b, many = a.length < b.length ? b : a;
    for (u32 at = 0; at < few.length; at++)
        if (many.has(few.items[at])) return few.items[at];
    return NONE;
}

// The hyperedges of the set's vertex of lowest degree. The set must not be empty.
DEVICE List rarest(const Rows &holders, List set) {
    u32 best = set.items[0];
    for (u32 at = 1; at < set.length; at++)
        if (holders.length[set.items[at]] < holders.length[best]) best = set.items[at];
    return holders[best];
}

// Whether a pair of vertices is among the first `count` of some ascending keys.
DEVICE bool listed_before(const u64 *pairs, u64 count, u32 a, u32 b) {
    u64 key = pair_key(lesser(a, b), greater(a, b)), at = lower_bound(pairs, 0, count, key);
    return at < count && pairs[at] == key;
}

// The block store's arrays, to write; `start` and `room` are in blocks. `Blocks` in stores/blocks.rs.
struct Arena {
    u32 *cells;
    double *weights;
    u32 *start;
    u32 *length;
    u32 *room;

    __device__ Rows rows() const { return Rows{cells, weights, start, length, 0, NONE, IN_BLOCKS}; }
};
