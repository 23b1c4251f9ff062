/* Fills and copies of whole cells, which the optimiser puts in place of loops. */
#include "internal.h"

#include <string.h>

#ifdef __x86_64__

/* Programs may make pointers of any alignment. */
typedef int64_t one_cell __attribute__((aligned(1), may_alias));
typedef int64_t two_cells __attribute__((vector_size(16), aligned(1), may_alias));

/* From here on, `rep stosq` repays the time that it takes to start. */
enum { LONG_FILL = 256 };

static void fill_four(int64_t *to, int64_t value) {
    *(two_cells *)to = *(two_cells *)(to + 2) = (two_cells){value, value};
}

/* Stores may overlap, which saves a loop over the last few cells. */
void prev_fill(int64_t *to, int64_t cells, int64_t value) {
    if (cells < 4) {
        if (cells > 0)
            *(one_cell *)to = *(one_cell *)(to + cells / 2) = *(one_cell *)(to + cells - 1) = value;
    } else if (cells <= 8) {
        fill_four(to, value);
        fill_four(to + cells - 4, value);
    } else if (cells < LONG_FILL) {
        int64_t *last = to + cells - 8;
        for (; to < last; to += 8) {
            fill_four(to, value);
            fill_four(to + 4, value);
        }
        fill_four(last, value);
        fill_four(last + 4, value);
    } else {
        __asm__ volatile("rep stosq" : "+D"(to), "+c"(cells) : "a"(value) : "memory");
    }
}

void prev_copy(int64_t *to, const int64_t *from, int64_t cells) {
    if (cells <= 0)
        return;
    /* Unlike memmove, a copy to just above its source reads what it has written. */
    bool feeds_itself = ((uintptr_t)to - (uintptr_t)from) / CELL < (uint64_t)cells;
    if (UNLIKELY(feeds_itself || cells > INT64_MAX / CELL)) {
        for (int64_t i = 0; i < cells; i++)
            *(one_cell *)(to + i) = *(const one_cell *)(from + i);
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

#endif
