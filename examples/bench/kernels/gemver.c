// Updates a matrix by two outer products, and multiplies vectors by its transpose and by it.

#include <stdio.h>

static long seed;
static long A[1010][1010];
static long u1[1010];
static long v1[1010];
static long u2[1010];
static long v2[1010];
static long w[1010];
static long x[1010];
static long y[1010];
static long z[1010];

static long read_int(void) {
    long value;
    return scanf("%ld", &value) == 1 ? value : 0;
}

static long rnd(void) {
    seed = (seed * 1103515245 + 12345) % 2147483648;
    return seed / 65536;
}

static void kernel(long n, long alpha, long beta, long (*A)[1010], long *u1, long *v1, long *u2, long *v2,
                   long *w, long *x, long *y, long *z) {
    for (long i = 0; i < n; i++) {
        for (long j = 0; j < n; j++) {
            A[i][j] = A[i][j] + u1[i] * v1[j] + u2[i] * v2[j];
        }
    }
    for (long i = 0; i < n; i++) {
        for (long j = 0; j < n; j++) {
            x[i] = x[i] + beta * A[j][i] * y[j];
        }
    }
    for (long i = 0; i < n; i++) {
        x[i] = (x[i] + z[i]) % 1009;
    }
    for (long i = 0; i < n; i++) {
        for (long j = 0; j < n; j++) {
            w[i] = w[i] + alpha * A[i][j] * x[j];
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
        u1[i] = rnd() % 100;
    }
    for (long i = 0; i < n; i++) {
        v1[i] = rnd() % 100;
    }
    for (long i = 0; i < n; i++) {
        u2[i] = rnd() % 100;
    }
    for (long i = 0; i < n; i++) {
        v2[i] = rnd() % 100;
    }
    for (long i = 0; i < n; i++) {
        w[i] = rnd() % 100;
    }
    for (long i = 0; i < n; i++) {
        x[i] = rnd() % 100;
    }
    for (long i = 0; i < n; i++) {
        y[i] = rnd() % 100;
    }
    for (long i = 0; i < n; i++) {
        z[i] = rnd() % 100;
    }
    for (long r = 0; r < reps; r++) {
        kernel(n, alpha, beta, A, u1, v1, u2, v2, w, x, y, z);
        for (long i = 0; i < n; i++) {
            w[i] = w[i] % 1009;
        }
    }
    long sum = 0;
    for (long i = 0; i < n; i++) {
        sum = sum + w[i] % 1000003 * (i + 1);
    }
    printf("%ld\n", sum);
    return 0;
}
