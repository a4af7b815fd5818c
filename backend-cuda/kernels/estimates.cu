// Draws for estimates. A draw picks two groups of a centre's neighbours, and classifies every wedge with one end in
// each. Its list of ends has the Bs in its first tile, and the As in its second.

KERNEL span_events(const Bounds *bounds, u64 count, u32 *spans) {
    EACH_THREAD(event, count) spans[2 * event] = bounds[event].at[0], spans[2 * event + 1] = bounds[event].at[3];
}

// A group cuts the centre's candidates, other than itself, into TILE equal parts, or fewer if there are fewer. It tries
// one at random from each, and keeps that if it is met at the first vertex of its trace. All of the population must be
// centres.
KERNEL pick_ends(Population sets, Centres centres, const u64 *candidates_before, const u32 *drawn, u64 draws, u64 seed,
                 u32 *ends, u32 *inside) {
    EACH_THREAD(i, draws * 2 * TILE) {
        u32 centre = drawn[i / (2 * TILE)];
        u64 first = centres.sets.offsets[centre], last = centres.sets.offsets[centre + 1], part = i % TILE;
        auto others_before = [&](u64 pin) { return candidates_before[pin] - candidates_before[first] - (pin - first); };
        u64 entries = others_before(last), tries = lesser<u64>(entries, TILE);
        ends[i] = NONE;
        if (part >= tries) continue;
        u64 entry = (part * entries + __umul64hi(scramble(seed + i * 0x9e3779b97f4a7c15ull), entries)) / tries;
        u64 pin = first_where(first, last, [&](u64 at) { return others_before(at + 1) > entry; });
        // The holders ascend, so those after the centre lie one further on.
        const u32 *holder = sets.holders + centres.starts[pin] + (entry - others_before(pin));
        u32 end = holder[*holder >= centre];
        inside[i] = trace_of(sets[end], centres.sets[centre], centres.sets.items[pin]).size;
        if (inside[i]) ends[i] = end;
    }
}

// The bits above the pattern in a wedge's key; `Numbering` in core's sampling.
enum Order { B_AFTER_C = 128, B_AFTER_A = 256, A_AFTER_C = 512 };

// Counts each draw's wedges by motif. `bounds` is null for h-motifs.
KERNEL classify_draws(BitRows bits, u64 draws, const Bounds *bounds, const u8 *motif_of, u64 motifs, u32 *counts) {
    EACH_THREAD(i, draws * TILE) {
        const Tile &tile = bits.tiles[i / TILE];
        u32 place = TILE + i % TILE, a = bits.ends[tile.first_end + place];
        if (a == NONE) continue;
        auto may_meet = [&](Bounds bound, u32 b) {
            return (bound.at[0] <= b && b < bound.at[1]) || (bound.at[2] <= b && b < bound.at[3]);
        };
        u64 among = ~0ull, after_c = 0, after_a = 0;
        if (bounds) {
            Bounds of_centre = bounds[tile.centre], of_a = bounds[a];
            among = 0;
            for (u32 at = 0; at < TILE && may_meet(of_centre, a); at++) {
                u32 b = bits.ends[tile.first_end + at];
                among |= (u64)(may_meet(of_centre, b) && may_meet(of_a, b)) << at;
                after_c |= (u64)(b > tile.centre) << at, after_a |= (u64)(b > a) << at;
            }
        }
        bits.classify(tile, place, among, [&](u32 pattern, u64 alike) {
            for (u32 order = 0; order <= (B_AFTER_C | B_AFTER_A); order += B_AFTER_C) {
                u32 count = __popcll(alike & (order & B_AFTER_C ? after_c : ~after_c) &
                                     (order & B_AFTER_A ? after_a : ~after_a));
                u32 motif = count ? motif_of[pattern | order | (bounds && a > tile.centre ? A_AFTER_C : 0)] : NONE;
                if (motif < motifs) atomicAdd(&counts[i / TILE * motifs + motif], count);
            }
        });
    }
}
