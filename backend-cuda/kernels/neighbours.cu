// What all motif kernels share: sets, the neighbours of a centre, and their traces. src/kernels/motifs/README.md
// explains the method.

// The sets or events among which triples are counted, numbered from 0; `Population` in motifs/population.rs.
struct Population {
    Rows members;
    // The slot of each, or null if the numbers are the slots.
    const u32 *slots;
    // The lists of the holders of each vertex.
    const u32 *holders;

    __device__ List operator[](u32 id) const { return members[slots ? slots[id] : id]; }
};

DEVICE u64 scramble(u64 bits) {
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9ull;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111ebull;
    return bits ^ bits >> 31;
}

// The first cell to probe in a table with open addressing, and the one after a cell.
DEVICE u64 home_cell(u64 key, u64 cells) { return __umul64hi(key * 0x9e3779b97f4a7c15ull, cells); }
DEVICE u64 next_cell(u64 cell, u64 cells) { return cell + 1 < cells ? cell + 1 : 0; }

// ---- Repeats of a set

// Enters each set in a table that ends up with its lowest holder, and notes the cell. An empty set gets NONE.
KERNEL enter_sets(Rows members, const u32 *slots, u64 count, u32 *table, u64 cells, u32 *found) {
    Population sets = {members, slots, 0};
    EACH_THREAD(id, count) {
        List set = sets[id];
        u64 hash = 0;
        for (u32 at = 0; at < set.length; at++) hash = scramble(hash + set.items[at] + 1);
        u64 cell = set.length ? home_cell(hash, cells) : NONE;
        for (; set.length; cell = next_cell(cell, cells)) {
            u32 other = atomicCAS(&table[cell], NONE, (u32)id);
            if (other != NONE && !equal(sets[other], set)) continue;
            if (other > id) atomicMin(&table[cell], (u32)id);
            break;
        }
        found[id] = cell;
    }
}

KERNEL read_lowest_holders(const u32 *table, u32 *found, u64 count) {
    EACH_THREAD(id, count)
        if (found[id] != NONE) found[id] = table[found[id]];
}

// ---- Centres

// Gives each pin a key of its vertex and its set. Sorted, those are the lists of holders.
KERNEL key_pins(Packed sets, u64 pins, u64 *keys) {
    EACH_THREAD(pin, pins) keys[pin] = pair_key(sets.items[pin], list_of(sets.offsets, sets.count, pin));
}

// Some of a population, and where their candidates lie: the holders of their vertices. `Centres` in
// motifs/population.rs.
struct Centres {
    const u32 *ids;
    Packed sets;
    // For each of their pins, its centre and its first candidate among the population's holders.
    u32 *owners;
    u64 *starts;
};

// Finds the candidates of each pin: in the `store` if there are no `keys`, and only those in the centre's span of ids
// if there are `spans`.
KERNEL find_candidates(Centres centres, u64 pins, Rows store, const u64 *keys, u64 key_count, const u32 *spans,
                       u64 *counts) {
    EACH_THREAD(pin, pins) {
        u64 owner = list_of(centres.sets.offsets, centres.sets.count, pin), first, last;
        u32 vertex = centres.sets.items[pin];
        if (keys) {
            first = lower_bound(keys, 0, key_count, pair_key(vertex, spans ? spans[2 * owner] : 0));
            last = lower_bound(keys, first, key_count, pair_key(vertex, spans ? spans[2 * owner + 1] : NONE));
        } else {
            first = store.begin(vertex), last = store.end(vertex);
        }
        centres.owners[pin] = owner, centres.starts[pin] = first, counts[pin] = last - first;
    }
}

KERNEL candidates_before(Packed sets, const u64 *offsets, u64 *before) {
    EACH_THREAD(centre, sets.count + 1) before[centre] = offsets[sets.offsets[centre]];
}

// ---- Traces

// Up to this size of a centre, a trace's key has a bit for each place. Beyond it, the key is a hash.
#define NARROW 32

// The vertices of a centre that another set holds.
struct Trace {
    u32 key, size;
};

DEVICE u32 key_of_place(u32 place, List centre) { return centre.length <= NARROW ? 1u << place : scramble(place + 1); }

