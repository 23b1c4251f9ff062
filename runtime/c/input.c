/* Standard input. It goes through C's stdin, so that the program and C code can take turns at reading. */
#include "internal.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdio_ext.h>
#include <unistd.h>

void prev_open_input(void) {
    static char buffer[64 * KIB];
    /* This reads as much at a time as full buffering, but glibc first writes a prompt that waits for its newline. */
    setvbuf(stdin, buffer, _IOLBF, sizeof buffer);
}

/* Whether the next byte can be had without waiting. */
static bool byte_at_hand(void) {
#ifdef __GLIBC__
    /* The same test as in glibc's inline getc_unlocked, so these fields are part of its ABI. */
    return stdin->_IO_read_ptr < stdin->_IO_read_end;
#else
    return __freadahead(stdin) > 0;
#endif
}

/* Input that cannot be read has ended, unless it is only late or a signal came in between. */
OUT_OF_LINE static int wait_for_byte(void) {
    if (feof(stdin))
        return getc_unlocked(stdin);
    prev_flush_all();
    for (;;) {
        errno = 0;
        int c = getc_unlocked(stdin);
        if (c != EOF)
            prev_note_typed_line();
        if (c != EOF || feof(stdin) || (errno != EAGAIN && errno != EINTR))
            return c;
#ifdef __GLIBC__
        /* In place of `clearerr`, which a program may export. */
        stdin->_flags &= ~_IO_ERR_SEEN;
#else
        clearerr_unlocked(stdin);
#endif
        poll(&(struct pollfd){.fd = STDIN_FILENO, .events = POLLIN}, 1, -1);
    }
}

static inline int next_byte(void) {
    return UNLIKELY(!byte_at_hand()) ? wait_for_byte() : getc_unlocked(stdin);
}

int64_t prev_get_char(void) {
    return next_byte();
}

int64_t prev_get_int(void) {
    int c;
    do
        c = next_byte();
    while (c == ' ' || (c >= '\t' && c <= '\r'));
    bool negative = c == '-';
    if (negative || c == '+')
        c = next_byte();
    uint64_t n = 0;
    for (; c >= '0' && c <= '9'; c = next_byte())
        n = n * 10 + (c - '0');
    ungetc(c, stdin);
    return negative ? -n : n;
}
