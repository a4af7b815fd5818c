// Sums, union-find, peeling, independent sets and dependencies, on a graph or a hypergraph.

// The bits of a double that is positive infinity.
#define INFINITE 0x7ff0000000000000ull

enum Shape { UNDIRECTED, DIRECTED, BIPARTITE };

// `Network` in kernels/traversal/mod.rs. In a hypergraph `out` leads from vertices to hyperedges and `in` back.
struct Network {
    Rows out;
    Rows in;
    u32 shape;
    u32 unused;

    __device__ u32 degree(u32 vertex) const { return out.length[vertex] + (shape == DIRECTED ? in.length[vertex] : 0); }
};

// ---- PageRank

// Sums the contributions of each row's items. An item contributes its value divided by its entry in `lengths`.
KERNEL pull_sums(Rows rows, const double *values, const u32 *lengths, double *sums) {
    EACH_WARP(row, rows.count) {
        double sum = 0;
        EACH_CELL(cell, item, rows, row) if (item != NONE) sum += values[item] / lengths[item];
        sum = warp_sum(sum);
        if (LANE == 0) sums[row] = sum;
    }
}

// The weight of the arc in a cell of the list of `row`. In a hypergraph it is that of `hyperedge`.
DEVICE double arc_weight(const Network &net, const Rows &rows, u64 cell, const double *crossings, u32 hyperedge) {
    return net.shape == BIPARTITE ? crossings[hyperedge] : rows.weight(cell);
}

// Sums the weights that leave each vertex. `extremes` takes the bits of the lowest negative weight, of the highest sum,
// and the complement of those of the lowest sum above 0: as integers, each is the highest of its kind.
KERNEL sum_strengths(Network net, const double *crossings, double *strengths, u64 *extremes) {
    EACH_WARP(row, net.out.count) {
        double sum = 0;
        EACH_CELL(cell, item, net.out, row) if (item != NONE) {
            double weight = arc_weight(net, net.out, cell, crossings, item);
            if (weight < 0) atomicMax(&extremes[0], (u64)__double_as_longlong(weight));
            sum += weight;
        }
        sum = warp_sum(sum);
        if (LANE == 0) strengths[row] = sum;
        if (LANE == 0 && sum > 0) {
            atomicMax(&extremes[1], (u64)__double_as_longlong(sum));
            atomicMax(&extremes[2], ~(u64)__double_as_longlong(sum));
        }
    }
}

// Sums the rank that each vertex, or each hyperedge of a hypergraph, gets from vertices in proportion to the weights.
KERNEL pull_weighted(Network net, const double *crossings, const double *ranks, const double *strengths, double *sums) {
    EACH_WARP(row, net.in.count) {
        double sum = 0;
        EACH_CELL(cell, item, net.in, row) if (item != NONE && strengths[item] > 0) {
            sum += arc_weight(net, net.in, cell, crossings, row) / strengths[item] * ranks[item];
        }
        sum = warp_sum(sum);
        if (LANE == 0) sums[row] = sum;
    }
}

// `strengths` is null for a walk without weights.
KERNEL sum_dangling(const double *ranks, const u32 *degrees, const double *strengths, u64 count, double *dangling) {
    double sum = 0;
    EACH_THREAD(i, count) sum += (strengths ? strengths[i] > 0 : degrees[i] > 0) ? 0 : ranks[i];
    sum = warp_sum(sum);
    if (LANE == 0) atomicAdd(dangling, sum);
}

// `totals` holds the dangling rank, and then takes the L1 norm of the change.
KERNEL update_ranks(double *ranks, const double *sums, const double *teleport, u64 count, double damping,
                    double *totals) {
    double jumps = 1 - damping + damping * totals[0], change = 0;
    EACH_THREAD(i, count) {
        double rank = damping * sums[i] + jumps * teleport[i];
        change += greater(rank - ranks[i], ranks[i] - rank);
        ranks[i] = rank;
    }
    change = warp_sum(change);
    if (LANE == 0) atomicAdd(&totals[1], change);
}

// Gives the same chance to each vertex that has any.
KERNEL even_teleport(double *teleport, u64 count, double chance) {
    EACH_THREAD(i, count) if (teleport[i] > 0) teleport[i] = chance;
}

// ---- Components: a forest in which every parent is lower than its child, and NONE marks a root

