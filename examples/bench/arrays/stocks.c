// Computes indicators over the price bars of many shares; stresses arrays of records, running sums and sliding windows.

#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct { int64_t high, low, close, volume; bool rising; } Bar;
typedef struct { Bar *bars; int64_t days; } Share;

static Share market[100];
static int64_t sums[10001], seed;

static int64_t chance(int64_t n) {
    seed = (seed * 8121 + 28411) % 134456;
    return seed * n / 134456;
}

static void simulate(Share *s, int64_t days) {
    s->bars = calloc(days, sizeof(Bar));
    s->days = days;
    int64_t price = 50000;
    for (int64_t d = 0; d < days; d++) {
        int64_t change = chance(401) - 200;
        price += change;
        Bar *b = &s->bars[d];
        b->close = price;
        b->high = price + chance(150);
        b->low = price - chance(150);
        b->volume = 100 + chance(9000);
        b->rising = change > 0;
    }
}

static int64_t money_flow(const Share *s, int64_t from) {
    int64_t flow = 0;
    for (; from < s->days; from++) {
        int64_t amount = s->bars[from].close * s->bars[from].volume;
        if (s->bars[from].rising) flow += amount;
        else flow -= amount;
    }
    return flow;
}

static int64_t worst_fall(const Share *s, int64_t from) {
    int64_t peak = 0, worst = 0;
    for (; from < s->days; from++) {
        const Bar *b = &s->bars[from];
        if (b->high > peak) peak = b->high;
        if (peak - b->low > worst) worst = peak - b->low;
    }
    return worst;
}

static int64_t days_above_average(const Share *s, int64_t window) {
    int64_t n = 0;
    for (int64_t d = 0; d < s->days; d++) sums[d + 1] = sums[d] + s->bars[d].close;
    for (int64_t d = window; d < s->days; d++)
        if (s->bars[d].close * window > sums[d] - sums[d - window]) n++;
    return n;
}

// Counts the days that close above every high of the five days before.
static int64_t breakouts(const Share *s, int64_t margin) {
    int64_t n = 0;
    for (int64_t d = 5; d < s->days; d++) {
        int64_t top = 0;
        for (int64_t k = 1; k <= 5; k++)
            if (s->bars[d - k].high > top) top = s->bars[d - k].high;
        if (s->bars[d].close > top + margin) n++;
    }
    return n;
}

static int64_t read_int(void) {
    int64_t value;
    return scanf("%" SCNd64, &value) == 1 ? value : 0;
}

static void print_line(int64_t value) {
    printf("%" PRId64 "\n", value);
}

int main(void) {
    int64_t shares = read_int(), days = read_int(), trials = read_int();
    int64_t flow = 0, fall = 0, above = 0, signals = 0;
    seed = read_int();
    for (int64_t i = 0; i < shares; i++) {
        simulate(&market[i], days);
        for (int64_t t = 0; t < trials; t++) {
            flow += money_flow(&market[i], t);
            fall += worst_fall(&market[i], t);
            above += days_above_average(&market[i], 5 + t);
            signals += breakouts(&market[i], t);
        }
    }
    print_line(flow);
    print_line(fall);
    print_line(above);
    print_line(signals);
    return 0;
}
