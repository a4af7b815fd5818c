// A maximal independent set: the one that the vertices would make by joining in order.

enum Verdict { STAYS_OUT, JOINS, UNDECIDED };

// Returns JOINS if all other vertices of an edge have joined before this one, and STAYS_OUT if one never will.
DEVICE u32 others_verdict(List edge, u32 vertex, const u32 *ranks, const u32 *verdicts) {
    u32 verdict = JOINS;
    for (u32 at = 0; at < edge.length; at++) {
        u32 other = edge.items[at];
        if (other == vertex) continue;
        u32 theirs = ranks[other] > ranks[vertex] ? (u32)STAYS_OUT : verdicts[other];
        if (theirs == STAYS_OUT) return STAYS_OUT;
        verdict = greater(verdict, theirs);
    }
    return verdict;
}

// `Choice` in kernels/traversal/greedy.rs.
struct Choice {
    Network net;
    const u32 *order;
    u64 count;
    // For each vertex: its place in the order, its verdict, and a bit for each verdict that one of its edges has given.
    u32 *ranks, *verdicts, *seen;
    Rounds rounds;
};

enum ChoicePhase { RANK_VERTICES = 1, ASK_EDGES, DECIDE_VERTICES };

KERNEL choose_vertices(Choice choice) {
    const Rounds &rounds = choice.rounds;
    auto ask_again = [&](u32 vertex) { rounds.push(vertex, units_for(choice.net.degree(vertex))); };
    auto step = [&] {
        if (turn.phase == RANK_VERTICES)
            EACH_THREAD(i, choice.count) {
                u32 vertex = choice.order[i];
                choice.ranks[vertex] = i, choice.verdicts[vertex] = UNDECIDED, ask_again(vertex);
            }
        if (turn.phase == ASK_EDGES)
            rounds.each_piece([&](u32 vertex, Piece piece) {
                u32 seen = 0;
                choice.net.each_edge(vertex, piece, [&](List edge) {
                    seen |= 1 << others_verdict(edge, vertex, choice.ranks, choice.verdicts);
                });
                atomicOr(&choice.seen[vertex], seen);
                if (piece.first == 0) rounds.push(vertex, 1);
            });
        if (turn.phase == DECIDE_VERTICES)
            rounds.each_piece([&](u32 vertex, Piece) {
                u32 seen = choice.seen[vertex];
                choice.seen[vertex] = 0;
                if (seen >> JOINS & 1) choice.verdicts[vertex] = STAYS_OUT;
                else if (seen >> UNDECIDED & 1) ask_again(vertex);
                else choice.verdicts[vertex] = JOINS;
            });
    };
    rounds.run(step, [&](const Tally &) {
        turn.phase = !turn.count ? DONE : turn.phase == ASK_EDGES ? DECIDE_VERTICES : ASK_EDGES;
    });
}
