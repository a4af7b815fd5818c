// The hashed store: sizing tables, taking items out of them, and putting items in.
//
// Items go in by two launches. In the first they claim free cells, and of two that want a cell the lower one gets it
// while the other goes on. So each cell ends with the lowest item that reaches it, whatever the order of the threads.
// In the second, each item looks where it has ended up, and settles there: it writes its weight and the slabs' marks.

// The arrays of `Rows`, to write; `Hashed` in stores/hashed.rs.
struct Tables {
    u32 *cells;
    double *weights;
    u32 *marks;
    u32 *bounds;
    u32 *length;

    __device__ HashTable operator[](u32 row) const { return HashTable{bounds[2ull * row], bounds[2ull * row + 1]}; }

    __device__ void claim(u32 row, u32 item) const {
        HashTable table = (*this)[row];
        for (u64 slab = table.home(item);; slab = table.next(slab))
            for (u32 free = ~marks[slab] % PASSED; free; free &= free - 1) {
                u32 rival = atomicMin(&cells[slab * SLAB + __ffs(free) - 1], item);
                if (rival == NONE) return;
                item = greater(item, rival);
            }
    }

    // Returns the cell that the item has claimed.
    __device__ u64 settle(u32 row, u32 item, double weight) const {
        HashTable table = (*this)[row];
        for (u64 slab = table.home(item);; slab = table.next(slab)) {
            u64 cell = find_in_slab(cells, slab, item);
            atomicAdd(&marks[slab], cell == ~0ull ? PASSED : 1u << cell % SLAB);
            if (cell == ~0ull) continue;
            if (weights) weights[cell] = weight;
            return cell;
        }
    }
};

// The bounds and lengths that some rows will have, or had before; `Headers` in stores/hashed.rs.
struct Headers {
    u32 *rows;
    u32 *bounds;
    u32 *length;
    u64 count;
};

// A new table is half full, unless one slab holds all items.
DEVICE u64 slabs_for(u64 items) { return items <= SLAB ? items > 0 : (2 * items + SLAB - 1) / SLAB; }

// A table of several slabs serves while it is between one and three quarters full; `suits` in stores/hashed.rs.
DEVICE bool suits(u64 slabs, u64 items) {
    return slabs <= 1 ? slabs == slabs_for(items) : slabs * SLAB <= 4 * items && 4 * items <= 3 * slabs * SLAB;
}

// Finds the new length of the row of each group of edits. If its table no longer suits, this gives the size of a new
// one and the cost of moving there. Without `groups`, every row gets a new table.
KERNEL size_tables(Tables tables, Edits edits, const u64 *groups, Headers out, u64 *sizes, u64 *costs) {
    EACH_THREAD(i, out.count) {
        u32 row = groups ? key_row(edits.keys[groups[i]]) : i;
        u64 first = groups ? groups[i] : lower_bound(edits.keys, 0, edits.count, pair_key(row, 0));
        u64 last = groups ? groups[i + 1] : lower_bound(edits.keys, first, edits.count, pair_key(row + 1, 0));
        u32 length = tables.length[row] + (edits.net[last] - edits.net[first]);
        HashTable table = tables[row];
        if (!groups || !suits(table.slabs(), length)) {
            sizes[i] = slabs_for(length), costs[i] = length ? table.slabs() * SLAB : 0;
            table = HashTable{0, 0};
        }
        out.rows[i] = row, out.length[i] = length;
        out.bounds[2 * i] = table.first, out.bounds[2 * i + 1] = table.last;
    }
}

// Lays the new tables end to end from the slab `top` on, by the prefix sums of their sizes.
KERNEL place_tables(Headers headers, const u64 *places, u64 top) {
    EACH_THREAD(i, headers.count)
        if (places[i] < places[i + 1])
            headers.bounds[2 * i] = top + places[i], headers.bounds[2 * i + 1] = top + places[i + 1];
}

DEVICE void exchange(u32 &a, u32 &b) {
    u32 held = a;
    a = b, b = held;
}

KERNEL swap_headers(Tables tables, Headers headers) {
    EACH_THREAD(i, headers.count) {
        u64 row = headers.rows[i];
        exchange(tables.length[row], headers.length[i]);
        exchange(tables.bounds[2 * row], headers.bounds[2 * i]);
        exchange(tables.bounds[2 * row + 1], headers.bounds[2 * i + 1]);
    }
}

// Finds the cell and the weight of each edit's item, if it is there.
KERNEL locate_items(Rows rows, Edits edits, u64 *cells, double *weights) {
    EACH_THREAD(i, edits.count) {
        u64 cell = rows.find(key_row(edits.keys[i]), key_item(edits.keys[i]));
        cells[i] = cell, weights[i] = cell == ~0ull ? absent() : rows.weight(cell);
    }
}

// Takes out the edits' items, which lie in these cells, and leaves no trace of them in the marks.
KERNEL remove_items(Tables tables, Edits edits, const u64 *cells) {
    EACH_THREAD(i, edits.count) {
        u64 cell = cells[i];
        if (cell == ~0ull) continue;
        HashTable table = tables[key_row(edits.keys[i])];
        for (u64 slab = table.home(key_item(edits.keys[i])); slab != cell / SLAB; slab = table.next(slab))
            atomicSub(&tables.marks[slab], PASSED);
        atomicSub(&tables.marks[cell / SLAB], 1u << cell % SLAB);
        tables.cells[cell] = NONE;
    }
}

// These two put in each edit's item that has a weight.
KERNEL claim_for_edits(Tables tables, Edits edits, const double *weights) {
    EACH_THREAD(i, edits.count)
        if (present(weights[i])) tables.claim(key_row(edits.keys[i]), key_item(edits.keys[i]));
}

KERNEL settle_edits(Tables tables, Edits edits, const double *weights, u64 *cells) {
    EACH_THREAD(i, edits.count) {
        u64 key = edits.keys[i];
        cells[i] = present(weights[i]) ? tables.settle(key_row(key), key_item(key), weights[i]) : ~0ull;
    }
}

// These two copy the items of each `old` table into the new table of its row.
KERNEL claim_for_moves(Tables tables, Rows old, const u32 *rows, Work work) {
    work.each_piece(
        [&](u64 i, Piece piece) { each_item(old, i, piece, [&](u64, u32 item) { tables.claim(rows[i], item); }); });
}

KERNEL settle_moves(Tables tables, Rows old, const u32 *rows, Work work) {
    work.each_piece([&](u64 i, Piece piece) {
        each_item(old, i, piece, [&](u64 cell, u32 item) { tables.settle(rows[i], item, old.weight(cell)); });
    });
}
