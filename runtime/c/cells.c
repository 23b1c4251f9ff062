/* Fills and copies of whole cells, which the optimiser puts in place of loops. */
#include "internal.h"

#include <string.h>

#ifdef __x86_64__

/* Programs may make pointers of any alignment. */
typedef int64_t one_cell __attribute__((aligned(1), may_alias));
typedef int64_t two_cells __attribute__((vector_size(16), aligned(1), may_alias));
typedef int64_t four_cells __attribute__((vector_size(32), aligned(1), may_alias));

/* From here on, `rep stosq` repays the time that it takes to start. */
enum { LONG_FILL = 1024 };

/* For more than 8 cells. The first and the last stores overlap the loop's, which are aligned. */
__attribute__((target("avx2"))) static void fill_wide(int64_t *to, int64_t cells, int64_t value) {
    four_cells values = {value, value, value, value}, *last = (four_cells *)(to + cells - 8);
    *(four_cells *)to = last[0] = last[1] = values;
    for (four_cells *next = (four_cells *)(to + 4 - (uintptr_t)to / CELL % 4); next < last; next += 2)
        next[0] = next[1] = values;
}

/* Stores may overlap, which saves a loop over the last few cells. */
void prev_fill(int64_t *to, int64_t cells, int64_t value) {
    if (cells < 4) {
        if (cells > 0)
            *(one_cell *)to = *(one_cell *)(to + cells / 2) = *(one_cell *)(to + cells - 1) = value;
    } else if (cells <= 8) {
        two_cells *first = (two_cells *)to, *last = (two_cells *)(to + cells - 4);
        first[0] = first[1] = last[0] = last[1] = (two_cells){value, value};
    } else if (cells < LONG_FILL && __builtin_cpu_supports("avx2")) {
        fill_wide(to, cells, value);
    } else {
        __asm__ volatile("rep stosq" : "+D"(to), "+c"(cells) : "a"(value) : "memory");
    }
}

/* Whether `second` lies within the cells from `first`. A copy may then read what it has written, unlike memmove. */
static bool feeds_itself(const int64_t *first, const int64_t *second, int64_t cells) {
    return ((uintptr_t)second - (uintptr_t)first) / CELL < (uint64_t)cells || cells > INT64_MAX / CELL;
}

void prev_copy(int64_t *to, const int64_t *from, int64_t cells) {
    if (UNLIKELY(cells <= 0 || feeds_itself(from, to, cells))) {
        for (int64_t i = 0; i < cells; i++)
            *(one_cell *)(to + i) = *(const one_cell *)(from + i);
    } else {
        memmove(to, from, cells * CELL);
    }
}

void prev_copy_down(int64_t *to, const int64_t *from, int64_t cells) {
    if (UNLIKELY(cells <= 0 || feeds_itself(to, from, cells))) {
        for (int64_t i = cells; i > 0; i--)
            *(one_cell *)(to + i - 1) = *(const one_cell *)(from + i - 1);
    } else {
        memmove(to, from, cells * CELL);
    }
}

#else

/* Without vectors, the fewest instructions come from straight runs of 32 cells, and then one run for each bit
 * that is left of the count. `step` handles the cell with index i, and `advance` moves past `length` cells. */
#define RUN(step, advance, n) \
    do { \
        enum { length = n }; \
        _Pragma("GCC unroll 32") for (int i = 0; i < length; i++) step; \
        advance; \
    } while (0)

#define EACH_CELL(step, advance) \
    do { \
        if (cells >= 8) { \
            for (uint64_t runs = cells / 32; runs > 0; runs--) RUN(step, advance, 32); \
            if (cells & 16) RUN(step, advance, 16); \
            if (cells & 8) RUN(step, advance, 8); \
        } else if (cells <= 0) { \
            break; \
        } \
        if (cells & 4) RUN(step, advance, 4); \
        if (cells & 2) RUN(step, advance, 2); \
        if (cells & 1) RUN(step, advance, 1); \
    } while (0)

void prev_fill(int64_t *to, int64_t cells, int64_t value) {
    EACH_CELL(to[i] = value, to += length);
}

void prev_copy(int64_t *to, const int64_t *from, int64_t cells) {
    /* Volatile keeps the order even for pointers that are less than a cell apart. */
    EACH_CELL(((volatile int64_t *)to)[i] = ((const volatile int64_t *)from)[i], (to += length, from += length));
}

void prev_copy_down(int64_t *to, const int64_t *from, int64_t cells) {
    to += cells, from += cells;
    EACH_CELL(((volatile int64_t *)to)[-1 - i] = ((const volatile int64_t *)from)[-1 - i],
              (to -= length, from -= length));
}

#endif
