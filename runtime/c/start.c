/* Starts the program on a stack of its own.
 *
 * A library has no entry, and is called from a `main` in C. By default the linker takes such a `main` in place of the
 * one here. With PREV_PROGRAM defined it refuses one, and with PREV_LIBRARY it demands one.
 */
#include "internal.h"

/* The runtime is linked right after the program, so this keeps a write just past the program's last variable
 * or string away from the runtime's own data. */
__asm__(".pushsection .bss\n.zero 65536\n.popsection\n"
        ".pushsection .data\n.zero 1024\n.popsection");

struct prev_state prev_state;

#ifndef PREV_LIBRARY

#ifdef PREV_PROGRAM
#define OPTIONAL
#else
#define OPTIONAL __attribute__((weak))
#endif

OPTIONAL int64_t prev_main(void);

/* A weak reference takes nothing from an archive. This one does, yet may stay open, since no code uses it. A shared
 * library would hand it on. */
#if !defined __PIC__ || defined __PIE__
__asm__(".globl prev_program");
#endif

/* The linker's bounds of all zeroed variables. */
extern char __bss_start[], _end[];

/* Calls a function that never returns, as the outermost frame of a stack. Not every C library has `makecontext`. */
_Noreturn void prev_call_on_stack(void (*function)(void), char *top);

__asm__(".pushsection .text\n.balign 16\n.globl prev_call_on_stack\n.type prev_call_on_stack, @function\n"
        "prev_call_on_stack:\n.cfi_startproc\n"
#ifdef __x86_64__
        ".cfi_undefined %rip\nmovq %rsi, %rsp\nxorl %ebp, %ebp\ncall *%rdi\nud2\n"
#else
        ".cfi_undefined ra\nmv sp, a1\nli s0, 0\njalr a0\nunimp\n"
#endif
        ".cfi_endproc\n.size prev_call_on_stack, .-prev_call_on_stack\n.popsection");

static void run_program(void) {
    int64_t (*volatile entry)(void) = prev_main;
    if (!entry)
        prev_fail("neither the program nor C has a `main`");
    prev_exit(entry());
}

OPTIONAL int main(void) {
    prev_open_input();
    prev_prefer_huge_pages(__bss_start, (uintptr_t)_end - (uintptr_t)__bss_start);
    prev_call_on_stack(run_program, prev_map_stack());
}

#endif
