// The store of levels: making a level of a batch, merging two levels, and reading through all of them.

// Ascending keys, each of which overrides the same key in all older levels; `Level` in stores/level.rs.
struct Level {
    u64 *keys;
    // The weight of each entry, or null if every weight is 1.
    double *weights;
    // How many items the entries before each one add to the older levels, less those that they take away. It wraps.
    u32 *net;
    u64 count;

    // This is 1 for a new item, 0 for another weight, and -1 for a tombstone.
    __device__ int effect(u64 at) const { return net[at + 1] - net[at]; }
    __device__ double weight(u64 at) const { return effect(at) < 0 ? absent() : weights ? weights[at] : 1.0; }
    __device__ u64 place(u64 key) const { return lower_bound(keys, 0, count, key); }
    __device__ bool holds(u64 at, u64 key) const { return at < count && keys[at] == key; }

    __device__ void write(u64 at, u64 key, double weight, u32 net_before) const {
        keys[at] = key, net[at] = net_before;
        if (weights) weights[at] = weight;
    }
};

// `MOST_LEVELS` in stores/levels.rs.
#define MOST_LEVELS 32

// The levels of a version, the newest first; `Version` in stores/levels.rs.
struct Version {
    u64 count;
    Level levels[MOST_LEVELS];

    __device__ double weight_of(u64 key) const {
        for (u32 depth = 0; depth < count; depth++) {
            u64 at = levels[depth].place(key);
            if (levels[depth].holds(at, key)) return levels[depth].weight(at);
        }
        return absent();
    }

    // The number of items below a key, which wraps. Tombstones cancel the items that they hide.
    __device__ u32 rank(u64 key) const {
        u32 below = 0;
        for (u32 depth = 0; depth < count; depth++) below += levels[depth].net[levels[depth].place(key)];
        return below;
    }
};

KERNEL resolve_in_levels(Version version, const u64 *keys, const u32 *origins, const u64 *runs, u32 ways, u32 uniform,
                         const u8 *kinds, const double *weights, Edits out, Queue unexpected, double *found) {
    resolve([&](u64 key) { return version.weight_of(key); }, keys, origins, runs, ways, uniform, kinds, weights, out,
            unexpected, found);
}

KERNEL find_in_levels(Version version, const u32 *ends, u64 count, double *weights) {
    EACH_THREAD(i, count) weights[i] = version.weight_of(cell_key(ends[2 * i], ends[2 * i + 1]));
}

// An edit needs an entry unless its item is absent both before and after.
KERNEL mark_entries(Edits edits, u64 *marks) {
    EACH_THREAD(i, edits.count) marks[i] = present(edits.after[i]) || edits.net[i + 1] != edits.net[i];
}

KERNEL write_entries(Edits edits, const u64 *places, Level out) {
    EACH_THREAD(i, edits.count + 1)
        if (i == edits.count) out.net[out.count] = edits.net[i];
        else if (places[i] < places[i + 1]) out.write(places[i], edits.keys[i], edits.after[i], edits.net[i]);
}

// What becomes of one entry when two levels merge.
struct MergedEntry {
    // Its position among the entries of both.
    u64 position;
    u64 key;
    double weight;
    int effect;
    bool stays;
};

// The entries of `newer` are numbered first. Of two with the same key the newer stays, with the effect of both. A
// tombstone goes too if it meets the entry that brought its item.
DEVICE MergedEntry merged_entry(const Level &newer, const Level &older, u64 i) {
    if (i >= newer.count) {
        u64 at = i - newer.count, key = older.keys[at], other = newer.place(key);
        bool is_hidden = newer.holds(other, key);
        return MergedEntry{at + other + is_hidden, key, older.weight(at), older.effect(at), !is_hidden};
    }
    u64 key = newer.keys[i], other = older.place(key);
    int effect = newer.effect(i) + (older.holds(other, key) ? older.effect(other) : 0);
    return MergedEntry{i + other, key, newer.weight(i), effect, effect != 0 || newer.effect(i) >= 0};
}

// The mark of an entry that stays has its effect in the high half and 1 in the low half, so one scan sums both.
KERNEL mark_merged(Level newer, Level older, u64 *marks) {
    EACH_THREAD(i, newer.count + older.count) {
        MergedEntry entry = merged_entry(newer, older, i);
        if (entry.stays) marks[entry.position] = pair_key(entry.effect, 1);
    }
}

KERNEL write_merged(Level newer, Level older, const u64 *sums, Level out) {
    if (thread_id() == 0) out.net[out.count] = sums[newer.count + older.count] >> 32;
    EACH_THREAD(i, newer.count + older.count) {
        MergedEntry entry = merged_entry(newer, older, i);
        if (entry.stays) out.write((u32)sums[entry.position], entry.key, entry.weight, sums[entry.position] >> 32);
    }
}

// Counts the items of the rows of `slots`, or of the first rows if that is null, and their entries in all levels.
KERNEL measure_in_levels(Version version, const u32 *slots, u64 count, u64 *lengths, u64 *spans) {
    EACH_THREAD(i, count) {
        u32 row = slots ? slots[i] : i, length = 0;
        u64 span = 0;
        for (u32 depth = 0; depth < version.count; depth++) {
            Level level = version.levels[depth];
            u64 first = level.place(pair_key(row, 0)), last = level.place(pair_key(row + 1, 0));
            length += level.net[last] - level.net[first], span += last - first;
        }
        lengths[i] = length, spans[i] = span;
    }
}

// Copies an entry to its rank in a row that starts at `base`, unless it is a tombstone or a newer entry hides it.
DEVICE void read_entry(const Version &version, u32 own_depth, u64 own, u32 base, u32 *items, double *weights) {
    u64 key = version.levels[own_depth].keys[own];
    double weight = version.levels[own_depth].weight(own);
    if (!present(weight)) return;
    u32 rank = 0;
    for (u32 depth = 0; depth < version.count; depth++) {
        Level level = version.levels[depth];
        u64 at = depth == own_depth ? own : level.place(key);
        if (depth < own_depth && level.holds(at, key)) return;
        rank += level.net[at];
    }
    items[rank - base] = key_item(key);
    if (weights) weights[rank - base] = weight;
}

// A row's work is its entries, level after level. Each finds its own place, so a row can be split over any threads.
KERNEL read_in_levels(Version version, const u32 *slots, Packed out, Work work) {
    work.each_piece([&](u64 i, Piece piece) {
        u32 row = slots ? slots[i] : i, base = version.rank(pair_key(row, 0));
        u64 to = out.offsets[i], passed = 0;
        for (u32 depth = 0; passed < piece.last; depth++) {
            u64 first = version.levels[depth].place(pair_key(row, 0));
            u64 span = version.levels[depth].place(pair_key(row + 1, 0)) - first;
            for (u64 at = greater(piece.first, passed); at < lesser(piece.last, passed + span); at++)
                read_entry(version, depth, first + at - passed, base, out.items + to,
                           out.weights ? out.weights + to : 0);
            passed += span;
        }
    });
}
