// A fibre's registers and stack, and the switch to another.
#pragma once
#include <cstddef>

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
