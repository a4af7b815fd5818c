// Temporal motifs: the wedges of each burst between the classes of its stream, and the proper triangles of bursts.
// Events are numbered in order of time.

// The most events in a burst, which bounds what one thread does for a triangle.
#define LONGEST_BURST 1024

// For one event: the first that is at most delta before it; itself, or the first that is tied with it; the first after
// it that is not tied; and the first that is more than delta after it.
struct alignas(16) Bounds {
    u32 at[4];
};

// The times are shifted, so that they order as unsigned numbers.
KERNEL bound_events(const u64 *times, u64 count, u64 delta, u32 skip_ties, Bounds *bounds) {
    EACH_THREAD(event, count) {
        u64 time = times[event];
        auto beyond = [&](u64 span) {
            return ~time <= span ? count : lower_bound(times, event, count, time + span + 1);
        };
        bounds[event] = {{(u32)lower_bound(times, 0, event, time - lesser(time, delta)),
                          (u32)(skip_ties ? lower_bound(times, 0, event, time) : event),
                          (u32)(skip_ties ? beyond(0) : event + 1), (u32)beyond(delta)}};
    }
}

// Some events in order, as the low halves of keys.
struct Run {
    const u64 *keys;
    u32 length;

    __device__ u32 operator[](u32 at) const { return keys[at]; }
};

// ---- Bursts

// `Bursts` in motifs/temporal.rs.
struct Bursts {
    const Bounds *bounds;
    // Whether each event has changed. This is null if all triples count.
    const u8 *changed;
    // The events by set and then by time, and where each burst starts among those.
    const u64 *grouped, *starts;
    // For each event: its burst, the length of that, and the event before it there or NONE.
    u32 *burst_of, *repeats, *previous;

    __device__ bool has_changed(u32 event) const { return !changed || changed[event]; }
    __device__ Run operator[](u32 burst) const {
        return Run{grouped + starts[burst], (u32)(starts[burst + 1] - starts[burst])};
    }
};

KERNEL key_events(const u32 *lowest_holders, u64 count, u64 *keys) {
    EACH_THREAD(event, count) keys[event] = pair_key(lesser<u32>(lowest_holders[event], event), event);
}

// A burst goes on while the set stays the same, the spans overlap, and the time stays in one period.
KERNEL mark_bursts(const u64 *grouped, u64 count, const u64 *times, u64 period, const Bounds *bounds, const u8 *changed,
                   u64 *marks) {
    EACH_THREAD(i, count) {
        u32 event = grouped[i], last = i ? grouped[i - 1] : 0;
        marks[i] = i % LONGEST_BURST == 0 || grouped[i] >> 32 != grouped[i - 1] >> 32 ||
                   bounds[last].at[3] <= bounds[event].at[0] || times[event] / period != times[last] / period ||
                   (changed && changed[event] != changed[last]);
    }
}

// Also gives each burst its first event, and the span of the events within delta of any of its own.
KERNEL describe_bursts(Bursts bursts, u64 count, const u64 *marks_before, u32 *firsts, u32 *spans) {
    EACH_THREAD(i, count) {
        u32 event = bursts.grouped[i], burst = marks_before[i + 1] - 1;
        bool is_first = i == bursts.starts[burst];
        bursts.burst_of[event] = burst, bursts.repeats[event] = bursts[burst].length;
        bursts.previous[event] = is_first ? NONE : (u32)bursts.grouped[i - 1];
        if (is_first) firsts[burst] = event, spans[2ull * burst] = bursts.bounds[event].at[0];
        if (i + 1 == bursts.starts[burst + 1]) spans[2ull * burst + 1] = bursts.bounds[event].at[3];
    }
}

// ---- Triples in time

// Counts the events of a run that lie before bounds which never fall.
struct Cursor {
    // The count so far, and a lower bound on the next event.
    u32 passed = 0, next = 0;

    __device__ u32 before(Run run, u32 bound) {
        if (next >= bound) return passed;
        u64 high = passed;
        for (u64 step = 1; high < run.length && (next = run[high]) < bound; step *= 2) passed = high + 1, high += step;
        if (high >= run.length) high = run.length, next = NONE;
        while (passed < high) {
            u32 middle = (passed + high) / 2, event = run[middle];
            if (event < bound) passed = middle + 1;
            else high = middle, next = event;
        }
        return passed;
    }
};

