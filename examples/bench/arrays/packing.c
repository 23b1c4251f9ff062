// Solves knapsack, coin change and subset sum on random goods; stresses one-row tables in variables of an outer function.

#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>

typedef struct {
    int64_t items, capacity, seed;
    int64_t weight[1000], worth[1000], table[50001];
    bool reachable[50001];
} Problem;

static void print_line(int64_t value);

static int64_t max(int64_t a, int64_t b) { return b > a ? b : a; }

static int64_t roll(Problem *p, int64_t sides) {
    p->seed = p->seed * 40692 % 2147483399;
    return p->seed % sides;
}

static void clear(Problem *p) {
    for (int64_t w = 0; w <= p->capacity; w++) p->table[w] = 0;
}

static int64_t best_load(Problem *p) {
    clear(p);
    for (int64_t k = 0; k < p->items; k++)
        for (int64_t w = p->capacity; w >= p->weight[k]; w--)
            p->table[w] = max(p->table[w], p->table[w - p->weight[k]] + p->worth[k]);
    return p->table[p->capacity];
}

static int64_t ways_to_pay(Problem *p) {
    clear(p);
    p->table[0] = 1;
    for (int64_t k = 0; k < p->items; k++) {
        int64_t coin = p->weight[k];
        for (int64_t w = coin; w <= p->capacity; w++) {
            int64_t ways = p->table[w] + p->table[w - coin];
            if (ways >= 1000000007) ways -= 1000000007;
            p->table[w] = ways;
        }
    }
    return p->table[p->capacity];
}

static int64_t reachable_sums(Problem *p) {
    p->reachable[0] = true;
    for (int64_t k = 0; k < p->items; k++)
        for (int64_t w = p->capacity - p->worth[k]; w >= 0; w--)
            if (p->reachable[w]) p->reachable[w + p->worth[k]] = true;
    int64_t found = 0;
    for (int64_t w = 0; w <= p->capacity; w++)
        if (p->reachable[w]) found++;
    return found;
}

static void solve(int64_t items, int64_t capacity, int64_t seed) {
    Problem p = {.items = items, .capacity = capacity, .seed = seed};
    for (int64_t i = 0; i < items; i++) {
        p.weight[i] = 20 + roll(&p, capacity / 20);
        p.worth[i] = p.weight[i] + roll(&p, 300);
    }
    print_line(best_load(&p));
    print_line(ways_to_pay(&p));
    print_line(reachable_sums(&p));
}

static int64_t read_int(void) {
    int64_t value;
    return scanf("%" SCNd64, &value) == 1 ? value : 0;
}

static void print_line(int64_t value) {
    printf("%" PRId64 "\n", value);
}

int main(void) {
    int64_t items = read_int(), capacity = read_int(), cases = read_int(), seed = read_int();
    for (; cases > 0; cases--) solve(items, capacity, seed + 7919 * cases);
    return 0;
}
