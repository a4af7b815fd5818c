// The patterns of the triples of a centre C, one of its ends A, and each of 64 other ends B at once.
//
// A tile is 64 ends of one centre. Each of their vertices has a row, with a bit for each B that holds it. A thread
// takes one A and reads only the rows of its vertices, so a warp classifies 2,048 triples in each step.

#define TILE 64

// The regions of the Venn diagram of three sets, as the bits of a pattern in core's venn.rs.
enum Region { ONLY_A = 1, ONLY_B = 2, ONLY_C = 4, AB = 8, BC = 16, CA = 32, ABC = 64 };

// The regions inside a centre of size c, from the sizes of the traces of A and B and of their intersection.
DEVICE u32 regions_inside(u32 c, u32 a, u32 b, u32 both) {
    return (both ? ABC : 0) | (a > both ? CA : 0) | (b > both ? BC : 0) | (a - both != c - b ? ONLY_C : 0);
}

// A count for each B of a tile. Plane p holds bit p of all 64, so one subtraction with borrow lowers any of them by 1.
// Planes that are not among `used` are 0, and are not touched.
struct Counts {
    u64 planes[PLANES];

    __device__ void set(u32 b, u32 count) {
        EACH_UNROLLED(plane, PLANES) planes[plane] |= (u64)(count >> plane & 1) << b;
    }
    __device__ void load(const Counts &stored, u32 used) {
        EACH_UNROLLED(plane, PLANES) planes[plane] = used >> plane ? stored.planes[plane] : 0;
    }
    __device__ void lower(u64 borrow, u32 used) {
        EACH_UNROLLED(plane, PLANES)
            if (used >> plane) {
                planes[plane] ^= borrow;
                borrow &= planes[plane];
            }
    }
    // The Bs whose count is not `value`.
    __device__ u64 differ_from(u32 value) const {
        u64 differ = value >> PLANES ? ~0ull : 0;
        EACH_UNROLLED(plane, PLANES) differ |= value >> plane & 1 ? ~planes[plane] : planes[plane];
        return differ;
    }
};

// `TILE_WORDS` in motifs/bit_rows.rs is its size in words of 64 bits.
struct Tile {
    // Where the centre's list of ends begins, and where this tile's table of rows does.
    u64 first_end, first_row;
    // The centre's id and size; the length of its list; and this tile's first place in that.
    u32 centre, centre_size, ends, first;
    // The cells of the table, and the union of the bits of the counts below.
    u32 rows, used_planes;
    // The Bs that have rows, and those that are too large for that.
    u64 narrow, wide;
    // The vertices of each B inside the centre, and outside it.
    Counts inside, outside;
};

static_assert(sizeof(Tile) == 27 * 8);

// A cell of a tile's table. The head is 0 while it is empty, and otherwise twice 1 more than the vertex, plus 1 if the
// centre holds that.
struct BitRow {
    u64 head, bits;
};

// `BitRows` in motifs/bit_rows.rs.
struct BitRows {
    Population sets;
    // The lists of ends, and the sizes of their traces. An end may be NONE.
    const u32 *ends, *inside;
    Tile *tiles;
    BitRow *rows;

    // Calls `visit(pattern, bits)` for each pattern that the end at place `a` forms with the Bs `among` the tile.
    template <class Visit> __device__ void classify(const Tile &tile, u64 a, u64 among, Visit visit) const {
        List set = sets[ends[tile.first_end + a]];
        u32 trace = inside[tile.first_end + a];
        u64 by_rows = set.length < WIDE_SET ? among & tile.narrow : 0;
        u64 by_lists = among & (tile.narrow | tile.wide) & ~by_rows, regions[7] = {};
        if (by_rows) find_regions(tile, set, trace, regions);
        while (by_rows | by_lists) {
            u32 b = __ffsll(by_rows ? by_rows : by_lists) - 1, pattern = 0;
            u64 alike = by_rows ? by_rows : 1ull << b;
            if (by_rows)
                EACH_UNROLLED(region, 7) {
                    bool is_there = regions[region] >> b & 1;
                    pattern |= is_there << region, alike &= is_there ? regions[region] : ~regions[region];
                }
            else pattern = pattern_by_lists(tile, set, trace, tile.first_end + tile.first + b);
            by_rows &= ~alike, by_lists &= ~alike;
            visit(pattern, alike);
        }
    }

  private:
    // For each region, the Bs for which it holds a vertex. The OR and the AND of the rows of A's vertices say which Bs
    // meet a part of A and which hold all of it. The counts, less those rows, say what each B has beyond A.
    __device__ void find_regions(const Tile &tile, List a, u32 trace, u64 (&regions)[7]) const {
        Counts beyond_inside, beyond_outside;
        u32 used = tile.used_planes, cells = tile.rows, found_inside = 0, found_outside = 0;
        beyond_inside.load(tile.inside, used), beyond_outside.load(tile.outside, used);
        u64 any_inside = 0, all_inside = ~0ull, any_outside = 0, all_outside = ~0ull;
        const BitRow *table = rows + tile.first_row;
        for (u32 at = 0; at < a.length; at++) {
            u64 key = a.items[at] + 1ull, cell = home_cell(key, cells), head;
            while ((head = table[cell].head) && head / 2 != key) cell = next_cell(cell, cells);
            if (!head) continue;
            u64 row = table[cell].bits;
            if (head & 1) any_inside |= row, all_inside &= row, found_inside++, beyond_inside.lower(row, used);
            else any_outside |= row, all_outside &= row, found_outside++, beyond_outside.lower(row, used);
        }
        regions[0] = found_outside < a.length - trace ? ~0ull : ~all_outside;
        regions[1] = beyond_outside.differ_from(0);
        regions[2] = beyond_inside.differ_from(tile.centre_size - trace);
        regions[3] = any_outside;
        regions[4] = beyond_inside.differ_from(0);
        regions[5] = found_inside < trace ? ~0ull : ~all_inside;
        regions[6] = any_inside;
    }

