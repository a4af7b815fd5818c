// h-motifs and temporal motifs. A block takes one set or event as the centre, lists its neighbours, and classifies
// their pairs.
//
// An open triple is counted at its centre, and a closed one at its lowest anchor. In a whole count every set
// is an anchor; after a batch only those that came or went are, and only triples that hold one are counted.

// A hyperedge stands for its vertex set, or is a repeat or empty and takes no part.
enum Standing { IDLE, STANDS, ANCHOR };

// Returns the lowest hyperedge with exactly these vertices, or NONE. `stood_for` says whether any such hyperedge stands
// for them. All lanes call it.
DEVICE u32 lowest_holder(const Rows &members, const Rows &holders, List set, const u32 *standing, bool &stood_for) {
    List among = rarest(holders, set);
    u32 lowest = NONE;
    stood_for = false;
    for (u64 base = 0; base < among.length && (standing ? !stood_for : lowest == NONE); base += 32) {
        u32 slot = base + LANE < among.length ? among.items[base + LANE] : NONE;
        bool same = slot != NONE && equal(members[slot], set);
        u32 votes = __ballot_sync(ALL, same);
        if (votes && lowest == NONE) lowest = among.items[base + __ffs(votes) - 1];
        if (standing) stood_for = __any_sync(ALL, same && current(&standing[slot]) != IDLE);
    }
    return lowest;
}

// Lets the lowest hyperedge with each set stand for it, as an anchor, and notes that one for each slot if asked.
KERNEL elect_all(Rows members, Rows holders, u32 *standing, u32 *elected) {
    EACH_WARP(slot, members.count) {
        bool unused;
        u32 lowest = members.length[slot] ? lowest_holder(members, holders, members[slot], 0, unused) : NONE;
        if (LANE == 0) standing[slot] = lowest == slot ? ANCHOR : IDLE;
        if (LANE == 0 && elected) elected[slot] = lowest;
    }
}

// Gives each of these sets that some hyperedge holds, and that none stands for, a new anchor.
KERNEL elect_sets(Rows members, Rows holders, Packed sets, u32 *standing, Queue anchors) {
    EACH_WARP(i, sets.count) {
        if (!sets[i].length) continue;
        bool stood_for;
        u32 lowest = lowest_holder(members, holders, sets[i], standing, stood_for);
        if (LANE == 0 && lowest != NONE && !stood_for && atomicExch(&standing[lowest], (u32)ANCHOR) == IDLE)
            anchors.push(lowest);
    }
}

// Makes anchors of those of the slots that stand for a set.
KERNEL anchor_slots(const u32 *slots, u64 count, u32 *standing, Queue anchors) {
    EACH_THREAD(i, count) if (standing[slots[i]] == STANDS) {
        standing[slots[i]] = ANCHOR;
        anchors.push(slots[i]);
    }
}

// Gives the anchors among the slots, or among all without `slots`, another standing.
KERNEL retire_anchors(const u32 *slots, u64 count, u32 *standing, u32 next) {
    EACH_THREAD(i, count) if (standing[slots ? slots[i] : i] == ANCHOR) standing[slots ? slots[i] : i] = next;
}

// Lists the anchors and the sets that meet one, each once.
KERNEL list_centres(Rows members, Rows holders, const u32 *anchors, u64 count, const u32 *standing, u32 *listed,
                    Queue centres) {
    EACH_WARP(i, count) {
        List anchor = members[anchors[i]];
        for (u32 place = 0; place < anchor.length; place++) EACH_CELL(cell, other, holders, anchor.items[place]) {
            bool first = other != NONE && standing[other] != IDLE && !atomicExch(&listed[other], 1u);
            centres.warp_push(first, other);
        }
    }
}

// Bounds the number of neighbours of any centre. If `centres` is null, every hyperedge is one.
KERNEL most_neighbours(Rows members, Rows holders, const u32 *centres, u64 count, u32 *most) {
    EACH_THREAD(i, count) {
        List centre = members[centres ? centres[i] : i];
        u64 sum = 0;
        for (u32 place = 0; place < centre.length; place++) sum += holders.length[centre.items[place]];
        atomicMax(most, (u32)lesser<u64>(sum, members.count));
    }
}

// The regions of the Venn diagram of three sets, as the bits of a pattern in core's venn.rs.
enum Region { ONLY_A = 1, ONLY_B = 2, ONLY_C = 4, AB = 8, BC = 16, CA = 32, ABC = 64 };

// How many vertices A and B share, outside C and inside it.
struct Overlap {
    u32 outside, inside;
};

DEVICE Overlap overlap(List a, List b, List c) {
    List few = a.length < b.length ? a : b, many = a.length < b.length ? b : a;
    Overlap both = {0, 0};
    for (u32 at = 0; at < few.length; at++) {
        if (!many.has(few.items[at])) continue;
        bool inside = c.has(few.items[at]);
        both.inside += inside, both.outside += !inside;
    }
    return both;
}

