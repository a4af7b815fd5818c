// The pairs of vertices that share a hyperedge, with m(u,v) as their weight, and the vertex triads over them.

// ---- Pin pairs: the ordered pairs of pins in each hyperedge

KERNEL count_pin_pairs(Packed lists, u64 min_size, u64 *pin_pairs, u64 *most) {
    u64 own = 0;
    EACH_THREAD(i, lists.count) {
        u64 size = lists[i].length;
        pin_pairs[i] = size < min_size ? 0 : size * (size - 1);
        own = greater(own, pin_pairs[i]);
    }
    own = warp_max(own);
    if (LANE == 0) atomicMax(most, own);
}

DEVICE void find_pin_pair(const Packed &lists, const u64 *offsets, u64 pin_pair, u32 &from, u32 &to) {
    u64 owner = list_of(offsets, lists.count, pin_pair), rest = pin_pair - offsets[owner];
    List list = lists[owner];
    u32 first = rest / (list.length - 1), second = rest % (list.length - 1);
    from = list.items[first], to = list.items[second + (second >= first)];
}

KERNEL pin_pair_ends(Packed lists, const u64 *offsets, u64 first, u64 count, u32 *ends) {
    EACH_THREAD(i, count) find_pin_pair(lists, offsets, first + i, ends[2 * i], ends[2 * i + 1]);
}

KERNEL pin_pair_keys(Packed lists, const u64 *offsets, u64 count, u64 *keys) {
    EACH_THREAD(i, count) {
        u32 from, to;
        find_pin_pair(lists, offsets, i, from, to);
        keys[i] = pair_key(lesser(from, to), greater(from, to));
    }
}

KERNEL first_of_runs(const u64 *keys, const u64 *runs, u64 count, u64 *firsts) {
    EACH_THREAD(i, count) firsts[i] = keys[runs[i]];
}

// ---- All pairs as ascending keys, the lower vertex first

KERNEL count_higher(Rows pairs, u64 *counts) {
    EACH_THREAD(row, pairs.count)
        counts[row] = pairs[row].length - lower_bound(pairs[row].items, 0, pairs[row].length, (u32)row);
}

KERNEL list_pairs(Rows pairs, const u64 *offsets, u64 count, u64 *keys) {
    EACH_THREAD(i, count) {
        u32 row = list_of(offsets, pairs.count, i);
        keys[i] = pair_key(row, pairs[row].items[pairs[row].length - (offsets[row + 1] - i)]);
    }
}

// ---- Triads

// The fields of core's `TriadSums`.
enum TriadSum { INSIDE, FOLDED, PRODUCTS, TRIANGLES, CLOSED };

KERNEL sum_triples(Packed lists, Wide *sums) {
    Wide inside = {};
    EACH_THREAD(i, lists.count) {
        u64 size = lists[i].length, pairs = size * (size - 1) / 2;
        if (size < 3) continue;
        if (pairs % 3) inside.add_product(pairs, (size - 2) / 3);
        else inside.add_product(pairs / 3, size - 2);
    }
    inside.add_to(&sums[INSIDE]);
}

DEVICE bool share_a_hyperedge(List a, List b, List c) {
    List few = c.length < a.length ? c : a, other = c.length < a.length ? a : c;
    for (u32 at = 0; at < few.length; at++)
        if (other.has(few.items[at]) && b.has(few.items[at])) return true;
    return false;
}

// The cost of each of some pairs: the neighbours of one end, for each of which it may read the holders of one.
KERNEL cost_triads(Rows holders, Rows pairs, const u64 *keys, u64 count, u64 *costs) {
    EACH_THREAD(i, count) {
        u32 low = keys[i] >> 32, high = keys[i];
        if (high >= pairs.count || !pairs.has(low, high)) continue;
        u64 rare = lesser(holders.length[low], holders.length[high]);
        costs[i] = rare + lesser(pairs.length[low], pairs.length[high]) * (1 + rare / 64);
    }
}

// Takes some ascending pairs, which may be `all` there are. A triple of vertices belongs to the first of its pairs that
// is listed.
KERNEL sum_triads(Rows members, Rows holders, Rows pairs, const u64 *keys, Work work, u32 all, Wide *sums) {
    Wide folded = {}, products = {}, triangles = {}, closed = {};
    work.each_piece([&](u64 i, Piece piece) {
        u32 low = keys[i] >> 32, high = keys[i];
        u64 m = pairs.weights[pairs.find(low, high)];
        bool low_is_rarer = holders.length[low] < holders.length[high];
        List rare = holders[low_is_rarer ? low : high], common = holders[low_is_rarer ? high : low];
        for (u64 at = piece.from(rare.length), last = piece.to(rare.length); m > 1 && at < last; at++)
            if (common.has(rare.items[at])) folded.add_product(m - 1, members.length[rare.items[at]] - 2);

        u32 few = pairs.length[low] < pairs.length[high] ? low : high, many = low ^ high ^ few;
        each_item(pairs, few, piece, [&](u64 cell, u32 third) {
            u64 across = all && third <= high ? ~0ull : pairs.find(many, third);
            if (across == ~0ull ||
                (!all && (listed_before(keys, i, low, third) || listed_before(keys, i, high, third))))
                return;
            products.add_product(m * (u64)pairs.weights[cell], pairs.weights[across]);
            triangles.low++;
            closed.low += share_a_hyperedge(rare, common, holders[third]);
        });
    });
    folded.add_to(&sums[FOLDED]), products.add_to(&sums[PRODUCTS]);
    triangles.add_to(&sums[TRIANGLES]), closed.add_to(&sums[CLOSED]);
}
