// A stand-in for libcuda, for tests only: the driver calls that Hypertide makes, with NVIDIA's rules for each.
//
// It ignores the code in a module, and runs the kernels that g++ compiled from the same sources.
// HYPERTIDE_STAND_IN_SEED chooses the order of threads; HYPERTIDE_STAND_IN_MEMORY limits the bytes of memory.
#include "threads.h"

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <mutex>
#include <string>
#include <sys/mman.h>
#include <unistd.h>
#include <vector>

namespace {

enum Status {
    SUCCESS = 0,
    INVALID_VALUE = 1,
    OUT_OF_MEMORY = 2,
    INVALID_DEVICE = 101,
    INVALID_IMAGE = 200,
    INVALID_CONTEXT = 201,
    NOT_FOUND = 500,
    LAUNCH_FAILED = 719,
};

constexpr size_t PAGE = 4096;

unsigned long long setting(const char *name, unsigned long long otherwise) {
    return getenv(name) ? strtoull(getenv(name), nullptr, 10) : otherwise;
}

// Never destroyed, since other threads may still make calls while the process ends.
struct Device {
    std::mutex lock;
    std::map<std::string, stand_in::Kernel> kernels;
    std::map<char *, size_t> allocations;
    // Freed mappings by their size, which spares most system calls.
    std::map<size_t, std::vector<char *>> spare;
    size_t used = 0, capacity = setting("HYPERTIDE_STAND_IN_MEMORY", 8ull << 30);
};
Device &device() {
    static Device *one = new Device;
    return *one;
}

thread_local void *context;
thread_local long long allocations_left = -1;
thread_local unsigned long long launches;
struct sigaction earlier_handler;

// Every call but the first few needs the context, on its own thread.
#define ENTER                                \
    if (!context) return INVALID_CONTEXT;    \
    std::lock_guard guard(device().lock)

size_t mapped_for(size_t bytes) { return std::max(PAGE, size_t(1) << (64 - __builtin_clzll(bytes))); }

bool allocated(char *start, size_t bytes) {
    auto after = device().allocations.upper_bound(start);
    return after != device().allocations.begin() && start + bytes <= std::prev(after)->first + std::prev(after)->second;
}

void report_fault(int signal, siginfo_t *, void *) {
    if (const char *kernel = stand_in::running()) {
        for (const char *part : {"stand-in: ", kernel, " went out of bounds\n"}) (void)!write(2, part, strlen(part));
        _exit(70);
    }
    sigaction(signal, &earlier_handler, nullptr);
}

} // namespace

bool stand_in::enrol(Kernel kernel) { return device().kernels.emplace(kernel.name, kernel).second; }

