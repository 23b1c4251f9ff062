// The loops of an LU decomposition in place; triangular nests.

#include <stdio.h>

static long seed;
static long A[620][620];

static long read_int(void) {
    long value;
    return scanf("%ld", &value) == 1 ? value : 0;
}

static long rnd(void) {
    seed = (seed * 1103515245 + 12345) % 2147483648;
    return seed / 65536;
}

static void kernel(long n, long alpha, long beta, long (*A)[620]) {
    for (long i = 0; i < n; i++) {
        for (long j = 0; j < i; j++) {
            for (long k = 0; k < j; k++) {
                A[i][j] = A[i][j] - A[i][k] * A[k][j];
            }
            A[i][j] = A[i][j] / (A[j][j] % 7 + 8) % 1009;
        }
        for (long j = i; j < n; j++) {
            for (long k = 0; k < i; k++) {
                A[i][j] = A[i][j] - A[i][k] * A[k][j];
            }
            A[i][j] = A[i][j] % 1009;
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
