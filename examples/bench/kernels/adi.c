// Diffuses heat by alternating directions; recurrences along the columns and then along the rows.

#include <stdio.h>

static long seed;
static long u[420][420];
static long v[420][420];
static long p[420][420];
static long q[420][420];

static long read_int(void) {
    long value;
    return scanf("%ld", &value) == 1 ? value : 0;
}

static long rnd(void) {
    seed = (seed * 1103515245 + 12345) % 2147483648;
    return seed / 65536;
}

static void kernel(long n, long alpha, long beta, long (*u)[420], long (*v)[420], long (*p)[420], long (*q)[420]) {
    for (long i = 1; i < n - 1; i++) {
        v[0][i] = 1024;
        p[i][0] = 0;
        q[i][0] = v[0][i];
        for (long j = 1; j < n - 1; j++) {
            p[i][j] = 1048576 / (4096 - p[i][j - 1]);
            q[i][j] = (u[j][i - 1] + 2 * u[j][i] + u[j][i + 1] - alpha * q[i][j - 1]) * 1024 / (4096 - p[i][j - 1]);
        }
        v[n - 1][i] = 1024;
        for (long j = n - 2; j >= 1; j--) {
            v[j][i] = p[i][j] * v[j + 1][i] / 1024 + q[i][j];
        }
    }
    for (long i = 1; i < n - 1; i++) {
        u[i][0] = 1024;
        p[i][0] = 0;
        q[i][0] = u[i][0];
        for (long j = 1; j < n - 1; j++) {
            p[i][j] = 1048576 / (4096 - p[i][j - 1]);
            q[i][j] = (v[i - 1][j] + 2 * v[i][j] + v[i + 1][j] - beta * q[i][j - 1]) * 1024 / (4096 - p[i][j - 1]);
        }
        u[i][n - 1] = 1024;
        for (long j = n - 2; j >= 1; j--) {
            u[i][j] = p[i][j] * u[i][j + 1] / 1024 + q[i][j];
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
            u[i][j] = rnd() % 100;
        }
    }
    for (long i = 0; i < n; i++) {
        for (long j = 0; j < n; j++) {
            v[i][j] = rnd() % 100;
        }
    }
    for (long i = 0; i < n; i++) {
        for (long j = 0; j < n; j++) {
            p[i][j] = rnd() % 100;
        }
    }
    for (long i = 0; i < n; i++) {
        for (long j = 0; j < n; j++) {
            q[i][j] = rnd() % 100;
        }
    }
    for (long r = 0; r < reps; r++) {
        kernel(n, alpha, beta, u, v, p, q);
    }
    long sum = 0;
    for (long i = 0; i < n; i++) {
        for (long j = 0; j < n; j++) {
            sum = sum + u[i][j] % 1000003 * (i + 1);
        }
    }
    printf("%ld\n", sum);
    return 0;
}
