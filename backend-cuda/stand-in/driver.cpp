// A stand-in for libcuda, for tests only: the driver calls that Hypertide makes, with NVIDIA's rules for each.
//
// It ignores the code in a module, and runs the kernels that g++ compiled from the same sources.
// docs/cuda.md lists its settings.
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
    COOPERATIVE_LAUNCH_TOO_LARGE = 720,
    NOT_SUPPORTED = 801,
};

constexpr size_t PAGE = 4096;

// The blocks that a multiprocessor holds at once, which is what the kernels' launch bounds promise.
constexpr unsigned RESIDENT_BLOCKS = 4;

thread_local std::map<std::string, unsigned long long> own_settings;

// This thread's value of a setting, or else that of the variable HYPERTIDE_STAND_IN_<name>.
unsigned long long setting(const std::string &name, unsigned long long otherwise) {
    if (own_settings.count(name)) return own_settings[name];
    const char *text = getenv(("HYPERTIDE_STAND_IN_" + name).c_str());
    return text ? strtoull(text, nullptr, 10) : otherwise;
}

// By default there is one, so that small inputs go round the grid-stride loops and take several launches.
unsigned multiprocessors() { return setting("MULTIPROCESSORS", 1); }

// A launch, a copy or filling, or a wait of the host; `Record` in device/stand_in.rs.
struct Record {
    const char *name;
    unsigned long long threads;
    stand_in::Accesses accesses;
};

// Never destroyed, since other threads may still make calls while the process ends.
struct Device {
    std::mutex lock;
    std::map<std::string, stand_in::Kernel> kernels;
    std::map<char *, size_t> allocations;
    // Freed mappings by their size, which spares most system calls.
    std::map<size_t, std::vector<char *>> spare;
    size_t mapped = 0, used = 0, capacity = setting("MEMORY", 8ull << 30);
    FILE *log = getenv("HYPERTIDE_STAND_IN_LOG") ? fopen(getenv("HYPERTIDE_STAND_IN_LOG"), "a") : nullptr;
};
Device &device() {
    static Device *one = new Device;
    return *one;
}

thread_local void *context;
thread_local long long allocations_left = -1;
thread_local unsigned long long launches;
thread_local bool is_recording;
thread_local std::vector<Record> records;
struct sigaction earlier_handler;

// Every call but the first few needs the context, on its own thread.
#define ENTER                             \
    if (!context) return INVALID_CONTEXT; \
    std::lock_guard guard(device().lock)

void record(const char *name, unsigned long long threads, stand_in::Accesses accesses) {
    if (is_recording) records.push_back({name, threads, accesses});
    if (FILE *log = device().log)
        fprintf(log, "%s %llu %llu %llu %llu\n", name, threads, accesses.loads, accesses.stores,
                accesses.longest_block);
}

// A copy or a filling counts as an access for each four bytes.
void record_copy(size_t read, size_t written) { record("(copy)", 0, {(read + 3) / 4, (written + 3) / 4, 0}); }
Status record_wait() { return record("(wait)", 0, {}), SUCCESS; }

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

// An allocation holds rubbish, and ends where a page that cannot be touched begins.
Status allocate(char **pointer, size_t bytes) {
    if (!bytes) return INVALID_VALUE;
    if (allocations_left == 0 || bytes > device().capacity - device().used) return OUT_OF_MEMORY;
    allocations_left -= allocations_left > 0;
    size_t size = mapped_for(bytes);
    std::vector<char *> &spare = device().spare[size];
    if (spare.empty()) {
        char *start = stand_in::memory + device().mapped + PAGE;
        if (device().mapped + size + 2 * PAGE > stand_in::MEMORY_SPAN) return OUT_OF_MEMORY;
        if (mprotect(start, size, PROT_READ | PROT_WRITE)) return OUT_OF_MEMORY;
        device().mapped += PAGE + size;
        spare.push_back(start + size);
    }
    *pointer = (char *)memset(spare.back() - bytes, 0xa5, bytes);
    spare.pop_back();
    device().allocations[*pointer] = bytes, device().used += bytes;
    return SUCCESS;
}

Status release(char *pointer) {
    auto freed = device().allocations.extract(pointer);
    if (!freed) abort();
    memset(pointer, 0x5a, freed.mapped());
    device().spare[mapped_for(freed.mapped())].push_back(pointer + freed.mapped());
    device().used -= freed.mapped();
    return SUCCESS;
}

