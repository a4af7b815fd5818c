// Triangles, whatever the direction of their edges.

DEVICE bool joined(const Network &net, u32 a, u32 b) {
    return net.out.has(a, b) || (net.shape == DIRECTED && net.in.has(a, b));
}

// Orders vertices by degree, so that a triangle is found from its corner with the fewest neighbours.
DEVICE u64 degree_order(const Network &net, u32 vertex) { return pair_key(net.degree(vertex), vertex); }

// Lists each pair of joined vertices once.
KERNEL list_joined(Network net, Work work, u64 *pairs, u64 *count) {
    work.each_piece([&](u64 row, Piece piece) {
        each_item(net.out, row, piece, [&](u64, u32 item) {
            if (row < item || (net.shape == DIRECTED && !net.out.has(item, row)))
                pairs[atomicAdd(count, 1ull)] = pair_key(row, item);
        });
    });
}

// A pair costs the neighbours of the end that has fewer, or nothing if it is not joined.
KERNEL cost_triangles(Network net, const u64 *pairs, u64 count, u64 *costs) {
    EACH_THREAD(i, count) {
        u32 a = pairs[i] >> 32, b = pairs[i];
        if (b < net.out.count && joined(net, a, b)) costs[i] = lesser(net.degree(a), net.degree(b));
    }
}

// If the pairs are `all` there are, a triangle belongs to the side between its two lowest corners. Otherwise they
// ascend, a triangle belongs to the first of its sides that is listed, and the corners are listed in `touched`.
KERNEL count_triangles(Network net, const u64 *pairs, Work work, u32 all, u64 *corners, Queue touched) {
    auto add = [&](u32 vertex, u64 found) {
        if (atomicAdd(&corners[vertex], found) == 0 && !all) touched.push(vertex);
    };
    work.each_piece([&](u64 i, Piece piece) {
        u32 a = pairs[i] >> 32, b = pairs[i], few = degree_order(net, a) < degree_order(net, b) ? a : b,
            many = a ^ b ^ few;
        u64 found = 0, bar = degree_order(net, many);
        for (u32 way = 0; way <= (net.shape == DIRECTED); way++)
            each_item(way ? net.in : net.out, few, piece, [&](u64, u32 third) {
                if ((all && degree_order(net, third) <= bar) || (way && net.out.has(few, third)) ||
                    !joined(net, many, third))
                    return;
                if (all || !(listed_before(pairs, i, a, third) || listed_before(pairs, i, b, third)))
                    add(third, 1), found++;
            });
        if (found) add(a, found), add(b, found);
    });
}
