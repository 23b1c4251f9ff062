// Smooths a grid by Gauss-Seidel steps; a nine-point stencil in place.

#include <stdio.h>

static long seed;
static long A[420][420];

static long read_int(void) {
    long value;
    return scanf("%ld", &value) == 1 ? value : 0;
}

static long rnd(void) {
    seed = (seed * 1103515245 + 12345) % 2147483648;
    return seed / 65536;
}

static void kernel(long n, long alpha, long beta, long (*A)[420]) {
    for (long i = 1; i < n - 1; i++) {
        for (long j = 1; j < n - 1; j++) {
            A[i][j] = (A[i - 1][j - 1] + A[i - 1][j] + A[i - 1][j + 1] + A[i][j - 1]
                + A[i][j] + A[i][j + 1] + A[i + 1][j - 1] + A[i + 1][j] + A[i + 1][j + 1]) / 9;
        }
    }
}

int main(void) {
    long n = read_int();
    long reps = read_int();
    seed = read_int();
    long alpha = read_int();
    long beta = read_int();
    for (long i = 0; i < n; i++) {
        for (long j = 0; j < n; j++) {
            A[i][j] = rnd() % 100;
        }
    }
    for (long i = 0; i < n; i++) {
        for (long j = 0; j < n; j++) {
            A[i][j] = A[i][j] * 1000;
        }
    }
    for (long r = 0; r < reps; r++) {
        kernel(n, alpha, beta, A);
    }
    long sum = 0;
    for (long i = 0; i < n; i++) {
        for (long j = 0; j < n; j++) {
            sum = sum + A[i][j] % 1000003 * (i + 1);
        }
    }
    printf("%ld\n", sum);
    return 0;
}
