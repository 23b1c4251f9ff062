/* The program's stack, and the faults that end the program or make the stack grow.
 *
 * An optimised program may ask for more than the usual GiB. Under `ulimit -v` every mapped address is one that the heap
 * lacks, so there it starts with the stack of an unoptimised one, and gets the rest when its recursion reaches the guard.
 */
#include "internal.h"

#include <signal.h>
#include <sys/mman.h>
#include <sys/resource.h>

#pragma weak prev_stack_bytes

/* The top of a stack that may grow: below the heap's tables, where nothing else is put. */
#define GROWING_STACK_TOP ((uintptr_t)15 * GIB)

/* The start of the PREV_GUARD bytes below the stack. */
static char *stack_guard;
/* How many bytes the stack may still grow by. */
static int64_t stack_growth;

/* Not with MAP_GROWSDOWN, or the kernel would keep the addresses below from the next guard. */
static bool map_guard(char *place, int flags) {
    char *guard = mmap(place, PREV_GUARD, PROT_NONE, flags | MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (guard != place && guard != MAP_FAILED)
        munmap(guard, PREV_GUARD);
    return guard == place;
}

/* Turns the guard into stack, and puts a new one below it. */
static bool grow_stack(void) {
    if (stack_growth <= 0 || !map_guard(stack_guard - PREV_GUARD, 0) ||
        !prev_map(stack_guard, PREV_GUARD, MAP_FIXED | MAP_GROWSDOWN))
        return false;
    stack_guard -= PREV_GUARD;
    stack_growth -= PREV_GUARD;
    return true;
}

#ifdef __x86_64__
/* QEMU 7.2 enters a handler with the stack 8 bytes off the alignment that the ABI promises. */
__attribute__((force_align_arg_pointer))
#endif
static void handle_fault(int signal, siginfo_t *fault, void *context) {
    (void)context;
    if (signal == SIGFPE)
        prev_divide_by_zero();
    if ((uintptr_t)fault->si_addr - (uintptr_t)stack_guard >= PREV_GUARD)
        prev_fail("memory fault: access through nil or a bad pointer");
    if (!grow_stack())
        prev_fail("stack overflow");
}

static void catch_faults(void) {
    static char spare_stack[128 * KIB];
    sigaltstack(&(stack_t){.ss_sp = spare_stack, .ss_size = sizeof spare_stack}, NULL);
    struct sigaction action = {.sa_sigaction = handle_fault, .sa_flags = SA_SIGINFO | SA_ONSTACK};
    sigaction(SIGSEGV, &action, NULL);
    sigaction(SIGBUS, &action, NULL);
    sigaction(SIGFPE, &action, NULL);
}

/* Maps a stack with its guard below, and gives its top. Only a limit on the address space makes it smaller than
 * promised. */
char *prev_map_stack(void) {
    uint64_t wanted = &prev_stack_bytes ? round_up(prev_stack_bytes, HUGE_PAGE) : GIB;
    uint64_t later = wanted > GIB && prev_is_limited(RLIMIT_AS) ? wanted - GIB : 0;
    /* The extra huge page lets a frame of the whole GiB call the runtime. */
    for (uint64_t size = wanted - later + HUGE_PAGE; size >= HUGE_PAGE; size /= 2, later /= 2) {
        uint64_t length = PREV_GUARD + size;
        /* MAP_GROWSDOWN makes the kernel count it as stack, which leaves all of `ulimit -d` to the heap. */
        stack_guard = later ? prev_map((char *)GROWING_STACK_TOP - length, length, MAP_GROWSDOWN) : NULL;
        if (!stack_guard)
            stack_guard = prev_map(NULL, length, MAP_GROWSDOWN);
        if (stack_guard && map_guard(stack_guard, MAP_FIXED)) {
            stack_growth = later;
            catch_faults();
            /* Not at the top, where a short program would pay for clearing a huge page. */
            prev_prefer_huge_pages(stack_guard + PREV_GUARD, size - MIB);
            return stack_guard + length - 64 * KIB;
        }
    }
    prev_fail("out of memory: no room for the stack");
}
