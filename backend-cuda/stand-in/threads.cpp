// Runs a launch on one processor. Each thread is a fibre, and threads and blocks take turns in a seeded random order.
//
// A fibre runs until it meets its warp or block, or until it is about to write and its turn is up. The kernels
// are compiled with -fsanitize=thread only to get a call before each access; the hooks are at the end.
//
// A block's latest plain stores to global memory are taken back while other blocks run, until it fences or ends. So a
// block that learns of another's progress through an atomic reads old values, as it may on a GPU, unless there was a
// fence.
#include "threads.h"

#include "context.h"

#include <algorithm>
#include <numeric>
#include <sys/mman.h>
#include <vector>

extern char __start_block_memory[], __stop_block_memory[];

namespace stand_in {

Index thread_index, block_index, block_size, grid_size;
char *memory;

namespace {

// No kernel recurses, or has a large array of its own.
constexpr size_t STACK = 16 << 10;
// The most stores that a block hides.
constexpr unsigned HIDDEN_STORES = 64;

// The threads that wait at one barrier or warp-wide call.
struct Meeting {
    unsigned arrived, round;
    int line;
    // Two sets, since a lane may reach the next call before another has read this one's.
    unsigned long long brought[2][32];
};

// A store that other blocks do not see yet, with the value that is not in memory just now: theirs, or the block's own.
struct HiddenStore {
    char *address;
    size_t size;
    char other[16];