// Returns an empty trace if its first vertex is not `first`, unless that is NONE. A neighbour is a candidate at each
// vertex of its trace, and so is taken only at one.
DEVICE Trace trace_of(List end, List centre, u32 first) {
    Trace trace = {0, 0};
    bool walks_end = end.length < centre.length;
    List few = walks_end ? end : centre, many = walks_end ? centre : end;
    for (u32 at = 0; at < few.length; at++) {
        u32 vertex = few.items[at], found = many.find(vertex);
        if (found == NONE) continue;
        if (first != NONE && vertex < first) break;
        trace.key += key_of_place(walks_end ? found : at, centre), trace.size++;
    }
    return trace;
}

DEVICE u32 shared_by_all(List a, List b, List c) {
    List few = a.length < b.length ? a : b, other = a.length < b.length ? b : a;
    List fewest = c.length < few.length ? c : few, third = c.length < few.length ? few : c;
    u32 shared = 0;
    for (u32 at = 0; at < fewest.length; at++) shared += third.has(fewest.items[at]) && other.has(fewest.items[at]);
    return shared;
}

DEVICE u32 shared_by(List a, List b) { return shared_by_all(a, b, a.length < b.length ? a : b); }

// The traces that the neighbours of one centre have. A cell holds a key in its high half, and in its low half 1 more
// than the id of a neighbour with that trace. An empty cell is 0.
struct TraceTable {
    u64 *cells;
    u64 size;

    // Returns the first cell with this key for whose neighbour `is_meant` holds. If there is none, it gives an empty
    // cell to the neighbour `id`, or returns `size` if that is NONE.
    template <class IsMeant> __device__ u64 find(u32 key, u32 id, IsMeant is_meant) const {
        for (u64 cell = home_cell(key, size);; cell = next_cell(cell, size)) {
            u64 held = current(&cells[cell]);
            if (!held && id == NONE) return size;
            if (!held) held = atomicCAS(&cells[cell], 0ull, pair_key(key, id + 1));
            if (!held || (held >> 32 == key && is_meant((u32)held - 1))) return cell;
        }
    }

    __device__ u64 enter(const Population &sets, List centre, u32 id, List end, Trace trace) const {
        return find(trace.key, id, [&](u32 other) {
            return centre.length <= NARROW || (shared_by_all(end, sets[other], centre) == trace.size &&
                                               shared_by(sets[other], centre) == trace.size);
        });
    }
};

// The centres that are dealt with together, from `first` on; `Part` in motifs/part.rs.
struct Part {
    u64 first, count;
    // For each of them and for their end, the candidates before it and the cells of the trace tables before it.
    const u64 *candidates_before, *cells_before;
    u64 *cells;
    // The ends that each has listed for the bit rows, from its first candidate's place on, and the sizes of their
    // traces.
    u32 *ends, *inside;
    // For each centre, the number of those ends and their pins.
    u64 *listed;

    __device__ TraceTable traces(u64 centre) const {
        return TraceTable{cells + cells_before[centre], cells_before[centre + 1] - cells_before[centre]};
    }
};

// Sets of this size or more get no bit rows. `PLANES` bits then count the vertices of any other.
#define PLANES 10
#define WIDE_SET (1u << PLANES)

// One thread's view of a centre, while it goes through some of its candidates.
struct Around {
    // The centre's place in the part, and its id.
    u32 centre, id;
    List set;
    TraceTable traces;
    u64 first_end, listed_pins;

    __device__ void list(const Part &part, u32 end, u32 size, Trace trace) {
        u64 at = first_end + atomicAdd(&part.listed[2 * centre], 1ull);
        part.ends[at] = end, part.inside[at] = trace.size;
        listed_pins += size < WIDE_SET ? size : 0;
    }
};

// Calls `visit(around, vertex, candidate, its place in the part)` for this thread's candidates, and `leave(around)`
// after the last of each pin.
template <class Visit, class Leave>
DEVICE void each_candidate(const Population &sets, const Centres &centres, const Part &part, const Work &work,
                           Visit visit, Leave leave) {
    work.each_piece([&](u64 pin, Piece piece) {
        u32 owner = centres.owners[pin], centre = owner - part.first, vertex = centres.sets.items[pin];
        u64 origin = part.candidates_before[0], place = work.offsets[pin] - origin;
        Around around = {centre,
                         centres.ids[owner],
                         centres.sets[owner],
                         part.traces(centre),
                         part.candidates_before[centre] - origin,
                         0};
        const u32 *candidates = sets.holders + centres.starts[pin];
        for (u64 at = piece.first; at < piece.last; at++) visit(around, vertex, candidates[at], place + at);
        if (around.listed_pins) atomicAdd(&part.listed[2 * centre + 1], around.listed_pins);
        leave(around);
    });
}
