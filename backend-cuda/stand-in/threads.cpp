// Runs a launch on one processor: a block at a time, each of its threads a fibre, all in a seeded random order.
//
// A fibre runs until it meets its warp or block, or until it is about to write and its turn is up. The kernels
// are compiled with -fsanitize=thread only to get those calls before each write; the hooks are at the end.
#include "threads.h"

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <sys/mman.h>
#include <vector>

#if defined(__x86_64__)
// Saves the registers that a call must keep, and goes on where another stack left off.
extern "C" void switch_stacks(void **save, void *resume);
asm(".text\n.hidden switch_stacks\n.globl switch_stacks\nswitch_stacks:\n"
    "push %rbp; push %rbx; push %r12; push %r13; push %r14; push %r15\n"
    "mov %rsp, (%rdi); mov %rsi, %rsp\n"
    "pop %r15; pop %r14; pop %r13; pop %r12; pop %rbx; pop %rbp; ret\n");
struct Context {
    void *top;
    void prepare(char *stack, size_t size, void (*entry)()) {
        void **words = reinterpret_cast<void **>(stack + size) - 8;
        words[6] = reinterpret_cast<void *>(entry);
        top = words;
    }
    void switch_to(Context &other) { switch_stacks(&top, other.top); }
};
#else
#include <ucontext.h>
struct Context {
    ucontext_t state;
    void prepare(char *stack, size_t size, void (*entry)()) {
        getcontext(&state);
        state.uc_stack = {.ss_sp = stack, .ss_flags = 0, .ss_size = size};
        makecontext(&state, entry, 0);
    }
    void switch_to(Context &other) { swapcontext(&state, &other.state); }
};
#endif

extern char __start_block_memory[], __stop_block_memory[];

namespace stand_in {

Index thread_index, block_index, block_size, grid_size;

namespace {

constexpr size_t STACK = 64 << 10, PAGE = 4096;

// The threads that wait at one barrier or warp-wide call.
struct Meeting {
    unsigned arrived, round;
    int line;
    // Two sets, since a lane may reach the next call before another has read this one's.
    unsigned long long brought[2][32];
};

Context host, fibres[MOST_THREADS];
Meeting warps[MOST_THREADS / 32], block;
unsigned runnable[MOST_THREADS], runnable_count, finished, writes_left;
unsigned long long random_state;
const Kernel *kernel;
const char *arguments, *fault;

unsigned below(unsigned bound) {
    random_state = random_state * 6364136223846793005ull + 1442695040888963407ull;
    return (random_state >> 32) * bound >> 32;
}

// Leaves `from` for any thread that can run, or for the host if none can.
void switch_away(Context &from) {
    if (!runnable_count || fault) return from.switch_to(host);
    unsigned &chosen = runnable[below(runnable_count)];
    thread_index.x = chosen;
    chosen = runnable[--runnable_count];
    writes_left = below(8);
    if (&fibres[thread_index.x] != &from) from.switch_to(fibres[thread_index.x]);
}

void stop(const char *cause) {
    fault = cause;
    switch_away(fibres[thread_index.x]);
}

// Waits until the `size` threads from `first` on have all come to the same line.
void meet(Meeting &meeting, unsigned first, unsigned size, int line) {
    if (meeting.arrived++ && meeting.line != line) stop("threads wait at different barriers or warp-wide calls");
    meeting.line = line;
    if (meeting.arrived == size) {
        meeting.arrived = 0, meeting.round++;
        for (unsigned thread = first; thread < first + size; thread++) runnable[runnable_count++] = thread;
    }
    switch_away(fibres[thread_index.x]);
}

void run_thread() {
    kernel->run(arguments);
    finished++;
    switch_away(fibres[thread_index.x]);
}

char *stack_of(unsigned thread) {
    static char *stacks[MOST_THREADS];
    if (!stacks[thread]) {
        stacks[thread] = (char *)mmap(nullptr, PAGE + STACK, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        mprotect(stacks[thread], PAGE, PROT_NONE);
    }
    return stacks[thread] + PAGE;
}

void run_block() {
    std::fill(__start_block_memory, __stop_block_memory, char(0xa5));
    block = {}, finished = 0, runnable_count = block_size.x;
    for (unsigned thread = 0; thread < block_size.x; thread++) {
        // The tops are staggered, so that they do not all fall into one cache set.
        fibres[thread].prepare(stack_of(thread), STACK - thread % 64 * 64, run_thread);
        runnable[thread] = thread;
        warps[thread / 32].arrived = 0;
    }
    switch_away(host);
    if (!fault && finished < block_size.x) fault = "a barrier or warp-wide call waits for a thread that never comes";
}

} // namespace

const unsigned long long *meet_warp(unsigned mask, unsigned long long value, int line) {
    if (mask != ~0u) stop("the stand-in runs only warp-wide calls that name all lanes");
    Meeting &warp = warps[thread_index.x / 32];
    unsigned long long *brought = warp.brought[warp.round % 2];
    brought[thread_index.x % 32] = value;
    meet(warp, thread_index.x / 32 * 32, 32, line);
    return brought;
}

void meet_block(int line) { meet(block, 0, block_size.x, line); }

void pause() {
    if (!kernel || writes_left--) return;
    runnable[runnable_count++] = thread_index.x;
    switch_away(fibres[thread_index.x]);
}

const char *running() { return kernel ? kernel->name : nullptr; }

const char *launch(const Kernel &which, unsigned blocks, unsigned threads, const char *bytes, unsigned long long seed) {
    kernel = &which, arguments = bytes, fault = nullptr, random_state = seed;
    grid_size.x = blocks, block_size.x = threads;
    std::vector<unsigned> order(blocks);
    std::iota(order.begin(), order.end(), 0);
    for (unsigned left = blocks; left && !fault; left--) {
        std::swap(order[below(left)], order[left - 1]);
        block_index.x = order[left - 1];
        run_block();
    }
    kernel = nullptr;
    return fault;
}

} // namespace stand_in

#define HOOKS(size)                                                      \
    extern "C" void __tsan_read##size(void *) {}                         \
    extern "C" void __tsan_write##size(void *) { stand_in::pause(); }
HOOKS(1) HOOKS(2) HOOKS(4) HOOKS(8) HOOKS(16)
extern "C" void __tsan_read_range(void *, size_t) {}
extern "C" void __tsan_write_range(void *, size_t) { stand_in::pause(); }
extern "C" void __tsan_init() {}
