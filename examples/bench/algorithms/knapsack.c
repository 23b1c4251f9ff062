// Solves random 0/1 knapsack problems in one table row; stresses a downward loop with a small max function.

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

typedef struct { int64_t weight, value; } Item;

static Item items[1000];
static int64_t best[50001];

static int64_t max(int64_t a, int64_t b) {
    return a > b ? a : b;
}

static int64_t solve(int64_t n, int64_t capacity) {
    for (int64_t w = 0; w <= capacity; w++)
        best[w] = 0;
    for (int64_t i = 0; i < n; i++)
        for (int64_t w = capacity; w >= items[i].weight; w--)
            best[w] = max(best[w], best[w - items[i].weight] + items[i].value);
    return best[capacity];
}

int main(void) {
    int64_t n = read_int(), capacity = read_int(), rounds = read_int(), checksum = 0;
    seed = read_int();
    for (; rounds > 0; rounds--) {
        for (int64_t i = 0; i < n; i++) {
            items[i].weight = 1 + next_random(400);
            items[i].value = 1 + next_random(1000);
        }
        checksum = mix(checksum, solve(n, capacity));
    }
    print_line(checksum);
    return 0;
}
