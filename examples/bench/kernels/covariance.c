// The covariance matrix of a table of data; sums down the columns.

#include <stdio.h>

static long seed;
static long data[420][420];
static long cov[420][420];
static long mean[420];

static long read_int(void) {
    long value;
    return scanf("%ld", &value) == 1 ? value : 0;
}

static long rnd(void) {
    seed = (seed * 1103515245 + 12345) % 2147483648;
    return seed / 65536;
}

static void kernel(long n, long alpha, long beta, long (*data)[420], long (*cov)[420], long *mean) {
    for (long j = 0; j < n; j++) {
        mean[j] = 0;
        for (long i = 0; i < n; i++) {
            mean[j] = mean[j] + data[i][j];
        }
        mean[j] = mean[j] / n;
    }
    for (long i = 0; i < n; i++) {
        for (long j = 0; j < n; j++) {
            data[i][j] = data[i][j] - mean[j];
        }
    }
    for (long i = 0; i < n; i++) {
        for (long j = i; j < n; j++) {
            cov[i][j] = 0;
            for (long k = 0; k < n; k++) {
                cov[i][j] = cov[i][j] + data[k][i] * data[k][j];
            }
            cov[i][j] = cov[i][j] / (n - 1);
            cov[j][i] = cov[i][j];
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
            data[i][j] = rnd() % 100;
        }
    }
    for (long i = 0; i < n; i++) {
        for (long j = 0; j < n; j++) {
            cov[i][j] = rnd() % 100;
        }
    }
    for (long i = 0; i < n; i++) {
        mean[i] = rnd() % 100;
    }
    for (long r = 0; r < reps; r++) {
        kernel(n, alpha, beta, data, cov, mean);
        for (long i = 0; i < n; i++) {
            data[i][r] = cov[r][i] % 100;
        }
    }
    long sum = 0;
    for (long i = 0; i < n; i++) {
        for (long j = 0; j < n; j++) {
            sum = sum + cov[i][j] % 1000003 * (i + 1);
        }
    }
    printf("%ld\n", sum);
    return 0;
}
