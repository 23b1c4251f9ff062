// Removes noise from a signal: a lifting wavelet transform, shrinking of the details, and the inverse transform.

#include <stdio.h>
#include <stdlib.h>

static long scratch[16384];
static long seed;

static long next_random(long bound) {
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

static long mix(long sum, long value) {
    return (sum * 31 + value) % 1000000007;
}

static long read_int(void) {
    long value;
    return scanf("%ld", &value) == 1 ? value : 0;
}

static void print_line(long value) {
    printf("%ld\n", value);
}

static void copy(long *to, const long *from, long n) {
    for (long i = 0; i < n; i++) to[i] = from[i];
}

// Leaves n / 2 averages and then n / 2 details.
static void analyse(long *x, long n) {
    long half = n / 2;
    for (long i = 0; i < half - 1; i++) scratch[half + i] = x[2 * i + 1] - (x[2 * i] + x[2 * i + 2]) / 2;
    scratch[n - 1] = x[n - 1] - x[n - 2];
    scratch[0] = x[0] + scratch[half] / 2;
    for (long i = 1; i < half; i++) scratch[i] = x[2 * i] + (scratch[half + i - 1] + scratch[half + i]) / 4;
    copy(x, scratch, n);
}

static void synthesise(long *x, long n) {
    long half = n / 2;
    scratch[0] = x[0] - x[half] / 2;
    for (long i = 1; i < half; i++) scratch[2 * i] = x[i] - (x[half + i - 1] + x[half + i]) / 4;
    for (long i = 0; i < half - 1; i++) scratch[2 * i + 1] = x[half + i] + (scratch[2 * i] + scratch[2 * i + 2]) / 2;
    scratch[n - 1] = x[n - 1] + scratch[n - 2];
    copy(x, scratch, n);
}

static void shrink(long *x, long first, long n, long amount) {
    for (long i = first; i < n; i++) {
        if (x[i] > amount) x[i] -= amount;
        else if (x[i] < -amount) x[i] += amount;
        else x[i] = 0;
    }
}

static long distance(const long *x, const long *y, long n) {
    long sum = 0;
    for (long i = 0; i < n; i++) sum += (x[i] - y[i]) * (x[i] - y[i]);
    return sum;
}

int main(void) {
    long n = read_int();
    long trials = read_int();
    seed = read_int();
    long *clean = calloc(n, sizeof(long)), *noisy = calloc(n, sizeof(long)), *work = calloc(n, sizeof(long));
    for (long i = 0; i < n; i++) {
        clean[i] = i % 700 * (700 - i % 700) / 10;
        noisy[i] = clean[i] + next_random(801) - 400;
    }
    long least = distance(noisy, clean, n), checksum = 0;
    for (long trial = 0; trial < trials; trial++) {
        copy(work, noisy, n);
        long length = n, levels = 1 + trial % 8;
        for (long i = 0; i < levels; i++) {
            analyse(work, length);
            length /= 2;
        }
        shrink(work, length, n, next_random(600));
        while (length < n) {
            length *= 2;
            synthesise(work, length);
        }
        long error = distance(work, clean, n);
        if (error < least) least = error;
        checksum = mix(checksum, error);
    }
    print_line(least);
    print_line(checksum);
    return 0;
}
