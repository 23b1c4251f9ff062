/* The addresses of large blocks.
 *
 * Linux gives a process 65530 mappings. Ranges that lie side by side count as one, so what uses them up is a hole
 * between two ranges, or a range with huge pages among others without. Both are therefore made only while the ranges
 * are few. Once they are many, a range that is given up loses its memory but stays mapped, and waits to be taken again.
 */
#include "internal.h"

#include <string.h>
#include <sys/mman.h>

enum {
    FEW_RANGES = 16384,
    FEW_HUGE_RANGES = 4096,
    /* There are eight classes of lengths to each doubling. */
    LENGTH_CLASSES = 64 * 8,
    /* Nodes lie this far into their mapping, so that a stray write from the one below does not reach them. */
    NODE_SLACK = 64 * KIB,
    NODE_BYTES = 256 * KIB,
};

static uint64_t range_count, huge_count;

/* For each class, the ranges that wait and have at least its length. */
static struct idle {
    struct range range;
    struct idle *next;
} *idle_ranges[LENGTH_CLASSES], *unused_nodes;

/* The logarithm of the distance between the classes around a length. */
static int class_shift(uint64_t length) {
    return 60 - __builtin_clzll(length);
}

static int length_class(uint64_t length) {
    return 8 * class_shift(length) + (length >> class_shift(length)) % 8;
}

static void push_node(struct idle **list, struct idle *node) {
    node->next = *list;
    *list = node;
}

static struct idle *move_node(struct idle **from, struct idle **to) {
    struct idle *node = *from;
    *from = node->next;
    push_node(to, node);
    return node;
}

static bool add_nodes(void) {
    char *memory = prev_map(NULL, NODE_SLACK + NODE_BYTES, 0);
    for (size_t i = 0; memory && i < NODE_BYTES / sizeof(struct idle); i++)
        push_node(&unused_nodes, (struct idle *)(memory + NODE_SLACK) + i);
    return memory != NULL;
}

static bool map_range(uint64_t length, struct range *range) {
    *range = (struct range){prev_map(NULL, length, 0), length, false};
    range_count += range->start != NULL;
    return range->start != NULL;
}

static bool unmap_range(struct range range) {
    if (munmap(range.start, range.length) != 0)
        return false;
    range_count--;
    huge_count -= range.huge;
    return true;
}

/* Zeroed memory of at least this length. */
bool prev_take_range(uint64_t length, struct range *range) {
    uint64_t unit = (uint64_t)1 << class_shift(length);
    /* Some kernels start each longer mapping at a huge page, which leaves holes unless it also ends at one. */
    uint64_t rounded = round_up(length, length > HUGE_PAGE && unit < HUGE_PAGE ? HUGE_PAGE : unit);
    struct idle **waiting = &idle_ranges[length_class(rounded)];
    if (!*waiting)
        return (range_count >= FEW_RANGES && map_range(rounded, range)) || map_range(length, range);
    *range = move_node(waiting, &unused_nodes)->range;
    /* A pointer that outlived its block may have written here. */
    if (madvise(range->start, range->length, MADV_DONTNEED) != 0)
        memset(range->start, 0, range->length);
    return true;
}

/* Gives a range's memory back to the kernel. */
void prev_give_up_range(struct range range) {
    if (range_count <= FEW_RANGES && unmap_range(range))
        return;
    if (!unused_nodes && !add_nodes()) {
        unmap_range(range);
        return;
    }
    madvise(range.start, range.length, MADV_DONTNEED);
    move_node(&unused_nodes, &idle_ranges[length_class(range.length)])->range = range;
}

/* For when addresses have run out: unmaps about this many bytes of ranges that wait, the longest first. False if it
 * finds none. */
bool prev_unmap_idle_ranges(uint64_t bytes) {
    uint64_t unmapped = 0;
    for (struct idle **waiting = idle_ranges + LENGTH_CLASSES; waiting-- > idle_ranges;) {
        while (unmapped < bytes && *waiting && unmap_range((*waiting)->range))
            unmapped += move_node(waiting, &unused_nodes)->range.length;
    }
    return unmapped > 0;
}

/* Whether the range may ask for huge pages. */
bool prev_allow_huge_pages(struct range *range) {
    if (!range->huge && huge_count < FEW_HUGE_RANGES) {
        range->huge = true;
        huge_count++;
    }
    return range->huge;
}
