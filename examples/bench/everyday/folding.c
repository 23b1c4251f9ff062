// Folds strands of RNA for the most base pairs, by a table over all stretches, and traces the pairs back.

#include <stdbool.h>
#include <stdio.h>

static unsigned char strand[600], shape[600];
static long pairs[600][600];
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

static long max(long a, long b) {
    return b > a ? b : a;
}

static long bond(long i, long j) {
    unsigned char a = strand[i], b = strand[j];
    bool matches = (a == 'A' && b == 'U') || (a == 'U' && b == 'A') || (a == 'C' && b == 'G') || (a == 'G' && b == 'C');
    return matches && j - i > 3;
}

// Afterwards pairs[i][j] is the most pairs that the bases from i to j can form.
static void fill(long n) {
    for (long i = n - 2; i >= 0; i--)
        for (long j = i + 1; j < n; j++) {
            pairs[i][j] = pairs[i + 1][j - 1] + bond(i, j);
            for (long k = i; k < j; k++) pairs[i][j] = max(pairs[i][j], pairs[i][k] + pairs[k + 1][j]);
        }
}

static void trace(long i, long j) {
    if (i >= j) return;
    if (pairs[i][j] == pairs[i + 1][j - 1] + bond(i, j)) {
        if (bond(i, j) == 1) {
            shape[i] = '(';
            shape[j] = ')';
        }
        trace(i + 1, j - 1);
    } else {
        long k = i;
        while (pairs[i][j] != pairs[i][k] + pairs[k + 1][j]) k++;
        trace(i, k);
        trace(k + 1, j);
    }
}

int main(void) {
    long n = read_int();
    long strands = read_int();
    seed = read_int();
    long total = 0, checksum = 0;
    for (long s = 0; s < strands; s++) {
        for (long i = 0; i < n; i++) {
            strand[i] = "ACGU"[next_random(4)];
            shape[i] = '.';
        }
        fill(n);
        trace(0, n - 1);
        total += pairs[0][n - 1];
        for (long i = 0; i < n; i++) checksum = mix(checksum, shape[i]);
    }
    print_line(total);
    print_line(checksum);
    return 0;
}
