// Grows a social network in an adjacency matrix by the friends that people share, and counts its triangles.

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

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

static void befriend(bool **knows, long a, long b) {
    knows[a][b] = true;
    knows[b][a] = true;
}

static bool **new_network(long n) {
    bool **knows = malloc(n * sizeof *knows);
    for (long i = 0; i < n; i++) knows[i] = calloc(n, sizeof(bool));
    for (long i = 0; i < n; i++)
        for (long j = 0; j < i; j++)
            if (next_random(100) < 6) befriend(knows, i, j);
    return knows;
}

static long shared(bool **knows, long n, long a, long b) {
    long count = 0;
    for (long k = 0; k < n; k++)
        if (knows[a][k] & knows[b][k]) count++;
    return count;
}

// The stranger with whom a person shares the most friends, or -1.
static long suggestion(bool **knows, long n, long person) {
    long best = -1, most = 0;
    for (long other = 0; other < n; other++)
        if (other != person && !knows[person][other]) {
            long count = shared(knows, n, person, other);
            if (count > most) {
                most = count;
                best = other;
            }
        }
    return best;
}

static long triangles(bool **knows, long n) {
    long count = 0;
    for (long i = 0; i < n; i++)
        for (long j = i + 1; j < n; j++)
            if (knows[i][j])
                for (long k = j + 1; k < n; k++)
                    if (knows[i][k] & knows[j][k]) count++;
    return count;
}

static long highest_degree(bool **knows, long n) {
    long highest = 0;
    for (long j = 0; j < n; j++) {
        long degree = 0;
        for (long i = 0; i < n; i++)
            if (knows[i][j]) degree++;
        if (degree > highest) highest = degree;
    }
    return highest;
}

int main(void) {
    long n = read_int();
    long months = read_int();
    seed = read_int();
    bool **knows = new_network(n);
    long checksum = 0;
    for (long month = 0; month < months; month++) {
        for (long person = 0; person < n; person++) {
            long other = suggestion(knows, n, person);
            if (other >= 0) befriend(knows, person, other);
            checksum = mix(checksum, other + 1);
        }
        print_line(triangles(knows, n));
        print_line(highest_degree(knows, n));
    }
    print_line(checksum);
    return 0;
}