// Derives the pattern from the three sizes and the sizes of the three intersections.
DEVICE u32 pattern_of(u32 a, u32 b, u32 c, Overlap ab, u32 bc, u32 ca) {
    return (a > ab.outside + ca ? ONLY_A : 0) | (b > ab.outside + bc ? ONLY_B : 0) |
           (c > bc + ca - ab.inside ? ONLY_C : 0) | (ab.outside ? AB : 0) | (bc > ab.inside ? BC : 0) |
           (ca > ab.inside ? CA : 0) | (ab.inside ? ABC : 0);
}

// The neighbours of each block's centre, `room` of each field for a block; `Neighbours` in kernels/neighbours.rs.
struct Neighbours {
    // The neighbour's slot, or its place among the events.
    u32 *id;
    u32 *size;
    // How many of its vertices lie in the centre.
    u32 *inside;
    // A bit for the place of each of those, modulo 64: exact for a centre of up to 64.
    u64 *trace;
    // A hashed bit for each of its other vertices. Most pairs share none, and need no look at their lists.
    u64 *outside;
    u64 room;

    __device__ Neighbours of_this_block() const {
        u64 own = blockIdx.x * room;
        return Neighbours{id + own, size + own, inside + own, trace + own, outside + own, room};
    }

    __device__ void add(u32 other, List list, List centre, u32 *count) const {
        u64 places = 0, others = 0;
        u32 shared = 0, own = atomicAdd(count, 1u);
        for (u32 at = 0; at < list.length; at++) {
            u32 place = centre.find(list.items[at]);
            if (place == NONE) others |= 1ull << (list.items[at] * 0x9e3779b1u >> 26);
            else places |= 1ull << place % 64, shared++;
        }
        id[own] = other, size[own] = list.length, inside[own] = shared, trace[own] = places, outside[own] = others;
    }
};

// Counts the triples around one centre into a block's histogram, which it first clears. `Kind` gives the vertices,
// the standing and the neighbours of an id, and the motif of a triple. With `by_set`, the two ends' counts go there.
template <class Kind>
DEVICE void count_around(const Kind &kind, u32 id, const Neighbours &near, u32 *listed, u64 *histogram, u64 *by_set) {
    if (threadIdx.x < Kind::MOTIFS) histogram[threadIdx.x] = 0;
    if (threadIdx.x == 0) *listed = 0;
    __syncthreads();
    kind.list_neighbours(id, ANCHOR, near, listed);
    __syncthreads();
    u32 anchors = *listed;
    __syncthreads();
    if (!kind.whole()) kind.list_neighbours(id, STANDS, near, listed);
    __syncthreads();

    // A warp takes each first neighbour, and a lane each second one.
    List centre = kind.vertices(id);
    bool anchored = kind.standing_of(id) == ANCHOR;
    u32 all = *listed;
    for (u64 a = threadIdx.x / 32; a < (anchored ? all : anchors); a += blockDim.x / 32) {
        u32 first = near.id[a];
        bool owns = anchored && (a >= anchors || first > id);
        for (u64 b = a + 1 + LANE; b - LANE < all; b += 32) {
            u32 motif = NONE, second = b < all ? near.id[b] : NONE;
            if (b < all && kind.admits(first, second, id)) {
                u64 traces = near.trace[a] & near.trace[b];
                bool owned = owns && (b >= anchors || second > id);
                Overlap both = {0, (u32)__popcll(traces)};
                bool may_meet_outside = (owned || !traces) && near.outside[a] & near.outside[b];
                if (may_meet_outside || (traces && centre.length > 64))
                    both = overlap(kind.vertices(first), kind.vertices(second), centre);
                if (owned || !(both.inside | both.outside)) {
                    u32 pattern =
                        pattern_of(near.size[a], near.size[b], centre.length, both, near.inside[b], near.inside[a]);
                    motif = kind.motif(first, second, id, pattern);
                }
            }
            u32 peers = __match_any_sync(ALL, motif);
            if (motif == NONE) continue;
            if (by_set) atomicAdd(&by_set[(u64)second * Kind::MOTIFS + motif], 1ull);
            if (lanes_before(peers)) continue;
            atomicAdd(&histogram[motif], (u64)__popc(peers));
            if (by_set) atomicAdd(&by_set[(u64)first * Kind::MOTIFS + motif], (u64)__popc(peers));
        }
    }
    __syncthreads();
}

// The distinct sets of a hypergraph, by slot.
struct Sets {
    static const u32 MOTIFS = 26;
    Rows members, holders;
    const u32 *standing;
    // The centres. This is null in a whole count, where they are the slots.
    const u32 *centres;
    const u8 *motif_of;

