// Reading any store. A kernel reads the rows of `slots`, or the first rows if `slots` is null.

KERNEL row_lengths(Rows rows, const u32 *slots, u64 count, u64 *lengths) {
    EACH_THREAD(i, count) lengths[i] = rows.length[slots ? slots[i] : i];
}

KERNEL row_spans(Rows rows, const u32 *slots, u64 count, u64 *spans) {
    EACH_THREAD(i, count) spans[i] = rows.span(slots ? slots[i] : i);
}

KERNEL read_rows(Rows rows, const u32 *slots, Packed out, Work work) {
    work.each_piece([&](u64 i, Piece piece) {
        u64 from = rows.begin(slots ? slots[i] : i), to = out.offsets[i];
        for (u64 at = piece.first; at < piece.last; at++) {
            out.items[to + at] = rows.cells[from + at];
            if (out.weights) out.weights[to + at] = rows.weights[from + at];
        }
    });
}

// An item's place depends on the gaps before it, so a warp takes each row.
KERNEL read_gapped_rows(Rows rows, const u32 *slots, Packed out) {
    EACH_WARP(i, out.count) {
        u64 to = out.offsets[i];
        EACH_CELL(cell, item, rows, slots ? slots[i] : i) {
            u32 votes = __ballot_sync(ALL, item != NONE);
            if (item != NONE) out.items[to + lanes_before(votes)] = item;
            if (item != NONE && out.weights) out.weights[to + lanes_before(votes)] = rows.weight(cell);
            to += __popc(votes);
        }
    }
}

// No weight is NaN, so that stands for an item that is not there.
DEVICE double absent() { return __longlong_as_double(0x7ff8000000000000ll); }
DEVICE bool present(double weight) { return weight == weight; }

DEVICE double weight_of(const Rows &rows, u32 row, u32 item) {
    u64 cell = rows.find(row, item);
    return cell == ~0ull ? absent() : rows.weight(cell);
}

// Hashed rows are read in two launches, with a sort between them. This lists each item behind the index of its row.
KERNEL list_hashed_items(Rows rows, const u32 *slots, Work work, u64 *keys, u64 *count) {
    work.each_piece([&](u64 i, Piece piece) {
        u64 found = 0;
        each_item(rows, slots ? slots[i] : i, piece, [&](u64, u32) { found++; });
        u64 to = atomicAdd(count, found);
        each_item(rows, slots ? slots[i] : i, piece, [&](u64, u32 item) { keys[to++] = pair_key(i, item); });
    });
}

KERNEL read_listed_items(Rows rows, const u32 *slots, const u64 *keys, u64 count, Packed out) {
    EACH_THREAD(at, count) {
        u32 i = keys[at] >> 32, item = keys[at];
        out.items[at] = item;
        if (out.weights) out.weights[at] = weight_of(rows, slots ? slots[i] : i, item);
    }
}

KERNEL find_weights(Rows rows, const u32 *ends, u64 count, double *weights) {
    EACH_THREAD(i, count) weights[i] = weight_of(rows, ends[2 * i], ends[2 * i + 1]);
}

// Counts the hyperedges with exactly the vertices of each set or, given `found.items`, lists them.
KERNEL find_sets(Rows members, Rows holders, const u32 *free, Packed sets, Packed found) {
    EACH_WARP(i, sets.count) {
        List set = sets[i], among = set.length ? rarest(holders, set) : List{0, members.count};
        u64 total = 0;
        for (u64 base = 0; base < among.length; base += 32) {
            u64 at = base + LANE;
            u32 slot = at >= among.length ? NONE : set.length ? among.items[at] : at;
            bool same = slot != NONE && equal(members[slot], set) && !(free[slot / 32] >> slot % 32 & 1);
            u32 votes = __ballot_sync(ALL, same);
            if (same && found.items) found.items[found.offsets[i] + total + lanes_before(votes)] = slot;
            total += __popc(votes);
        }
        if (LANE == 0 && !found.items) found.offsets[i] = total;
    }
}

// Counts the other hyperedges that each one meets or, given `keys`, lists them behind its index.
KERNEL list_neighbours(Rows members, Rows holders, const u32 *slots, u64 count, u64 *offsets, u64 *keys) {
    EACH_WARP(i, count) {
        List own = members[slots[i]];
        u64 total = 0;
        for (u32 place = 0; place < own.length; place++)
            EACH_CELL(cell, other, holders, own.items[place]) {
                bool first =
                    other != NONE && other != slots[i] && first_shared(members[other], own) == own.items[place];
                u32 votes = __ballot_sync(ALL, first);
                if (first && keys) keys[offsets[i] + total + lanes_before(votes)] = pair_key(i, other);
                total += __popc(votes);
            }
        if (LANE == 0 && !keys) offsets[i] = total;
    }
}
