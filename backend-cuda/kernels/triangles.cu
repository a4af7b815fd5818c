// Triangles, whatever the direction of their edges.

DEVICE bool joined(const Network &net, u32 a, u32 b) {
    return net.out.has(a, b) || (net.shape == DIRECTED && net.in.has(a, b));
}

// Orders vertices by degree, so that a triangle is found from its corner with the fewest neighbours.
DEVICE u64 degree_order(const Network &net, u32 vertex) { return pair_key(net.degree(vertex), vertex); }

// Calls `visit` in all lanes with the neighbours of a vertex, each once, and NONE in between.
template <class Visit> DEVICE void each_neighbour(const Network &net, u32 vertex, Visit visit) {
    EACH_CELL(cell, item, net.out, vertex) visit(item);
    if (net.shape == DIRECTED)
        EACH_CELL(cell, item, net.in, vertex) visit(item != NONE && !net.out.has(vertex, item) ? item : NONE);
}

KERNEL count_triangles(Network net, u64 first, u64 count, u64 *corners) {
    EACH_WARP(i, count) {
        u32 low = first + i;
        u64 found = 0;
        each_neighbour(net, low, [&](u32 offered) {
            u32 votes = __ballot_sync(ALL, offered != NONE && degree_order(net, offered) > degree_order(net, low));
            for (; votes; votes &= votes - 1) {
                u32 middle = __shfl_sync(ALL, offered, __ffs(votes) - 1);
                u64 closed = 0, bar = degree_order(net, middle);
                each_neighbour(net, low, [&](u32 high) {
                    bool closes = high != NONE && degree_order(net, high) > bar && joined(net, middle, high);
                    if (closes) atomicAdd(&corners[high], 1ull);
                    closed += __popc(__ballot_sync(ALL, closes));
                });
                if (LANE == 0 && closed) atomicAdd(&corners[middle], closed);
                found += closed;
            }
        });
        if (LANE == 0 && found) atomicAdd(&corners[low], found);
    }
}

DEVICE void add_corners(u32 vertex, u64 found, u64 *corners, Queue touched) {
    if (atomicAdd(&corners[vertex], found) == 0) touched.push(vertex);
}

// A warp takes each pair. A triangle belongs to the first of its sides that is listed.
KERNEL count_triangles_on(Network net, const u64 *pairs, u64 count, u64 *corners, Queue touched) {
    EACH_WARP(i, count) {
        u32 a = pairs[i] >> 32, b = pairs[i];
        if (b >= net.out.count || !joined(net, a, b)) continue;
        u32 few = degree_order(net, a) < degree_order(net, b) ? a : b, many = a ^ b ^ few;
        u64 found = 0;
        each_neighbour(net, few, [&](u32 third) {
            bool owned = third != NONE && joined(net, many, third) && !listed_before(pairs, i, a, third) &&
                         !listed_before(pairs, i, b, third);
            if (owned) add_corners(third, 1, corners, touched);
            found += __popc(__ballot_sync(ALL, owned));
        });
        if (LANE < 2 && found) add_corners(LANE ? a : b, found, corners, touched);
    }
}
