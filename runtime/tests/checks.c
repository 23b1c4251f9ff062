/* A program for the runtime to run. The environment variable CHECK names what it does. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../c/prev.h"

#define REQUIRE(condition) \
    do { \
        if (!(condition)) { \
            fprintf(stderr, "line %d: %s\n", __LINE__, #condition); \
            exit(1); \
        } \
    } while (0)

static uint64_t random_below(uint64_t bound) {
    static uint64_t state = 1;
    state = state * 6364136223846793005 + 1442695040888963407;
    return (state >> 33) % bound;
}

/* The fast paths as prev.h gives them. */
static int64_t *new_inline(int64_t bytes) {
    struct prev_run *run = (struct prev_run *)((char *)&prev_state + 48 + 2 * bytes);
    if (run->next == run->end)
        return prev_new(bytes);
    run->next += bytes;
    return memset(run->next - bytes, 0, bytes);
}

static void del_inline(void *block) {
    uint64_t offset = (uint64_t)block - prev_state.heap_start;
    if (offset >= prev_state.heap_size || --prev_state.dels_left < 0)
        prev_del(block);
    else
        prev_state.marks[offset >> 3] = 1;
}

/* Live blocks start as zero and never overlap, through phases that favour different sizes. */
static void churn(void) {
    enum { SLOTS = 20000 };
    static struct { int64_t *block, cells; } slots[SLOTS];
    static const int64_t largest[] = {3, 40, 2, 300, 8, 2100, 5};
    for (int phase = 0; phase < 7; phase++) {
        for (int step = 0; step < 4 * SLOTS; step++) {
            int64_t i = step < SLOTS ? (uint64_t)step : random_below(SLOTS >> phase % 3);
            for (int64_t cell = 0; cell < slots[i].cells; cell++)
                REQUIRE(slots[i].block[cell] == i + 1);
            (step & 1 ? prev_del : del_inline)(slots[i].block);
            int64_t cells = 1 + random_below(step % 64 ? largest[phase] / (phase == 5 ? 8 : 1) : 9000);
            int64_t *block = cells <= 32 && step & 2 ? new_inline(cells * 8) : prev_new(cells * 8);
            for (int64_t cell = 0; cell < cells; cell++) {
                REQUIRE(block[cell] == 0);
                block[cell] = i + 1;
            }
            slots[i].block = block;
            slots[i].cells = cells;
        }
    }
    REQUIRE(prev_new(0) != prev_new(0));
}

static void short_blocks(void) {
    for (int64_t size = 1; size < 3000000; size += size / 3 + 1) {
        for (int round = 0; round < 3; round++) {
            char *block = prev_new(size);
            for (int64_t i = 0; i < size; i++)
                REQUIRE(block[i] == 0);
            memset(block - 8, 0xff, size * 8 + 8);
            prev_del(block);
            prev_del(block);
        }
    }
    static int64_t global;
    prev_del(&global);
    int64_t *first = prev_new(18), *second = prev_new(18);
    REQUIRE(second >= first + 18 || first >= second + 18);
}

static int64_t resident_mib(void) {
    long size, resident;
    FILE *file = fopen("/proc/self/statm", "r");
    REQUIRE(fscanf(file, "%ld %ld", &size, &resident) == 2);
    fclose(file);
    return resident / 256;
}

static void returns_memory(void) {
    int64_t before = resident_mib();
    void **list = NULL;
    for (int i = 0; i < 2000000; i++) {
        void **node = prev_new(64);
        *node = list;
        list = node;
    }
    char *large = memset(prev_new(100 << 20), 1, 100 << 20);
    REQUIRE(resident_mib() > before + 200);
    for (void **next; list; list = next) {
        next = *list;
        prev_del(list);
    }
    prev_del(large);
    REQUIRE(resident_mib() < before + 60);
}

/* One block in a hundred stays, so no page ever becomes empty. */
static void reuses_holes(void) {
    for (int i = 0; i < 3000000; i++) {
        void *block = prev_new(32);
        if (i % 100)
            prev_del(block);
    }
    REQUIRE(prev_state.heap_size < 2 << 20);
}

static int count_mappings(void) {
    int count = 0;
    FILE *file = fopen("/proc/self/maps", "r");
    for (int c; (c = getc(file)) != EOF;)
        count += c == '\n';
    fclose(file);
    return count;
}

