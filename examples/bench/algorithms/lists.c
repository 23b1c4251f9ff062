// Builds, reverses, filters and frees linked lists; stresses list walks, pointers to pointers, new and del.

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static int64_t seed;

static int64_t next_random(int64_t bound) {
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

static int64_t mix(int64_t sum, int64_t value) {
    return (sum * 31 + value) % 1000000007;
}

static int64_t read_int(void) {
    int64_t value;
    return scanf("%" SCNd64, &value) == 1 ? value : 0;
}

static void print_line(int64_t value) {
    printf("%" PRId64 "\n", value);
}

typedef struct Cell {
    int64_t value;
    struct Cell *next;
} Cell;

static Cell *cons(int64_t value, Cell *next) {
    Cell *l = malloc(sizeof *l);
    l->value = value;
    l->next = next;
    return l;
}

static Cell *reverse(Cell *l) {
    Cell *done = NULL;
    while (l) {
        Cell *rest = l->next;
        l->next = done;
        done = l;
        l = rest;
    }
    return done;
}

static void remove_multiples(Cell **link, int64_t divisor) {
    while (*link) {
        Cell *l = *link;
        if (l->value % divisor == 0) {
            *link = l->next;
            free(l);
        } else
            link = &l->next;
    }
}

static int64_t sum(Cell *l) {
    int64_t total = 0;
    for (; l; l = l->next)
        total += l->value;
    return total;
}

int main(void) {
    int64_t n = read_int(), rounds = read_int(), checksum = 0;
    seed = read_int();
    Cell *numbers = NULL;
    for (; rounds > 0; rounds--) {
        for (int64_t i = 0; i < n; i++)
            numbers = cons(next_random(100000), numbers);
        for (int64_t i = 7; i > 0; i--) {
            numbers = reverse(numbers);
            checksum = mix(checksum, sum(numbers));
            remove_multiples(&numbers, i);
        }
    }
    print_line(checksum);
    return 0;
}
