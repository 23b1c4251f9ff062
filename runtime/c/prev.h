/* What compiled code may ask of the runtime.
 *
 * Everything follows the C convention, and every argument and result fills a 64-bit register.
 */
#ifndef PREV_H
#define PREV_H

#include <stdint.h>

/* The program. It runs on a stack of 1 GiB, and the low 8 bits of its result are the exit status. Below the
 * stack lie PREV_GUARD bytes that fault, so only a larger frame has to be probed. */
int64_t prev_main(void);

enum { PREV_GUARD = 4 << 20 };

/* A program may define this to ask for a larger stack. */
extern const uint64_t prev_stack_bytes;

/* Output, to a buffer that is written before the program waits for input or ends, and on a terminal at each
 * newline. */
void prev_put_char(int64_t c);
void prev_put_int(int64_t n);
void prev_put_string(const int64_t *cells);
void prev_put_bytes(const unsigned char *bytes); /* A string with a byte for each character. */
void prev_print_int(int64_t n);  /* With a newline. */
void prev_print_bool(int64_t b); /* "true" or "false", with a newline. */
void prev_flush(void);           /* Must come before each call of, or return to, other C code. */

/* Input, through C's stdin. */
int64_t prev_get_char(void); /* -1 at the end. */
int64_t prev_get_int(void);  /* Skips white space and reads a signed decimal; 0 if there is none. */

/* The heap. A block is zeroed and aligned to 8 bytes. prev_del ignores whatever is not a block, nil included. */
void *prev_new(int64_t bytes);
void prev_del(void *block);

/* These act as if cell by cell, the last one downwards, and do nothing for a count below 1. */
void prev_fill(int64_t *to, int64_t cells, int64_t value);
void prev_copy(int64_t *to, const int64_t *from, int64_t cells);
void prev_copy_down(int64_t *to, const int64_t *from, int64_t cells);

/* The ends of a program. A run-time error gives status 70; the runtime itself reports SIGSEGV and SIGBUS as
 * a stack overflow or a memory fault, and SIGFPE as a division by zero. */
_Noreturn void prev_exit(int64_t status);
_Noreturn void prev_divide_by_zero(void);
_Noreturn void prev_bad_switch(int64_t index);

/* For programs that are compiled with --checks; bounds.h has the structures. A site is an index into the table of
 * sites, and `entering` and `recursive` are the chain of calls. */
struct prev_bounds;
struct prev_site;
struct prev_function;
void prev_check_start(struct prev_bounds *bounds, const struct prev_site *sites, const struct prev_function *functions,
                      const char *text, int64_t calls_c);
uint64_t prev_check_new(struct prev_bounds *bounds, int64_t site, int64_t bytes, uint64_t entering, uint64_t recursive);
void prev_check_del(struct prev_bounds *bounds, uint64_t pointer, int64_t site, uint64_t entering, uint64_t recursive);
void prev_check_string(struct prev_bounds *bounds, uint64_t pointer, int64_t site, uint64_t entering,
                       uint64_t recursive);
_Noreturn void prev_fail_access(int64_t site, uint64_t pointer, uint64_t offset, uint64_t entering, uint64_t recursive);
_Noreturn void prev_fail_index(int64_t site, int64_t index, int64_t length, uint64_t entering, uint64_t recursive);
_Noreturn void prev_fail_division(int64_t site, uint64_t entering, uint64_t recursive);

/* The data of three fast paths that a back end may inline. Each falls back on the whole function. Any call
 * into the runtime may change any field, and a fault reads out_next. Unlike the functions, this
 * layout may change between releases.
 *
 * prev_put_char(c):
 *     if (out_next >= out_end) prev_put_char(c); else *out_next++ = c;
 *
 * prev_new(bytes), where bytes is a multiple of 8 from 8 to PREV_INLINE_BYTES:
 *     run = &runs[bytes / 8];                          at offset 48 + 2 * bytes
 *     block = run->next;
 *     if (block == run->end) block = prev_new(bytes);
 *     else { run->next = block + bytes; zero the block; }
 *
 * prev_del(block):
 *     offset = (uint64_t)block - heap_start;
 *     if (offset >= heap_size || --dels_left < 0) prev_del(block); else marks[offset >> 3] = 1;
 */
enum { PREV_INLINE_BYTES = 256, PREV_CLASSES = 57 };

/* Free blocks of one size, side by side. They hold anything until they are handed out. */
struct prev_run {
    char *next, *end;
};

extern struct prev_state {
    char *out_next;                     /* Offset  0: where the next byte goes. */
    char *out_end;                      /* Offset  8: on a terminal, the start of the buffer. */
    uint64_t heap_start;                /* Offset 16: where the small blocks begin. */
    uint64_t heap_size;                 /* Offset 24 */
    uint8_t *marks;                     /* Offset 32: a byte for each cell, set where a deleted block begins. */
    int64_t dels_left;                  /* Offset 40: until the next search for empty pages. */
    struct prev_run runs[PREV_CLASSES]; /* Offset 48 */
} prev_state;

#endif