#pragma GCC visibility push(default)
extern "C" {

// Lets this thread make `count` more allocations and refuses all after those; -1 ends that.
void stand_in_refuse_after(long long count) { allocations_left = count; }

Status cuInit(unsigned flags) {
    static std::once_flag once;
    std::call_once(once, [] {
        struct sigaction handler = {};
        handler.sa_sigaction = report_fault, handler.sa_flags = SA_SIGINFO | SA_ONSTACK;
        sigaction(SIGSEGV, &handler, &earlier_handler);
    });
    return flags ? INVALID_VALUE : SUCCESS;
}

Status cuDeviceGetCount(int *count) { return *count = 1, SUCCESS; }
Status cuDeviceGet(int *found, int ordinal) { return *found = 0, ordinal ? INVALID_DEVICE : SUCCESS; }
Status cuDeviceGetName(char *name, int length, int) { return snprintf(name, length, "stand-in"), SUCCESS; }

Status cuDeviceGetAttribute(int *value, int attribute, int) {
    // One multiprocessor, so that small inputs go round the grid-stride loops; capability 8.0; memory pools.
    static const std::map<int, int> known = {{16, 1}, {75, 8}, {76, 0}, {115, 1}};
    return known.count(attribute) ? (*value = known.at(attribute), SUCCESS) : INVALID_VALUE;
}

Status cuDevicePrimaryCtxRetain(void **primary, int) { return *primary = &device(), SUCCESS; }
Status cuDevicePrimaryCtxRelease_v2(int) { return SUCCESS; }
Status cuCtxSetCurrent(void *current) { return context = current, SUCCESS; }
Status cuCtxSynchronize() { return context ? SUCCESS : INVALID_CONTEXT; }

Status cuModuleLoadData(void **module, const char *image) {
    ENTER;
    *module = &device();
    return !strncmp(image, "\177ELF", 4) || strstr(image, ".target sm_") ? SUCCESS : INVALID_IMAGE;
}

Status cuModuleUnload(void *) { return context ? SUCCESS : INVALID_CONTEXT; }

Status cuModuleGetFunction(const stand_in::Kernel **function, void *, const char *name) {
    ENTER;
    auto found = device().kernels.find(name);
    return found == device().kernels.end() ? NOT_FOUND : (*function = &found->second, SUCCESS);
}

// An allocation holds rubbish, and ends where a page that cannot be touched begins.
Status cuMemAllocAsync(char **pointer, size_t bytes, void *stream) {
    ENTER;
    if (!bytes || stream) return INVALID_VALUE;
    if (allocations_left == 0 || bytes > device().capacity - device().used) return OUT_OF_MEMORY;
    allocations_left -= allocations_left > 0;
    size_t size = mapped_for(bytes);
    std::vector<char *> &spare = device().spare[size];
    if (spare.empty()) {
        char *mapping = (char *)mmap(nullptr, size + 2 * PAGE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
        if (mapping == MAP_FAILED || mprotect(mapping + PAGE, size, PROT_READ | PROT_WRITE)) return OUT_OF_MEMORY;
        spare.push_back(mapping + PAGE + size);
    }
    *pointer = (char *)memset(spare.back() - bytes, 0xa5, bytes);
    spare.pop_back();
    device().allocations[*pointer] = bytes, device().used += bytes;
    return SUCCESS;
}

Status cuMemFreeAsync(char *pointer, void *) {
    ENTER;
    auto freed = device().allocations.extract(pointer);
    if (!freed) abort();
    memset(pointer, 0x5a, freed.mapped());
    device().spare[mapped_for(freed.mapped())].push_back(pointer + freed.mapped());
    device().used -= freed.mapped();
    return SUCCESS;
}

Status cuMemcpyHtoD_v2(char *to, const void *from, size_t bytes) {
    ENTER;
    return allocated(to, bytes) ? (memcpy(to, from, bytes), SUCCESS) : INVALID_VALUE;
}

Status cuMemcpyDtoH_v2(void *to, char *from, size_t bytes) {
    ENTER;
    return allocated(from, bytes) ? (memcpy(to, from, bytes), SUCCESS) : INVALID_VALUE;
}

Status cuMemcpyDtoD_v2(char *to, char *from, size_t bytes) {
    ENTER;
    return allocated(to, bytes) && allocated(from, bytes) ? (memcpy(to, from, bytes), SUCCESS) : INVALID_VALUE;
}

Status cuMemsetD8_v2(char *to, unsigned char value, size_t bytes) {
    ENTER;
    return allocated(to, bytes) ? (memset(to, value, bytes), SUCCESS) : INVALID_VALUE;
}

// `extra` is 1, the buffer of arguments, 2, its size, and 0. The size must be just what the kernel takes.
Status cuLaunchKernel(const stand_in::Kernel *kernel, unsigned blocks, unsigned grid_y, unsigned grid_z, unsigned threads,
                      unsigned block_y, unsigned block_z, unsigned shared, void *stream, void **pointers, void **extra) {
    ENTER;
    bool flat = grid_y == 1 && grid_z == 1 && block_y == 1 && block_z == 1 && !shared && !stream;
    bool sized = blocks && blocks < 1u << 31 && threads && threads <= stand_in::MOST_THREADS && threads % 32 == 0;
    bool packed = !pointers && extra[0] == (void *)1 && extra[2] == (void *)2 && !extra[4];
    const char *fault = !flat || !sized ? "the launch has a shape that is not allowed"
                        : !packed || *(size_t *)extra[3] != kernel->argument_bytes || kernel->argument_bytes > 4096
                            ? "the arguments do not fit the kernel"
                            : nullptr;
    if (fault) return fprintf(stderr, "stand-in: %s: %s\n", kernel->name, fault), INVALID_VALUE;
    static const unsigned long long seed = setting("HYPERTIDE_STAND_IN_SEED", 0);
    fault = stand_in::launch(*kernel, blocks, threads, (const char *)extra[1], (seed << 32) + launches++);
    if (fault) return fprintf(stderr, "stand-in: %s: %s\n", kernel->name, fault), LAUNCH_FAILED;
    return SUCCESS;
}
}