Status refuse(const stand_in::Kernel &kernel, const char *fault, Status status) {
    return fprintf(stderr, "stand-in: %s: %s\n", kernel.name, fault), status;
}

Status run(const stand_in::Kernel &kernel, stand_in::Grid grid, bool is_flat, const char *arguments) {
    bool is_sized = grid.blocks && grid.blocks < 1u << 31 && grid.threads && grid.threads <= stand_in::MOST_THREADS;
    if (!is_flat || !is_sized || grid.threads % 32)
        return refuse(kernel, "the launch has a shape that is not allowed", INVALID_VALUE);
    if (!arguments || kernel.argument_bytes > 4096)
        return refuse(kernel, "the arguments do not fit the kernel", INVALID_VALUE);
    static const unsigned long long seed = setting("SEED", 0);
    stand_in::Accesses accesses;
    const char *fault = stand_in::launch(kernel, grid, arguments, (seed << 32) + launches++, accesses);
    record(kernel.name, 1ull * grid.blocks * grid.threads, accesses);
    return fault ? refuse(kernel, fault, LAUNCH_FAILED) : SUCCESS;
}

} // namespace

bool stand_in::enrol(Kernel kernel) { return device().kernels.emplace(kernel.name, kernel).second; }

#pragma GCC visibility push(default)
extern "C" {

// Lets this thread make `count` more allocations and refuses all after those; -1 ends that.
void stand_in_refuse_after(long long count) { allocations_left = count; }

// Gives a setting a value for this thread.
void stand_in_set(const char *name, unsigned long long value) { own_settings[name] = value; }

// Starts to record what this thread has the device do. `stand_in_recorded` ends that, and gives the records.
void stand_in_record() { records.clear(), is_recording = true; }
const Record *stand_in_recorded(size_t *count) { return is_recording = false, *count = records.size(), records.data(); }

// Checks the size of a kernel's arguments, which the cooperative launch is not told.
bool stand_in_takes(const stand_in::Kernel *kernel, size_t bytes) { return kernel->argument_bytes == bytes; }

Status cuInit(unsigned flags) {
    static std::once_flag once;
    std::call_once(once, [] {
        struct sigaction handler = {};
        handler.sa_sigaction = report_fault, handler.sa_flags = SA_SIGINFO | SA_ONSTACK;
        sigaction(SIGSEGV, &handler, &earlier_handler);
        int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE;
        stand_in::memory = (char *)mmap(nullptr, stand_in::MEMORY_SPAN, PROT_NONE, flags, -1, 0);
    });
    return flags ? INVALID_VALUE : stand_in::memory == MAP_FAILED ? OUT_OF_MEMORY : SUCCESS;
}

Status cuDriverGetVersion(int *version) { return *version = setting("VERSION", 12090), SUCCESS; }
Status cuDeviceTotalMem_v2(size_t *bytes, int) { return *bytes = device().capacity, SUCCESS; }
Status cuDeviceGetCount(int *count) { return *count = 1, SUCCESS; }
Status cuDeviceGet(int *found, int ordinal) { return *found = 0, ordinal ? INVALID_DEVICE : SUCCESS; }
Status cuDeviceGetName(char *name, int length, int) { return snprintf(name, length, "stand-in"), SUCCESS; }

Status cuDeviceGetAttribute(int *value, int attribute, int) {
    enum { MULTIPROCESSORS = 16, MAJOR = 75, MINOR = 76, COOPERATIVE_LAUNCH = 95, POOLS = 115 };
    int capability = setting("CAPABILITY", 80);
    const std::map<int, int> known = {{MULTIPROCESSORS, multiprocessors()},
                                      {MAJOR, capability / 10},
                                      {MINOR, capability % 10},
                                      {COOPERATIVE_LAUNCH, 1},
                                      {POOLS, setting("POOLS", 1)}};
    return known.count(attribute) ? (*value = known.at(attribute), SUCCESS) : INVALID_VALUE;
}

Status cuDevicePrimaryCtxRetain(void **primary, int) { return *primary = &device(), SUCCESS; }
Status cuDevicePrimaryCtxRelease_v2(int) { return SUCCESS; }
// The stack of contexts has room for one, which is all that Hypertide pushes.
Status cuCtxPushCurrent_v2(void *pushed) { return context ? INVALID_VALUE : (context = pushed, SUCCESS); }
Status cuCtxPopCurrent_v2(void **popped) {
    return context ? (*popped = context, context = nullptr, SUCCESS) : INVALID_CONTEXT;
}
Status cuCtxSynchronize() { return context ? record_wait() : INVALID_CONTEXT; }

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

// The properties start with the kind of memory, which is 1; no handles; and the place, which is 1 and a device.
Status cuMemPoolCreate(void **pool, const int *properties) {
    if (properties[0] != 1 || properties[1] || properties[2] != 1 || properties[3]) return INVALID_VALUE;
    return *pool = &device(), setting("POOLS", 1) ? SUCCESS : NOT_SUPPORTED;
}

// The only attribute is 4, the release threshold.
Status cuMemPoolSetAttribute(void *pool, int attribute, void *value) {
    return pool == &device() && attribute == 4 && value ? SUCCESS : INVALID_VALUE;
}

Status cuMemPoolDestroy(void *pool) { return pool == &device() ? SUCCESS : INVALID_VALUE; }

Status cuMemAllocFromPoolAsync(char **pointer, size_t bytes, void *pool, void *stream) {
    ENTER;
    return !setting("POOLS", 1)          ? NOT_SUPPORTED
           : stream || pool != &device() ? INVALID_VALUE
                                         : allocate(pointer, bytes);
}

Status cuMemFreeAsync(char *pointer, void *) {
    ENTER;
    return setting("POOLS", 1) ? release(pointer) : NOT_SUPPORTED;
}

Status cuMemAlloc_v2(char **pointer, size_t bytes) {
    ENTER;
    return allocate(pointer, bytes);
}

// Without a pool, freeing waits for the device.
Status cuMemFree_v2(char *pointer) {
    ENTER;
    return record_wait(), release(pointer);
}

// A copy from or to pageable memory of the host waits for the device.
Status cuMemcpyHtoD_v2(char *to, const void *from, size_t bytes) {
    ENTER;
    if (!allocated(to, bytes)) return INVALID_VALUE;
    return memcpy(to, from, bytes), record_copy(0, bytes), record_wait();
}

Status cuMemcpyDtoH_v2(void *to, char *from, size_t bytes) {
    ENTER;
    if (!allocated(from, bytes)) return INVALID_VALUE;
    return memcpy(to, from, bytes), record_copy(bytes, 0), record_wait();
}

Status cuMemcpyDtoD_v2(char *to, char *from, size_t bytes) {
    ENTER;
    if (!allocated(to, bytes) || !allocated(from, bytes)) return INVALID_VALUE;
    return memcpy(to, from, bytes), record_copy(bytes, bytes), SUCCESS;
}

Status cuMemsetD8_v2(char *to, unsigned char value, size_t bytes) {
    ENTER;
    if (!allocated(to, bytes)) return INVALID_VALUE;
    return memset(to, value, bytes), record_copy(0, bytes), SUCCESS;
}

// `extra` is 1, the buffer of arguments, 2, its size, and 0. The size must be just what the kernel takes.
Status cuLaunchKernel(const stand_in::Kernel *kernel, unsigned blocks, unsigned grid_y, unsigned grid_z,
                      unsigned threads, unsigned block_y, unsigned block_z, unsigned shared, void *stream,
                      void **pointers, void **extra) {
    ENTER;
    bool is_flat = grid_y == 1 && grid_z == 1 && block_y == 1 && block_z == 1 && !shared && !stream;
    bool is_packed = !pointers && extra[0] == (void *)1 && extra[2] == (void *)2 && !extra[4];
    bool fits = is_packed && *(size_t *)extra[3] == kernel->argument_bytes;
    return run(*kernel, {blocks, threads, RESIDENT_BLOCKS}, is_flat, fits ? (const char *)extra[1] : nullptr);
}

// All blocks run at once. The stand-in takes only kernels with one parameter this way.
Status cuLaunchCooperativeKernel(const stand_in::Kernel *kernel, unsigned blocks, unsigned grid_y, unsigned grid_z,
                                 unsigned threads, unsigned block_y, unsigned block_z, unsigned shared, void *stream,
                                 void **pointers) {
    ENTER;
    if (blocks > RESIDENT_BLOCKS * multiprocessors()) return COOPERATIVE_LAUNCH_TOO_LARGE;
    bool is_flat = grid_y == 1 && grid_z == 1 && block_y == 1 && block_z == 1 && !shared && !stream;
    return run(*kernel, {blocks, threads, blocks}, is_flat,
               kernel->parameters == 1 ? (const char *)*pointers : nullptr);
}
}