    void exchange() { std::swap_ranges(address, address + size, other); }
};

// A block that has begun.
struct Block {
    unsigned index, finished, runnable_count, hidden_count;
    unsigned long long loads, stores;
    unsigned runnable[MOST_THREADS];
    Context fibres[MOST_THREADS];
    Meeting warps[MOST_THREADS / 32], barrier;
    HiddenStore hidden[HIDDEN_STORES];
    std::vector<char> shared = std::vector<char>(__stop_block_memory - __start_block_memory);
    char *stacks = (char *)mmap(nullptr, MOST_THREADS *STACK, PROT_READ | PROT_WRITE,
                                MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
};

Context host;
// The block whose turn it is, and whether it has ended that turn to wait for the others.
Block *block;
bool is_waiting;
// What is left of the thread's turn, and of the block's.
unsigned writes_left, switches_left;
unsigned long long random_state;
const Kernel *kernel;
const char *arguments, *fault;

unsigned below(unsigned bound) {
    random_state = random_state * 6364136223846793005ull + 1442695040888963407ull;
    return (random_state >> 32) * bound >> 32;
}

// Leaves `from` for any thread of the block that can run, or for the host if none can or the block's turn is up.
void switch_away(Context &from) {
    if (!block->runnable_count || fault || !switches_left--) return from.switch_to(host);
    unsigned &chosen = block->runnable[below(block->runnable_count)];
    thread_index.x = chosen;
    chosen = block->runnable[--block->runnable_count];
    writes_left = below(8);
    if (&block->fibres[thread_index.x] != &from) from.switch_to(block->fibres[thread_index.x]);
}

void leave_thread() { switch_away(block->fibres[thread_index.x]); }

void yield_thread() {
    block->runnable[block->runnable_count++] = thread_index.x;
    leave_thread();
}

void stop(const char *cause) {
    fault = cause;
    leave_thread();
}

// Waits until the `size` threads from `first` on have all come to the same line.
void meet(Meeting &meeting, unsigned first, unsigned size, int line) {
    if (meeting.arrived++ && meeting.line != line) stop("threads wait at different barriers or warp-wide calls");
    meeting.line = line;
    if (meeting.arrived == size) {
        meeting.arrived = 0, meeting.round++;
        for (unsigned thread = first; thread < first + size; thread++)
            block->runnable[block->runnable_count++] = thread;
    }
    leave_thread();
}

void run_thread() {
    kernel->run(arguments);
    block->finished++;
    leave_thread();
}

void begin_block(Block &next, unsigned index) {
    std::fill(next.shared.begin(), next.shared.end(), char(0xa5));
    next.index = index, next.runnable_count = block_size.x;
    next.finished = next.hidden_count = next.barrier.arrived = next.loads = next.stores = 0;
    for (unsigned thread = 0; thread < block_size.x; thread++) {
        // The tops are staggered, so that they do not all fall into one cache set.
        next.fibres[thread].prepare(next.stacks + thread * STACK, STACK - thread % 64 * 64, run_thread);
        next.runnable[thread] = thread;
        next.warps[thread / 32].arrived = 0;
    }
}

// Gives a block one turn, and returns whether it has ended.
bool take_turn(Block &next) {
    block = &next, block_index.x = next.index, is_waiting = false;
    switches_left = 1 + below(2u << below(12));
    std::copy(next.shared.begin(), next.shared.end(), __start_block_memory);
    for (unsigned at = 0; at < next.hidden_count; at++) next.hidden[at].exchange();
    switch_away(host);
    if (next.finished == block_size.x) return true;
    if (!fault && !next.runnable_count) fault = "a barrier or warp-wide call waits for a thread that never comes";
    for (unsigned at = next.hidden_count; at--;) next.hidden[at].exchange();
    std::copy(__start_block_memory, __stop_block_memory, next.shared.begin());
    return false;
}

bool is_global(const void *address) { return size_t((const char *)address - memory) < MEMORY_SPAN; }

void before_load(const void *address) {
    if (is_global(address)) block->loads++;
}

void before_store(void *address, size_t size) {
    // No other thread sees this one's stack.
    if (!kernel || size_t((char *)address - block->stacks) < MOST_THREADS * STACK) return;
    if (!writes_left--) yield_thread();
    if (!is_global(address)) return;
    block->stores++;
    if (block->hidden_count == HIDDEN_STORES) fence();
    if (size > sizeof HiddenStore::other) return;
    HiddenStore &hidden = block->hidden[block->hidden_count++];
    hidden.address = (char *)address, hidden.size = size;
    memcpy(hidden.other, address, size);
}

} // namespace

const unsigned long long *meet_warp(unsigned mask, unsigned long long value, int line) {
    if (mask != ~0u) stop("the stand-in runs only warp-wide calls that name all lanes");
    Meeting &warp = block->warps[thread_index.x / 32];
    unsigned long long *brought = warp.brought[warp.round % 2];
    brought[thread_index.x % 32] = value;
    meet(warp, thread_index.x / 32 * 32, 32, line);
    return brought;
}

void meet_block(int line) { meet(block->barrier, 0, block_size.x, line); }

void before_atomic(const void *cell) {
    if (!writes_left--) yield_thread();
    block->stores += is_global(cell);
}

void fence() { block->hidden_count = 0; }

void wait_for_others() {
    // How often a block polls depends on the order of turns alone, so the poll is not counted.
    block->loads--;
    is_waiting = true, switches_left = 0;
    yield_thread();
}

const char *running() { return kernel ? kernel->name : nullptr; }

const char *launch(const Kernel &which, Grid grid, const char *bytes, unsigned long long seed, Accesses &accesses) {
    static std::vector<Block *> &places = *new std::vector<Block *>;
    kernel = &which, arguments = bytes, fault = nullptr, random_state = seed, accesses = {};
    grid_size.x = grid.blocks, block_size.x = grid.threads;
    std::vector<unsigned> ahead(grid.blocks);
    std::iota(ahead.begin(), ahead.end(), 0);
    auto begin_next = [&](Block *place) {
        std::swap(ahead[below(ahead.size())], ahead.back());
        begin_block(*place, ahead.back());
        ahead.pop_back();
    };
    std::vector<Block *> active, waiting;
    while (active.size() < std::min(grid.resident, grid.blocks)) {
        if (places.size() == active.size()) places.push_back(new Block);
        active.push_back(places[active.size()]);
        begin_next(active.back());
    }
    // Blocks that wait poll again once no other can run. If nothing has been stored since, they would wait for ever.
    for (unsigned idle_polls = 0; !fault && active.size() + waiting.size();) {
        if (active.empty()) {
            if (++idle_polls > 2) fault = "blocks wait for each other";
            active.swap(waiting);
            continue;
        }
        std::swap(active[below(active.size())], active.back());
        Block *next = active.back();
        unsigned long long stores = next->stores;
        bool has_ended = take_turn(*next);
        if (has_ended || next->stores != stores) idle_polls = 0;
        if (has_ended) {
            accesses.loads += next->loads, accesses.stores += next->stores;
            accesses.longest_block = std::max(accesses.longest_block, next->loads + next->stores);
        }
        if (is_waiting) waiting.push_back(next);
        if (has_ended && !ahead.empty()) begin_next(next);
        else if (has_ended || is_waiting) active.pop_back();
    }
    kernel = nullptr;
    return fault;
}

} // namespace stand_in

#define HOOKS(size)                                                                      \
    extern "C" void __tsan_read##size(void *address) { stand_in::before_load(address); } \
    extern "C" void __tsan_write##size(void *address) { stand_in::before_store(address, size); }
HOOKS(1) HOOKS(2) HOOKS(4) HOOKS(8) HOOKS(16) extern "C" void __tsan_read_range(void *address, size_t) {
    stand_in::before_load(address);
}
extern "C" void __tsan_write_range(void *address, size_t size) { stand_in::before_store(address, size); }
extern "C" void __tsan_init() {}
