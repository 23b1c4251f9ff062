/* The pages of the small-block heap: one range of addresses that grows upwards, and the free pages in it.
 *
 * The range is not reserved, which would take QEMU a long time and count against `ulimit -v`. It lies where
 * nothing else is put, above two tables that grow with it: the pages' descriptions and the marks.
 */
#include "internal.h"

#include <string.h>
#include <sys/mman.h>

#define GIBS(n) ((uint64_t)(n) * GIB)

enum {
    /* Stays mapped after the last page, for a largest small block that is used as if its size were in cells. */
    HEAP_SLACK = LARGEST_SMALL * CELL,
    /* A multiple of every size that the kernel's pages may have. */
    MAP_UNIT = 64 * KIB,
};

/* A range of addresses of which only the beginning is mapped. */
struct tract {
    uintptr_t start;
    uint64_t mapped;
};

static struct tract page_tract, mark_tract, block_tract;
struct page *prev_pages;

/* Free pages that still have their memory, and those whose memory went back to the kernel. */
static struct page *warm_pages, *cold_pages;
static uint64_t warm_count, warm_limit = 16 * MIB / HEAP_PAGE;

static bool extend(struct tract *tract, uint64_t bytes) {
    bytes = round_up(bytes, MAP_UNIT);
    if (bytes > tract->mapped) {
        if (!prev_map((char *)tract->start + tract->mapped, bytes - tract->mapped, 0))
            return false;
        tract->mapped = bytes;
    }
    return true;
}

/* The first place suits Linux with 39 address bits, QEMU and valgrind; the second suits AddressSanitizer. */
static bool place_heap(void) {
    static const uint64_t places[] = {GIBS(16), GIBS(32 << 10)};
    for (size_t i = 0; i < sizeof places / sizeof *places; i++) {
        page_tract.start = places[i];
        if (extend(&page_tract, 1)) {
            /* The marks have room for over 100 GiB of blocks. */
            mark_tract.start = places[i] + GIBS(1);
            prev_pages = (struct page *)page_tract.start;
            prev_state.marks = (uint8_t *)mark_tract.start;
            prev_state.heap_start = places[i] + GIBS(16);
            /* A write just before the first block should not fault either. */
            block_tract.start = prev_state.heap_start - MAP_UNIT;
            return true;
        }
    }
    return false;
}

/* How many bytes of pages are mapped; prev_state.heap_size counts those that have ever been used. */
static uint64_t heap_room;

static bool grow_heap(uint64_t bytes) {
    uint64_t room = heap_room + bytes;
    if (!extend(&page_tract, room / HEAP_PAGE * sizeof(struct page)) || !extend(&mark_tract, room / CELL) ||
        !extend(&block_tract, MAP_UNIT + room + HEAP_SLACK))
        return false;
    /* Not at first, when a short program would pay for clearing a huge page. */
    if (heap_room > 0)
        prev_prefer_huge_pages((char *)prev_state.heap_start + heap_room, bytes);
    heap_room = room;
    return true;
}

/* Whether a page can be had without growing the heap. */
bool prev_page_at_hand(void) {
    return warm_count > 0 || cold_pages || prev_state.heap_size < heap_room;
}

/* A page without marks, or NULL if memory has run out. */
struct page *prev_take_page(void) {
    struct page *page;
    if ((page = warm_pages)) {
        warm_count--;
    } else if ((page = cold_pages)) {
        /* Giving it back was a waste, so keep more from now on. */
        warm_limit++;
    } else {
        if (!prev_pages && !place_heap())
            return NULL;
        uint64_t step = round_up(heap_room / 8 + 1, HUGE_PAGE);
        if (prev_state.heap_size == heap_room && !grow_heap(step) && !grow_heap(HUGE_PAGE))
            return NULL;
        prev_state.heap_size += HEAP_PAGE;
        return prev_pages + prev_state.heap_size / HEAP_PAGE - 1;
    }
    remove_page(page);
    memset(page_marks(page), 0, HEAP_PAGE / CELL);
    return page;
}

/* Takes back a page that is on no list. */
void prev_release_page(struct page *page) {
    page->class = 0;
    if (warm_count < warm_limit) {
        warm_count++;
        insert_page(&warm_pages, page);
    } else {
        madvise(page_memory(page), HEAP_PAGE, MADV_DONTNEED);
        insert_page(&cold_pages, page);
    }
}
