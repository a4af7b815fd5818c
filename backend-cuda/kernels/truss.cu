// The truss: supports, peeling, and the h-index step that repairs it. A pin's level is its trussness plus 1, or 0.

// ---- Supports and peeling

// A pin's level while it is in the truss, and while it is on its way out.
#define ALIVE (~0ull)
#define LEAVING (~0ull - 1)

// `Arrays` in kernels/truss.rs.
struct Peel {
    Packed members, holders;
    // The pairs with m as their weights. Beside each cell lie what m loses in this round, and a part of
    // the sum of m(u,w) m(v,w). That sum is the wrapping total of the pair's two cells.
    Arena pairs;
    u32 *lost;
    u64 *wedges;
    // For each pin: its hyperedge, its level, and its outer support.
    u32 *owner;
    u64 *levels, *supports;
    // For each hyperedge: its pins alive, those of them that are to be removed, and the last round that changed their
    // supports.
    u32 *sizes, *leaving, *stale;
    // For each vertex, the last round that changed one of its pairs.
    u32 *touched;
    u64 min_size;
};

KERNEL start_pins(Peel peel, u64 pins) {
    EACH_THREAD(pin, pins) {
        u32 hyperedge = list_of(peel.members.offsets, peel.members.count, pin), size = peel.members[hyperedge].length;
        peel.owner[pin] = hyperedge;
        peel.levels[pin] = size < peel.min_size ? 0 : ALIVE;
        if (pin == peel.members.offsets[hyperedge]) peel.sizes[hyperedge] = size;
    }
}

KERNEL sum_wedges(Peel peel, const u64 *keys, u64 count) {
    Rows pairs = peel.pairs.rows();
    EACH_WARP(i, count) {
        u32 low = keys[i] >> 32, high = keys[i], few = pairs.length[low] < pairs.length[high] ? low : high;
        u64 sum = 0;
        EACH_CELL(cell, third, pairs, few) {
            u64 across = third == NONE ? ~0ull : pairs.find(low ^ high ^ few, third);
            if (across != ~0ull) sum += (u64)pairs.weights[cell] * (u64)pairs.weights[across];
        }
        sum = warp_sum(sum);
        if (LANE == 0) peel.wedges[pairs.find(low, high)] = sum;
    }
}

// Recomputes the supports that the last round changed, and finds the lowest of all.
KERNEL rate_pins(Peel peel, u64 pins, u32 last_round, u64 *lowest) {
    Rows pairs = peel.pairs.rows();
    u64 least = ALIVE;
    EACH_THREAD(pin, pins) {
        if (peel.levels[pin] != ALIVE) continue;
        u32 hyperedge = peel.owner[pin], u = peel.members.items[pin];
        if (peel.stale[hyperedge] == last_round) {
            u64 best = 0;
            for (u64 other = peel.members.offsets[hyperedge]; other < peel.members.offsets[hyperedge + 1]; other++) {
                u32 v = peel.members.items[other];
                if (other != pin && peel.levels[other] == ALIVE)
                    best = greater(best, peel.wedges[pairs.find(u, v)] + peel.wedges[pairs.find(v, u)]);
            }
            peel.supports[pin] = best - (peel.sizes[hyperedge] - 2);
        }
        least = lesser(least, peel.supports[pin]);
    }
    least = warp_min(least);
    if (LANE == 0) atomicMin(lowest, least);
}

KERNEL mark_leaving(Peel peel, u64 pins, u64 threshold, Queue shrinking) {
    EACH_THREAD(pin, pins) if (peel.levels[pin] == ALIVE && peel.supports[pin] <= threshold) {
        peel.levels[pin] = LEAVING;
        if (atomicAdd(&peel.leaving[peel.owner[pin]], 1u) == 0) shrinking.push(peel.owner[pin]);
    }
}

// A warp takes the pins that are to be removed out of a hyperedge, or all if too few would be left, and lists the ends
// of the pairs whose m falls.
KERNEL shrink_hyperedges(Peel peel, const u32 *shrinking, u64 count, u64 level, Queue ends) {
    Rows pairs = peel.pairs.rows();
    EACH_WARP(i, count) {
        u32 hyperedge = shrinking[i], left = peel.sizes[hyperedge] - peel.leaving[hyperedge];
        u64 first = peel.members.offsets[hyperedge], last = peel.members.offsets[hyperedge + 1];
        u64 going = left < peel.min_size ? ALIVE : LEAVING;
        for (u64 pin = first; pin < last; pin++) {
            if (peel.levels[pin] < LEAVING || peel.levels[pin] > going) continue;
            for (u64 other = first + LANE; other < last; other += 32) {
                if (peel.levels[other] < LEAVING || (peel.levels[other] <= going && other <= pin)) continue;
                u32 low = peel.members.items[lesser(pin, other)], high = peel.members.items[greater(pin, other)];
                atomicAdd(&peel.lost[pairs.find(high, low)], 1u);
                if (atomicAdd(&peel.lost[pairs.find(low, high)], 1u)) continue;
                u32 at = atomicAdd(ends.length, 2u);
                ends.items[at] = low, ends.items[at + 1] = high;
            }
        }
        __syncwarp();
        for (u64 pin = first + LANE; pin < last; pin += 32)
            if (LEAVING <= peel.levels[pin] && peel.levels[pin] <= going) peel.levels[pin] = level;
        if (LANE == 0) peel.sizes[hyperedge] = left, peel.leaving[hyperedge] = 0;
    }
}

