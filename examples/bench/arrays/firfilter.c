// Filters a noisy signal and looks for its period; stresses convolutions over records of a pointer and a length.

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct { int64_t *data, length; } Signal;

static int64_t noise;

static int64_t jitter(int64_t range) {
    noise = (noise * 1664525 + 1013904223) % 4294967296;
    return noise / 4096 % (2 * range + 1) - range;
}

static void create(Signal *s, int64_t length) {
    s->data = calloc(length, sizeof *s->data);
    s->length = length;
}

// The taps are scaled by 4096.
static void convolve(Signal *out, const Signal *in, const Signal *taps) {
    for (int64_t i = 0; i < out->length; i++) {
        int64_t acc = 0;
        for (int64_t k = 0; k < taps->length; k++)
            acc += taps->data[k] * in->data[i + taps->length - 1 - k];
        out->data[i] = acc / 4096;
    }
}

// How far the signal is from a copy of itself that is delayed by lag.
static int64_t mismatch(const Signal *s, int64_t lag) {
    int64_t sum = 0;
    for (int64_t i = lag; i < s->length; i++) sum += llabs(s->data[i] - s->data[i - lag]);
    return sum;
}

static void add_echo(Signal *s, int64_t delay) {
    for (int64_t i = delay; i < s->length; i++) s->data[i] += s->data[i - delay] / 4;
}

static int64_t read_int(void) {
    int64_t value;
    return scanf("%" SCNd64, &value) == 1 ? value : 0;
}

static void print_line(int64_t value) {
    printf("%" PRId64 "\n", value);
}

int main(void) {
    Signal raw, taps, clean;
    create(&raw, read_int());
    create(&taps, read_int());
    int64_t takes = read_int(), right = 0, residue = 0;
    noise = read_int();
    create(&clean, raw.length - taps.length + 1);
    for (; takes > 0; takes--) {
        int64_t period = 50 + jitter(9);
        for (int64_t i = 0; i < raw.length; i++) raw.data[i] = i % period * 200 - 5000 + jitter(900);
        for (int64_t i = 0; i < taps.length; i++)
            taps.data[i] = 4 * (taps.length - llabs(2 * i - taps.length)) + jitter(8);
        add_echo(&raw, 700);
        convolve(&clean, &raw, &taps);
        int64_t best_lag = 0, least = 0;
        for (int64_t i = 40; i < 60; i++) {
            int64_t m = mismatch(&clean, i);
            if (best_lag == 0 || m < least) { least = m; best_lag = i; }
        }
        if (best_lag == period) right++;
        residue += least;
    }
    print_line(right);
    print_line(residue);
    return 0;
}