DEVICE u32 root_of(u32 *parents, u32 vertex) {
    for (u32 parent; (parent = current(&parents[vertex])) != NONE; vertex = parent) {
        u32 above = current(&parents[parent]);
        if (above != NONE) atomicMin(&parents[vertex], above);
    }
    return vertex;
}

// Joins each row's items with its own slot or, in a hyperedge, with its first. A swap fails only when
// another has succeeded, so no lane waits for one of its own warp.
KERNEL unite_rows(Network net, const u32 *slots, u64 count, u32 *parents) {
    EACH_WARP(i, count) {
        u32 row = slots ? slots[i] : i;
        EACH_CELL(cell, item, net.in, row) if (item != NONE) {
            u32 a = item, b = net.shape == BIPARTITE ? net.in[row].items[0] : row;
            do a = root_of(parents, a), b = root_of(parents, b);
            while (a != b && atomicCAS(&parents[greater(a, b)], NONE, lesser(a, b)) != NONE);
        }
    }
}

KERNEL label_roots(u32 *parents, u64 count, u32 *labels) {
    EACH_THREAD(i, count) labels[i] = root_of(parents, i);
}

// ---- Cores. A vertex's core number is NONE until it is peeled.

KERNEL count_degrees(Network net, u32 *degrees) {
    EACH_THREAD(i, net.out.count) degrees[i] = net.degree(i);
}

// `Cores` in kernels/traversal/peeling.rs.
struct Cores {
    u32 *degrees, *cores, *broken;
    Queue next;
    u32 level, unused;
};

KERNEL lowest_degree(Cores peel, u64 count, u32 *lowest) {
    u32 least = NONE;
    EACH_THREAD(i, count) if (peel.cores[i] == NONE) least = lesser(least, peel.degrees[i]);
    least = warp_min(least);
    if (LANE == 0) atomicMin(lowest, least);
}

KERNEL start_level(Cores peel, u64 count) {
    EACH_LANE(i, count) {
        bool falls = i < count && peel.cores[i] == NONE && peel.degrees[i] <= peel.level;
        if (falls) peel.cores[i] = peel.level;
        peel.next.warp_push(falls, i);
    }
}

// Takes an edge from each item of a row. Exactly one such step takes a degree down to the level.
DEVICE void weaken(const Cores &peel, const Rows &rows, u32 row) {
    EACH_CELL(cell, vertex, rows, row) {
        bool falls = vertex != NONE && atomicSub(&peel.degrees[vertex], 1u) == peel.level + 1;
        if (falls) peel.cores[vertex] = peel.level;
        peel.next.warp_push(falls, vertex);
    }
}

KERNEL peel_vertices(Network net, Cores peel, const u32 *frontier, u64 count) {
    EACH_WARP(i, count) {
        u32 vertex = frontier[i];
        if (net.shape != BIPARTITE) weaken(peel, net.out, vertex);
        if (net.shape == DIRECTED) weaken(peel, net.in, vertex);
        if (net.shape == BIPARTITE) EACH_CELL(cell, hyperedge, net.out, vertex) {
            u32 votes = __ballot_sync(ALL, hyperedge != NONE && !atomicExch(&peel.broken[hyperedge], 1u));
            for (; votes; votes &= votes - 1) weaken(peel, net.in, __shfl_sync(ALL, hyperedge, __ffs(votes) - 1));
        }
    }
}

// ---- A maximal independent set: the one that the vertices would make by joining in order

enum Verdict { STAYS_OUT, JOINS, UNDECIDED };

KERNEL rank_vertices(const u32 *order, u64 count, u32 *ranks, u32 *verdicts) {
    EACH_THREAD(i, count) ranks[order[i]] = i, verdicts[order[i]] = UNDECIDED;
}

// Returns JOINS if all other vertices of an edge have joined before this one, and STAYS_OUT if one never will.
DEVICE u32 others_verdict(List edge, u32 vertex, const u32 *ranks, const u32 *verdicts) {
    u32 verdict = JOINS;
    for (u32 at = 0; at < edge.length; at++) {
        u32 other = edge.items[at];
        if (other == vertex) continue;
        u32 theirs = ranks[other] > ranks[vertex] ? (u32)STAYS_OUT : current(&verdicts[other]);
        if (theirs == STAYS_OUT) return STAYS_OUT;
        verdict = greater(verdict, theirs);
    }
    return verdict;
}

