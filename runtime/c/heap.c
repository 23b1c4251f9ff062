/* `new` and `del` for small blocks.
 *
 * A page holds blocks of one size class, with nothing between them. `del` only sets the block's mark, in a
 * table far from all blocks. `new` bumps a pointer through a run of free blocks; when the run is used up, it
 * goes on along the class's pages to the next run of marked blocks.
 *
 * So no write through a program's pointer can reach the allocator's state, a deleted block keeps its contents
 * for a while, and blocks that are made one after another lie one after another.
 */
#include "internal.h"

#include <inttypes.h>
#include <string.h>

enum {
    PAGE_CELLS = HEAP_PAGE / CELL,
    EXACT_CLASSES = PREV_INLINE_BYTES / CELL,
    /* A lap over a class's pages starts only when the last has given 1/LAP_SHARE of their blocks, if need be
     * from new pages. That bounds both the marks read for each `new` and the memory wasted. */
    LAP_SHARE = 3,
    /* The search for empty pages looks at every page, so it waits for this many `del`s for each. */
    DELS_FOR_A_PAGE = 64,
    LEAST_DELS = 4096,
};

static struct size_class {
    struct page *pages;
    uint64_t page_count;
    struct page *page;     /* Where the current run lies. */
    uint32_t cells;        /* Of a block. */
    uint32_t lap_cell;     /* Where the lap goes on in `page`. */
    struct page *lap_page; /* Where it goes on after that. */
    uint64_t lap_yield;    /* Cells handed out since the lap began. */
    uint64_t lap_dels;     /* The count of `del`s when it began. */
} classes[PREV_CLASSES];

/* What the count of `del`s will be when prev_state.dels_left reaches 0, and what it was at the last search. */
static uint64_t dels_due, dels_searched;

static uint64_t dels_so_far(void) {
    return dels_due - prev_state.dels_left;
}

/* Above the exact classes there are four to each doubling. */
static uint32_t class_of(uint64_t cells) {
    if (cells <= EXACT_CLASSES)
        return cells;
    uint32_t class = EXACT_CLASSES - 3;
    for (cells = (cells - 1) / 8; cells >= 8; cells /= 2)
        class += 4;
    return class + cells;
}

static uint32_t cells_of(uint32_t class) {
    if (class <= EXACT_CLASSES)
        return class;
    uint32_t step = class - EXACT_CLASSES - 1;
    return (5 + step % 4) * 8 << step / 4;
}

/* The first block from `cell` on whose mark is not `mark`; past `last` if there is none. */
static inline uint64_t skip_blocks(const uint8_t *marks, uint64_t cell, uint64_t last, uint64_t step, uint8_t mark) {
    while (cell <= last && marks[cell] == mark)
        cell += step;
    return cell;
}

/* Takes from all classes the pages in which every block is deleted. */
OUT_OF_LINE static void release_empty_pages(void) {
    uint64_t pages = prev_state.heap_size / HEAP_PAGE;
    /* Downwards, so that the pages are used again upwards. */
    for (struct page *page = prev_pages + pages; page-- > prev_pages;) {
        struct size_class *class = &classes[page->class];
        if (page->class == 0 || page == class->page)
            continue;
        uint64_t last = PAGE_CELLS - class->cells;
        page->deleted = skip_blocks(page_marks(page), page->deleted, last, class->cells, 1);
        if (page->deleted <= last)
            continue;
        if (page == class->lap_page)
            class->lap_page = page->next;
        remove_page(page);
        class->page_count--;
        prev_release_page(page);
    }
    dels_searched = dels_so_far();
    prev_state.dels_left = LEAST_DELS + DELS_FOR_A_PAGE * pages;
    dels_due = dels_searched + prev_state.dels_left;
}

static void start_run(uint32_t index, uint64_t from, uint64_t to) {
    struct size_class *class = &classes[index];
    char *memory = page_memory(class->page);
    prev_state.runs[index] = (struct prev_run){memory + from * CELL, memory + to * CELL};
    class->page->deleted = 0;
    class->lap_cell = to;
    class->lap_yield += to - from;
}

