/* `new` and `del` for large blocks: each has a range of addresses of its own, and a table remembers it. */
#include "internal.h"

#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/sysinfo.h>

enum {
    MOST_LEAD = 4 * KIB,
    LEAST_SLACK = 64 * KIB,
    MOST_SLACK = 256 * MIB,
    /* Deleted blocks are kept for reuse up to these limits, since clearing one is cheaper than faulting it in. */
    SPARE_COUNT = 64,
    SPARE_BYTES = 64 * MIB,
};

struct large {
    char *block; /* NULL in an empty entry. */
    uint64_t bytes;
    struct range range;
};

/* The live blocks: a hash table with linear probing, at most half full. */
static struct large *table;
static uint64_t table_size, table_count;

/* Oldest first. */
static struct large spares[SPARE_COUNT];
static uint64_t spare_count, spare_bytes;

/* The entry of this block, or the empty one where it belongs. */
static struct large *table_entry(const char *block) {
    uint64_t i = (uintptr_t)block * 0x9e3779b97f4a7c15 >> 32;
    while (table[i &= table_size - 1].block && table[i].block != block)
        i++;
    return &table[i];
}

static bool grow_table(void) {
    struct large *old = table;
    uint64_t old_size = table_size, size = old ? 2 * old_size : 256;
    /* Far enough into its mapping that a stray write from the one below does not reach it. */
    char *memory = prev_map(NULL, LEAST_SLACK + size * sizeof *table, 0);
    if (!memory)
        return false;
    table = (struct large *)(memory + LEAST_SLACK);
    table_size = size;
    for (uint64_t i = 0; i < old_size; i++) {
        if (old[i].block)
            *table_entry(old[i].block) = old[i];
    }
    if (old)
        munmap((char *)old - LEAST_SLACK, LEAST_SLACK + old_size * sizeof *table);
    return true;
}

static void remove_entry(struct large *entry) {
    entry->block = NULL;
    table_count--;
    /* The entries that follow may have been pushed past this one. */
    for (uint64_t i = entry - table + 1; table[i &= table_size - 1].block; i++) {
        struct large moved = table[i];
        table[i].block = NULL;
        *table_entry(moved.block) = moved;
    }
}

static struct large take_spare(uint64_t i) {
    struct large spare = spares[i];
    memmove(&spares[i], &spares[i + 1], (--spare_count - i) * sizeof spare);
    spare_bytes -= spare.bytes;
    return spare;
}

static void drop_oldest_spare(void) {
    prev_give_up_range(take_spare(0).range);
}

/* For when the kernel refuses these bytes: lets go of something that no block uses. False if there is nothing. */
bool prev_make_room(uint64_t bytes) {
    if (spare_count == 0)
        return prev_unmap_idle_ranges(bytes);
    drop_oldest_spare();
    return true;
}

static bool reuse_spare(uint64_t bytes, struct large *large) {
    for (uint64_t i = spare_count; i-- > 0;) {
        if (spares[i].bytes >= bytes && spares[i].bytes / 2 <= bytes) {
            *large = take_spare(i);
            memset(large->block, 0, bytes);
            return true;
        }
    }
    return false;
}

/* Enough for a program that takes the size to be in cells, as long as untouched addresses cost nothing. */
static uint64_t slack_after(uint64_t bytes) {
    static int limited = -1;
    if (limited < 0)
        limited = prev_is_limited(RLIMIT_DATA) || prev_is_limited(RLIMIT_AS);
    uint64_t wanted = bytes * (CELL - 1), most = limited ? LEAST_SLACK : MOST_SLACK;
    return wanted < most ? wanted : most;
}

/* The kernel would grant more than it has, and end the program once that is touched. */
bool prev_exceeds_machine(uint64_t bytes) {
    struct sysinfo machine;
    return bytes > GIB && sysinfo(&machine) == 0 && bytes / machine.mem_unit > machine.totalram + machine.totalswap;
}

static bool map_block(uint64_t bytes, struct large *large) {
    /* Blocks start at different cache lines, so that arrays walked side by side do not evict each other. */
    static uint64_t turn;
    uint64_t lead = 128 + turn++ * 17 % 61 * 64;
    /* A block past 1 GiB is likely to be used sparsely. */
    bool huge = bytes >= HUGE_PAGE / 2 && bytes <= GIB;
    /* Rounded up, so that it can be reused for a slightly larger block. */
    bytes = round_up(bytes, 16 * KIB);
    struct range range;
    if (!prev_take_range(MOST_LEAD + bytes + slack_after(bytes) + (huge ? HUGE_PAGE : 0), &range))
        return false;
    char *start = range.start;
    if (huge && prev_allow_huge_pages(&range)) {
        start = (char *)round_up((uintptr_t)start, HUGE_PAGE);
        /* The last huge page is taken if the block fills half of it. */
        uint64_t wanted = lead + bytes + HUGE_PAGE / 2, left = range.start + range.length - start;
        prev_prefer_huge_pages(start, wanted < left ? wanted : left);
    }
    *large = (struct large){start + lead, bytes, range};
    return true;
}

void *prev_new_large(int64_t bytes) {
    struct large large;
    if (prev_exceeds_machine(bytes))
        prev_out_of_memory(bytes);
    while ((2 * table_count >= table_size && !grow_table()) ||
           !(reuse_spare(round_up(bytes, CELL), &large) || map_block(bytes, &large))) {
        if (!prev_make_room(bytes))
            prev_out_of_memory(bytes);
    }
    *table_entry(large.block) = large;
    table_count++;
    return large.block;
}

void prev_del_large(void *block) {
    struct large *entry = table ? table_entry(block) : NULL;
    if (!entry || !entry->block)
        return;
    struct large large = *entry;
    remove_entry(entry);
    if (large.bytes > SPARE_BYTES) {
        prev_give_up_range(large.range);
        return;
    }
    while (spare_count == SPARE_COUNT || spare_bytes + large.bytes > SPARE_BYTES)
        drop_oldest_spare();
    spares[spare_count++] = large;
    spare_bytes += large.bytes;
}
