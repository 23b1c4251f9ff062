/* What bounds.c and report.c share: the headers of checked blocks, and the compiler's tables of the source. */
#ifndef PREV_BOUNDS_H
#define PREV_BOUNDS_H

#include "internal.h"

enum { TAG_SHIFT = 48, TAG_COUNT = (1 << 15) - 1, REGION_SHIFT = 26 };

/* Lies at the start of a slot, before its block. Compiled code reads the first two fields. */
struct header {
    uint64_t start; /* The block's address, with its tag. 0 if the slot was never used. */
    uint64_t limit; /* A cell can be accessed at each offset below this. 0 once the block is gone. */
    uint64_t size;  /* In bytes. Where a pointer has its tag, it counts how often the slot was used before. */
    uint32_t made, ended; /* Sites. `ended` is 0 while the block lives. */
};

struct prev_bounds {
    struct header elsewhere; /* Stands for all memory outside the slots. */
    uint64_t masks[];        /* For each region: clears the tag and the offset within a slot. 0 if it has no slots. */
};

enum site_kind {
    SITE_START,
    SITE_CALL,
    SITE_READ,
    SITE_WRITE,
    SITE_INDEX,
    SITE_DIVISION,
    SITE_NEW,          /* Its size may have been meant as a count of elements. */
    SITE_NEW_IN_BYTES, /* Its size was evidently worked out in bytes. */
    SITE_DEL,
    SITE_GLOBAL,
    SITE_STRING,
    SITE_LOCAL,
    SITE_RETURN,
};

/* A place in the source. `file` and `subject` are offsets into the text. */
struct prev_site {
    uint32_t kind, function, file, line, column, subject;
};

/* A run of sites, one of which a few bits of a chain of calls pick. */
struct choice {
    uint32_t first, count, bits;
};

/* Functions that call each other in a circle form a group; any other function is a group by itself. */
struct prev_function {
    uint32_t name;
    struct choice recursive; /* The calls of this function from its own group. */
    struct choice entering;  /* The calls of its group from outside. */
    uint32_t padding;
};

extern struct checked_program {
    struct prev_bounds *bounds;
    const struct prev_site *sites;
    const struct prev_function *functions;
    const char *text;
    bool tagged;
} prev_checked;

static inline uint64_t tag_of(uint64_t pointer) {
    return pointer >> TAG_SHIFT;
}

static inline uint64_t without_tag(uint64_t pointer) {
    return pointer << (64 - TAG_SHIFT) >> (64 - TAG_SHIFT);
}

static inline uint64_t bytes_of(const struct header *header) {
    return without_tag(header->size);
}

static inline struct header *header_of(struct prev_bounds *bounds, uint64_t pointer) {
    uint64_t distance = pointer - (uintptr_t)bounds;
    return (struct header *)((uintptr_t)bounds + (distance & bounds->masks[without_tag(distance) >> REGION_SHIFT]));
}

static inline bool is_from_new(const struct header *header) {
    enum site_kind kind = prev_checked.sites[header->made].kind;
    return kind == SITE_NEW || kind == SITE_NEW_IN_BYTES;
}

/* bounds.c */
const struct header *prev_nearest_with_tag(uint64_t pointer);

/* report.c */
_Noreturn void prev_fail_new(int64_t site, int64_t bytes, uint64_t entering, uint64_t recursive);
_Noreturn void prev_fail_del(int64_t site, uint64_t pointer, uint64_t entering, uint64_t recursive);

#endif
