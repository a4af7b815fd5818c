// Grouping a batch into its net effect on each row.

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

// Makes `ways` keys for each edit. The first leads from the end `tail` to the other end, and the second leads back.
KERNEL edit_keys(const u32 *ends, u64 count, u32 ways, u32 tail, u64 *keys) {
    EACH_THREAD(i, count * ways) {
        u64 edit = i / ways, from = (i % ways) ^ tail;
        keys[i] = cell_key(ends[2 * edit + from], ends[2 * edit + 1 - from]);
    }
}

enum EditKind { INSERT, SET, DELETE, COUNT_UP, COUNT_DOWN };

// Applies the edits of each key in their order, and lists those that find something unexpected
// (`Edit::expected`) with the weight found. Without `kinds` all are `uniform`. A count that falls to 0 is removed.
// `stored(key)` is the weight that the store has.
template <class Stored>
DEVICE void resolve(Stored stored, const u64 *keys, const u32 *origins, const u64 *runs, u32 ways, u32 uniform,
                    const u8 *kinds, const double *weights, const Edits &out, const Queue &unexpected, double *found) {
    EACH_THREAD(i, out.count) {
        u64 key = keys[runs[i]];
        double before = stored(key), weight = before;
        if (uniform >= COUNT_UP) {
            double times = runs[i + 1] - runs[i];
            weight = (present(before) ? before : 0) + (uniform == COUNT_UP ? times : -times);
            weight = weight ? weight : absent();
        } else
            for (u64 at = runs[i]; at < runs[i + 1]; at++) {
                u32 edit = origins[at] / ways, kind = kinds ? kinds[edit] : uniform;
                if ((kind == DELETE ? weight != 1.0 : present(weight)) && origins[at] % ways == 0)
                    found[unexpected.push(edit)] = weight;
                weight = kind == DELETE ? absent() : kind == SET ? weights[edit] : present(weight) ? weight : 1.0;
            }
        out.keys[i] = key;
        out.after[i] = weight;
        out.net[i] = (i64)present(weight) - (i64)present(before);
    }
}

KERNEL resolve_edits(Rows rows, const u64 *keys, const u32 *origins, const u64 *runs, u32 ways, u32 uniform,
                     const u8 *kinds, const double *weights, Edits out, Queue unexpected, double *found) {
    resolve([&](u64 key) { return weight_of(rows, key_row(key), key_item(key)); }, keys, origins, runs, ways, uniform,
            kinds, weights, out, unexpected, found);
}

// Makes the edits that insert the sentinels of the rows from `first` on.
KERNEL sentinel_edits(u32 first, Edits out) {
    EACH_THREAD(i, out.count + 1) {
        out.net[i] = i;
        if (i == out.count) continue;
        out.keys[i] = cell_key(first + i, NONE);
        out.after[i] = 1.0;
    }
}
