// Core numbers: peeling, and the repair.
//
// A vertex's rank is its core number, and then the time at which it could be peeled. An edge has the lowest rank of its
// vertices. Two facts together prove the numbers right:
//
// 1. No vertex has more edges of its own rank than its number. So peeling by rank removes it by that level.
// 2. Each vertex has at least as many edges of its own level as its number. So it lies in that core.
//
// A new edge can break only the first, and a lost one only the second.

// The time of the first peeling. Raising takes ever earlier times, and lowering ever later ones.
#define FIRST_TIME 0x80000000u

// `Order` in kernels/traversal/cores.rs.
struct CoreOrder {
    Network net;
    u32 *cores, *times;

    __device__ u64 rank(u32 vertex) const { return pair_key(cores[vertex], times[vertex]); }
};

// ---- Peeling. A core number is NONE until the vertex is peeled. The items are nodes.

struct CorePeeling {
    CoreOrder order;
    u32 *degrees;
    // Whether each hyperedge has lost a vertex.
    u32 *broken;
    Rounds rounds;
};

enum CorePhase { COUNT_DEGREES = 1, FIND_LEVEL, START_LEVEL, PEEL_NODES };

KERNEL peel_cores(CorePeeling peel) {
    const Network &net = peel.order.net;
    const Rounds &rounds = peel.rounds;
    auto remove = [&](u32 vertex) {
        peel.order.cores[vertex] = turn.level, peel.order.times[vertex] = FIRST_TIME + turn.number;
        rounds.push(net.vertex_node(vertex), units_for(net.degree(vertex)));
    };
    // Exactly one such step takes a degree down to the level.
    auto weaken = [&](u32 node) {
        u32 slot = net.slot(node);
        if (!net.is_hyperedge(node) && atomicSub(&peel.degrees[slot], 1u) == turn.level + 1) remove(slot);
        if (net.is_hyperedge(node) && !atomicExch(&peel.broken[slot], 1u)) rounds.push(node, net.units_leaving(node));
    };
    auto step = [&] {
        if (turn.phase == COUNT_DEGREES)
            EACH_THREAD(i, net.out.count) peel.degrees[i] = net.degree(i);
        if (turn.phase == FIND_LEVEL) {
            u64 highest = 0;
            EACH_THREAD(i, net.out.count)
                if (peel.order.cores[i] == NONE) highest = greater(highest, ~(u64)peel.degrees[i]);
            if (highest > current(&rounds.tally().highest)) atomicMax(&rounds.tally().highest, highest);
        }
        if (turn.phase == START_LEVEL)
            EACH_THREAD(i, net.out.count)
                if (peel.order.cores[i] == NONE && peel.degrees[i] <= turn.level) remove(i);
        if (turn.phase == PEEL_NODES)
            rounds.each_piece([&](u32 node, Piece piece) {
                for (u32 way = 0; way <= (net.shape == DIRECTED); way++)
                    net.each_arc(way ? net.in : net.leaving(node), node, piece, [&](u64, u32 other) { weaken(other); });
            });
    };
    rounds.run(step, [&](const Tally &tally) {
        if (turn.phase != PEEL_NODES) turn.spent += units_for(net.out.count);
        if (turn.phase == FIND_LEVEL) turn.level = ~tally.highest, turn.phase = tally.highest ? START_LEVEL : DONE;
        else turn.phase = turn.count ? PEEL_NODES : FIND_LEVEL;
    });
}

// ---- The repair. The items are vertices.
//
// First, a vertex that breaks the first fact rises to the start of the next level. That can break the fact only for the
// neighbours that it overtakes. When none breaks it, all numbers are upper bounds. Then a vertex that breaks the second
// fact sinks to the end of the level below, which keeps the first fact true, and may break the second for the
// neighbours in the levels that it leaves.

struct CoreRepair {
    CoreOrder order;
    // For each edge of the batch: its vertices now, how many of those are new in it, and the vertices that it has lost.
    Packed edges;
    const u32 *gained;
    Packed lost;
    // For each vertex: a count of its edges, which is 0 between rounds; its stamp; and its rank before its last move.
    u32 *counts, *stamps;
    u64 *before;
    // The vertices that have moved in this batch. Each has the number of the batch in `moved_in`.
    Queue moved;
    u32 *moved_in;
    u64 batch;
    Rounds rounds;
};

// Each vertex of a hyperedge reads all of it, so past this size peeling again is better.
#define LARGEST_REPAIRED 4096

// The turn's level says which of the two seeds has begun the current part, and its clock whether the repair has given
// up.
enum CoreRepairPhase { SEED_RISING = 1, SEED_SINKING, COUNT_EDGES, MOVE_VERTICES, TELL_NEIGHBOURS };