/* Deleted blocks between live ones give their memory back, and their addresses serve again, zeroed. */
static void many_holes(void) {
    enum { COUNT = 40000 };
    static char *blocks[COUNT];
    for (int i = 0; i < COUNT; i++)
        blocks[i] = prev_new(20000 + i % 3 * 30000);
    int64_t before = resident_mib();
    for (int round = 0; round < 3; round++) {
        for (int i = 0; i < COUNT; i += 2) {
            REQUIRE(blocks[i][8] == 0);
            blocks[i][8] = 1;
            prev_del(blocks[i]);
        }
        REQUIRE(count_mappings() < 1000 && resident_mib() < before + 50);
        for (int i = 0; i < COUNT; i += 2)
            blocks[i] = prev_new(20000 + i % 3 * 30000);
    }
}

static void many_huge_blocks(void) {
    for (int i = 0; i < 12000; i++)
        prev_new(1 << 20);
    REQUIRE(count_mappings() < 10000);
}

/* Either size takes most of 2.5 GB. */
static void changes_size(void) {
    enum { COUNT = 18000 };
    static char *blocks[COUNT];
    for (int i = 0; i < COUNT; i++)
        blocks[i] = prev_new(20000);
    for (int i = 0; i < COUNT; i++)
        prev_del(blocks[i]);
    REQUIRE(prev_new(1800 << 20));
}

static void cells(void) {
    enum { SIZE = 700 };
    int64_t got[SIZE], wanted[SIZE];
    for (int64_t count = -1; count < 300; count++) {
        for (int64_t to = 297; to < 380; to += to < 303 ? 1 : 37) {
            for (int i = 0; i < SIZE; i++)
                got[i] = wanted[i] = i;
            prev_copy(got + to, got + 300, count);
            prev_fill(got + 1, count, -to);
            for (int i = 0; i < count; i++)
                wanted[to + i] = wanted[300 + i];
            for (int i = 0; i < count; i++)
                wanted[1 + i] = -to;
            REQUIRE(memcmp(got, wanted, sizeof got) == 0);
            prev_copy_down(got + to, got + 300, count);
            for (int64_t i = count - 1; i >= 0; i--)
                wanted[to + i] = wanted[300 + i];
            REQUIRE(memcmp(got, wanted, sizeof got) == 0);
        }
    }
}

static void echo_numbers(void) {
    for (int64_t count = prev_get_int(); count > 0; count--)
        prev_print_int(prev_get_int());
    prev_put_char(prev_get_char());
    prev_flush();
    putchar(getchar());
    prev_print_bool(prev_get_char() == -1);
}

static void c_exits(void) {
    prev_put_string((int64_t[]){'a', 'b', 0});
    prev_flush();
    printf("c");
    prev_put_char('d');
    prev_flush();
    printf("e");
    exit(3);
}

static void c_prints(void) {
    putchar('y');
}

static void c_prints_and_exits(void) {
    c_prints();
    exit(0);
}

static void c_prints_at_exit(void) {
    atexit(c_prints);
}

static void c_flushes(void) {
    c_prints();
    fflush(stdout);
}

static void c_prints_endlessly(void) {
    for (;; prev_flush())
        c_prints();
}

static int64_t descend(int64_t depth) {
    volatile char frame[4000];
    frame[0] = 1;
    return depth == 0 ? 0 : descend(depth - 1) + frame[0];
}

static void deep(void) {
    REQUIRE(descend(260000) == 260000);
    REQUIRE(prev_new(1500 << 20));
}

static void overflow(void) {
    prev_put_char('x');
    descend(INT64_MAX);
}

static void fault(void) {
    prev_put_char('x');
    prev_put_string(NULL);
}

static void negative(void) {
    prev_new(-8);
}

static void impossible(void) {
    prev_new(INT64_MAX);
}

static void endless_output(void) {
    for (;;)
        prev_put_char('y');
}

int64_t prev_main(void) {
#define CHECK(name) if (strcmp(getenv("CHECK"), #name) == 0) return name(), 0;
    CHECK(churn) CHECK(short_blocks) CHECK(returns_memory) CHECK(reuses_holes) CHECK(cells) CHECK(echo_numbers)
    CHECK(c_exits) CHECK(deep) CHECK(overflow) CHECK(fault) CHECK(negative) CHECK(impossible) CHECK(endless_output)
    CHECK(many_holes) CHECK(many_huge_blocks) CHECK(changes_size) CHECK(c_prints) CHECK(c_prints_and_exits)
    CHECK(c_prints_at_exit) CHECK(c_flushes) CHECK(c_prints_endlessly)
    return 2;
}