/* Goes on with the lap to the next run of deleted blocks. False at the lap's end. */
static bool reuse_run(uint32_t index) {
    struct size_class *class = &classes[index];
    uint64_t step = class->cells, last = PAGE_CELLS - step;
    while (class->page) {
        uint8_t *marks = page_marks(class->page);
        uint64_t from = skip_blocks(marks, class->lap_cell, last, step, 0), to = from;
        for (; to <= last && marks[to]; to += step)
            marks[to] = 0;
        if (from < to) {
            start_run(index, from, to);
            return true;
        }
        class->lap_cell = 0;
        if ((class->page = class->lap_page))
            class->lap_page = class->page->next;
    }
    return false;
}

/* Starts a lap, unless it is too early for one. */
static bool start_lap(struct size_class *class) {
    bool worth_it = class->lap_yield * LAP_SHARE >= class->page_count * PAGE_CELLS && class->lap_dels != dels_so_far();
    if (!worth_it || class->page_count == 0)
        return false;
    class->page = class->pages;
    class->lap_page = class->page->next;
    class->lap_yield = 0;
    class->lap_dels = dels_so_far();
    return true;
}

/* Makes a run of a whole page. */
OUT_OF_LINE static void add_page(uint32_t index) {
    struct size_class *class = &classes[index];
    if (!prev_page_at_hand() && dels_searched != dels_so_far())
        release_empty_pages();
    class->cells = cells_of(index);
    while (!(class->page = prev_take_page())) {
        if (!prev_make_room(HUGE_PAGE))
            prev_out_of_memory(class->cells * CELL);
    }
    class->page->class = index;
    insert_page(&class->pages, class->page);
    class->page_count++;
    start_run(index, 0, PAGE_CELLS / class->cells * class->cells);
}

/* Even a block that was never used is cleared, since a write past its neighbour may have reached it. */
static inline void *take_block(struct prev_run *run, uint64_t cells) {
    int64_t *block = (int64_t *)run->next;
    run->next += cells * CELL;
    if (cells > 4)
        return memset(block, 0, cells * CELL);
    block[0] = block[(cells - 1) / 2] = block[cells / 2] = block[cells - 1] = 0;
    return block;
}

OUT_OF_LINE static void *new_slowly(int64_t bytes) {
    if (bytes < 0)
        prev_fail("new was asked for a negative size, %" PRId64 " bytes", bytes);
    /* A size that is no whole number of cells was most likely meant as a count of cells. */
    uint64_t cells = bytes == 0 ? 1 : bytes % CELL ? bytes : bytes / CELL;
    if (cells > LARGEST_SMALL / CELL)
        return prev_new_large(bytes);
    uint32_t index = class_of(cells);
    struct prev_run *run = &prev_state.runs[index];
    if (run->next == run->end && !reuse_run(index) && !(start_lap(&classes[index]) && reuse_run(index)))
        add_page(index);
    return take_block(run, classes[index].cells);
}

void *prev_new(int64_t bytes) {
    uint64_t cells = (uint64_t)bytes / CELL;
    if (UNLIKELY(bytes % CELL || cells > EXACT_CLASSES))
        return new_slowly(bytes);
    /* The run of class 0 is always empty. */
    struct prev_run *run = &prev_state.runs[cells];
    if (UNLIKELY(run->next == run->end))
        return new_slowly(bytes);
    return take_block(run, cells);
}

void prev_del(void *block) {
    uint64_t offset = (uintptr_t)block - prev_state.heap_start;
    if (UNLIKELY(offset >= prev_state.heap_size)) {
        if (block)
            prev_del_large(block);
        return;
    }
    prev_state.marks[offset / CELL] = 1;
    if (UNLIKELY(--prev_state.dels_left < 0))
        release_empty_pages();
}
