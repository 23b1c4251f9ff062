/* The ends of a program. A run-time error gives pending output, one line on standard error, and status 70. */
#include "internal.h"

#include <inttypes.h>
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