// A warp takes what one pair loses out of the sums of the pairs that make a triangle with it. Where both factors
// of a product fall, the pair with the lower far end sees the other's old value, and that one sees the new.
KERNEL weaken_wedges(Peel peel, const u32 *ends, u64 count, u32 round) {
    Rows pairs = peel.pairs.rows();
    EACH_WARP(i, count) {
        u32 a = ends[2 * i], b = ends[2 * i + 1], few = pairs.length[a] < pairs.length[b] ? a : b, many = a ^ b ^ few;
        u64 loss = peel.lost[pairs.find(a, b)];
        EACH_CELL(near, third, pairs, few) {
            u64 far = third == NONE || !pairs.weights[near] ? ~0ull : pairs.find(many, third);
            if (far == ~0ull || !pairs.weights[far]) continue;
            atomicAdd(&peel.wedges[near], -loss * ((u64)pairs.weights[far] - (few < third ? 0 : peel.lost[far])));
            atomicAdd(&peel.wedges[far], -loss * ((u64)pairs.weights[near] - (many < third ? 0 : peel.lost[near])));
        }
        u32 news = __ballot_sync(ALL, LANE < 2 && atomicExch(&peel.touched[ends[2 * i + LANE]], round) != round);
        for (; news; news &= news - 1) {
            List holders = peel.holders[ends[2 * i + __ffs(news) - 1]];
            for (u64 at = LANE; at < holders.length; at += 32) atomicMax(&peel.stale[holders.items[at]], round);
        }
    }
}

KERNEL update_pairs(Peel peel, const u32 *ends, u64 end_count) {
    EACH_THREAD(i, end_count) {
        u64 cell = peel.pairs.rows().find(ends[i], ends[i ^ 1]);
        peel.pairs.weights[cell] -= peel.lost[cell];
        peel.lost[cell] = 0;
    }
}

KERNEL level_survivors(u64 *levels, u64 pins, u64 level) {
    EACH_THREAD(pin, pins) if (levels[pin] == ALIVE) levels[pin] = level;
}

// ---- The h-index step. The pins are an arena by hyperedge whose weights hold the bits of the levels.

DEVICE u64 *levels_of(const Arena &pins, u32 hyperedge) { return (u64 *)pins.weights + pins.start[hyperedge] * 32ull; }

// What must be checked again after a deletion; `Worklist` in kernels/truss.rs.
struct Worklist {
    // For each vertex and each hyperedge, the highest level that has fallen next to it in the last round.
    u64 *vertex_threshold, *hyperedge_threshold;
    Queue vertices;
    // The hyperedges to report, each with a flag.
    u32 *reported;
    Queue report;

    // Reports a hyperedge, and queues its vertices if a pin fell from a `level` above 0. All lanes call it.
    __device__ void fell(u32 hyperedge, List members, u64 level) const {
        for (u64 at = LANE; level && at < members.length; at += 32)
            if (atomicMax(&vertex_threshold[members.items[at]], level) == 0) vertices.push(members.items[at]);
        if (LANE == 0 && !atomicExch(&reported[hyperedge], 1u)) report.push(hyperedge);
    }
};

// Gives the pins that stay in some hyperedges their levels, and queues the surroundings of the pins that go.
KERNEL keep_levels(Arena pins, const u32 *slots, Packed after, Worklist worklist) {
    EACH_WARP(i, after.count) {
        List old = pins.rows()[slots[i]], kept = after[i];
        u64 *old_levels = levels_of(pins, slots[i]), highest = 0;
        for (u64 at = LANE; at < old.length; at += 32) {
            u32 place = kept.find(old.items[at]);
            if (place == NONE) highest = greater(highest, old_levels[at]);
            else ((u64 *)after.weights)[after.offsets[i] + place] = old_levels[at];
        }
        worklist.fell(slots[i], old, warp_max(highest));
    }
}

