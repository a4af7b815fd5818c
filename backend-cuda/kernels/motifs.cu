// h-motifs: the wedges at each centre from the traces of its neighbours, and the closed triples by bit rows.
//
// Only triples with an anchor are counted. In a whole count every set is one, and after a batch those that came or
// went. A closed triple is counted at its set of the lowest rank, and anchors rank lowest.

// The ranks of a hyperedge that takes no part, and of a set that is no anchor. Anchors have any lower one.
#define IDLE NONE
#define STANDS (NONE - 1)
#define ANCHOR 0u

// ---- Which hyperedges stand for their sets, under batches

// Makes an anchor of the lowest holder of each of these sets, unless some hyperedge stands for it.
KERNEL elect_sets(Rows members, Rows holders, Packed sets, u32 *ranks, Queue anchors) {
    EACH_WARP(i, sets.count) {
        if (!sets[i].length) continue;
        List among = rarest(holders, sets[i]);
        u32 lowest = NONE;
        bool stood_for = false;
        for (u64 base = 0; base < among.length && !stood_for; base += 32) {
            u32 slot = base + LANE < among.length ? among.items[base + LANE] : NONE;
            bool same = slot != NONE && equal(members[slot], sets[i]);
            u32 votes = __ballot_sync(ALL, same);
            if (votes && lowest == NONE) lowest = among.items[base + __ffs(votes) - 1];
            stood_for = __any_sync(ALL, same && current(&ranks[slot]) != IDLE);
        }
        if (LANE == 0 && lowest != NONE && !stood_for && atomicExch(&ranks[lowest], ANCHOR) == IDLE)
            anchors.push(lowest);
    }
}

// Makes anchors of those of the slots that stand for a set.
KERNEL anchor_slots(const u32 *slots, u64 count, u32 *ranks, Queue anchors) {
    EACH_THREAD(i, count)
        if (ranks[slots[i]] == STANDS) {
            ranks[slots[i]] = ANCHOR;
            anchors.push(slots[i]);
        }
}

KERNEL retire_anchors(Centres anchors, u32 *ranks, u32 next) {
    EACH_THREAD(i, anchors.sets.count) ranks[anchors.ids[i]] = next;
}

// Lists the sets that meet an anchor and are none, each once.
KERNEL list_near(Population sets, Centres anchors, Work work, const u32 *ranks, u32 *is_listed, Queue near) {
    work.each_piece([&](u64 pin, Piece piece) {
        for (u64 at = piece.first; at < piece.last; at++) {
            u32 other = sets.holders[anchors.starts[pin] + at];
            if (ranks[other] == STANDS && !atomicExch(&is_listed[other], 1u)) near.push(other);
        }
    });
}

// ---- Wedges

// An end is of one of four kinds: it lies inside the centre or not, and it is an anchor or not.
#define KINDS 4
DEVICE u32 kind_of(bool is_inside, bool is_anchor) { return is_inside + 2 * !is_anchor; }

// The ends of one centre by kind, and the wedges that split it, by their ends inside. `Wedges` in motifs/count.rs.
struct Wedges {
    u64 ends[KINDS], splits[3];
};

// Counts the neighbours of each centre by trace and kind. An anchor lists those that rank above it.
KERNEL gather_ends(Population sets, Centres centres, Part part, Work work, const u32 *ranks, u32 *ends_by_trace) {
    // Neighbours in a row are often alike, above all at a hub, and then take one atomic.
    u32 *counter = 0, pending = 0, key = 0, kind = 0, rank = NONE;
    auto flush = [&] {
        if (pending) atomicAdd(counter, pending);
        pending = 0;
    };
    auto visit = [&](Around &around, u32 vertex, u32 id, u64) {
        u32 end_rank = ranks[id];
        if (end_rank == IDLE || id == around.id) return;
        List end = sets[id];
        Trace trace = trace_of(end, around.set, vertex);
        if (!trace.size) return;
        u32 end_kind = kind_of(trace.size == end.length, end_rank != STANDS);
        if (!pending || trace.key != key || end_kind != kind || around.set.length > NARROW) {
            flush();
            u64 cell = around.traces.cells - part.cells + around.traces.enter(sets, around.set, id, end, trace);
            key = trace.key, kind = end_kind, counter = &ends_by_trace[KINDS * cell + kind];
        }
        pending++;
        if (rank == NONE) rank = ranks[around.id];
        if (rank != STANDS && pair_key(end_rank, id) > pair_key(rank, around.id))
            around.list(part, id, end.length, trace);
    };
    each_candidate(sets, centres, part, work, visit, [&](Around &) { flush(), rank = NONE; });
}

