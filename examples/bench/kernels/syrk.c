// Adds the product of a matrix and its transpose to a lower triangle.

#include <stdio.h>

static long seed;
static long C[420][420];
static long A[420][420];

static long read_int(void) {
    long value;
    return scanf("%ld", &value) == 1 ? value : 0;
}

static long rnd(void) {
    seed = (seed * 1103515245 + 12345) % 2147483648;
    return seed / 65536;
}

static void kernel(long n, long alpha, long beta, long (*C)[420], long (*A)[420]) {
    for (long i = 0; i < n; i++) {
        for (long j = 0; j < i + 1; j++) {
            C[i][j] = C[i][j] * beta;
        }
        for (long k = 0; k < n; k++) {
            for (long j = 0; j < i + 1; j++) {
                C[i][j] = C[i][j] + alpha * A[i][k] * A[j][k];
            }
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
            C[i][j] = rnd() % 100;
        }
    }
    for (long i = 0; i < n; i++) {
        for (long j = 0; j < n; j++) {
            A[i][j] = rnd() % 100;
        }
    }
    for (long r = 0; r < reps; r++) {
        kernel(n, alpha, beta, C, A);
        for (long i = 0; i < n; i++) {
            for (long j = 0; j < n; j++) {
                C[i][j] = C[i][j] % 1009;
            }
        }
    }
    long sum = 0;
    for (long i = 0; i < n; i++) {
        for (long j = 0; j < n; j++) {
            sum = sum + C[i][j] % 1000003 * (i + 1);
        }
    }
    printf("%ld\n", sum);
    return 0;
}
