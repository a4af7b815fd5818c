// The truss: supports and peeling. A pin's level is its trussness plus 1, or 0.
//
// Each pin also gets the time at which it was peeled: twice the round if it failed there, and one more if it went
// because its hyperedge had become too small. The time of a pin that is still there is NONE.

// `Peeling` in kernels/truss/peeling.rs. Pins fail if their supports are below the turn's level, and its clock is the
// time of this round.
struct Peel {
    Packed members, holders;
    // The pairs with m as their weights. Beside each cell lie what m loses in this round, and a part of
    // the sum of m(u,w) m(v,w). That sum is the wrapping total of the pair's two cells.
    Arena pairs;
    u32 *lost;
    u64 *wedges;
    // For each pin: its hyperedge, its time, its level, and its outer support.
    u32 *owner, *times;
    u64 *levels, *supports;
    // For each hyperedge, the pins that have not failed. Hyperedges and vertices have stamps.
    u32 *sizes, *hyperedge_stamps, *vertex_stamps;
    u64 pins, min_size;
    // If this is not 0, only the first level is peeled, and the pins that stay get this one.
    u64 only;
    Rounds rounds;

    __device__ bool is_there(u64 pin) const { return current(&times[pin]) >= turn.clock; }

    // Lists a hyperedge once, for a phase that goes through its pin pairs.
    __device__ void list(u32 hyperedge) const {
        u64 size = members[hyperedge].length;
        if (rounds.is_first(hyperedge_stamps[hyperedge])) rounds.push(hyperedge, size * units_for(4 * size));
    }

    __device__ void remove(u64 pin, u32 time) const { times[pin] = time, levels[pin] = only ? 0 : turn.level; }

    __device__ void fail(u64 pin) const {
        remove(pin, turn.clock);
        atomicSub(&sizes[owner[pin]], 1u);
        list(owner[pin]);
    }

    // Calls `visit(pin, first, last)` for a piece's share of the pins of a hyperedge, which lie from `first` to `last`.
    template <class Visit> __device__ void each_pin(u32 hyperedge, const Piece &piece, Visit visit) const {
        u64 first = members.offsets[hyperedge], last = members.offsets[hyperedge + 1];
        for (u64 pin = first + piece.from(last - first), end = first + piece.to(last - first); pin < end; pin++)
            if (is_there(pin)) visit(pin, first, last);
    }
};

// The end of a pair that has fewer pairs.
DEVICE u32 lighter_end(const Rows &pairs, u64 key) {
    return pairs.length[key >> 32] < pairs.length[(u32)key] ? key >> 32 : (u32)key;
}
DEVICE u32 other_end(u64 key, u32 end) { return (key >> 32) ^ (u32)key ^ end; }

KERNEL cost_wedges(Rows pairs, const u64 *keys, u64 count, u64 *costs) {
    EACH_THREAD(i, count) costs[i] = pairs.length[lighter_end(pairs, keys[i])];
}

KERNEL sum_wedges(Rows pairs, const u64 *keys, Work work, u64 *wedges) {
    work.each_piece([&](u64 i, Piece piece) {
        u32 few = lighter_end(pairs, keys[i]), many = other_end(keys[i], few);
        u64 sum = 0;
        each_item(pairs, few, piece, [&](u64 cell, u32 third) {
            u64 across = pairs.find(many, third);
            if (across != ~0ull) sum += (u64)pairs.weights[cell] * (u64)pairs.weights[across];
        });
        if (sum) atomicAdd(&wedges[pairs.find(few, many)], sum);
    });
}

DEVICE void start_pins(const Peel &peel) {
    EACH_THREAD(pin, peel.pins) {
        u32 hyperedge = list_of(peel.members.offsets, peel.members.count, pin), size = peel.members[hyperedge].length;
        bool is_large = size >= peel.min_size;
        peel.owner[pin] = hyperedge, peel.times[pin] = is_large ? NONE : 0, peel.levels[pin] = is_large ? peel.only : 0;
        if (pin != peel.members.offsets[hyperedge]) continue;
        peel.sizes[hyperedge] = size;
        if (is_large) peel.list(hyperedge);
    }
}

// Recomputes the supports in the listed hyperedges. A pin that fails meanwhile still counts.
DEVICE void rate_pins(const Peel &peel) {
    Rows pairs = peel.pairs.rows();
    peel.rounds.each_piece([&](u32 hyperedge, Piece piece) {
        peel.each_pin(hyperedge, piece, [&](u64 pin, u64 first, u64 last) {
            u64 best = 0, others = 0;
            for (u64 other = first; other < last; other++) {
                if (other == pin || !peel.is_there(other)) continue;
                u32 u = peel.members.items[pin], v = peel.members.items[other];
                best = greater(best, peel.wedges[pairs.find(u, v)] + peel.wedges[pairs.find(v, u)]), others++;
            }
            peel.supports[pin] = best - (others - 1);
            if (best - (others - 1) < turn.level) peel.fail(pin);
        });
    });
}

