// Components: a forest in which every parent is lower than its child, and NONE marks a root.

DEVICE u32 root_of(u32 *parents, u32 vertex) {
    for (u32 parent; (parent = current(&parents[vertex])) != NONE; vertex = parent) {
        u32 above = current(&parents[parent]);
        if (above != NONE) atomicMin(&parents[vertex], above);
    }
    return vertex;
}

// Joins each row's items with its own slot or, in a hyperedge, with its first. A swap fails only when
// another has succeeded, so no lane waits for one of its own warp.
KERNEL unite_rows(Network net, const u32 *slots, Work work, u32 *parents) {
    work.each_piece([&](u64 i, Piece piece) {
        u32 row = slots ? slots[i] : i;
        each_item(net.in, row, piece, [&](u64, u32 a) {
            u32 b = net.bipartite() ? net.in[row].items[0] : row;
            do a = root_of(parents, a), b = root_of(parents, b);
            while (a != b && atomicCAS(&parents[greater(a, b)], NONE, lesser(a, b)) != NONE);
        });
    });
}

KERNEL label_roots(u32 *parents, u64 count, u32 *labels) {
    EACH_THREAD(i, count) labels[i] = root_of(parents, i);
}
