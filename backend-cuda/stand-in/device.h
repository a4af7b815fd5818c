// CUDA's built-ins for g++, as far as the kernels use them. For tests only.
#pragma once
#include <cstddef>
#include <cstring>
#include <tuple>
#include <type_traits>

#define __global__
#define __device__
#define __forceinline__ inline
#define __launch_bounds__(...)
#define UNROLLED _Pragma("GCC unroll 16")
// The section holds the shared memory of the block whose turn it is. g++ ignores the attribute inside a template.
#define __shared__ static __attribute__((section("block_memory")))
// For what a GPU does in one step: no thread is switched inside it.
#define INDIVISIBLE __attribute__((no_sanitize("thread")))

namespace stand_in {

struct Index {
    unsigned x;
};
// Constant while one thread runs.
extern Index thread_index, block_index, block_size, grid_size;

// Waits for the warp at the call on this line, and returns what each of its lanes has brought.
const unsigned long long *meet_warp(unsigned mask, unsigned long long value, int line);
void meet_block(int line);
// Counts an atomic, and perhaps lets other threads run first.
void before_atomic(const void *cell);
// Lets the other blocks see what this one has stored.
void fence();
// Lets the other blocks run, in a loop that polls one cell.
void wait_for_others();

// A kernel that takes its arguments from one buffer, each at its natural alignment.
struct Kernel {
    const char *name;
    size_t parameters, argument_bytes;
    void (*run)(const char *arguments);
};
bool enrol(Kernel kernel);

template <class T> INDIVISIBLE T take(const char *arguments, size_t &offset) {
    T value;
    offset = (offset + alignof(T) - 1) / alignof(T) * alignof(T) + sizeof(T);
    if (arguments) __builtin_memcpy(&value, arguments + offset - sizeof(T), sizeof(T));
    return value;
}

template <auto kernel, class... Arguments> INDIVISIBLE void unpack(const char *arguments) {
    size_t offset = 0;
    std::apply(kernel, std::tuple<Arguments...>{take<Arguments>(arguments, offset)...});
}

template <auto kernel, class... Arguments> Kernel describe(const char *name, void (*)(Arguments...)) {
    size_t bytes = 0;
    (take<Arguments>(nullptr, bytes), ...);
    return {name, sizeof...(Arguments), bytes, unpack<kernel, Arguments...>};
}

template <class T> INDIVISIBLE T from_lane(unsigned mask, T value, unsigned lane, int line) {
    unsigned long long bits = 0;
    __builtin_memcpy(&bits, &value, sizeof value);
    __builtin_memcpy(&value, &meet_warp(mask, bits, line)[lane % 32], sizeof value);
    return value;
}

// The lanes that have brought `wanted`.
INDIVISIBLE inline unsigned lanes_with(const unsigned long long *brought, unsigned long long wanted) {
    unsigned lanes = 0;
    for (int lane = 0; lane < 32; lane++) lanes |= unsigned(brought[lane] == wanted) << lane;
    return lanes;
}

} // namespace stand_in

#define ENROL(kernel) static bool enrolled_##kernel = stand_in::enrol(stand_in::describe<kernel>(#kernel, kernel));

#define threadIdx stand_in::thread_index
#define blockIdx stand_in::block_index
#define blockDim stand_in::block_size
#define gridDim stand_in::grid_size

#define __syncthreads() stand_in::meet_block(__LINE__)
#define __threadfence() stand_in::fence()
#define __nanosleep(time) stand_in::wait_for_others()
#define __syncwarp() stand_in::meet_warp(~0u, 0, __LINE__)
#define __ballot_sync(mask, vote) stand_in::lanes_with(stand_in::meet_warp(mask, bool(vote), __LINE__), 1)
#define __any_sync(mask, vote) (__ballot_sync(mask, vote) != 0)
#define __match_any_sync(mask, value) stand_in::lanes_with(stand_in::meet_warp(mask, value, __LINE__), value)
#define __shfl_sync(mask, value, lane) stand_in::from_lane(mask, value, lane, __LINE__)
#define __shfl_xor_sync(mask, value, bits) __shfl_sync(mask, value, threadIdx.x ^ (bits))
#define __shfl_up_sync(mask, value, by) __shfl_sync(mask, value, threadIdx.x - (threadIdx.x % 32 >= (by) ? (by) : 0))

inline int __popc(unsigned bits) { return __builtin_popcount(bits); }
inline int __popcll(unsigned long long bits) { return __builtin_popcountll(bits); }
inline int __clzll(long long bits) { return bits ? __builtin_clzll(bits) : 64; }
inline int __ffs(int bits) { return __builtin_ffs(bits); }
inline int __ffsll(long long bits) { return __builtin_ffsll(bits); }
inline unsigned long long __umul64hi(unsigned long long a, unsigned long long b) {
    return (unsigned __int128)a * b >> 64;
}
inline double __longlong_as_double(long long bits) { return __builtin_bit_cast(double, bits); }
inline long long __double_as_longlong(double value) { return __builtin_bit_cast(long long, value); }

#define ATOMIC(name, result, ...)                                                         \
    template <class T> INDIVISIBLE T name(T *cell, T value __VA_OPT__(, T) __VA_ARGS__) { \
        stand_in::before_atomic(cell);                                                    \
        T old = *cell;                                                                    \
        *cell = result;                                                                   \
        return old;                                                                       \
    }
ATOMIC(atomicAdd, old + value)
ATOMIC(atomicSub, old - value)
ATOMIC(atomicMin, value < old ? value : old)
ATOMIC(atomicMax, value > old ? value : old)
ATOMIC(atomicAnd, old &value)
ATOMIC(atomicOr, old | value)
ATOMIC(atomicExch, value)
ATOMIC(atomicCAS, old == value ? swapped : old, swapped)
