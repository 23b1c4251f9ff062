/* Memory from the kernel. */
#include "internal.h"

#include <sys/mman.h>
#include <sys/resource.h>

bool prev_is_limited(int resource) {
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

/* Zeroed memory that costs nothing until it is touched: exactly at `place` if one is given. NULL on failure. */
void *prev_map(void *place, uint64_t bytes, int flags) {
    flags |= MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE;
    /* A hint, since QEMU and valgrind do not all know MAP_FIXED_NOREPLACE. */
    void *memory = mmap(place, bytes, PROT_READ | PROT_WRITE, flags, -1, 0);
    if (memory == MAP_FAILED)
        return NULL;
    if (place && memory != place) {
        munmap(memory, bytes);
        return NULL;
    }
    return memory;
}

/* Asks for the whole huge pages within a range: each saves 511 page faults, and most misses of the TLB. */
void prev_prefer_huge_pages(void *start, uint64_t bytes) {
    uintptr_t from = round_up((uintptr_t)start, HUGE_PAGE);
    uintptr_t to = ((uintptr_t)start + bytes) / HUGE_PAGE * HUGE_PAGE;
    if (from < to)
        madvise((void *)from, to - from, MADV_HUGEPAGE);
}
