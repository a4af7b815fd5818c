// The stores: reading rows, grouping a batch, the block store with its tree manager, and the packed memory array.

// ---- Reading either store: the rows of `slots`, or without those the first ones

KERNEL row_lengths(Rows rows, const u32 *slots, u64 count, u64 *lengths) {
    EACH_THREAD(i, count) lengths[i] = rows.length[slots ? slots[i] : i];
}

KERNEL read_rows(Rows rows, const u32 *slots, Packed out, double *weights) {
    EACH_WARP(i, out.count) {
        u64 to = out.offsets[i];
        EACH_CELL(cell, item, rows, slots ? slots[i] : i) {
            u32 votes = __ballot_sync(ALL, item != NONE);
            if (item != NONE) out.items[to + lanes_before(votes)] = item;
            if (item != NONE && weights) weights[to + lanes_before(votes)] = rows.weight(cell);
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
        for (u32 place = 0; place < own.length; place++) EACH_CELL(cell, other, holders, own.items[place]) {
            bool first = other != NONE && other != slots[i] && first_shared(members[other], own) == own.items[place];
            u32 votes = __ballot_sync(ALL, first);
            if (first && keys) keys[offsets[i] + total + lanes_before(votes)] = pair_key(i, other);
            total += __popc(votes);
        }
        if (LANE == 0 && !keys) offsets[i] = total;
    }
}

// ---- Grouping a batch

// The net effect of a batch, ascending by key; `Edits` in stores/edits.rs.
struct Edits {
    u64 *keys;
    // The weight afterwards, if the item is there.
    double *after;
    // How many items the edits before this one add, less those that they take away. It wraps.
    u64 *net;
    u64 count;
};

// Each row's sentinel, whose item is NONE, comes before its items.
DEVICE u64 cell_key(u32 row, u32 item) { return pair_key(row, item + 1); }
DEVICE u32 key_row(u64 key) { return key >> 32; }
DEVICE u32 key_item(u64 key) { return (u32)key - 1; }

// `ways` keys for each edit: from the end `tail` to the other, and then back.
KERNEL edit_keys(const u32 *ends, u64 count, u32 ways, u32 tail, u64 *keys) {
    EACH_THREAD(i, count * ways) {
        u64 edit = i / ways, from = (i % ways) ^ tail;
        keys[i] = cell_key(ends[2 * edit + from], ends[2 * edit + 1 - from]);
    }
}

enum EditKind { INSERT, SET, DELETE, COUNT_UP, COUNT_DOWN };

// Plays the edits of each key in their order, and counts the deletions of what is absent. Without `kinds`
// all are `uniform`. A weight that counts is absent at 0.
KERNEL resolve_edits(Rows rows, const u64 *keys, const u32 *origins, const u64 *runs, u32 ways, u32 uniform,
                     const u8 *kinds, const double *weights, Edits out, u64 *ignored) {
    EACH_THREAD(i, out.count) {
        u64 key = keys[runs[i]], missed = 0;
        double before = weight_of(rows, key_row(key), key_item(key)), weight = before;
        if (uniform >= COUNT_UP) {
            double times = runs[i + 1] - runs[i];
            weight = (present(before) ? before : 0) + (uniform == COUNT_UP ? times : -times);
            weight = weight ? weight : absent();
        } else for (u64 at = runs[i]; at < runs[i + 1]; at++) {
            u32 edit = origins[at] / ways, kind = kinds ? kinds[edit] : uniform;
            missed += kind == DELETE && !present(weight) && origins[at] % ways == 0;
            weight = kind == DELETE ? absent() : kind == SET ? weights[edit] : present(weight) ? weight : 1.0;
        }
        if (missed) atomicAdd(ignored, missed);
        out.keys[i] = key;
        out.after[i] = weight;
        out.net[i] = (i64)present(weight) - (i64)present(before);
    }
}

// Edits that insert the sentinels of the rows from `first` on.
KERNEL sentinel_edits(u32 first, Edits out) {
    EACH_THREAD(i, out.count + 1) {
        out.net[i] = i;
        if (i == out.count) continue;
        out.keys[i] = cell_key(first + i, NONE);
        out.after[i] = 1.0;
    }
}

// ---- The block store

// A block's cells; `GRANULE` in stores/blocks.rs.
#define GRANULE 32

DEVICE u64 blocks_for(u64 items) { return (items + GRANULE - 1) / GRANULE; }

// The slot and the new length of each group of edits to one list.
KERNEL edited_lengths(Rows rows, Edits edits, const u64 *groups, u64 count, u32 *slots, u64 *lengths) {
    EACH_THREAD(i, count) {
        slots[i] = key_row(edits.keys[groups[i]]);
        lengths[i] = rows.length[slots[i]] + (edits.net[groups[i + 1]] - edits.net[groups[i]]);
    }
}

// A warp merges each list with its edits. Every item finds its own place, so no lane waits for another.
KERNEL merge_edits(Rows rows, Edits edits, const u64 *groups, const u32 *slots, Packed out, double *weights) {
    EACH_WARP(i, out.count) {
        u32 row = slots[i];
        List old = rows[row];
        u64 first = groups[i], last = groups[i + 1], base = out.offsets[i] - edits.net[first];
        for (u64 at = LANE; at < old.length; at += 32) {
            u64 key = cell_key(row, old.items[at]), edit = lower_bound(edits.keys, first, last, key);
            if (edit < last && edits.keys[edit] == key) continue;
            out.items[base + at + edits.net[edit]] = old.items[at];
            if (weights) weights[base + at + edits.net[edit]] = rows.weight(rows.begin(row) + at);
        }
        for (u64 edit = first + LANE; edit < last; edit += 32) {
            if (!present(edits.after[edit])) continue;
            u32 item = key_item(edits.keys[edit]);
            u64 to = base + lower_bound(old.items, 0, old.length, item) + edits.net[edit];
            out.items[to] = item;
            if (weights) weights[to] = edits.after[edit];
        }
    }
}

// The fresh blocks that each list needs: none if it fits its own, else half as many again as it had, or more.
KERNEL blocks_needed(Arena arena, const u32 *slots, Packed lists, u64 *needed) {
    EACH_THREAD(i, lists.count) {
        u64 blocks = blocks_for(lists[i].length), room = arena.room[slots[i]];
        needed[i] = blocks <= room ? 0 : greater(blocks, room + room / 2);
    }
}

// Writes lists into their slots. `fresh` is the scan of `blocks_needed`, or null if all fit.
KERNEL write_lists(Arena arena, const u32 *slots, Packed lists, const double *weights, const u64 *fresh, u64 top) {
    EACH_WARP(i, lists.count) {
        u32 slot = slots[i], blocks = fresh ? fresh[i + 1] - fresh[i] : 0;
        List list = lists[i];
        u64 start = blocks ? top + fresh[i] : arena.start[slot];
        for (u64 at = LANE; at < list.length; at += 32) {
            arena.cells[start * GRANULE + at] = list.items[at];
            if (arena.weights) arena.weights[start * GRANULE + at] = weights[lists.offsets[i] + at];
        }
        if (LANE == 0) arena.length[slot] = list.length;
        if (LANE == 0 && blocks) arena.start[slot] = start, arena.room[slot] = blocks;
    }
}

KERNEL blocks_used(const u32 *length, u64 count, u64 *used) {
    EACH_THREAD(i, count) used[i] = blocks_for(length[i]);
}

// Moves every list into a new arena, to the scan of `blocks_used`.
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

// ---- The tree manager: a bit for each free slot, under a complete binary tree in heap order that counts them

KERNEL mark_slots(u32 *free, const u32 *slots, u64 count, u32 freed) {
    EACH_THREAD(i, count) {
        u32 bit = 1u << slots[i] % 32;
        if (freed) atomicOr(&free[slots[i] / 32], bit);
        else atomicAnd(&free[slots[i] / 32], ~bit);
    }
}

// Carries each mark up to the root. Lanes that reach the same node share one atomic.
KERNEL propagate_avail(u32 *avail, u32 words, const u32 *slots, u64 count, u32 freed) {
    EACH_WARP(chunk, (count + 31) / 32) {
        u64 i = chunk * 32 + LANE;
        u32 node = i < count ? words + slots[i] / 32 : 0;
        for (u32 width = words; width; width /= 2, node /= 2) {
            u32 peers = __match_any_sync(ALL, node), marks = __popc(peers);
            if (node && !lanes_before(peers)) atomicAdd(&avail[node], freed ? marks : -marks);
        }
    }
}

// Recounts the level of `width` nodes, from the bits or from the level below.
KERNEL count_level(const u32 *free, u32 *avail, u32 words, u32 width) {
    EACH_THREAD(i, width) {
        u64 node = width + i;
        avail[node] = width == words ? __popc(free[i]) : avail[2 * node] + avail[2 * node + 1];
    }
}

// Thread k descends to the k-th free slot. Past the tree every slot is free.
KERNEL kth_free(const u32 *free, const u32 *avail, u32 words, u64 count, u32 *slots) {
    EACH_THREAD(i, count) {
        u32 k = i, node = 1;
        if (k >= avail[1]) {
            slots[i] = words * 32 + (k - avail[1]);
            continue;
        }
        while (node < words) {
            u32 left = avail[2 * node];
            node = 2 * node + (k >= left);
            k -= k >= left ? left : 0;
        }
        u32 bits = free[node - words];
        while (k--) bits &= bits - 1;
        slots[i] = (node - words) * 32 + __ffs(bits) - 1;
    }
}

// ---- The packed memory array: leaves of 32 cells, one for each lane

// Cells with their rows: the array itself, a copy of some of its leaves, or a merged sequence without gaps.
// A gap has the row NONE, and so the highest key.
struct Cells {
    u32 *rows;
    u32 *items;
    double *weights;

    __device__ u64 key(u64 at) const { return rows[at] == NONE ? ~0ull : cell_key(rows[at], items[at]); }
    __device__ double weight(u64 at) const { return weights ? weights[at] : 1.0; }
    __device__ void set(u64 at, u32 row, u32 item, double weight) const {
        rows[at] = row;
        items[at] = item;
        if (weights) weights[at] = weight;
    }
    // How many of a leaf's keys are below this one.
    __device__ u32 rank(u64 leaf, u64 wanted) const {
        u32 below = 0;
        for (u32 step = 16; step; step /= 2) below += key(leaf * 32 + below + step - 1) < wanted ? step : 0;
        return below + (key(leaf * 32 + below) < wanted);
    }
};

// The last leaf whose first key is not above each edit's.
KERNEL locate_leaves(Cells array, u64 leaves, Edits edits, u64 *leaf_of) {
    EACH_THREAD(i, edits.count) {
        u64 first = 0, last = leaves - 1;
        while (first < last) {
            u64 middle = (first + last + 1) / 2;
            if (array.key(middle * 32) <= edits.keys[i]) first = middle;
            else last = middle - 1;
        }
        leaf_of[i] = first;
    }
}

// A batch's edits by leaf; each group is to be rebalanced with the window at its level.
struct Groups {
    const u64 *leaf_of;
    const u64 *starts;
    u32 *level;
    u64 count;

    __device__ u64 leaf(u64 group) const { return leaf_of[starts[group]]; }
    __device__ bool leads(u64 group, u32 at) const { return group == 0 || leaf(group - 1) >> at != leaf(group) >> at; }
};

// A warp for each window at `level` that holds a group still looking for room. If the window is within its
// density bounds, it takes all its groups; if not, they go up a level. The last window may be short, and has its own bounds.
KERNEL choose_windows(Cells array, u64 leaves, Edits edits, Groups groups, u32 level, u64 least, u64 most,
                      u64 last_least, u64 last_most, u32 *unsettled) {
    EACH_WARP(group, groups.count) {
        if (!groups.leads(group, level)) continue;
        u64 first = groups.leaf(group) >> level << level, last = lesser(first + (1ull << level), leaves);
        u64 edits_end = lower_bound(groups.leaf_of, groups.starts[group], edits.count, last);
        u64 groups_end = lower_bound(groups.starts, group, groups.count, edits_end), held = 0;
        bool looking = false;
        for (u64 other = group + LANE; other < groups_end; other += 32) looking |= groups.level[other] == level;
        if (!__any_sync(ALL, looking)) continue;
        for (u64 leaf = first + LANE; leaf < last; leaf += 32) held += array.rank(leaf, ~0ull);
        held = warp_sum(held) + (edits.net[edits_end] - edits.net[groups.starts[group]]);
        bool fits = last == leaves ? last_least <= held && held <= last_most : least <= held && held <= most;
        for (u64 other = group + LANE; other < groups_end; other += 32) groups.level[other] = level + !fits;
        if (LANE == 0 && !fits) atomicOr(unsettled, 1u);
    }
}

// The leaves of each window, given to its first group.
KERNEL window_sizes(Groups groups, u64 leaves, u64 *sizes) {
    EACH_THREAD(group, groups.count) {
        u32 level = groups.level[group];
        u64 first = groups.leaf(group) >> level << level;
        sizes[group] = groups.leads(group, level) ? lesser(1ull << level, leaves - first) : 0;
    }
}

// The leaves to rewrite, ascending. Without `leaf`, all of the array's.
struct Jobs {
    u32 *leaf;
    // How many cells the jobs before this one hold: first before the edits, then after them.
    u64 *before;
    u64 *after;
    u64 count;

    __device__ u64 at(u64 job) const { return leaf ? leaf[job] : job; }
};

// Lists each job's leaf, from the scan of `window_sizes`, and counts its cells.
KERNEL list_jobs(Cells array, Groups groups, const u64 *windows, Jobs jobs) {
    EACH_THREAD(job, jobs.count) {
        if (jobs.leaf) {
            u64 group = list_of(windows, groups.count, job);
            jobs.leaf[job] = (groups.leaf(group) >> groups.level[group] << groups.level[group]) + (job - windows[group]);
        }
        jobs.before[job] = array.rank(jobs.at(job), ~0ull);
    }
}

// A warp merges each leaf with its edits into one sequence for all jobs.
KERNEL merge_leaves(Cells array, Edits edits, const u64 *leaf_of, Jobs jobs, Cells merged) {
    EACH_WARP(job, jobs.count) {
        u64 leaf = jobs.at(job), cell = leaf * 32 + LANE, base = jobs.before[job], key = array.key(cell);
        u64 first = lower_bound(leaf_of, 0, edits.count, leaf), last = lower_bound(leaf_of, first, edits.count, leaf + 1);
        u64 own = lower_bound(edits.keys, first, last, key);
        if (key != ~0ull && (own == last || edits.keys[own] != key))
            merged.set(base + LANE + edits.net[own], key_row(key), key_item(key), array.weight(cell));
        for (u64 edit = first + LANE; edit < last; edit += 32) {
            key = edits.keys[edit];
            if (present(edits.after[edit]))
                merged.set(base + array.rank(leaf, key) + edits.net[edit], key_row(key), key_item(key), edits.after[edit]);
        }
        if (LANE == 0) jobs.after[job] = base + edits.net[first];
        if (LANE == 0 && job + 1 == jobs.count) jobs.after[job + 1] = jobs.before[job + 1] + edits.net[last];
    }
}

// A lane's part in writing a leaf: the cell `from` of the source, or a gap. A sentinel notes where it now lies.
DEVICE void place(const Cells &array, u32 *start, u64 leaf, const Cells &source, u64 from, bool filled) {
    u64 cell = leaf * 32 + LANE;
    u32 row = filled ? source.rows[from] : NONE, item = filled ? source.items[from] : NONE;
    array.set(cell, row, item, filled ? source.weight(from) : 1.0);
    if (row != NONE && item == NONE) start[row] = cell;
}

// Spreads each window's part of the merged sequence evenly over its leaves.
KERNEL spread_windows(Cells array, u32 *start, Jobs jobs, const u64 *windows, u64 groups, Cells merged) {
    EACH_WARP(job, jobs.count) {
        u64 group = list_of(windows, groups, job), first = windows[group], leaves = windows[group + 1] - first;
        u64 base = jobs.after[first], size = jobs.after[first + leaves] - base;
        u64 from = base + size * (job - first) / leaves + LANE, to = base + size * (job - first + 1) / leaves;
        place(array, start, jobs.at(job), merged, from, from < to);
    }
}

// Spreads a whole sequence over a new array.
KERNEL spread_all(Cells array, u32 *start, u64 leaves, Cells merged, u64 size) {
    EACH_WARP(leaf, leaves) {
        u64 from = size * leaf / leaves + LANE;
        place(array, start, leaf, merged, from, from < size * (leaf + 1) / leaves);
    }
}

KERNEL save_leaves(Cells array, Jobs jobs, Cells saved) {
    EACH_THREAD(i, jobs.count * 32) {
        u64 cell = jobs.at(i / 32) * 32 + i % 32;
        saved.set(i, array.rows[cell], array.items[cell], array.weight(cell));
    }
}

KERNEL restore_leaves(Cells array, u32 *start, Jobs jobs, Cells saved) {
    EACH_WARP(job, jobs.count) place(array, start, jobs.at(job), saved, job * 32 + LANE, true);
}

// Adds `sign` times each edit's effect to the length of its row.
KERNEL adjust_lengths(Edits edits, u32 *length, u32 sign) {
    EACH_THREAD(i, edits.count) {
        u32 effect = edits.net[i + 1] - edits.net[i];
        if (effect) atomicAdd(&length[key_row(edits.keys[i])], effect * sign);
    }
}