// Sums the ends of each trace into those of its centre, and pairs them with the ends of the complement. Unless
// `complements` is null, both cells note each other there.
KERNEL count_wedges(Population sets, Centres centres, Part part, const u32 *ranks, const u32 *ends_by_trace,
                    Wedges *wedges, u32 *complements) {
    EACH_THREAD(cell, part.cells_before[part.count]) {
        if (!part.cells[cell]) continue;
        u64 centre = list_of(part.cells_before, part.count, cell);
        const u32 *ends = ends_by_trace + KINDS * cell;
        for (u32 kind = 0; kind < KINDS; kind++)
            if (ends[kind]) atomicAdd(&wedges[centre].ends[kind], (u64)ends[kind]);

        // Of two complements, the larger looks for the smaller, or the one with the centre's first vertex does.
        List set = centres.sets[part.first + centre], end = sets[(u32)part.cells[cell] - 1];
        u32 size = trace_of(end, set, NONE).size, rest = set.length - size, key = 0;
        if (!rest || rest > size || (rest == size && !end.has(set.items[0]))) continue;
        for (u32 place = 0; place < set.length; place++)
            key += end.has(set.items[place]) ? 0 : key_of_place(place, set);
        TraceTable traces = part.traces(centre);
        u64 found = traces.find(key, NONE, [&](u32 other) {
            return set.length <= NARROW ||
                   (!shared_by_all(end, sets[other], set) && shared_by(sets[other], set) == rest);
        });
        if (found == traces.size) continue;
        found += part.cells_before[centre];
        if (complements) complements[cell] = found, complements[found] = cell;
        bool is_anchor = ranks[centres.ids[part.first + centre]] != STANDS;
        for (u32 kind = 0; kind < KINDS; kind++)
            for (u32 other = 0; other < KINDS && ends[kind]; other++) {
                u64 pairs = (u64)ends[kind] * ends_by_trace[KINDS * found + other];
                if (pairs && (is_anchor || kind < 2 || other < 2))
                    atomicAdd(&wedges[centre].splits[kind % 2 + other % 2], pairs);
            }
    }
}

// ---- Closed triples

// Counts the pairs of each anchor's ends by pattern. The host leaves out the open ones.
KERNEL count_patterns(BitRows bits, Work work, u64 *totals) {
    // A block's share of the work has fewer than 2^32 triples.
    __shared__ u32 histogram[128];
    for (u32 pattern = threadIdx.x; pattern < 128; pattern += blockDim.x) histogram[pattern] = 0;
    __syncthreads();
    each_step(bits, work, false, [&](const Tile &tile, u64 a, u64 among) {
        bits.classify(tile, a, among,
                      [&](u32 pattern, u64 alike) { atomicAdd(&histogram[pattern], (u32)__popcll(alike)); });
    });
    __syncthreads();
    for (u32 pattern = threadIdx.x; pattern < 128; pattern += blockDim.x)
        if (histogram[pattern]) atomicAdd(&totals[pattern], (u64)histogram[pattern]);
}

// ---- The same for each set, where all are anchors

// The census of the triples that hold one set; `Census` in core's venn.rs.
struct SetCensus {
    u64 closed[26], wedges[3], splits[3];
};

// Credits each neighbour with the wedges that it ends.
KERNEL credit_wedges(Population sets, Centres centres, Part part, Work work, const u32 *ends_by_trace,
                     const Wedges *wedges, const u32 *complements, SetCensus *by_set) {
    auto visit = [&](Around &around, u32 vertex, u32 id, u64) {
        List end = sets[id];
        Trace trace = trace_of(end, around.set, vertex);
        if (!trace.size || id == around.id) return;
        u64 cell = around.traces.cells - part.cells + around.traces.enter(sets, around.set, id, end, trace);
        u32 is_inside = trace.size == end.length, complement = complements[cell];
        for (u32 other = 0; other < 2; other++) {
            u64 partners = wedges[around.centre].ends[other] - (other == is_inside);
            u64 splitting = complement == NONE ? 0 : ends_by_trace[KINDS * (u64)complement + other];
            if (partners) atomicAdd(&by_set[id].wedges[is_inside + other], partners);
            if (splitting) atomicAdd(&by_set[id].splits[is_inside + other], splitting);
        }
    };
    each_candidate(sets, centres, part, work, visit, [](Around &) {});
}

// Each end meets all others, and credits itself. Of a pair, the earlier also credits the centre. `motif_of` has no
// motif for an open pattern.
KERNEL credit_closed(BitRows bits, Work work, const u8 *motif_of, SetCensus *by_set) {
    each_step(bits, work, true, [&](const Tile &tile, u64 a, u64 among) {
        bits.classify(tile, a, among, [&](u32 pattern, u64 alike) {
            u32 motif = motif_of[pattern];
            if (motif >= 26) return;
            atomicAdd(&by_set[bits.ends[tile.first_end + a]].closed[motif], (u64)__popcll(alike));
            u64 later = __popcll(alike & ends_after(tile, a));
            if (later) atomicAdd(&by_set[tile.centre].closed[motif], later);
        });
    });
}
