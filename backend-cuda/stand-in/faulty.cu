// Kernels with a fault that `broken` turns on, to show that the stand-in catches each.

KERNEL reverse_block(u32 *cells, u32 broken) {
    __shared__ u32 staged[BLOCK];
    staged[threadIdx.x] = cells[threadIdx.x];
    if (!broken) __syncthreads();
    cells[threadIdx.x] = staged[BLOCK - 1 - threadIdx.x];
}

KERNEL count_threads(u32 *cells, u32 broken) {
    if (broken) cells[0] += 1;
    else atomicAdd(&cells[0], 1u);
}

KERNEL write_each(u32 *cells, u32 broken) { cells[threadIdx.x + broken] = 1; }

KERNEL vote_together(u32 *cells, u32 broken) {
    if (!broken || LANE < 16) cells[threadIdx.x] = __ballot_sync(ALL, true);
}

// Only the first thread of each block adds, so the race is between blocks alone.
KERNEL count_blocks(u32 *cells, u32 broken) {
    for (u32 time = 0; time < 1000 && threadIdx.x == 0; time++) {
        if (broken) cells[0] = current(&cells[0]) + 1;
        else atomicAdd(&cells[0], 1u);
    }
}

struct Handover {
    u32 *cells;
    u32 broken, unused;
};

// The first block writes a value and raises a flag, on which the second copies the value and answers.
KERNEL hand_over(Handover given) {
    u32 *value = given.cells, *flag = value + 1, *copy = value + 2, *answer = value + 3;
    if (threadIdx.x != 0) return;
    if (blockIdx.x == 0) {
        *value = 77;
        if (!given.broken) __threadfence();
        atomicExch(flag, NONE);
        while (current(answer) != NONE) __nanosleep(64);
    } else {
        while (current(flag) != NONE) __nanosleep(64);
        __threadfence();
        *copy = *value;
        atomicExch(answer, NONE);
    }
}
