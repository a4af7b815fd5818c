// Brandes' dependencies, for several sources at once. An item of a list is a source's number and a node.

// `Searches` in kernels/traversal/dependencies.rs. The turn's level is the depth, and its clock the length of `order`.
struct Searches {
    Network net;
    const u32 *sources;
    u64 count, nodes;
    // These three have an entry for each source and node. A node's share is what each path that reaches it earns there
    // and beyond.
    u32 *depths;
    double *paths, *shares;
    // The items in the order in which they were reached, and where each depth starts among them.
    u64 *order, *depth_starts;
    double *totals;
    u32 *overflowed;
    Rounds rounds;

    __device__ u64 at(u64 item, u32 node) const { return (item >> 32) * nodes + node; }
    __device__ void reach(u64 item) const { order[turn.clock + rounds.push(item, net.units_leaving(item))] = item; }

    // Calls `visit` for this thread's share of the items of one depth.
    template <class Visit> __device__ void each_at(u64 depth, Visit visit) const {
        u64 first = depth_starts[depth], count = depth_starts[depth + 1] - first;
        EACH_THREAD(i, count) visit(order[first + i]);
    }
};

enum SearchesPhase { START_SOURCES = 1, COUNT_PATHS, SETTLE_SHARES, SUM_SHARES };

KERNEL add_dependencies(Searches all) {
    const Network &net = all.net;
    auto step = [&] {
        if (turn.phase == START_SOURCES)
            EACH_THREAD(i, all.count) {
                u64 item = pair_key(i, net.vertex_node(all.sources[i]));
                all.depths[all.at(item, item)] = 0, all.paths[all.at(item, item)] = 1, all.reach(item);
            }
        if (turn.phase == COUNT_PATHS)
            all.rounds.each_piece([&](u64 item, Piece piece) {
                double ways = all.paths[all.at(item, item)];
                net.each_arc(net.leaving(item), item, piece, [&](u64, u32 head) {
                    u32 depth = current(&all.depths[all.at(item, head)]);
                    if (depth == NONE) depth = atomicCAS(&all.depths[all.at(item, head)], NONE, (u32)turn.level + 1);
                    if (depth == NONE) all.reach(pair_key(item >> 32, head));
                    if (depth > turn.level) atomicAdd(&all.paths[all.at(item, head)], ways);
                });
            });
        // The sums go back from the deepest level. This one has all that lies beyond it, and the one before is next.
        if (turn.phase == SETTLE_SHARES) {
            all.each_at(turn.level, [&](u64 item) {
                double ways = all.paths[all.at(item, item)], beyond = all.shares[all.at(item, item)];
                if ((u64)__double_as_longlong(ways) == INFINITE) atomicOr(all.overflowed, 1u);
                if (net.is_hyperedge(item)) return;
                all.shares[all.at(item, item)] = beyond + 1 / ways;
                atomicAdd(&all.totals[net.slot(item)], beyond * ways);
            });
            if (turn.level > 1)
                all.each_at(turn.level - 1, [&](u64 item) { all.rounds.push(item, net.units_leaving(item)); });
        }
        if (turn.phase == SUM_SHARES)
            all.rounds.each_piece([&](u64 item, Piece piece) {
                double beyond = 0;
                net.each_arc(net.leaving(item), item, piece, [&](u64, u32 head) {
                    if (all.depths[all.at(item, head)] == turn.level + 1) beyond += all.shares[all.at(item, head)];
                });
                atomicAdd(&all.shares[all.at(item, item)], beyond);
            });
    };
    all.rounds.run(step, [&](const Tally &) {
        if (turn.phase == SUM_SHARES) {
            turn.phase = SETTLE_SHARES;
        } else if (turn.phase == SETTLE_SHARES) {
            turn.phase = --turn.level ? SUM_SHARES : DONE;
        } else if (turn.count) {
            turn.level += turn.phase == COUNT_PATHS, turn.phase = COUNT_PATHS;
            all.depth_starts[turn.level] = turn.clock, all.depth_starts[turn.level + 1] = turn.clock += turn.count;
        } else {
            turn.phase = turn.level ? SETTLE_SHARES : DONE;
        }
    });
}
