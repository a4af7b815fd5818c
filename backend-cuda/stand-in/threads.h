// What the driver needs of threads.cpp.
#pragma once
#include "device.h"

namespace stand_in {

// NVIDIA's limit for a block.
constexpr unsigned MOST_THREADS = 1024;

// Runs a kernel to its end. Returns what went wrong, or null.
const char *launch(const Kernel &kernel, unsigned blocks, unsigned threads, const char *arguments, unsigned long long seed);

// The name of the kernel that is running, or null.
const char *running();

} // namespace stand_in
