// Solves linear systems modulo a prime by Gaussian elimination; stresses a global matrix and modular row operations.

#include <inttypes.h>
#include <stdio.h>

#define PRIME 998244353

// Column n holds the right-hand side.
static int64_t a[400][401], x[400], n, seed;

static int64_t draw(void) {
    seed = seed * 16807 % 2147483647;
    return seed % PRIME;
}

static int64_t power(int64_t base, int64_t e) {
    int64_t r = 1;
    for (; e > 0; e /= 2) {
        if (e % 2 == 1) r = r * base % PRIME;
        base = base * base % PRIME;
    }
    return r;
}

static void swap_rows(int64_t p, int64_t q) {
    for (int64_t j = 0; j <= n; j++) {
        int64_t t = a[p][j]; a[p][j] = a[q][j]; a[q][j] = t;
    }
}

// Makes the matrix upper triangular with a unit diagonal, and returns its determinant.
static int64_t eliminate(void) {
    int64_t det = 1;
    for (int64_t c = 0; c < n && det != 0; c++) {
        int64_t p = c;
        while (p < n - 1 && a[p][c] == 0) p++;
        if (p != c) { swap_rows(p, c); det = PRIME - det; }
        det = det * a[c][c] % PRIME;
        int64_t inverse = power(a[c][c], PRIME - 2);
        for (int64_t j = c; j <= n; j++) a[c][j] = a[c][j] * inverse % PRIME;
        for (int64_t i = c + 1; i < n; i++) {
            int64_t f = PRIME - a[i][c];
            for (int64_t j = c; j <= n; j++) a[i][j] = (a[i][j] + f * a[c][j]) % PRIME;
        }
    }
    return det;
}

static void substitute(void) {
    for (int64_t i = n - 1; i >= 0; i--) {
        int64_t s = 0;
        for (int64_t j = i + 1; j < n; j++) s = (s + a[i][j] * x[j]) % PRIME;
        x[i] = (a[i][n] - s + PRIME) % PRIME;
    }
}

static int64_t read_int(void) {
    int64_t value;
    return scanf("%" SCNd64, &value) == 1 ? value : 0;
}

static void print_line(int64_t value) {
    printf("%" PRId64 "\n", value);
}

int main(void) {
    n = read_int();
    int64_t systems = read_int();
    seed = read_int();
    for (; systems > 0; systems--) {
        for (int64_t i = 0; i < n; i++)
            for (int64_t j = 0; j <= n; j++) a[i][j] = draw() % 4 == 0 ? 0 : draw();
        print_line(eliminate());
        substitute();
        print_line(x[0]);
    }
    return 0;
}