KERNEL decide_vertices(Network net, const u32 *frontier, u64 count, const u32 *ranks, u32 *verdicts, Queue next) {
    EACH_WARP(i, count) {
        u32 vertex = frontier[i], seen = 0;
        for (u32 way = 0; way <= (net.shape == DIRECTED); way++) {
            Rows rows = way ? net.in : net.out;
            EACH_CELL(cell, item, rows, vertex) if (item != NONE) {
                List edge = net.shape == BIPARTITE ? net.in[item] : List{rows.cells + cell, 1};
                seen |= 1 << others_verdict(edge, vertex, ranks, verdicts);
            }
        }
        bool barred = __any_sync(ALL, seen >> JOINS & 1), waits = __any_sync(ALL, seen >> UNDECIDED & 1);
        if (LANE == 0 && (barred || !waits)) atomicExch(&verdicts[vertex], barred ? (u32)STAYS_OUT : (u32)JOINS);
        if (LANE == 0 && !barred && waits) next.push(vertex);
    }
}

// ---- Brandes' dependencies

// The rows that lead on from a node, and the number of their first target. Hyperedges are numbered after the vertices.
DEVICE Rows onward(const Network &net, u32 &node, u32 &targets) {
    bool hyperedge = node >= net.out.count;
    targets = net.shape == BIPARTITE && !hyperedge ? net.out.count : 0;
    node -= hyperedge ? net.out.count : 0;
    return hyperedge ? net.in : net.out;
}

// A block takes each source, with `nodes` entries of each scratch array. A warp takes each node of a level.
KERNEL add_dependencies(Network net, const u32 *sources, u64 count, u64 nodes, u32 *levels, u32 *queue, double *paths,
                        double *shares, double *totals, u32 *overflowed) {
    __shared__ u32 queued;
    u64 own = blockIdx.x * nodes;
    levels += own, queue += own, paths += own, shares += own;
    EACH_BLOCK(i, count) {
        for (u64 node = threadIdx.x; node < nodes; node += blockDim.x) levels[node] = NONE, paths[node] = 0;
        __syncthreads();
        if (threadIdx.x == 0) queue[0] = sources[i], queued = 1, levels[sources[i]] = 0, paths[sources[i]] = 1;
        __syncthreads();
        u32 first = 0, last = 1, depth = 0;
        for (; first < last; depth++) {
            for (u64 at = first + threadIdx.x / 32; at < last; at += blockDim.x / 32) {
                u32 row = queue[at], targets;
                double ways = current(&paths[row]);
                Rows rows = onward(net, row, targets);
                EACH_CELL(cell, item, rows, row) {
                    u32 level = item == NONE ? 0 : atomicCAS(&levels[targets + item], NONE, depth + 1);
                    if (level > depth) atomicAdd(&paths[targets + item], ways);
                    Queue{queue, &queued}.warp_push(level == NONE, targets + item);
                }
            }
            __syncthreads();
            first = last, last = queued;
            __syncthreads();
        }
        // The sums go back from the deepest level. A node's share is what each path that reaches it earns there and
        // beyond.
        while (--depth) {
            u32 low = 0, high = last;
            while (low < high) {
                u32 middle = low + (high - low) / 2;
                if (current(&levels[queue[middle]]) < depth) low = middle + 1;
                else high = middle;
            }
            for (u64 at = low + threadIdx.x / 32; at < last; at += blockDim.x / 32) {
                u32 node = queue[at], row = node, targets;
                Rows rows = onward(net, row, targets);
                double beyond = 0, ways = current(&paths[node]);
                EACH_CELL(cell, item, rows, row)
                    if (item != NONE && current(&levels[targets + item]) == depth + 1) beyond += shares[targets + item];
                beyond = warp_sum(beyond);
                if (LANE != 0) continue;
                shares[node] = beyond + (node < net.out.count ? 1 / ways : 0);
                if (node < net.out.count) atomicAdd(&totals[node], beyond * ways);
                if ((u64)__double_as_longlong(ways) == INFINITE) atomicOr(overflowed, 1u);
            }
            last = low;
            __syncthreads();
        }
        __syncthreads();
    }
}
