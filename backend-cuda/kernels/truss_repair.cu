// The repair of a truss, by the method of backend-cpu/src/kernels/truss/README.md: pins are raised until no level is
// too low, and then lowered by the h-index step until none is too high.
//
// A pin's rank has its level above the time at which it could be peeled. Its value from some rank on is the level that
// its best outer support would give it among the pins of that rank and higher. Two facts prove the levels right: no
// pin's value from its own rank on is above its level, and none's from the start of its level on is below it.
//
// If only one truss is wanted, the level 1 stands for all values from `only` on, and 0 for the others.

// `TIME_BITS` in kernels/truss/repair.rs.
#define TIME_BITS 26
#define LAST_TIME ((1ull << TIME_BITS) - 1)
#define TOP_LEVEL (~0ull >> (TIME_BITS + 1))
// A lane that reads this many pins in one turn ends the repair, which keeps launches short.
#define MOST_READS (1ull << 22)

DEVICE u64 start_of(u64 level) { return level << TIME_BITS; }

// The pins are an arena by hyperedge, whose weights hold the bits of the ranks.
DEVICE u64 *ranks_of(const Arena &pins, u32 hyperedge) { return (u64 *)pins.weights + pins.start[hyperedge] * 32ull; }

// What the state of a repair and its batch consist of; `Marks` and `Batch` in kernels/truss/repair.rs.
struct TrussMarks {
    // For each hyperedge: its stamp; the last batch in which it was reported; and how often it has risen in that.
    u32 *stamps, *reported_in, *rises;
    // For each vertex, the last batch in which one of its hyperedges lost a pin.
    u32 *weakened_in;
    // A number for each warp and vertex. All are 0 between uses.
    u32 *scratch;
    u64 vertices;
    // The hyperedges of the batch, and those in which a pin has moved.
    Queue report;
    // The last time that a lowered pin has taken, and whether the repair has given up.
    u64 *clock;
    u64 batch;

    __device__ void add_to_report(u32 hyperedge) const {
        if (reported_in[hyperedge] != batch)
            reported_in[hyperedge] = batch, rises[hyperedge] = 0, report.push(hyperedge);
    }
    __device__ void give_up() const { atomicExch(&clock[1], 1ull); }
};

struct TrussBatch {
    const u32 *slots;
    Packed before;
    // For each hyperedge: the highest rank of a pin that it has lost, and whether it has gained one.
    u64 *lost;
    u32 *has_gained;
};

// Gives the pins that stay in the batch's hyperedges their ranks, and the new ones the lowest of all.
KERNEL carry_ranks(Arena pins, TrussBatch batch, Packed after, TrussMarks marks, u64 lowest_rank) {
    EACH_WARP(i, after.count) {
        List old = batch.before[i], now = after[i];
        u64 *old_ranks = old.length ? ranks_of(pins, batch.slots[i]) : 0, lost = 0;
        for (u64 at = LANE; at < now.length; at += 32) {
            u32 place = old.find(now.items[at]);
            ((u64 *)after.weights)[after.offsets[i] + at] = place == NONE ? lowest_rank : old_ranks[place];
            if (place == NONE) atomicOr(&batch.has_gained[i], 1u);
        }
        for (u64 at = LANE; at < old.length; at += 32)
            if (!now.has(old.items[at])) lost = greater(lost, old_ranks[at]);
        lost = warp_max(lost);
        for (u64 at = LANE; lost && at < old.length; at += 32)
            atomicExch(&marks.weakened_in[old.items[at]], (u32)marks.batch);
        if (LANE == 0) batch.lost[i] = lost, marks.add_to_report(batch.slots[i]);
    }
}

// The turn's clock is the time that raised pins take.
struct TrussRepair {
    Arena pins;
    Rows holders;
    TrussMarks marks;
    TrussBatch batch;
    u64 min_size, only;
    Rounds rounds;

    __device__ void examine(u32 hyperedge) const {
        if (rounds.is_first(marks.stamps[hyperedge])) rounds.push(hyperedge, 1);
    }
};

// What one warp does. All lanes call each function together. Other warps move their pins meanwhile, always in the same
// direction, and each move has the pins that it bears on examined again.
struct Examiner {
    const TrussRepair &repair;
    u32 *scratch;
    // The pins that this lane has read.
    u64 reads;

