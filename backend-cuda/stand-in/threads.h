// What the driver needs of threads.cpp.
#pragma once
#include "device.h"

namespace stand_in {

// NVIDIA's limit for a block.
constexpr unsigned MOST_THREADS = 1024;

// The addresses of the device's memory. No other access is counted.
constexpr size_t MEMORY_SPAN = size_t(1) << 38;
extern char *memory;

// The shape of a launch. `resident` of its blocks run at a time.
struct Grid {
    unsigned blocks, threads, resident;
};

// The accesses of a launch to global memory. An atomic counts as one store.
struct Accesses {
    unsigned long long loads, stores;
    // The loads and stores of the block that has made most.
    unsigned long long longest_block;
};

// Runs a kernel to its end. Returns what went wrong, or null.
const char *launch(const Kernel &kernel, Grid grid, const char *arguments, unsigned long long seed, Accesses &accesses);

// The name of the kernel that is running, or null.
const char *running();

} // namespace stand_in
