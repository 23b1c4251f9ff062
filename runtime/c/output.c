/* Buffered standard output.
 *
 * The buffer is emptied before each call of other C code. So whatever C's stdout holds is older than whatever
 * the buffer holds, and writing stdout first keeps both in order.
 */
#include "internal.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { OUT_SIZE = 64 * KIB, LONGEST_INT = 20 };

/* A number that starts inside the buffer may reach past its end. */
static char out_buffer[OUT_SIZE + LONGEST_INT];
static bool to_terminal;

void prev_open_output(void) {
    to_terminal = isatty(STDOUT_FILENO);
    prev_state.out_next = out_buffer;
    /* A terminal always takes the slow path, so that the fast one need not look for newlines. */
    prev_state.out_end = to_terminal ? out_buffer : out_buffer + OUT_SIZE;
}

/* Writes what both C's stdout and the buffer hold. */
void prev_flush_all(void) {
    fflush(stdout);
    const char *next = out_buffer, *end = prev_state.out_next;
    prev_state.out_next = out_buffer;
    while (next < end) {
        ssize_t written = write(STDOUT_FILENO, next, end - next);
        if (written >= 0)
            next += written;
        else if (errno == EAGAIN)
            poll(&(struct pollfd){.fd = STDOUT_FILENO, .events = POLLOUT}, 1, -1);
        else if (errno == EPIPE)
            _exit(128 + SIGPIPE); /* The signal is being ignored; end as quietly as it would have. */
        else if (errno != EINTR)
            prev_fail("cannot write the output: %s", strerror(errno));
    }
}

void prev_flush(void) {
    if (prev_state.out_next != out_buffer)
        prev_flush_all();
}

static void make_room(void) {
    if (UNLIKELY(prev_state.out_next >= out_buffer + OUT_SIZE))
        prev_flush_all();
}

OUT_OF_LINE static void put_slowly(char c) {
    make_room();
    *prev_state.out_next++ = c;
    if (to_terminal && c == '\n')
        prev_flush_all();
}

void prev_put_char(int64_t c) {
    if (UNLIKELY(prev_state.out_next >= prev_state.out_end))
        put_slowly(c);
    else
        *prev_state.out_next++ = c;
}

void prev_put_string(const int64_t *cells) {
    for (int64_t c; (c = *cells) != 0; cells++)
        prev_put_char(c);
}

void prev_put_bytes(const unsigned char *bytes) {
    for (; *bytes != 0; bytes++)
        prev_put_char(*bytes);
}

void prev_put_int(int64_t n) {
    make_room();
    char *next = prev_state.out_next;
    uint64_t rest = n;
    if (n < 0) {
        *next++ = '-';
        rest = -rest;
    }
    /* The magnitude is at most 2^63, below 10^19, so the power never wraps. */
    char *end = next + 1;
    for (uint64_t power = 10; power <= rest; power *= 10)
        end++;
    prev_state.out_next = end;
    /* Two digits for each division. Below 100, `* 103 >> 10` divides by ten. */
    for (; rest >= 100; rest /= 100) {
        uint32_t pair = rest % 100, tens = pair * 103 >> 10;
        *--end = '0' + pair - 10 * tens;
        *--end = '0' + tens;
    }
    uint32_t tens = rest * 103 >> 10;
    *next = '0' + tens;
    end[-1] = '0' + rest - 10 * tens;
}

void prev_print_int(int64_t n) {
    prev_put_int(n);
    prev_put_char('\n');
}

void prev_print_bool(int64_t b) {
    for (const char *c = b ? "true\n" : "false\n"; *c; c++)
        prev_put_char(*c);
}
