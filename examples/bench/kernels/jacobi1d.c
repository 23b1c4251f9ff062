// Smooths a vector by Jacobi steps; a three-point stencil between two arrays.

#include <stdio.h>

static long seed;
static long A[2010];
static long B[2010];

static long read_int(void) {
    long value;
    return scanf("%ld", &value) == 1 ? value : 0;
}

static long rnd(void) {
    seed = (seed * 1103515245 + 12345) % 2147483648;
    return seed / 65536;
}

static void kernel(long n, long alpha, long beta, long *A, long *B) {
    for (long i = 1; i < n - 1; i++) {
        B[i] = (A[i - 1] + A[i] + A[i + 1]) / 3;
    }
    for (long i = 1; i < n - 1; i++) {
        A[i] = (B[i - 1] + B[i] + B[i + 1]) / 3;
    }
}

int main(void) {
    long n = read_int();
    long reps = read_int();
    seed = read_int();
    long alpha = read_int();
    long beta = read_int();
    for (long i = 0; i < n; i++) {
        A[i] = rnd() % 100;
    }
    for (long i = 0; i < n; i++) {
        B[i] = rnd() % 100;
    }
    for (long i = 0; i < n; i++) {
        A[i] = A[i] * 10000;
    }
    for (long r = 0; r < reps; r++) {
        kernel(n, alpha, beta, A, B);
    }
    long sum = 0;
    for (long i = 0; i < n; i++) {
        sum = sum + A[i] % 1000003 * (i + 1);
    }
    printf("%ld\n", sum);
    return 0;
}
