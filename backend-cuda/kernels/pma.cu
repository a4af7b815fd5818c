// The packed memory array: leaves of 32 cells, one for each lane.

// Cells with their rows: the array itself, a copy of some of its leaves, or a merged sequence without gaps.
// A gap has the row NONE, and so the highest key.
struct Cells {
    u32 *rows;
    u32 *items;
    double *weights;
    u64 leaves;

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

// Finds the last leaf whose first key is not above each edit's.
KERNEL locate_leaves(Cells array, Edits edits, u64 *leaf_of) {
    EACH_THREAD(i, edits.count) {
        u64 first = 0, last = array.leaves - 1;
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
    // The first leaf of the group's window at a level.
    __device__ u64 first_leaf(u64 group, u32 at) const { return leaf(group) >> at << at; }
    __device__ bool leads(u64 group, u32 at) const { return group == 0 || leaf(group - 1) >> at != leaf(group) >> at; }
};

// A warp takes each window at `level` that holds a group still looking for room. If the window is within its
// density bounds, it takes all its groups; if not, they go up a level. The last window may be short, and has its
// own bounds.
KERNEL choose_windows(Cells array, Edits edits, Groups groups, u32 level, u64 least, u64 most, u64 last_least,
                      u64 last_most, u32 *any_unfit) {
    EACH_WARP(group, groups.count) {
        if (!groups.leads(group, level)) continue;
        u64 first = groups.first_leaf(group, level), last = lesser(first + (1ull << level), array.leaves);
        u64 edits_end = lower_bound(groups.leaf_of, groups.starts[group], edits.count, last);
        u64 groups_end = lower_bound(groups.starts, group, groups.count, edits_end), held = 0;
        bool looking = false;
        for (u64 other = group + LANE; other < groups_end; other += 32) looking |= groups.level[other] == level;
        if (!__any_sync(ALL, looking)) continue;
        for (u64 leaf = first + LANE; leaf < last; leaf += 32) held += array.rank(leaf, ~0ull);
        held = warp_sum(held) + (edits.net[edits_end] - edits.net[groups.starts[group]]);
        bool fits = last == array.leaves ? last_least <= held && held <= last_most : least <= held && held <= most;
        for (u64 other = group + LANE; other < groups_end; other += 32) groups.level[other] = level + !fits;
        if (LANE == 0 && !fits) atomicOr(any_unfit, 1u);
    }
}

// Counts the leaves of each window, and gives the count to its first group.
KERNEL window_sizes(Groups groups, u64 leaves, u64 *sizes) {
    EACH_THREAD(group, groups.count) {
        u32 level = groups.level[group];
        u64 first = groups.first_leaf(group, level);
        sizes[group] = groups.leads(group, level) ? lesser(1ull << level, leaves - first) : 0;
    }
}

// The leaves to rewrite, ascending. If `leaf` is null, all leaves are rewritten.
struct Jobs {
    u32 *leaf;
    // How many cells the jobs before this one hold: first before the edits, then after them.
    u64 *before;
    u64 *after;
    u64 count;

    __device__ u64 at(u64 job) const { return leaf ? leaf[job] : job; }
};

// Lists each job's leaf, from the prefix sums of `window_sizes`, and counts its cells.
KERNEL list_jobs(Cells array, Groups groups, const u64 *windows, Jobs jobs) {
    EACH_THREAD(job, jobs.count) {
        if (jobs.leaf) {
            u64 group = list_of(windows, groups.count, job);
            jobs.leaf[job] = groups.first_leaf(group, groups.level[group]) + (job - windows[group]);
        }
        jobs.before[job] = array.rank(jobs.at(job), ~0ull);
    }
}

// A warp merges each leaf with its edits into one sequence for all jobs.
KERNEL merge_leaves(Cells array, Edits edits, const u64 *leaf_of, Jobs jobs, Cells merged) {
    EACH_WARP(job, jobs.count) {
        u64 leaf = jobs.at(job), cell = leaf * 32 + LANE, base = jobs.before[job], key = array.key(cell);
        u64 first = lower_bound(leaf_of, 0, edits.count, leaf);
        u64 last = lower_bound(leaf_of, first, edits.count, leaf + 1);
        u64 own = lower_bound(edits.keys, first, last, key);
        if (key != ~0ull && (own == last || edits.keys[own] != key))
            merged.set(base + LANE + edits.net[own], key_row(key), key_item(key), array.weight(cell));
        for (u64 edit = first + LANE; edit < last; edit += 32) {
            key = edits.keys[edit];
            if (!present(edits.after[edit])) continue;
            u64 to = base + array.rank(leaf, key) + edits.net[edit];
            merged.set(to, key_row(key), key_item(key), edits.after[edit]);
        }
        if (LANE == 0) jobs.after[job] = base + edits.net[first];
        if (LANE == 0 && job + 1 == jobs.count) jobs.after[job + 1] = jobs.before[job + 1] + edits.net[last];
    }
}

// Writes one lane's cell of a leaf: the cell `from` of the source, or a gap. A sentinel notes where it now lies.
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
KERNEL spread_all(Cells array, u32 *start, Cells merged, u64 size) {
    EACH_WARP(leaf, array.leaves) {
        u64 from = size * leaf / array.leaves + LANE;
        place(array, start, leaf, merged, from, from < size * (leaf + 1) / array.leaves);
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
