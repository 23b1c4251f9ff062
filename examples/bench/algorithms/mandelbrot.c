// Escape times over the Mandelbrot set in fixed point; stresses local records passed by pointer and signed scaling.

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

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

typedef struct { int64_t re, im; } Complex;

static const int64_t ONE = 16777216;

static int64_t times(int64_t a, int64_t b) {
    return a * b / ONE;
}

static int64_t norm(const Complex *z) {
    return times(z->re, z->re) + times(z->im, z->im);
}

static void square_and_add(Complex *z, const Complex *c) {
    int64_t re = times(z->re, z->re) - times(z->im, z->im) + c->re;
    z->im = 2 * times(z->re, z->im) + c->im;
    z->re = re;
}

static int64_t escape_time(const Complex *c, int64_t limit) {
    Complex z = {0, 0};
    int64_t steps = 0;
    for (; steps < limit && norm(&z) <= 4 * ONE; steps++)
        square_and_add(&z, c);
    return steps;
}

int main(void) {
    int64_t size = read_int(), limit = read_int(), checksum = 0;
    for (int64_t y = 0; y < size; y++)
        for (int64_t x = 0; x < size; x++) {
            Complex c = {3 * ONE * x / size - 2 * ONE, 3 * ONE * y / size - 3 * ONE / 2};
            checksum = mix(checksum, escape_time(&c, limit));
        }
    print_line(checksum);
    return 0;
}
