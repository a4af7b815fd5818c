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
