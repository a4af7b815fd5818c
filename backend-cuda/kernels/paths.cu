// Levels and distances, and their repair.

// A distance is kept as its bits, which for doubles that are not negative order as the values do.
#define UNREACHED (~0ull)

// `Search` in kernels/traversal/distances.rs. In a graph a node is a vertex. In a hypergraph the even nodes are
// the vertices and the odd ones the hyperedges, which cost their weight to enter and nothing to leave.
struct Search {
    Network net;
    u64 *distances;
    // With `weighted`, the weight of each hyperedge.
    const double *crossings;
    // The stamp under which each node was last queued.
    u32 *stamps;
    Queue next;
    u32 stamp, source, weighted, unused;

    __device__ u32 bipartite() const { return net.shape == BIPARTITE; }
    __device__ u32 slot(u32 node) const { return node >> bipartite(); }
    __device__ u32 neighbour(u32 node, u32 item) const { return bipartite() ? 2 * item + (~node & 1) : item; }
    __device__ Rows leaving(u32 node) const { return node & bipartite() ? net.in : net.out; }
    __device__ Rows entering(u32 node) const { return bipartite() && node % 2 == 0 ? net.out : net.in; }
    __device__ u64 of_vertex(u64 vertex) const { return distances[vertex << bipartite()]; }

    // The distance of `head` by an arc of this weight from a node at `base`.
    __device__ u64 offer(u64 base, u32 head, double weight) const {
        if (base == UNREACHED || (bipartite() && head % 2 == 0)) return base;
        double cost = !weighted ? 1 : bipartite() ? crossings[head / 2] : weight;
        return __double_as_longlong(__longlong_as_double(base) + cost);
    }
    __device__ bool lower(u32 node, u64 offered) const {
        return offered < current(&distances[node]) && offered < atomicMin(&distances[node], offered);
    }
    // Whether a node may owe its distance to this offer.
    __device__ bool rests_on(u32 node, u64 offered) const {
        return node != source && offered != UNREACHED && offered == distances[node];
    }
    // Queues a node once under each stamp. All lanes call it.
    __device__ void queue(bool wants, u32 node) const {
        next.warp_push(wants && atomicExch(&stamps[node], stamp) != stamp, node);
    }
};

// Queues each node one arc on from a frontier for which `wanted(node, offer)` holds.
template <class Wanted> DEVICE void push_offers(const Search &search, const u32 *frontier, u64 count, Wanted wanted) {
    EACH_WARP(i, count) {
        u32 tail = frontier[i];
        u64 base = current(&search.distances[tail]);
        Rows rows = search.leaving(tail);
        EACH_CELL(cell, item, rows, search.slot(tail)) {
            u32 head = search.neighbour(tail, item);
            search.queue(item != NONE && wanted(head, search.offer(base, head, rows.weight(cell))), head);
        }
    }
}

KERNEL relax(Search search, const u32 *frontier, u64 count) {
    push_offers(search, frontier, count, [&](u32 head, u64 offered) { return search.lower(head, offered); });
}

// Finds the lowest negative weight, which has the highest bits.
KERNEL find_negative(Rows rows, u64 *lowest) {
    EACH_WARP(row, rows.count) EACH_CELL(cell, target, rows, row) {
        if (target != NONE && rows.weight(cell) < 0) atomicMax(lowest, (u64)__double_as_longlong(rows.weight(cell)));
    }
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

// ---- The repair. A node is affected if one of its shortest paths had an arc that is lost; all others keep a path.

// Queues the heads that rested on lost arcs, whose `weights` may be null. An arc from a node to itself stands for all
// into it.
KERNEL affect_heads(Search search, const u32 *arcs, const double *weights, u64 count) {
    EACH_LANE(i, count) {
        u32 tail = i < count ? arcs[2 * i] : 0, head = i < count ? arcs[2 * i + 1] : 0;
        u64 offered = i < count ? search.distances[tail] : UNREACHED;
        if (tail != head) offered = search.offer(offered, head, weights ? weights[i] : 1);
        search.queue(search.rests_on(head, offered), head);
    }
}

KERNEL affect_onward(Search search, const u32 *frontier, u64 count) {
    push_offers(search, frontier, count, [&](u32 head, u64 offered) { return search.rests_on(head, offered); });
}

// Takes its distance from each node that has a stamp, and queues it.
KERNEL forget_affected(Search search, u64 nodes) {
    EACH_LANE(node, nodes) {
        bool affected = node < nodes && search.stamps[node];
        if (affected) search.distances[node] = UNREACHED;
        search.queue(affected, node);
    }
}

// Gives each of some nodes the best offer of the arcs into it, and queues those that fall.
KERNEL pull_offers(Search search, const u32 *heads, u64 count) {
    EACH_WARP(i, count) {
        u32 head = heads[i];
        u64 best = UNREACHED;
        Rows rows = search.entering(head);
        EACH_CELL(cell, item, rows, search.slot(head)) if (item != NONE) {
            u64 base = current(&search.distances[search.neighbour(head, item)]);
            best = lesser(best, search.offer(base, head, rows.weight(cell)));
        }
        best = warp_min(best);
        search.queue(LANE == 0 && search.lower(head, best), head);
    }
}
