/* The heap of a program that was compiled with --checks. It also holds the variables and strings that have pointers
 * to them.
 *
 * A block lies in a slot whose size is a power of two, after a header with its bounds. All slots of a region have one
 * size, so a mask turns any pointer into a block into the address of its header. Slots and regions are aligned relative
 * to the table of masks, so the mask 0 of every other address leads to the header at the table's start.
 *
 * A pointer also carries its block's tag in its top bits. One that has strayed into another slot, or has outlived its
 * block, is far outside the bounds that it finds there. The slot of a deleted block waits in a queue, so that a report
 * can still say where the block was made and deleted.
 */
#include "bounds.h"

#include <string.h>
#include <sys/mman.h>

enum {
    REGION = 1 << REGION_SHIFT,
    LEAST_CLASS = 6,
    LEAST_SLOT = 1 << LEAST_CLASS,
    /* Deleted slots of one size wait until they fill this many bytes, and are at least LEAST_WAITING. */
    WAITING_BYTES = 16 * MIB,
    LEAST_WAITING = 4,
    /* The memory of a larger slot goes back to the kernel when its block is deleted. */
    LARGEST_KEPT = 16 * MIB,
    /* A multiple of every size that the kernel's pages may have. */
    ANY_PAGE = 64 * KIB,
    /* Has no factor in common with TAG_COUNT, and keeps the tags of neighbours far apart. */
    TAG_STRIDE = 12347,
};

/* Distances from the table. The first region leaves room for C's heap. */
#define FIRST_REGION ((uint64_t)48 * GIB)
/* Asking for huge pages splits a mapping in three, and the kernel's count of mappings is limited. */
#define END_OF_HUGE_PAGES (FIRST_REGION + (uint64_t)8192 * REGION)
#define END_OF_REGIONS ((uint64_t)1 << 44)

struct checked_program prev_checked;

/* The slots of each size, by its logarithm. */
static struct slots {
    char *unused, *end;
    struct header *oldest, *newest; /* The queue of deleted slots. */
    uint64_t waiting;
} slots_of_size[TAG_SHIFT];

static uint64_t next_region = FIRST_REGION, last_tag, bytes_of_locals;

void prev_check_start(struct prev_bounds *bounds, const struct prev_site *sites, const struct prev_function *functions,
                      const char *text, int64_t calls_c) {
    /* C code would take a tag for part of the address. It may also hand out memory of its own. */
    prev_checked = (struct checked_program){bounds, sites, functions, text, !calls_c};
    if (calls_c)
        bounds->elsewhere = (struct header){.start = 4 * KIB, .limit = (uint64_t)1 << TAG_SHIFT};
}

/* Maps a region of slots, or the regions of one large slot. */
OUT_OF_LINE static bool add_slots(struct slots *slots, uint64_t size) {
    uint64_t length = size > REGION ? size : REGION;
    for (int tries = 0; tries < 8; tries++) {
        uint64_t distance = round_up(next_region, length << tries);
        if (distance + length > END_OF_REGIONS)
            break;
        uintptr_t start = (uintptr_t)prev_checked.bounds + distance;
        /* The table need not start a page, so the mapping reaches into the regions on both sides. */
        if (!prev_map((void *)(start / ANY_PAGE * ANY_PAGE), length + 2 * ANY_PAGE, 0))
            continue;
        next_region = distance + length + REGION;
        for (uint64_t offset = 0; offset < length; offset += REGION)
            prev_checked.bounds->masks[(distance + offset) / REGION] = without_tag(-size);
        /* Not from the first slot on, when a short program would pay for clearing a huge page. */
        if (size <= LARGEST_KEPT && next_region < END_OF_HUGE_PAGES)
            prev_prefer_huge_pages((char *)start + MIB, length - MIB);
        slots->unused = (char *)start;
        slots->end = slots->unused + length;
        return true;
    }
    return false;
}

/* A slot's last cell is never part of its block, so that a pointer just past the block stays in the slot. */
static int size_class(uint64_t bytes) {
    uint64_t needed = sizeof(struct header) + round_up(bytes, CELL) + CELL;
    return 64 - __builtin_clzll((needed - 1) | (LEAST_SLOT - 1));
}

static struct header **link_of(struct header *header, uint64_t size) {
    return (struct header **)((char *)header + size - CELL);
}

/* Large blocks start at different cache lines, so that arrays walked side by side do not evict each other. */
static char *block_in(struct header *header, uint64_t size, uint64_t bytes) {
    static uint64_t turn;
    return (char *)(header + 1) + (size - bytes >= 8 * KIB ? turn++ * 17 % 61 * 64 : 0);
}

static inline bool can_reuse(int class) {
    return slots_of_size[class].waiting > LEAST_WAITING && slots_of_size[class].waiting << class > WAITING_BYTES;
}

static inline uint64_t begin_block(struct header *header, char *block, uint64_t tag, uint64_t size, uint32_t site) {
    uint64_t start = (uintptr_t)block | (prev_checked.tagged ? tag << TAG_SHIFT : 0), bytes = without_tag(size);
    *header = (struct header){start, bytes < CELL ? 0 : bytes - CELL + 1, size, site, 0};
    return start;
}

