/* What the files of the runtime share. */
#ifndef PREV_INTERNAL_H
#define PREV_INTERNAL_H

#include "dialect.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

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

/* stack.c */
char *prev_map_stack(void);

/* input.c and output.c */
void prev_open_input(void);
void prev_flush_all(void);
void prev_note_typed_line(void);
void prev_end_output(void);

/* kernel.c */
bool prev_is_limited(int resource);
void *prev_map(void *place, uint64_t bytes, int flags);
void prev_prefer_huge_pages(void *start, uint64_t bytes);

/* pages.c */
enum { HEAP_PAGE = 64 * KIB, LARGEST_SMALL = 16 * KIB };

struct page {
    struct page *next;  /* Among the pages of its class, or among the free ones. */
    struct page **link; /* What points to it in that list. */
    uint32_t class;     /* 0 for a free page. */
    uint32_t deleted;   /* No live block begins in this many cells from the start. */
};

/* By hand, since not every C library has <sys/queue.h>. */
static inline void insert_page(struct page **list, struct page *page) {
    if ((page->next = *list))
        page->next->link = &page->next;
    page->link = list;
    *list = page;
}

static inline void remove_page(struct page *page) {
    if ((*page->link = page->next))
        page->next->link = page->link;
}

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

/* mappings.c */
struct range {
    char *start;
    uint64_t length;
    bool huge; /* Whether it has been allowed huge pages. */
};

bool prev_take_range(uint64_t length, struct range *range);
void prev_give_up_range(struct range range);
bool prev_unmap_idle_ranges(uint64_t bytes);
bool prev_allow_huge_pages(struct range *range);

/* large.c */
bool prev_make_room(uint64_t bytes);
bool prev_exceeds_machine(uint64_t bytes);
void *prev_new_large(int64_t bytes);
void prev_del_large(void *block);

#endif
