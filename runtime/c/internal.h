/* What the files of the runtime share. */
#ifndef PREV_INTERNAL_H
#define PREV_INTERNAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/queue.h>

#include "prev.h"

#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)
/* Keeps a slow path's saved registers out of the fast path that calls it. */
#define OUT_OF_LINE __attribute__((noinline))

enum { KIB = 1 << 10, MIB = 1 << 20, GIB = 1 << 30, CELL = 8, HUGE_PAGE = 2 * MIB };

static inline uint64_t round_up(uint64_t n, uint64_t unit) {
    return (n + unit - 1) / unit * unit;
}

/* error.c */
_Noreturn void prev_fail(const char *format, ...) __attribute__((format(printf, 1, 2), cold));
_Noreturn void prev_out_of_memory(int64_t bytes) __attribute__((cold));
void prev_catch_faults(const char *guard);

/* input.c and output.c */
void prev_open_input(void);
void prev_open_output(void);
void prev_flush_all(void);

/* kernel.c */
void *prev_map(void *place, uint64_t bytes, int flags);
void prev_prefer_huge_pages(void *start, uint64_t bytes);

/* pages.c */
enum { HEAP_PAGE = 64 * KIB, LARGEST_SMALL = 16 * KIB };

struct page {
    LIST_ENTRY(page) link; /* Among the pages of its class, or among the free ones. */
    uint32_t class;        /* 0 for a free page. */
    uint32_t deleted;      /* No live block begins in this many cells from the start. */
};
LIST_HEAD(page_list, page);

extern struct page *prev_pages;
bool prev_page_at_hand(void);
struct page *prev_take_page(void);
void prev_release_page(struct page *page);

static inline char *page_memory(const struct page *page) {
    return (char *)prev_state.heap_start + (page - prev_pages) * HEAP_PAGE;
}

static inline uint8_t *page_marks(const struct page *page) {
    return prev_state.marks + (page - prev_pages) * (HEAP_PAGE / CELL);
}

/* large.c */
bool prev_exceeds_machine(uint64_t bytes);
void *prev_new_large(int64_t bytes);
void prev_del_large(void *block);

#endif