// Queues the hyperedges of the queued vertices.
KERNEL queue_hyperedges(Rows holders, Worklist worklist, u64 count, Queue hyperedges) {
    EACH_WARP(i, count) {
        u32 vertex = worklist.vertices.items[i];
        u64 threshold = worklist.vertex_threshold[vertex];
        EACH_CELL(cell, hyperedge, holders, vertex) {
            bool first = hyperedge != NONE && atomicMax(&worklist.hyperedge_threshold[hyperedge], threshold) == 0;
            hyperedges.warp_push(first, hyperedge);
        }
        __syncwarp();
        if (LANE == 0) worklist.vertex_threshold[vertex] = 0;
    }
}

// Calls `visit` with the other end of each pin pair of a vertex whose two pins both reach `level`, spread over the
// lanes.
template <class Visit>
DEVICE void each_pin_pair(const Arena &pins, const Rows &holders, u32 vertex, u64 level, Visit visit) {
    EACH_CELL(cell, hyperedge, holders, vertex) if (hyperedge != NONE) {
        List members = pins.rows()[hyperedge];
        const u64 *levels = levels_of(pins, hyperedge);
        if (current(&levels[members.find(vertex)]) < level) continue;
        for (u32 at = 0; at < members.length; at++)
            if (members.items[at] != vertex && current(&levels[at]) >= level) visit(members.items[at]);
    }
}

// Whether a pin meets the definition among the pins that reach `level`. Other warps may lower theirs meanwhile:
// every value read is an upper bound, and what falls queues this pin again. `m` is the warp's scratch array, and must
// be all zero.
DEVICE bool holds_at(const Arena &pins, const Rows &holders, u32 hyperedge, u32 place, u64 level, u64 min_size,
                     u32 *m) {
    List members = pins.rows()[hyperedge];
    const u64 *levels = levels_of(pins, hyperedge);
    u64 size = 0;
    for (u32 at = 0; at < members.length; at++) size += current(&levels[at]) >= level;
    if (size < min_size || level == 1) return size >= min_size;
    each_pin_pair(pins, holders, members.items[place], level, [&](u32 other) { atomicAdd(&m[other], 1u); });
    __syncwarp();
    bool holds = false;
    for (u32 at = 0; at < members.length && !holds; at++) {
        if (at == place || current(&levels[at]) < level) continue;
        u64 wedges = 0;
        each_pin_pair(pins, holders, members.items[at], level, [&](u32 third) { wedges += current(&m[third]); });
        holds = warp_sum(wedges) - (size - 2) >= level - 1;
    }
    each_pin_pair(pins, holders, members.items[place], 0, [&](u32 other) { atomicExch(&m[other], 0u); });
    __syncwarp();
    return holds;
}

// A warp lowers each queued pin of one hyperedge to the highest level at which it holds; with `only`, to 0.
KERNEL lower_levels(Arena pins, Rows holders, Worklist worklist, const u32 *hyperedges, u64 count, u64 min_size,
                    u32 only, u32 *scratch) {
    u32 *m = scratch + thread_id() / 32 * holders.count;
    EACH_WARP(i, count) {
        u32 hyperedge = hyperedges[i];
        u64 *levels = levels_of(pins, hyperedge), threshold = worklist.hyperedge_threshold[hyperedge], fallen = 0;
        for (u32 place = 0; place < pins.length[hyperedge]; place++) {
            u64 level = current(&levels[place]), low = 0, high = level;
            if (!level || level > threshold) continue;
            // Most pins stay or fall a little, so the search gallops down before it bisects.
            for (u64 step = 1; low < high && (step == 1 || !only); step = lesser(2 * step, level + 1)) {
                u64 tried = greater(high - lesser(high, step - 1), low + (high - low + 1) / 2);
                if (holds_at(pins, holders, hyperedge, place, tried, min_size, m)) low = tried;
                else high = tried - 1;
            }
            __syncwarp();
            if (LANE == 0 && low < level) atomicExch(&levels[place], low);
            if (low < level) fallen = greater(fallen, level);
            __syncwarp();
        }
        __syncwarp();
        if (LANE == 0) worklist.hyperedge_threshold[hyperedge] = 0;
        if (fallen) worklist.fell(hyperedge, pins.rows()[hyperedge], fallen);
    }
}

// ---- After peeling again

// Reports the hyperedges that are `changed`, which ascend, and all others in which a level differs.
KERNEL report_levels(Arena before, Arena after, u64 count, const u32 *changed, u32 changed_count, Worklist worklist) {
    EACH_WARP(hyperedge, count) {
        bool differs = List{changed, changed_count}.has(hyperedge);
        for (u64 at = LANE; !differs && at < after.length[hyperedge]; at += 32)
            differs = levels_of(before, hyperedge)[at] != levels_of(after, hyperedge)[at];
        if (__any_sync(ALL, differs)) worklist.fell(hyperedge, List{}, 0);
    }
}
