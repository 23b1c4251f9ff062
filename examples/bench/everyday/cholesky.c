// Factors a symmetric matrix in fixed point, solves for many right-hand sides, and checks the residuals.

#include <stdio.h>
#include <stdlib.h>

static long n, a[400][400], lower[400][400];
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

static long square_root(long x) {
    long root = x;
    while (root > x / root) root = (root + x / root) / 2;
    return root;
}

// Numbers are scaled by 65536. A heavy diagonal makes the matrix positive definite.
static void make_matrix(void) {
    for (long i = 0; i < n; i++) {
        for (long j = 0; j < i; j++) {
            a[i][j] = next_random(131072) - 65536;
            a[j][i] = a[i][j];
        }
        a[i][i] = 65536 * (n + next_random(n));
    }
}

static void factor(void) {
    for (long i = 0; i < n; i++)
        for (long j = 0; j <= i; j++) {
            long sum = a[i][j] * 65536;
            for (long k = 0; k < j; k++) sum -= lower[i][k] * lower[j][k];
            lower[i][j] = i == j ? square_root(sum) : sum / lower[j][j];
        }
}

static void solve(long *x, const long *b) {
    long y[400];
    for (long i = 0; i < n; i++) {
        long sum = b[i] * 65536;
        for (long j = 0; j < i; j++) sum -= lower[i][j] * y[j];
        y[i] = sum / lower[i][i];
    }
    for (long i = n - 1; i >= 0; i--) {
        long sum = y[i] * 65536;
        for (long j = i + 1; j < n; j++) sum -= lower[j][i] * x[j];
        x[i] = sum / lower[i][i];
    }
}

static long largest_residual(const long *x, const long *b) {
    long largest = 0;
    for (long i = 0; i < n; i++) {
        long sum = 0;
        for (long j = 0; j < n; j++) sum += a[i][j] * x[j];
        long miss = labs(sum / 65536 - b[i]);
        if (miss > largest) largest = miss;
    }
    return largest;
}

int main(void) {
    n = read_int();
    long systems = read_int();
    seed = read_int();
    make_matrix();
    factor();
    long x[400], b[400], residuals = 0, checksum = 0;
    for (long s = 0; s < systems; s++) {
        for (long i = 0; i < n; i++) b[i] = next_random(65536000);
        solve(x, b);
        residuals += largest_residual(x, b);
        checksum = mix(checksum, x[s % n]);
    }
    print_line(residuals);
    print_line(checksum);
    return 0;
}
