/* Starts the program on a stack of its own, and ends it. */
#include "internal.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <ucontext.h>

/* The runtime is linked right after the program, so this keeps a write just past the program's last variable
 * or string away from the runtime's own data. */
__asm__(".pushsection .bss\n.zero 65536\n.popsection\n"
        ".pushsection .data\n.zero 1024\n.popsection");

struct prev_state prev_state;

/* The linker's bounds of all zeroed variables. */
extern char __bss_start[], _end[];

void prev_exit(int64_t status) {
    prev_flush_all();
    exit(status & 255);
}

static void run_program(void) {
    prev_exit(prev_main());
}

#pragma weak prev_stack_bytes

static uint64_t stack_bytes(void) {
    return &prev_stack_bytes ? (prev_stack_bytes + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE : GIB;
}

/* Maps the stack, with its guard below. Only a limit on the address space makes it smaller than promised. */
static stack_t map_stack(void) {
    /* The extra room lets a frame of the whole GiB call the runtime. */
    for (uint64_t size = stack_bytes() + HUGE_PAGE; size >= HUGE_PAGE; size /= 2) {
        /* MAP_GROWSDOWN makes the kernel count it as stack, which leaves all of `ulimit -d` to the heap. */
        char *guard = prev_map(NULL, PREV_GUARD + size, MAP_GROWSDOWN);
        if (guard && mprotect(guard, PREV_GUARD, PROT_NONE) == 0) {
            prev_catch_faults(guard);
            /* Not at the top, where a short program would pay for clearing a huge page. */
            prev_prefer_huge_pages(guard + PREV_GUARD, size - MIB);
            return (stack_t){.ss_sp = guard + PREV_GUARD, .ss_size = size - 64 * KIB};
        }
    }
    prev_fail("out of memory: no room for the stack");
}

int main(void) {
    prev_open_output();
    prev_open_input();
    prev_prefer_huge_pages(__bss_start, (uintptr_t)_end - (uintptr_t)__bss_start);

    static ucontext_t program;
    getcontext(&program);
    program.uc_stack = map_stack();
    makecontext(&program, run_program, 0);
    setcontext(&program);
    prev_fail("cannot switch to the program's stack");
}