    __device__ bool whole() const { return !centres; }
    __device__ List vertices(u32 slot) const { return members[slot]; }
    __device__ u32 standing_of(u32 slot) const { return standing[slot]; }
    __device__ bool admits(u32, u32, u32) const { return true; }
    __device__ u32 motif(u32, u32, u32, u32 pattern) const { return motif_of[pattern]; }

    // Each neighbour is listed at the first vertex that it shares.
    __device__ void list_neighbours(u32 slot, u32 wanted, const Neighbours &near, u32 *count) const {
        List centre = members[slot];
        for (u32 place = 0; place < centre.length; place++) {
            List met = holders[centre.items[place]];
            for (u64 at = threadIdx.x; at < met.length; at += blockDim.x) {
                u32 other = met.items[at];
                if (other == slot || standing[other] != wanted) continue;
                if (first_shared(members[other], centre) == centre.items[place])
                    near.add(other, members[other], centre, count);
            }
        }
    }
};

// Takes the centres from `first` on in steps of `step`. With `by_set`, it also counts for each slot.
KERNEL count_motifs(Sets sets, u64 first, u64 step, u64 count, Neighbours scratch, u64 *totals, u64 *by_set) {
    __shared__ u64 histogram[Sets::MOTIFS];
    __shared__ u32 listed;
    EACH_BLOCK(i, count) {
        u32 slot = sets.centres ? sets.centres[first + i * step] : first + i * step;
        if (sets.standing[slot] == IDLE) continue;
        count_around(sets, slot, scratch.of_this_block(), &listed, histogram, by_set);
        if (threadIdx.x < Sets::MOTIFS && histogram[threadIdx.x]) {
            atomicAdd(&totals[threadIdx.x], histogram[threadIdx.x]);
            if (by_set) atomicAdd(&by_set[(u64)slot * Sets::MOTIFS + threadIdx.x], histogram[threadIdx.x]);
        }
    }
}

// Hyperedges in order of time, by their places in it. Those that have changed are the anchors.
struct Events {
    static const u32 MOTIFS = 96;
    Rows members;
    const u32 *slots;
    // The times are shifted, so that they order as unsigned numbers.
    const u64 *times;
    // Whether each event has changed. This is null if all triples count.
    const u8 *changed;
    // The motifs of the 128 patterns, for each outcome of the three comparisons between the places.
    const u8 *motif_of;
    u64 count, delta;
    u32 skip_ties, unused;

    __device__ bool whole() const { return !changed; }
    __device__ List vertices(u32 event) const { return members[slots[event]]; }
    __device__ u32 standing_of(u32 event) const { return !changed || changed[event] ? ANCHOR : STANDS; }
    __device__ u32 motif(u32 a, u32 b, u32 c, u32 pattern) const {
        return motif_of[((a > b) + 2 * (b > c) + 4 * (c > a)) * 128 + pattern];
    }
    // Both events are within delta of the centre already.
    __device__ bool admits(u32 a, u32 b, u32) const {
        u64 apart = greater(times[a], times[b]) - lesser(times[a], times[b]);
        return apart <= delta && (apart || !skip_ties);
    }

    // These two bound the events that lie within delta of an event.
    __device__ u64 earliest(u32 event) const {
        return lower_bound(times, 0, event, times[event] - lesser(times[event], delta));
    }
    __device__ u64 beyond(u32 event) const {
        return ~times[event] <= delta ? count : lower_bound(times, event, count, times[event] + delta + 1);
    }

    __device__ void list_neighbours(u32 event, u32 wanted, const Neighbours &near, u32 *listed) const {
        List centre = vertices(event);
        for (u64 other = earliest(event) + threadIdx.x, end = beyond(event); other < end; other += blockDim.x) {
            if (other == event || standing_of(other) != wanted || (skip_ties && times[other] == times[event])) continue;
            if (first_shared(vertices(other), centre) != NONE) near.add(other, vertices(other), centre, listed);
        }
    }
};

KERNEL widest_window(Events events, u32 *widest) {
    u32 most = 0;
    EACH_THREAD(i, events.count) most = greater<u32>(most, events.beyond(i) - events.earliest(i));
    most = warp_max(most);
    if (LANE == 0) atomicMax(widest, most);
}

KERNEL count_temporal(Events events, u64 first, u64 count, Neighbours scratch, u64 *totals) {
    __shared__ u64 histogram[Events::MOTIFS];
    __shared__ u32 listed;
    EACH_BLOCK(i, count) {
        count_around(events, first + i, scratch.of_this_block(), &listed, histogram, 0);
        if (threadIdx.x < Events::MOTIFS && histogram[threadIdx.x])
            atomicAdd(&totals[threadIdx.x], histogram[threadIdx.x]);
    }
}