    // Gives up if a lane has read too much. What the warp finds from then on does not matter, since the state is
    // dropped.
    __device__ bool is_exhausted() const {
        bool is_over = __any_sync(ALL, reads > MOST_READS);
        if (is_over && LANE == 0) repair.marks.give_up();
        return is_over;
    }

    // Calls `visit(members, ranks, hyperedge)` for each hyperedge of a vertex, spread over the lanes.
    template <class Visit> __device__ void each_holder(u32 vertex, Visit visit) {
        List holders = repair.holders[vertex];
        for (u64 at = LANE; at < holders.length; at += 32) {
            List members = repair.pins.rows()[holders.items[at]];
            reads += members.length;
            visit(members, ranks_of(repair.pins, holders.items[at]), holders.items[at]);
        }
    }

    // Calls `visit` with the other end of each pin pair of a vertex whose two pins both reach the rank `floor`.
    template <class Visit> __device__ void each_pin_pair(u32 vertex, u64 floor, Visit visit) {
        each_holder(vertex, [&](List members, const u64 *ranks, u32) {
            if (floor && current(&ranks[members.find(vertex)]) < floor) return;
            for (u32 at = 0; at < members.length; at++)
                if (members.items[at] != vertex && (!floor || current(&ranks[at]) >= floor)) visit(members.items[at]);
        });
    }

    __device__ void clear_around(u32 vertex) {
        each_pin_pair(vertex, 0, [&](u32 other) { scratch[other] = 0; });
    }

    // The value of a pin from the rank `floor` on, or any lower bound on it that is `enough`.
    __device__ u64 value(List members, const u64 *ranks, u32 place, u64 floor, u64 enough) {
        u64 size = 0, best = 1;
        reads += members.length;
        for (u32 at = 0; at < members.length; at++) size += current(&ranks[at]) >= floor;
        if (size < repair.min_size) return 0;
        if (repair.only) enough = repair.only;
        if (best < enough) {
            each_pin_pair(members.items[place], floor, [&](u32 other) { atomicAdd(&scratch[other], 1u); });
            __syncwarp();
            for (u32 at = 0; at < members.length && best < enough && !is_exhausted(); at++) {
                if (at == place || current(&ranks[at]) < floor) continue;
                u64 wedges = 0;
                each_pin_pair(members.items[at], floor, [&](u32 third) { wedges += current(&scratch[third]); });
                best = greater(best, warp_sum(wedges) - (size - 2) + 1);
            }
            clear_around(members.items[place]);
            __syncwarp();
        }
        return repair.only ? best >= repair.only : best;
    }

    // Has the hyperedges examined whose pins with ranks from `low` to `high` may share a triangle with these vertices.
    // One of their pairs (x, w) does so if x is among these, and w is next to another. After a loss, w may have been.
    __device__ void tell_neighbours(List members, u64 low, u64 high, bool after_loss) {
        for (u32 at = 0; at < members.length && !is_exhausted(); at++)
            each_pin_pair(members.items[at], 0, [&](u32 other) { atomicOr(&scratch[other], 1u << at % 32); });
        __syncwarp();
        for (u32 at = 0; at < members.length && !is_exhausted(); at++) {
            u32 vertex = members.items[at], others = members.length > 32 ? ALL : ~(1u << at);
            each_holder(vertex, [&](List near, const u64 *ranks, u32 hyperedge) {
                bool is_in_range = false, shares = false;
                for (u32 place = 0; place < near.length; place++) {
                    u64 rank = current(&ranks[place]);
                    is_in_range |= low <= rank && rank <= high;
                }
                for (u32 place = 0; is_in_range && !shares && place < near.length; place++) {
                    u32 w = near.items[place];
                    shares = w != vertex && (current(&scratch[w]) & others ||
                                             (after_loss && repair.marks.weakened_in[w] == repair.marks.batch));
                }
                if (shares) repair.examine(hyperedge);
            });
        }
        __syncwarp();
        for (u32 at = 0; at < members.length && !is_exhausted(); at++) clear_around(members.items[at]);
        __syncwarp();
    }

    // The rank to which a pin rises, or its own. It goes to the start of a higher level, by steps that double, since
    // the pins of a hyperedge can only climb together. That may overshoot, which lowering mends.
    __device__ u64 raised(List members, const u64 *ranks, u32 place, u64 rank, u32 rises) {
        u64 level = rank >> TIME_BITS, goal = lesser(level + (1ull << lesser(rises, 36u)), TOP_LEVEL);
        if (repair.only && level) return rank;
        u64 found = lesser(value(members, ranks, place, rank, goal), goal);
        if (found == TOP_LEVEL) repair.marks.give_up();
        return found > level ? start_of(found) + turn.clock : rank;
    }

