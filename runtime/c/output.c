/* Buffered standard output.
 *
 * The buffer is emptied before any other C code runs. So whatever C's stdout holds is older than whatever
 * the buffer holds, and writing stdout first keeps both in order.
 */
#include "internal.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdio_ext.h>
#include <string.h>
#include <unistd.h>

enum { OUT_SIZE = 64 * KIB, LONGEST_INT = 20 };

/* A number that starts inside the buffer may reach past its end. */
static char out_buffer[OUT_SIZE + LONGEST_INT];
static bool to_terminal;
/* Whether the terminal's last line has been begun, as far as can be known. */
static bool mid_line;

/* The first of all constructors, since C code may call an export before `main`, or have a `main` of its own. */
__attribute__((constructor(101))) static void open_output(void) {
    to_terminal = isatty(STDOUT_FILENO);
    prev_state.out_next = out_buffer;
    /* A terminal always takes the slow path, so that the fast one need not look for newlines. */
    prev_state.out_end = to_terminal ? out_buffer : out_buffer + OUT_SIZE;
#ifndef __GLIBC__
    /* Only glibc shows a prompt by itself before it reads. */
    if (to_terminal)
        setvbuf(stdout, NULL, _IONBF, 0);
#endif
}

/* Waits up to this many milliseconds, or without end for -1, until the output takes more. Gives its state. */
static int poll_output(int timeout) {
    struct pollfd output = {.fd = STDOUT_FILENO, .events = POLLOUT};
    while (poll(&output, 1, timeout) < 0 && errno == EINTR) {}
    return output.revents;
}

/* A failed write is being reported. */
static bool is_failing;

/* In place of `ferror`, which a program may export. */
static inline bool has_error(void) {
#ifdef __GLIBC__
    return stdout->_flags & _IO_ERR_SEEN && !is_failing;
#else
    int _IO_ferror_unlocked(FILE *);
    return _IO_ferror_unlocked(stdout) && !is_failing;
#endif
}

/* `cause` is 0 for a write by C code, whose `errno` is long gone. */
_Noreturn static void fail_to_write(int cause) {
    /* What C code has written to other files is not to be lost with it. */
    fflush(NULL);
    prev_state.out_next = out_buffer;
    is_failing = true;
    /* The signal is being ignored; end as quietly as it would have. */
    if (cause == EPIPE || (cause == 0 && poll_output(0) & POLLERR))
        _exit(128 + SIGPIPE);
    prev_fail("cannot write the output: %s", cause ? strerror(cause) : "a write by C code failed");
}

static void flush_stdout(void) {
    if (__fpending(stdout) > 0) {
        mid_line = true;
        /* stdio drops its buffer if an output that does not block is full. */
        poll_output(-1);
    }
    if (fflush(stdout) != 0)
        fail_to_write(errno);
    if (has_error())
        fail_to_write(0);
}

/* Writes what both C's stdout and the buffer hold. */
void prev_flush_all(void) {
    flush_stdout();
    const char *next = out_buffer, *end = prev_state.out_next;
    prev_state.out_next = out_buffer;
    if (next < end)
        mid_line = end[-1] != '\n';
    while (next < end) {
        ssize_t written = write(STDOUT_FILENO, next, end - next);
        if (written >= 0)
            next += written;
        else if (errno == EAGAIN)
            poll_output(-1);
        else if (errno != EINTR)
            fail_to_write(errno);
    }
}

void prev_flush(void) {
    if (prev_state.out_next != out_buffer || UNLIKELY(has_error()))
        prev_flush_all();
}

/* The last of all destructors, so it follows whatever C code prints while the program ends, however that began. */
__attribute__((destructor(101))) static void close_output(void) {
    prev_flush_all();
}

/* Input has come. If it was typed, its echo has ended the line. */
void prev_note_typed_line(void) {
    if (to_terminal && mid_line && isatty(STDIN_FILENO))
        mid_line = false;
}

/* Makes way for a message on standard error, which on a terminal gets a line of its own. */
void prev_end_output(void) {
    prev_flush_all();
    if (to_terminal && mid_line && isatty(STDERR_FILENO))
        mid_line = write(STDERR_FILENO, "\n", 1) != 1;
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