    __device__ u32 pattern_by_lists(const Tile &tile, List a, u32 trace, u64 place) const {
        List b = sets[ends[place]];
        u32 both_inside = shared_by_all(a, b, sets[tile.centre]), both_outside = shared_by(a, b) - both_inside;
        return regions_inside(tile.centre_size, trace, inside[place], both_inside) | (both_outside ? AB : 0) |
               (a.length - trace > both_outside ? ONLY_A : 0) | (b.length - inside[place] > both_outside ? ONLY_B : 0);
    }
};

// The list of ends of one centre; `EndList` in motifs/bit_rows.rs.
struct EndList {
    u64 first_end, centre, ends;
};

// A tile's steps take the ends of its list: all of them if `with_all`, and otherwise those up to its own. Pairs that
// are classified by their lists are slow, so in a tile that has any, each end takes a step for each B.
DEVICE u64 steps_of(const Tile &tile, bool with_all) {
    return (u64)(with_all ? tile.ends : lesser(tile.ends, tile.first + TILE)) * (tile.wide ? TILE : 1);
}

// Fills in each tile, and counts the cells of its table and the cost of classifying it. Unless `repeats` is null,
// it has the number of events of each end, which a thread may have to go through for each pair.
KERNEL describe_tiles(BitRows bits, const EndList *lists, const u64 *tiles_before, u64 list_count, u64 tiles,
                      u32 with_all, const u32 *repeats, u64 *cells, u64 *costs) {
    EACH_THREAD(i, tiles) {
        u64 owner = list_of(tiles_before, list_count, i), pins = 0, sizes = 0, events = 0;
        EndList list = lists[owner];
        Tile tile = {list.first_end,   0,
                     (u32)list.centre, bits.sets[list.centre].length,
                     (u32)list.ends,   (u32)(i - tiles_before[owner]) * TILE};
        u32 count = lesser<u32>(TILE, tile.ends - tile.first);
        for (u32 b = 0; b < count; b++) {
            u32 end = bits.ends[tile.first_end + tile.first + b];
            if (end == NONE) continue;
            u32 size = bits.sets[end].length, trace = bits.inside[tile.first_end + tile.first + b];
            sizes += size, events += repeats ? repeats[end] - 1 : 0;
            if (size >= WIDE_SET) tile.wide |= 1ull << b;
            if (size >= WIDE_SET) continue;
            tile.narrow |= 1ull << b, tile.used_planes |= trace | (size - trace), pins += size;
            tile.inside.set(b, trace), tile.outside.set(b, size - trace);
        }
        bits.tiles[i] = tile, cells[i] = 2 * pins;
        costs[i] = steps_of(tile, with_all) * (3 + sizes / count + events / (tile.wide ? count : 4));
    }
}

KERNEL place_tiles(BitRows bits, u64 tiles, const u64 *cells_before) {
    EACH_THREAD(i, tiles)
        bits.tiles[i].first_row = cells_before[i], bits.tiles[i].rows = cells_before[i + 1] - cells_before[i];
}

// A thread enters the vertices of one B. The cost of a tile is the number of its cells.
KERNEL fill_rows(BitRows bits, Work work) {
    work.each_piece([&](u64 i, Piece piece) {
        const Tile &tile = bits.tiles[i];
        u64 narrow = tile.narrow, first = tile.first_end + tile.first, count = TILE - __clzll(narrow);
        List centre = bits.sets[tile.centre];
        BitRow *table = bits.rows + tile.first_row;
        for (u64 b = piece.from(count), last = piece.to(count); b < last; b++) {
            if (!(narrow >> b & 1)) continue;
            List set = bits.sets[bits.ends[first + b]];
            for (u32 at = 0; at < set.length; at++) {
                u64 key = set.items[at] + 1ull, cell = home_cell(key, piece.units);
                for (;; cell = next_cell(cell, piece.units)) {
                    u64 head = current(&table[cell].head);
                    if (!head) head = atomicCAS(&table[cell].head, 0ull, 2 * key + centre.has(key - 1));
                    if (!head || head / 2 == key) break;
                }
                atomicOr(&table[cell].bits, 1ull << b);
            }
        }
    });
}

// The Bs of a tile that come after the end at place `a` of the list.
DEVICE u64 ends_after(const Tile &tile, u64 a) {
    return a < tile.first ? ~0ull : a - tile.first < TILE ? ~1ull << (a - tile.first) : 0;
}

// Calls `visit(tile, place of A, the Bs to classify)` for this thread's steps, if the tiles' costs are those of
// `describe_tiles`.
template <class Visit> DEVICE void each_step(const BitRows &bits, const Work &work, bool with_all, Visit visit) {
    work.each_piece([&](u64 i, Piece piece) {
        // The planes stay in global memory, and only those in use are read.
        const Tile &tile = bits.tiles[i];
        u64 steps = steps_of(tile, with_all), wide = tile.wide;
        for (u64 step = piece.from(steps), last = piece.to(steps); step < last; step++) {
            u64 a = wide ? step / TILE : step, b = step % TILE;
            u64 among = wide ? (wide & 1ull << b) | (b ? 0 : ~wide) : ~0ull;
            u64 itself = a - tile.first < TILE ? 1ull << (a - tile.first) : 0;
            among &= with_all ? ~itself : ends_after(tile, a);
            if (among) visit(tile, a, among);
        }
    });
}
