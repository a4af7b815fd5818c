// The block store: merging lists with their edits, writing them, and compacting the arena.

// The number of cells in a block; `GRANULE` in stores/blocks.rs.
#define GRANULE 32

DEVICE u64 blocks_for(u64 items) { return (items + GRANULE - 1) / GRANULE; }

// Finds the slot and the new length of each group of edits to one list, and the cost of merging the two.
KERNEL edited_lengths(Rows rows, Edits edits, const u64 *groups, u64 count, u32 *slots, u64 *lengths, u64 *costs) {
    EACH_THREAD(i, count) {
        slots[i] = key_row(edits.keys[groups[i]]);
        lengths[i] = rows.length[slots[i]] + (edits.net[groups[i + 1]] - edits.net[groups[i]]);
        costs[i] = rows.length[slots[i]] + (groups[i + 1] - groups[i]);
    }
}

// Merges each list with its edits. Every item finds its own place, so a list can be split over any threads.
KERNEL merge_edits(Rows rows, Edits edits, const u64 *groups, const u32 *slots, Packed out, Work work) {
    work.each_piece([&](u64 i, Piece piece) {
        u32 row = slots[i];
        List old = rows[row];
        u64 first = groups[i], last = groups[i + 1], base = out.offsets[i] - edits.net[first];
        for (u64 at = piece.from(old.length), end = piece.to(old.length); at < end; at++) {
            u64 key = cell_key(row, old.items[at]), edit = lower_bound(edits.keys, first, last, key);
            if (edit < last && edits.keys[edit] == key) continue;
            out.items[base + at + edits.net[edit]] = old.items[at];
            if (out.weights) out.weights[base + at + edits.net[edit]] = rows.weight(rows.begin(row) + at);
        }
        for (u64 edit = first + piece.from(last - first), end = first + piece.to(last - first); edit < end; edit++) {
            if (!present(edits.after[edit])) continue;
            u32 item = key_item(edits.keys[edit]);
            u64 to = base + lower_bound(old.items, 0, old.length, item) + edits.net[edit];
            out.items[to] = item;
            if (out.weights) out.weights[to] = edits.after[edit];
        }
    });
}

// Counts the fresh blocks that each list needs: none if it fits its blocks, else at least 1.5 times as many as it had.
KERNEL blocks_needed(Arena arena, const u32 *slots, Packed lists, u64 *needed) {
    EACH_THREAD(i, lists.count) {
        u64 blocks = blocks_for(lists[i].length), room = arena.room[slots[i]];
        needed[i] = blocks <= room ? 0 : greater(blocks, room + room / 2);
    }
}

// Gives lists their lengths and blocks. `fresh` holds the prefix sums of `blocks_needed`, or is null if all fit.
KERNEL place_lists(Arena arena, const u32 *slots, Packed lists, const u64 *fresh, u64 top) {
    EACH_THREAD(i, lists.count) {
        u32 slot = slots[i], blocks = fresh ? fresh[i + 1] - fresh[i] : 0;
        arena.length[slot] = lists[i].length;
        if (blocks) arena.start[slot] = top + fresh[i], arena.room[slot] = blocks;
    }
}

KERNEL write_lists(Arena arena, const u32 *slots, Packed lists, Work work) {
    work.each_piece([&](u64 i, Piece piece) {
        u64 from = lists.offsets[i], to = arena.start[slots[i]] * (u64)GRANULE;
        for (u64 at = piece.first; at < piece.last; at++) {
            arena.cells[to + at] = lists.items[from + at];
            if (arena.weights) arena.weights[to + at] = lists.weights[from + at];
        }
    });
}

KERNEL blocks_used(const u32 *length, u64 count, u64 *used) {
    EACH_THREAD(i, count) used[i] = blocks_for(length[i]);
}

// Moves every list into a new arena, at the prefix sums of `blocks_used`.
KERNEL compact_lists(Arena arena, u64 count, const u64 *places, u32 *cells, double *weights) {
    EACH_WARP(i, count) {
        u64 from = arena.start[i] * (u64)GRANULE, to = places[i] * GRANULE;
        for (u64 at = LANE; at < arena.length[i]; at += 32) {
            cells[to + at] = arena.cells[from + at];
            if (weights) weights[to + at] = arena.weights[from + at];
        }
        __syncwarp();
        if (LANE == 0) arena.start[i] = places[i], arena.room[i] = places[i + 1] - places[i];
    }
}
