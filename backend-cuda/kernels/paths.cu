// Levels and distances, and their repair.
//
// After a batch, a node is affected if one of its shortest paths had an arc that is lost; all others keep a path. The
// affected nodes forget their distances. They and the heads of new arcs take the best offer of their neighbours, and
// the search goes on from those that fall.

// A distance is kept as its bits, which for doubles that are not negative order as the values do.
#define UNREACHED (~0ull)
// The stamp of an affected node. No phase has it.
#define AFFECTED NONE

// `Search` in kernels/traversal/distances.rs. A hyperedge costs its weight to enter, and nothing to leave.
struct Search {
    Network net;
    u64 *distances;
    // With `weighted`, the weight of each hyperedge.
    const double *crossings;
    u32 source, weighted;

    __device__ u64 of_vertex(u64 vertex) const { return distances[net.vertex_node(vertex)]; }

    // The distance of `head` by an arc of this weight from a node at `base`.
    __device__ u64 offer(u64 base, u32 head, double weight) const {
        if (base == UNREACHED || (net.bipartite() && head % 2 == 0)) return base;
        double cost = !weighted ? 1 : net.bipartite() ? crossings[head / 2] : weight;
        return __double_as_longlong(__longlong_as_double(base) + cost);
    }
    __device__ bool lower(u32 node, u64 offered) const {
        return offered < current(&distances[node]) && offered < atomicMin(&distances[node], offered);
    }
    // Whether a node may owe its distance to this offer.
    __device__ bool rests_on(u32 node, u64 offered) const {
        return node != source && offered != UNREACHED && offered == distances[node];
    }
};

// `Steps` in kernels/traversal/distances.rs.
struct Steps {
    Search search;
    // The lost arcs, whose `weights` may be null. An arc from a node to itself stands for all into it.
    const u32 *lost;
    const double *weights;
    u64 lost_count;
    // The heads of the new arcs, each once.
    const u32 *heads;
    u64 head_count;
    u32 *stamps;
    u64 nodes;
    Rounds rounds;
};

enum SearchPhase { START_SEARCH = 1, AFFECT_HEADS, AFFECT_ONWARD, FORGET_AFFECTED, PULL_OFFERS, RELAX };

KERNEL search_paths(Steps steps) {
    const Search &search = steps.search;
    const Network &net = search.net;
    const Rounds &rounds = steps.rounds;
    auto affect = [&](u32 node, u64 offered) {
        if (search.rests_on(node, offered) && atomicExch(&steps.stamps[node], AFFECTED) != AFFECTED)
            rounds.push(node, net.units_leaving(node));
    };
    auto lower = [&](u32 node, u64 offered) {
        if (search.lower(node, offered) && rounds.is_first(steps.stamps[node]))
            rounds.push(node, net.units_leaving(node));
    };
    auto ask = [&](u32 node) { rounds.push(node, units_for(net.entering(node).span(net.slot(node)))); };
    auto step = [&] {
        if (turn.phase == START_SEARCH && thread_id() == 0) lower(search.source, 0);
        if (turn.phase == AFFECT_HEADS)
            EACH_THREAD(i, steps.lost_count) {
                u32 tail = steps.lost[2 * i], head = steps.lost[2 * i + 1];
                u64 base = search.distances[tail];
                affect(head, tail == head ? base : search.offer(base, head, steps.weights ? steps.weights[i] : 1));
            }
        if (turn.phase == AFFECT_ONWARD || turn.phase == RELAX)
            rounds.each_piece([&](u32 tail, Piece piece) {
                u64 base = current(&search.distances[tail]);
                Rows rows = net.leaving(tail);
                net.each_arc(rows, tail, piece, [&](u64 cell, u32 head) {
                    u64 offered = search.offer(base, head, search.weighted ? rows.weight(cell) : 1);
                    if (turn.phase == RELAX) lower(head, offered);
                    else affect(head, offered);
                });
            });
        if (turn.phase == FORGET_AFFECTED) {
            EACH_THREAD(node, steps.nodes)
                if (steps.stamps[node] == AFFECTED) search.distances[node] = UNREACHED, ask(node);
            EACH_THREAD(i, steps.head_count)
                if (steps.stamps[steps.heads[i]] != AFFECTED) ask(steps.heads[i]);
        }
        if (turn.phase == PULL_OFFERS)
            rounds.each_piece([&](u32 head, Piece piece) {
                u64 best = UNREACHED;
                Rows rows = net.entering(head);
                net.each_arc(rows, head, piece, [&](u64 cell, u32 tail) {
                    best = lesser(best, search.offer(current(&search.distances[tail]), head, rows.weight(cell)));
                });
                lower(head, best);
            });
    };
    rounds.run(step, [&](const Tally &) {
        if (turn.phase == AFFECT_HEADS || turn.phase == AFFECT_ONWARD)
            turn.phase = turn.count ? AFFECT_ONWARD : FORGET_AFFECTED;
        else turn.phase = !turn.count ? DONE : turn.phase == FORGET_AFFECTED ? PULL_OFFERS : RELAX;
    });
}

// Finds the lowest negative weight, which has the highest bits.
KERNEL find_negative(Rows rows, Work work, u64 *lowest) {
    work.each_piece([&](u64 row, Piece piece) {
        each_item(rows, row, piece, [&](u64 cell, u32) {
            if (rows.weight(cell) < 0) atomicMax(lowest, (u64)__double_as_longlong(rows.weight(cell)));
        });
    });
}

KERNEL to_levels(Search search, u32 *levels) {
    EACH_THREAD(i, search.net.out.count)
        levels[i] = search.of_vertex(i) == UNREACHED ? NONE : (u32)__longlong_as_double(search.of_vertex(i));
}

KERNEL to_distances(Search search, u64 *distances, u32 *overflowed) {
    EACH_THREAD(i, search.net.out.count) {
        if (search.of_vertex(i) == INFINITE) atomicOr(overflowed, 1u);
        distances[i] = lesser(search.of_vertex(i), INFINITE);
    }
}