    // The h-index step: the highest level, up to its own, that a pin's value from there on reaches. Values fall as the
    // level rises, so each one that is found bounds the answer on the other side too.
    __device__ u64 lowered(List members, const u64 *ranks, u32 place, u64 rank) {
        u64 level = rank >> TIME_BITS, low = 0, high = level;
        for (u64 tried = level; low < high && !is_exhausted(); tried = low + (high - low + 1) / 2) {
            u64 found = value(members, ranks, place, start_of(tried), high);
            if (found >= tried) low = tried, high = lesser(high, found);
            else high = tried - 1, low = greater(low, found);
        }
        if (low == level) return rank;
        // The pin goes to the end of its level. It takes its time only now, so each pin that it has seen there is
        // before it.
        u64 time = 0;
        __threadfence();
        __syncwarp();
        if (LANE == 0) time = atomicAdd(repair.marks.clock, 1ull) + 1;
        __threadfence();
        time = __shfl_sync(ALL, time, 0);
        if (time > LAST_TIME) repair.marks.give_up();
        return start_of(low) + lesser(time, LAST_TIME);
    }

    __device__ void move_pins(u32 hyperedge, bool rising) {
        List members = repair.pins.rows()[hyperedge];
        u64 *ranks = ranks_of(repair.pins, hyperedge), lowest = ~0ull, highest = 0;
        u32 rises = repair.marks.reported_in[hyperedge] == repair.marks.batch ? repair.marks.rises[hyperedge] : 0;
        for (u32 place = 0; place < members.length && !is_exhausted(); place++) {
            u64 rank = current(&ranks[place]);
            u64 next = rising ? raised(members, ranks, place, rank, rises) : lowered(members, ranks, place, rank);
            if (next == rank) continue;
            __syncwarp();
            if (LANE == 0) atomicExch(&ranks[place], next);
            __syncwarp();
            lowest = lesser(lowest, lesser(rank, next)), highest = greater(highest, greater(rank, next));
        }
        if (lowest > highest) return;
        if (LANE == 0)
            repair.marks.add_to_report(hyperedge), repair.marks.rises[hyperedge] = rises + 1, repair.examine(hyperedge);
        // A rising pin now counts for those that it has overtaken. A sinking one no longer does in the levels that it
        // left.
        tell_neighbours(members, (rising ? lowest : lowest | LAST_TIME) + 1, rising ? highest : highest | LAST_TIME,
                        false);
    }
};

enum TrussRepairPhase { SEED_RAISING = 1, RAISE_PINS, SEED_LOWERING, LOWER_PINS };

KERNEL repair_truss(TrussRepair repair) {
    const TrussBatch &batch = repair.batch;
    const TrussMarks &marks = repair.marks;
    auto step = [&] {
        Examiner examiner = {repair, marks.scratch + thread_id() / 32 * marks.vertices, 0};
        if (turn.phase == SEED_RAISING)
            EACH_THREAD(i, batch.before.count)
                if (batch.has_gained[i]) repair.examine(batch.slots[i]);
        if (turn.phase == SEED_LOWERING) {
            EACH_THREAD(i, *marks.report.length) repair.examine(marks.report.items[i]);
            EACH_WARP(i, batch.before.count)
                if (batch.lost[i] >= start_of(1))
                    examiner.tell_neighbours(batch.before[i], start_of(1), batch.lost[i] | LAST_TIME, true);
        }
        if (turn.phase == RAISE_PINS || turn.phase == LOWER_PINS)
            repair.rounds.each_by_warp([&](u32 hyperedge) { examiner.move_pins(hyperedge, turn.phase == RAISE_PINS); });
        if (examiner.reads) atomicAdd(&repair.rounds.tally().spent, units_for(examiner.reads));
    };
    repair.rounds.run(step, [&](const Tally &) {
        if (turn.phase == RAISE_PINS && --turn.clock <= 1) marks.give_up();
        turn.phase = !turn.count || current(&marks.clock[1]) ? DONE
                     : turn.phase <= RAISE_PINS              ? RAISE_PINS
                                                             : LOWER_PINS;
    });
}