/* Takes the slot that has waited longest. Its next tag differs from the last TAG_COUNT - 1 that it had. */
static inline uint64_t reuse_slot(int class, uint64_t bytes, uint32_t site) {
    struct slots *slots = &slots_of_size[class];
    struct header *header = slots->oldest;
    uint64_t size = (uint64_t)1 << class, tag = tag_of(header->start), reuses = tag_of(header->size);
    slots->oldest = *link_of(header, size);
    slots->waiting--;
    char *block = size == LEAST_SLOT ? (char *)(header + 1) : block_in(header, size, bytes);
    if (size <= LARGEST_KEPT)
        memset(block, 0, size == LEAST_SLOT ? LEAST_SLOT - sizeof *header : bytes);
    reuses += reuses < TAG_COUNT;
    return begin_block(header, block, tag < TAG_COUNT ? tag + 1 : 1, bytes | reuses << TAG_SHIFT, site);
}

OUT_OF_LINE static uint64_t new_of_any_size(int64_t site, int64_t bytes, uint64_t entering, uint64_t recursive) {
    if ((uint64_t)bytes > END_OF_REGIONS || prev_exceeds_machine(bytes))
        prev_fail_new(site, bytes, entering, recursive);
    if (bytes_of_locals > GIB + HUGE_PAGE)
        prev_fail("stack overflow");
    int class = size_class(bytes);
    if (can_reuse(class))
        return reuse_slot(class, bytes, site);
    struct slots *slots = &slots_of_size[class];
    uint64_t size = (uint64_t)1 << class;
    if (slots->unused == slots->end && !add_slots(slots, size))
        prev_fail_new(site, bytes, entering, recursive);
    struct header *header = (struct header *)slots->unused;
    slots->unused += size;
    char *block = block_in(header, size, bytes);
    /* A block past 1 GiB is likely to be used sparsely. */
    if (size > LARGEST_KEPT && bytes <= GIB && next_region < END_OF_HUGE_PAGES)
        prev_prefer_huge_pages(block, bytes);
    last_tag = (last_tag + TAG_STRIDE) % TAG_COUNT;
    return begin_block(header, block, last_tag + 1, bytes, site);
}

uint64_t prev_check_new(struct prev_bounds *bounds, int64_t site, int64_t bytes, uint64_t entering,
                        uint64_t recursive) {
    (void)bounds;
    if (prev_checked.sites[site].kind == SITE_LOCAL)
        bytes_of_locals += bytes;
    if ((uint64_t)bytes <= LEAST_SLOT - sizeof(struct header) - CELL && can_reuse(LEAST_CLASS))
        return reuse_slot(LEAST_CLASS, bytes, site);
    return new_of_any_size(site, bytes, entering, recursive);
}

/* Leaves zeros in a block of many pages. */
OUT_OF_LINE static void give_back(char *block, uint64_t bytes) {
    char *end = block + bytes, *first = (char *)round_up((uintptr_t)block, ANY_PAGE);
    char *last = end - (uintptr_t)end % ANY_PAGE;
    memset(block, 0, first - block);
    if (madvise(first, last - first, MADV_DONTNEED) != 0)
        memset(first, 0, last - first);
    memset(last, 0, end - last);
}

void prev_check_del(struct prev_bounds *bounds, uint64_t pointer, int64_t site, uint64_t entering, uint64_t recursive) {
    if (!pointer)
        return;
    struct header *header = header_of(bounds, pointer);
    if (prev_checked.sites[site].kind == SITE_RETURN)
        bytes_of_locals -= bytes_of(header);
    else if (UNLIKELY(header->start != pointer || header->ended || !is_from_new(header)))
        prev_fail_del(site, pointer, entering, recursive);
    header->limit = 0;
    header->ended = site;
    int class = size_class(bytes_of(header));
    struct slots *slots = &slots_of_size[class];
    uint64_t size = (uint64_t)1 << class;
    *(slots->waiting++ ? link_of(slots->newest, size) : &slots->oldest) = header;
    slots->newest = header;
    if (size > LARGEST_KEPT)
        give_back((char *)without_tag(pointer), bytes_of(header));
}

void prev_check_string(struct prev_bounds *bounds, uint64_t pointer, int64_t site, uint64_t entering,
                       uint64_t recursive) {
    const struct header *header = header_of(bounds, pointer);
    const char *next = (const char *)without_tag(pointer);
    for (uint64_t offset = pointer - header->start;; offset += CELL, next += CELL) {
        if (offset >= header->limit)
            prev_fail_access(site, pointer, offset, entering, recursive);
        int64_t cell;
        memcpy(&cell, next, CELL);
        if (cell == 0)
            return;
    }
}

/* The block that a stray pointer most likely came from, or NULL. It looks at every slot, and is only for reports. */
const struct header *prev_nearest_with_tag(uint64_t pointer) {
    const struct header *nearest = NULL;
    uint64_t least = UINT64_MAX;
    for (uint64_t region = FIRST_REGION; region < next_region; region += REGION) {
        uint64_t size = without_tag(-prev_checked.bounds->masks[region / REGION]);
        for (uint64_t slot = region; size && slot % size == 0 && slot < region + REGION; slot += size) {
            const struct header *header = (const struct header *)((uintptr_t)prev_checked.bounds + slot);
            if (!header->start)
                break;
            uint64_t distance = pointer > header->start ? pointer - header->start : header->start - pointer;
            if (tag_of(header->start) == tag_of(pointer) && distance < least) {
                nearest = header;
                least = distance;
            }
        }
    }
    return nearest;
}
