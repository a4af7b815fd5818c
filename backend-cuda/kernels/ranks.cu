// PageRank's power iteration.

// The weight of the arc in a cell of a row. In a hypergraph it is that of `hyperedge`.
DEVICE double arc_weight(const Network &net, const Rows &rows, u64 cell, const double *crossings, u32 hyperedge) {
    return net.bipartite() ? crossings[hyperedge] : rows.weight(cell);
}

// Sums the weights that leave each vertex. `extremes[0]` takes the bits of the lowest negative weight, which as an
// integer is the highest.
KERNEL sum_strengths(Network net, Work work, const double *crossings, double *strengths, u64 *extremes) {
    work.each_piece([&](u64 row, Piece piece) {
        double sum = 0;
        each_item(net.out, row, piece, [&](u64 cell, u32 item) {
            double weight = arc_weight(net, net.out, cell, crossings, item);
            if (weight < 0) atomicMax(&extremes[0], (u64)__double_as_longlong(weight));
            sum += weight;
        });
        atomicAdd(&strengths[row], sum);
    });
}

// `extremes[1]` takes the bits of the highest sum, and `extremes[2]` the complement of those of the lowest above 0.
KERNEL bound_strengths(const double *strengths, u64 count, u64 *extremes) {
    EACH_THREAD(i, count)
        if (strengths[i] > 0) {
            u64 bits = __double_as_longlong(strengths[i]);
            if (bits > current(&extremes[1])) atomicMax(&extremes[1], bits);
            if (~bits > current(&extremes[2])) atomicMax(&extremes[2], ~bits);
        }
}

// Gives the same chance to each vertex that has any.
KERNEL even_teleport(double *teleport, u64 count, double chance) {
    EACH_THREAD(i, count)
        if (teleport[i] > 0) teleport[i] = chance;
}

// `Power` in kernels/traversal/ranks.rs. The turn's clock counts the rounds, and its measure is the L1 norm of the last
// one's change.
struct Power {
    Network net;
    // The rows of `in`, and in a hypergraph those of `out`.
    Work into_rows, into_vertices;
    double *ranks;
    const double *teleport;
    // What each vertex sends along an arc of weight 1. So a round divides once for each vertex, and not for each arc.
    double *shares;
    // What flows into each vertex, and what each hyperedge sends to each of its own. Between rounds they are 0.
    double *sums, *passed;
    // These two are null for a walk without weights.
    const double *crossings, *strengths;
    // The rank of the vertices that have no way on.
    double *dangling;
    double damping;
    // The rounds end at a change of at most this, or when there have been this many.
    double settled;
    u64 most_rounds;
    Rounds rounds;
};

enum PowerPhase { SHARE_RANKS = 1, PULL_SHARES, PULL_PASSED, UPDATE_RANKS };

// Sets the shares, after the ranks if `updates`. The tally gets the dangling rank and the change.
DEVICE void share_ranks(const Power &power, bool updates) {
    double jumps = updates ? 1 - power.damping + power.damping * *power.dangling : 0, dangling = 0, change = 0;
    EACH_THREAD(i, power.net.out.count) {
        double rank = power.ranks[i], out = power.strengths ? power.strengths[i] : power.net.out.length[i];
        if (updates) {
            double next = power.damping * power.sums[i] + jumps * power.teleport[i];
            change += greater(next - rank, rank - next);
            power.ranks[i] = rank = next, power.sums[i] = 0;
        }
        power.shares[i] = out > 0 ? rank / out : 0;
        dangling += out > 0 ? 0 : rank;
    }
    if (power.net.bipartite())
        EACH_THREAD(i, power.net.in.count) power.passed[i] = 0;
    dangling = warp_sum(dangling), change = warp_sum(change);
    if (LANE == 0) atomicAdd(&power.rounds.tally().sums[0], dangling), atomicAdd(&power.rounds.tally().sums[1], change);
}

KERNEL iterate_ranks(Power power) {
    const Network &net = power.net;
    auto step = [&] {
        if (turn.phase == SHARE_RANKS || turn.phase == UPDATE_RANKS) share_ranks(power, turn.phase == UPDATE_RANKS);
        if (turn.phase == PULL_SHARES)
            power.into_rows.each_piece([&](u64 row, Piece piece) {
                double sum = 0;
                each_item(net.in, row, piece, [&](u64 cell, u32 vertex) {
                    sum += power.shares[vertex] *
                           (power.strengths ? arc_weight(net, net.in, cell, power.crossings, row) : 1);
                });
                if (net.bipartite()) atomicAdd(&power.passed[row], sum / net.in.length[row]);
                else atomicAdd(&power.sums[row], sum);
            });
        if (turn.phase == PULL_PASSED)
            power.into_vertices.each_piece([&](u64 vertex, Piece piece) {
                double sum = 0;
                each_item(net.out, vertex, piece, [&](u64, u32 hyperedge) { sum += power.passed[hyperedge]; });
                atomicAdd(&power.sums[vertex], sum);
            });
    };
    power.rounds.run(step, [&](const Tally &tally) {
        turn.spent +=
            units_for(turn.phase == PULL_SHARES || turn.phase == PULL_PASSED ? power.into_rows.last : net.out.count);
        if (turn.phase == PULL_SHARES || turn.phase == PULL_PASSED) {
            turn.phase = turn.phase == PULL_SHARES && net.bipartite() ? PULL_PASSED : UPDATE_RANKS;
            return;
        }
        bool has_updated = turn.phase == UPDATE_RANKS;
        *power.dangling = tally.sums[0], turn.measure = tally.sums[1], turn.clock += has_updated;
        turn.phase =
            has_updated && (turn.measure <= power.settled || turn.clock >= power.most_rounds) ? DONE : PULL_SHARES;
    });
}
