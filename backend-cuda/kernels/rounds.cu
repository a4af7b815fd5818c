// Loops that stay on the device. All blocks of such a kernel run at once, and meet after each turn.
//
// An algorithm is a set of phases. A phase reads the list that the phase before it has made, and makes the next. The
// last block to end a phase chooses the next one. A long list takes several turns, so a launch can end at any time
// when it has spent its budget, and the next launch goes on from there.

// The phase that ends the loop. An algorithm numbers its own from 1.
#define DONE 0
// A unit of work is about this many cells of a row.
#define UNIT 8

// Where the loop stands; `Turn` in primitives/rounds.rs.
struct Turn {
    u64 phase;
    // The number of phases that have ended.
    u64 number;
    // The items of the list, their units of work, and the first unit of this turn.
    u64 count, units, first;
    // The units of all turns so far.
    u64 spent;
    // These three are the algorithm's own.
    u64 level, clock;
    double measure;
};

// What the threads add up during a phase.
struct Tally {
    // The items of the next list in the high bits, and their units in the low ones.
    u64 listed;
    // Units of work that the list does not account for.
    u64 spent;
    // These are the algorithm's own.
    u64 highest;
    double sums[2];
};

struct Control {
    Turn turn;
    Tally tally;
    u32 arrived, meetings;
};

static_assert(sizeof(Turn) == 9 * 8 && sizeof(Control) == 15 * 8);

// Each block's copy.
__shared__ Turn turn;

DEVICE u64 units_for(u64 cells) { return (cells + UNIT - 1) / UNIT; }

// `Rounds` in primitives/rounds.rs.
struct Rounds {
    Control *control;
    // Two lists with `room` entries each, which take turns: the items, and the units before each.
    u64 *items;
    u64 *starts;
    u64 room;
    // The bits of `Tally::listed` that the number of items leaves; the most units of one turn; and the cost of a turn.
    u64 unit_bits, slice, turn_cost;
    // The launch ends once this much has been spent.
    u64 deadline;
    Turn start;

    __device__ Tally &tally() const { return control->tally; }

    // Appends to the next list, and returns the place. One atomic gives the place and the units before it, so the list
    // needs no prefix sum.
    __device__ u32 push(u64 item, u64 units) const {
        // With at most this many units for each item, their sum fits. An item that has more gets larger pieces.
        u64 most = 1ull << (2 * unit_bits - 64);
        if (units > most) atomicAdd(&tally().spent, units - most);
        u64 before = atomicAdd(&tally().listed, 1ull << unit_bits | lesser(greater(units, 1ull), most));
        u64 at = (~turn.number & 1) * room + (before >> unit_bits);
        items[at] = item, starts[at] = units_of(before);
        return before >> unit_bits;
    }

    // Whether this is the first call for a cell of `stamps` in this phase. Stamps start at 0.
    __device__ bool is_first(u32 &stamp) const {
        u32 now = turn.number + 1;
        return current(&stamp) != now && atomicExch(&stamp, now) != now;
    }

    // Calls `visit(item, piece)` for this thread's equal share of the turn.
    template <class Visit> __device__ void each_piece(Visit visit) const {
        u64 length = lesser(turn.units - turn.first, slice), share = (length + thread_count() - 1) / thread_count();
        u64 at = turn.first + (spread_warp() * 32 + LANE) * share, end = lesser(at + share, turn.first + length);
        if (at >= end) return;
        u64 side = (turn.number & 1) * room, place = lower_bound(starts + side, 0, turn.count, at + 1) - 1;
        for (u64 begin = starts[side + place]; at < end; place++) {
            u64 next = place + 1 < turn.count ? starts[side + place + 1] : turn.units;
            visit(items[side + place], Piece{at - begin, lesser(next, end) - begin, next - begin});
            at = begin = next;
        }
    }

    // Calls `visit(item)` in all lanes of one warp for each item of the turn. All must have one unit.
    template <class Visit> __device__ void each_by_warp(Visit visit) const {
        u64 end = lesser(turn.units, turn.first + slice);
        for (u64 at = turn.first + spread_warp(); at < end; at += thread_count() / 32)
            visit(items[(turn.number & 1) * room + at]);
    }

    // Runs `step()` in all threads for each turn. After a phase, `next(tally)` runs in one thread and updates `turn`.
    template <class Step, class Next> __device__ void run(Step step, Next next) const {
        if (threadIdx.x == 0) turn = start;
        __syncthreads();
        while (turn.phase != DONE && turn.spent < deadline) {
            step();
            __syncthreads();
            if (threadIdx.x == 0) meet_blocks(next);
            __syncthreads();
        }
    }

  private:
    __device__ u64 units_of(u64 listed) const { return listed & ((1ull << unit_bits) - 1); }

    // Numbers the warps across the blocks, so that a short list is spread over all multiprocessors.
    __device__ static u64 spread_warp() { return threadIdx.x / 32 * gridDim.x + blockIdx.x; }

    // A barrier for all blocks. The fence before each atomic publishes what the block has written, and the fence after
    // it keeps the block from reading anything older.
    template <class Next> __device__ void meet_blocks(Next next) const {
        u32 meetings = current(&control->meetings);
        __threadfence();
        if (atomicAdd(&control->arrived, 1u) == gridDim.x - 1) {
            __threadfence();
            end_turn(next);
            control->turn = turn, control->arrived = 0;
            __threadfence();
            atomicAdd(&control->meetings, 1u);
        } else {
            while (current(&control->meetings) == meetings) __nanosleep(64);
            __threadfence();
            turn = control->turn;
        }
    }

    template <class Next> __device__ void end_turn(Next next) const {
        u64 done = lesser(turn.units - turn.first, slice);
        turn.first += done, turn.spent += done + turn_cost + tally().spent, tally().spent = 0;
        if (turn.first < turn.units) return;
        Tally ended = tally();
        tally() = Tally{};
        turn.number++, turn.count = ended.listed >> unit_bits, turn.units = units_of(ended.listed), turn.first = 0;
        next(ended);
    }
};
