/* The C functions that generated programs call. Each has a twin in helpers.p22, which must do the same. */
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum { SLOTS = 64, CELLS = 80 };

static int64_t *kept[SLOTS], *watched[SLOTS];

void cKeep(int64_t slot, int64_t *cell) { kept[slot] = cell; }
void cKeepNumber(int64_t slot, int64_t address) { kept[slot] = (int64_t *)address; }
void cKeepFrom(int64_t slot, int64_t **holder) { kept[slot] = *holder; }
int64_t *cKept(int64_t slot) { return kept[slot]; }
int64_t cKeptNumber(int64_t slot) { return (int64_t)kept[slot]; }
void cKeptInto(int64_t slot, int64_t **holder) { *holder = kept[slot]; }
int64_t cPeek(int64_t slot) { return *kept[slot]; }
void cPoke(int64_t slot, int64_t value) { *kept[slot] = value; }

/* Runs at exit, and in the harness after each program. */
void report_watched(void) {
    for (int slot = 0; slot < SLOTS; slot++) {
        if (watched[slot])
            dprintf(STDOUT_FILENO, "%" PRId64 " ", *watched[slot]);
        watched[slot] = NULL;
    }
}

void cWatch(int64_t slot, int64_t *cell) {
    static bool is_registered;
    if (!is_registered)
        atexit(report_watched);
    is_registered = true;
    watched[slot] = cell;
}

/* Cells between two pages that cannot be touched. They end at the second, or else start at the first. */
int64_t *cFenced(int64_t cells, bool at_end) {
    size_t page = sysconf(_SC_PAGESIZE), bytes = cells * sizeof(int64_t), room = (bytes / page + 1) * page;
    char *start = mmap(NULL, room + 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED || mprotect(start + page, room, PROT_READ | PROT_WRITE))
        abort();
    return (int64_t *)(start + page + (at_end ? room - bytes : 0));
}

/* Cells that cannot be written. */
const int64_t *cConstants(void) {
    static int64_t *constants;
    if (!constants) {
        constants = cFenced(CELLS, false);
        for (int index = 0; index < CELLS; index++)
            constants[index] = index * index % 23;
        mprotect(constants, CELLS * sizeof *constants, PROT_READ);
    }
    return constants;
}