// Triples by pattern and by the centre's place in time; `Table` in core's temporal.rs.
struct Table {
    Wide cells[128 * 3];

    // All threads of the block call these two.
    __device__ void clear() {
        for (u32 cell = threadIdx.x; cell < 128 * 3; cell += blockDim.x) cells[cell] = Wide{};
        __syncthreads();
    }
    __device__ void add_to(Table *total) const {
        __syncthreads();
        for (u32 cell = threadIdx.x; cell < 128 * 3; cell += blockDim.x) cells[cell].add_to(&total->cells[cell]);
    }
};

// The pattern with A and B exchanged.
DEVICE u32 exchanged(u32 pattern) {
    return (pattern & ~(ONLY_A | ONLY_B | BC | CA)) | (pattern & (ONLY_A | BC)) << 1 | (pattern & (ONLY_B | CA)) >> 1;
}

// The centres that complete an earlier end A and a later end B number f(A) + g(B), for each place in time. This adds
// the terms of the events X of `own`: f(X) for each event of `others` that may follow X, and g(X) for each that may
// precede it. In the pattern X is A. A call the other way round adds the other terms.
DEVICE void add_terms(Table &table, u32 pattern, const Bounds *bounds, Run centres, Run own, Run others) {
    Cursor among_centres[4], among_others[4];
    // Each of at most 2^10 terms is below 2^42.
    i64 as_earlier[3] = {}, as_later[3] = {};
    for (u32 at = 0; at < own.length; at++) {
        Bounds bound = bounds[own[at]];
        i64 passed[4], centre[4];
        EACH_UNROLLED(which, 4) {
            passed[which] = among_others[which].before(others, bound.at[which]);
            centre[which] = among_centres[which].before(centres, bound.at[which]);
        }
        i64 preceding = passed[1] - passed[0], following = passed[3] - passed[2];
        as_earlier[0] += following * centre[1], as_later[0] -= preceding * centre[0];
        as_earlier[1] -= following * centre[2], as_later[1] += preceding * centre[1];
        as_earlier[2] += following * centre[3], as_later[2] -= preceding * centre[2];
    }
    EACH_UNROLLED(place, 3) {
        Wide::of(as_earlier[place]).add_to(&table.cells[3 * pattern + place]);
        Wide::of(as_later[place]).add_to(&table.cells[3 * exchanged(pattern) + place]);
    }
}

// ---- Wedges

// A class is a cell of a trace table, and two bits: whether its events have an outside, and whether they have changed.
enum ClassBit { HAS_OUTSIDE = 1, HAS_CHANGED = 2, CLASSES_A_TRACE = 4 };

// Gives each candidate a key of its class and its event. One that is taken at another vertex gets the class after the
// last. Each burst lists the heavier ones with which it may form a proper triangle, by their first events in its span.
KERNEL gather_steps(Population sets, Centres centres, Part part, Work work, Bursts bursts, const u32 *spans,
                    const u64 *candidates_before, u64 *steps) {
    auto weight = [&](u32 burst) { return candidates_before[burst + 1] - candidates_before[burst]; };
    u32 no_class = CLASSES_A_TRACE * part.cells_before[part.count];
    auto visit = [&](Around &around, u32 vertex, u32 event, u64 place) {
        List end = sets[event];
        Trace trace = trace_of(end, around.set, vertex);
        if (!trace.size) return void(steps[place] = pair_key(no_class, event));
        u64 cell = around.traces.cells - part.cells + around.traces.enter(sets, around.set, event, end, trace);
        u32 bits = (trace.size < end.length ? HAS_OUTSIDE : 0) | (bursts.has_changed(event) ? HAS_CHANGED : 0);
        steps[place] = pair_key(CLASSES_A_TRACE * cell + bits, event);
        if (trace.size == end.length || trace.size == around.set.length) return;
        u32 own = part.first + around.centre, previous = bursts.previous[event];
        if (previous != NONE && previous >= spans[2ull * own]) return;
        u32 other = bursts.burst_of[event];
        if (weight(other) > weight(own) || (weight(other) == weight(own) && other > own))
            around.list(part, event, end.length, trace);
    };
    each_candidate(sets, centres, part, work, visit, [](Around &) {});
}

