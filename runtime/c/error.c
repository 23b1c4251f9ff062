/* The ends of a program. A run-time error gives pending output, one line on standard error, and status 70. */
#include "internal.h"

#include <inttypes.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sysexits.h>
#include <unistd.h>

void prev_exit(int64_t status) {
    prev_flush_all();
    exit(status & 255);
}

void prev_fail(const char *format, ...) {
    /* Writing the output may itself be what fails. */
    static bool failing;
    if (!failing) {
        failing = true;
        prev_end_output();
    }
    char cause[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    fprintf(stderr, "runtime error: %s\n", cause);
    _exit(EX_SOFTWARE);
}

void prev_divide_by_zero(void) {
    prev_fail("division by zero");
}

void prev_bad_switch(int64_t index) {
    prev_fail("switch index %" PRId64 " is out of range", index);
}

void prev_out_of_memory(int64_t bytes) {
    prev_fail("out of memory: new cannot allocate %" PRId64 " bytes", bytes);
}

static uintptr_t guard_start;

static void report_fault(int signal, siginfo_t *fault, void *context) {
    (void)context;
    if (signal == SIGFPE)
        prev_divide_by_zero();
    if ((uintptr_t)fault->si_addr - guard_start < PREV_GUARD)
        prev_fail("stack overflow");
    prev_fail("memory fault: access through nil or a bad pointer");
}

/* Turns faults into run-time errors. `guard` is the start of the guard below the stack. */
void prev_catch_faults(const char *guard) {
    static char spare_stack[128 * KIB];
    guard_start = (uintptr_t)guard;
    sigaltstack(&(stack_t){.ss_sp = spare_stack, .ss_size = sizeof spare_stack}, NULL);
    struct sigaction action = {.sa_sigaction = report_fault, .sa_flags = SA_SIGINFO | SA_ONSTACK};
    sigaction(SIGSEGV, &action, NULL);
    sigaction(SIGBUS, &action, NULL);
    sigaction(SIGFPE, &action, NULL);
}