// Takes the failed pins out of their hyperedges, or all if too few would be left, and lists the pairs whose m falls.
DEVICE void shrink_hyperedges(const Peel &peel) {
    Rows pairs = peel.pairs.rows();
    peel.rounds.each_piece([&](u32 hyperedge, Piece piece) {
        bool collapses = peel.sizes[hyperedge] < peel.min_size;
        auto goes = [&](u64 pin) { return collapses || peel.times[pin] == turn.clock; };
        peel.each_pin(hyperedge, piece, [&](u64 pin, u64 first, u64 last) {
            if (!goes(pin)) return;
            if (peel.times[pin] == NONE) peel.remove(pin, turn.clock + 1);
            for (u64 other = first; other < last; other++) {
                if (!peel.is_there(other) || (other <= pin && goes(other))) continue;
                u32 low = peel.members.items[lesser(pin, other)], high = peel.members.items[greater(pin, other)];
                atomicAdd(&peel.lost[pairs.find(high, low)], 1u);
                if (atomicAdd(&peel.lost[pairs.find(low, high)], 1u)) continue;
                // A cell costs a search here, and so counts as half a unit.
                peel.rounds.push(pair_key(low, high), lesser(pairs.length[low], pairs.length[high]) / 2);
            }
        });
    });
}

// Takes what each listed pair loses out of the sums of the pairs that make a triangle with it. Where both factors
// of a product fall, the pair with the lower far end sees the other's old value, and that one sees the new.
DEVICE void weaken_wedges(const Peel &peel) {
    Rows pairs = peel.pairs.rows();
    peel.rounds.each_piece([&](u64 key, Piece piece) {
        u32 few = lighter_end(pairs, key), many = other_end(key, few);
        u64 loss = peel.lost[pairs.find(few, many)];
        each_item(pairs, few, piece, [&](u64 near, u32 third) {
            u64 far = pairs.weights[near] ? pairs.find(many, third) : ~0ull;
            if (far == ~0ull || !pairs.weights[far]) return;
            atomicAdd(&peel.wedges[near], -loss * ((u64)pairs.weights[far] - (few < third ? 0 : peel.lost[far])));
            atomicAdd(&peel.wedges[far], -loss * ((u64)pairs.weights[near] - (many < third ? 0 : peel.lost[near])));
        });
        if (piece.first == 0) peel.rounds.push(key, 1);
    });
}

// Takes the losses off m, and lists the ends of those pairs.
DEVICE void update_pairs(const Peel &peel) {
    peel.rounds.each_piece([&](u64 key, Piece) {
        for (u32 shift = 0; shift <= 32; shift += 32) {
            u32 end = key >> shift;
            u64 cell = peel.pairs.rows().find(end, other_end(key, end));
            peel.pairs.weights[cell] -= peel.lost[cell], peel.lost[cell] = 0;
            if (peel.rounds.is_first(peel.vertex_stamps[end]))
                peel.rounds.push(end, units_for(peel.holders[end].length));
        }
    });
}

// A round has the phases from SHRINK to RATE. When no pin fails in it, two more find the next level.
enum PeelPhase { START_PINS = 1, SHRINK, WEAKEN, UPDATE_PAIRS, LIST_STALE, RATE, FIND_LOWEST, FAIL_LOWEST };

KERNEL peel_truss(Peel peel) {
    const Rounds &rounds = peel.rounds;
    auto step = [&] {
        if (turn.phase == START_PINS) start_pins(peel);
        if (turn.phase == SHRINK) shrink_hyperedges(peel);
        if (turn.phase == WEAKEN) weaken_wedges(peel);
        if (turn.phase == UPDATE_PAIRS) update_pairs(peel);
        if (turn.phase == LIST_STALE)
            rounds.each_piece([&](u32 vertex, Piece piece) {
                List holders = peel.holders[vertex];
                for (u64 at = piece.from(holders.length), last = piece.to(holders.length); at < last; at++)
                    if (peel.sizes[holders.items[at]] >= peel.min_size) peel.list(holders.items[at]);
            });
        if (turn.phase == RATE) rate_pins(peel);
        if (turn.phase == FIND_LOWEST) {
            u64 highest = 0;
            EACH_THREAD(pin, peel.pins)
                if (peel.times[pin] == NONE) highest = greater(highest, ~peel.supports[pin]);
            if (highest > current(&rounds.tally().highest)) atomicMax(&rounds.tally().highest, highest);
        }
        if (turn.phase == FAIL_LOWEST)
            EACH_THREAD(pin, peel.pins)
                if (peel.times[pin] == NONE && peel.supports[pin] < turn.level) peel.fail(pin);
    };
    rounds.run(step, [&](const Tally &tally) {
        if (turn.phase == START_PINS || turn.phase >= FIND_LOWEST) turn.spent += units_for(peel.pins);
        if (turn.phase == START_PINS || turn.phase == LIST_STALE) turn.clock += 2, turn.phase = RATE;
        else if (turn.phase == FIND_LOWEST)
            turn.level = ~tally.highest + 1, turn.phase = tally.highest ? FAIL_LOWEST : DONE;
        else if (turn.phase < RATE) turn.phase++;
        else turn.phase = turn.count ? SHRINK : peel.only ? DONE : FIND_LOWEST;
    });
}