// `CLASS_WORDS` in motifs/temporal.rs is its size in words of 64 bits.
struct alignas(16) Class {
    // Its steps among the sorted ones, its two bits, and its trace.
    u32 first, length, bits, key, size;
    // Its burst, and all the classes of that.
    u32 burst, first_class, classes;
};

// The runs of the sorted steps are the classes. Each costs its steps times the classes of its burst.
KERNEL describe_classes(Population sets, Centres centres, Part part, const u64 *steps, const u64 *runs, u64 count,
                        Class *classes, u64 *costs) {
    auto first_run_from = [&](u64 cell) {
        return first_where(0, count, [&](u64 run) { return steps[runs[run]] >> 32 >= CLASSES_A_TRACE * cell; });
    };
    EACH_THREAD(i, count) {
        u64 step = steps[runs[i]], cell = (step >> 32) / CLASSES_A_TRACE, length = runs[i + 1] - runs[i];
        if (cell == part.cells_before[part.count]) continue;
        u64 centre = list_of(part.cells_before, part.count, cell), first = first_run_from(part.cells_before[centre]);
        u64 peers = first_run_from(part.cells_before[centre + 1]) - first;
        Trace trace = trace_of(sets[(u32)step], centres.sets[part.first + centre], NONE);
        classes[i] = {(u32)runs[i], (u32)length, (u32)(step >> 32) % CLASSES_A_TRACE,
                      trace.key,    trace.size,  (u32)(part.first + centre),
                      (u32)first,   (u32)peers};
        costs[i] = length * peers;
    }
}

// Counts the wedges under the pattern that they would have if their ends never met outside the centre.
KERNEL count_class_wedges(Population sets, Centres centres, Bursts bursts, const u64 *steps, const Class *classes,
                          Work work, Table *total) {
    __shared__ Table table;
    table.clear();
    work.each_piece([&](u64 i, Piece piece) {
        Class own = classes[i];
        List centre = centres.sets[own.burst];
        Run burst = bursts[own.burst];
        bool counts = own.bits & HAS_CHANGED || bursts.has_changed(burst[0]);
        u32 peer = piece.first / own.length, from = piece.first % own.length;
        for (u64 left = piece.last - piece.first; left; peer++) {
            Run some = {steps + own.first + from, (u32)lesser<u64>(left, own.length - from)};
            left -= some.length, from = 0;
            Class other = classes[own.first_class + peer];
            if (!counts && !(other.bits & HAS_CHANGED)) continue;
            Run others = {steps + other.first, other.length};
            u32 both = centre.length <= NARROW ? __popc(own.key & other.key)
                                               : shared_by_all(sets[some[0]], sets[others[0]], centre);
            u32 pattern = regions_inside(centre.length, own.size, other.size, both) |
                          (own.bits & HAS_OUTSIDE ? ONLY_A : 0) | (other.bits & HAS_OUTSIDE ? ONLY_B : 0);
            add_terms(table, pattern, bursts.bounds, burst, some, others);
        }
    });
    table.add_to(total);
}

// ---- Proper triangles

KERNEL count_proper_triangles(BitRows bits, Work work, Bursts bursts, Table *total) {
    __shared__ Table table;
    table.clear();
    each_step(bits, work, false, [&](const Tile &tile, u64 a, u64 among) {
        bits.classify(tile, a, among, [&](u32 pattern, u64 alike) {
            if (~pattern & (AB | BC | CA)) return;
            u32 first = bits.ends[tile.first_end + a];
            Run centres = bursts[bursts.burst_of[tile.centre]], one = bursts[bursts.burst_of[first]];
            for (; alike; alike &= alike - 1) {
                u32 second = bits.ends[tile.first_end + tile.first + __ffsll(alike) - 1];
                if (!bursts.has_changed(tile.centre) && !bursts.has_changed(first) && !bursts.has_changed(second))
                    continue;
                Run other = bursts[bursts.burst_of[second]];
                for (u32 back = 0; back < 2; back++)
                    add_terms(table, back ? exchanged(pattern) : pattern, bursts.bounds, centres, back ? other : one,
                              back ? one : other);
            }
        });
    });
    table.add_to(total);
}