KERNEL repair_cores(CoreRepair repair) {
    const CoreOrder &order = repair.order;
    const Network &net = order.net;
    const Rounds &rounds = repair.rounds;
    auto examine = [&](u32 vertex) {
        if (rounds.is_first(repair.stamps[vertex])) rounds.push(vertex, units_for(net.degree(vertex)));
    };
    u64 reads = 0;
    // Charges for reading a list, and returns it. One that is too long ends the repair.
    auto admit = [&](List list) {
        if (list.length > LARGEST_REPAIRED) atomicMax(&rounds.tally().highest, 1ull), list.length = 0;
        reads += list.length;
        return list;
    };
    auto lowest_rank = [&](List list) {
        list = admit(list);
        u64 lowest = ~0ull;
        for (u32 at = 0; at < list.length; at++) lowest = lesser(lowest, order.rank(list.items[at]));
        return lowest;
    };
    auto examine_ranks = [&](List list, u64 low, u64 high) {
        list = admit(list);
        for (u32 at = 0; at < list.length; at++) {
            u64 rank = order.rank(list.items[at]);
            if (low <= rank && rank <= high) examine(list.items[at]);
        }
    };
    auto step = [&] {
        bool rises = turn.level == SEED_RISING;
        if (turn.phase == SEED_RISING)
            EACH_THREAD(i, repair.edges.count) examine_ranks(repair.edges[i], 0, lowest_rank(repair.edges[i]));
        if (turn.phase == SEED_SINKING) {
            // What has risen may have gone too far. Of an edge as it was, only the vertices of its own level counted
            // it.
            EACH_THREAD(i, *repair.moved.length) examine(repair.moved.items[i]);
            EACH_THREAD(i, repair.edges.count) {
                u64 end_of_level = lowest_rank(repair.lost[i]) | NONE;
                examine_ranks(repair.lost[i], 0, end_of_level);
                if (repair.gained[i] < repair.edges[i].length) examine_ranks(repair.edges[i], 0, end_of_level);
            }
        }
        if (turn.phase == COUNT_EDGES)
            rounds.each_piece([&](u32 vertex, Piece piece) {
                u64 floor = rises ? order.rank(vertex) : pair_key(order.cores[vertex], 0);
                u32 count = 0;
                net.each_edge(vertex, piece, [&](List edge) {
                    u32 at = 0;
                    edge = admit(edge);
                    while (at < edge.length && order.rank(edge.items[at]) >= floor) at++;
                    count += at == edge.length;
                });
                if (count) atomicAdd(&repair.counts[vertex], count);
                if (piece.first == 0) rounds.push(vertex, 1);
            });
        if (turn.phase == MOVE_VERTICES)
            rounds.each_piece([&](u32 vertex, Piece) {
                u32 count = repair.counts[vertex], core = order.cores[vertex];
                repair.counts[vertex] = 0;
                if (rises ? count <= core : count >= core) return;
                repair.before[vertex] = order.rank(vertex);
                order.cores[vertex] = rises ? core + 1 : lesser(core - 1, net.degree(vertex));
                order.times[vertex] = rises ? FIRST_TIME - turn.number : FIRST_TIME + turn.number;
                if (repair.moved_in[vertex] != repair.batch)
                    repair.moved_in[vertex] = repair.batch, repair.moved.push(vertex);
                rounds.push(vertex, units_for(net.degree(vertex)));
            });
        if (turn.phase == TELL_NEIGHBOURS)
            rounds.each_piece([&](u32 vertex, Piece piece) {
                u64 now = order.rank(vertex), before = repair.before[vertex];
                u64 low = (rises ? before : now | NONE) + 1, high = rises ? now : before | NONE;
                net.each_edge(vertex, piece, [&](List edge) { examine_ranks(edge, low, high); });
                if (piece.first == 0) examine(vertex);
            });
        if (reads >= UNIT) atomicAdd(&rounds.tally().spent, reads / UNIT), reads = 0;
    };
    rounds.run(step, [&](const Tally &tally) {
        if (turn.phase == SEED_RISING || turn.phase == SEED_SINKING) turn.level = turn.phase;
        if (tally.highest) turn.clock = 1, turn.phase = DONE;
        else if (!turn.count) turn.phase = turn.level == SEED_RISING ? SEED_SINKING : DONE;
        else
            turn.phase = turn.phase == COUNT_EDGES     ? MOVE_VERTICES
                         : turn.phase == MOVE_VERTICES ? TELL_NEIGHBOURS
                                                       : COUNT_EDGES;
    });
}
