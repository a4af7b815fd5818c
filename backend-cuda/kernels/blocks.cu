// The block store: merging lists with their edits, writing them, and compacting the arena.

// The number of cells in a block; `GRANULE` in stores/blocks.rs.
#define GRANULE 32

DEVICE u64 blocks_for(u64 items) { return (items + GRANULE - 1) / GRANULE; }

// Finds the slot and the new length of each group of edits to one list.
KERNEL edited_lengths(Rows rows, Edits edits, const u64 *groups, u64 count, u32 *slots, u64 *lengths) {
    EACH_THREAD(i, count) {
        slots[i] = key_row(edits.keys[groups[i]]);
        lengths[i] = rows.length[slots[i]] + (edits.net[groups[i + 1]] - edits.net[groups[i]]);
    }
}

// A warp merges each list with its edits. Every item finds its own place, so no lane waits for another.
KERNEL merge_edits(Rows rows, Edits edits, const u64 *groups, const u32 *slots, Packed out) {
    EACH_WARP(i, out.count) {
        u32 row = slots[i];
        List old = rows[row];
        u64 first = groups[i], last = groups[i + 1], base = out.offsets[i] - edits.net[first];
        for (u64 at = LANE; at < old.length; at += 32) {
            u64 key = cell_key(row, old.items[at]), edit = lower_bound(edits.keys, first, last, key);
            if (edit < last && edits.keys[edit] == key) continue;
            out.items[base + at + edits.net[edit]] = old.items[at];
            if (out.weights) out.weights[base + at + edits.net[edit]] = rows.weight(rows.begin(row) + at);
        }
        for (u64 edit = first + LANE; edit < last; edit += 32) {
            if (!present(edits.after[edit])) continue;
            u32 item = key_item(edits.keys[edit]);
            u64 to = base + lower_bound(old.items, 0, old.length, item) + edits.net[edit];
            out.items[to] = item;
            if (out.weights) out.weights[to] = edits.after[edit];
        }
    }
}

// Counts the fresh blocks that each list needs: none if it fits its blocks, else at least 1.5 times as many as it had.
KERNEL blocks_needed(Arena arena, const u32 *slots, Packed lists, u64 *needed) {
    EACH_THREAD(i, lists.count) {
        u64 blocks = blocks_for(lists[i].length), room = arena.room[slots[i]];
        needed[i] = blocks <= room ? 0 : greater(blocks, room + room / 2);
    }
}

// Writes lists into their slots. `fresh` holds the prefix sums of `blocks_needed`, or is null if all fit.
KERNEL write_lists(Arena arena, const u32 *slots, Packed lists, const u64 *fresh, u64 top) {
    EACH_WARP(i, lists.count) {
        u32 slot = slots[i], blocks = fresh ? fresh[i + 1] - fresh[i] : 0;
        List list = lists[i];
        u64 start = blocks ? top + fresh[i] : arena.start[slot];
        for (u64 at = LANE; at < list.length; at += 32) {
            arena.cells[start * GRANULE + at] = list.items[at];
            if (arena.weights) arena.weights[start * GRANULE + at] = lists.weights[lists.offsets[i] + at];
        }
        if (LANE == 0) arena.length[slot] = list.length;
        if (LANE == 0 && blocks) arena.start[slot] = start, arena.room[slot] = blocks;
    }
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
