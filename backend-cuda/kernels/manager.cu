// The tree manager: a bit for each free slot, under a complete binary tree in heap order that counts them.

KERNEL mark_slots(u32 *free, const u32 *slots, u64 count, u32 freed) {
    EACH_THREAD(i, count) {
        u32 bit = 1u << slots[i] % 32;
        if (freed) atomicOr(&free[slots[i] / 32], bit);
        else atomicAnd(&free[slots[i] / 32], ~bit);
    }
}

// Carries each mark up to the root. Lanes that reach the same node share one atomic.
KERNEL propagate_avail(u32 *avail, u32 words, const u32 *slots, u64 count, u32 freed) {
    EACH_LANE(i, count) {
        u32 node = i < count ? words + slots[i] / 32 : 0;
        for (u32 width = words; width; width /= 2, node /= 2) {
            u32 peers = __match_any_sync(ALL, node), marks = __popc(peers);
            if (node && !lanes_before(peers)) atomicAdd(&avail[node], freed ? marks : -marks);
        }
    }
}

// Recounts the level of `width` nodes, from the bits or from the level below.
KERNEL count_level(const u32 *free, u32 *avail, u32 words, u32 width) {
    EACH_THREAD(i, width) {
        u64 node = width + i;
        avail[node] = width == words ? __popc(free[i]) : avail[2 * node] + avail[2 * node + 1];
    }
}

// Thread k descends to the k-th free slot. Past the tree every slot is free.
KERNEL kth_free(const u32 *free, const u32 *avail, u32 words, u64 count, u32 *slots) {
    EACH_THREAD(i, count) {
        u32 k = i, node = 1;
        if (k >= avail[1]) {
            slots[i] = words * 32 + (k - avail[1]);
            continue;
        }
        while (node < words) {
            u32 left = avail[2 * node];
            node = 2 * node + (k >= left);
            k -= k >= left ? left : 0;
        }
        u32 bits = free[node - words];
        while (k--) bits &= bits - 1;
        slots[i] = (node - words) * 32 + __ffs(bits) - 1;
    }
}
