/* Standard input. It goes through C's stdin, so that the program and C code can take turns at reading. */
#include "internal.h"

#include <stdio.h>

void prev_open_input(void) {
    static char buffer[64 * KIB];
    setvbuf(stdin, buffer, _IOFBF, sizeof buffer);
}

/* Whether the next byte can be had without waiting. */
static bool byte_at_hand(void) {
#ifdef __GLIBC__
    /* The same test as in glibc's inline getc_unlocked, so these fields are part of its ABI. */
    return stdin->_IO_read_ptr < stdin->_IO_read_end;
#else
    return false;
#endif
}

OUT_OF_LINE static int wait_for_byte(void) {
    if (!feof(stdin))
        prev_flush_all();
    return getc_unlocked(stdin);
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
