// Joins random pairs until all elements are in one set; stresses recursive path compression and dependent loads.

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static int64_t seed;

static int64_t next_random(int64_t bound) {
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

static int64_t mix(int64_t sum, int64_t value) {
    return (sum * 31 + value) % 1000000007;
}

static int64_t read_int(void) {
    int64_t value;
    return scanf("%" SCNd64, &value) == 1 ? value : 0;
}

static void print_line(int64_t value) {
    printf("%" PRId64 "\n", value);
}

static int64_t parent[50000], size[50000];

static int64_t find(int64_t x) {
    if (parent[x] != x)
        parent[x] = find(parent[x]);
    return parent[x];
}

// Tells whether a and b were in different sets.
static int64_t unite(int64_t a, int64_t b) {
    a = find(a);
    b = find(b);
    if (a == b)
        return 0;
    if (size[a] < size[b]) {
        int64_t t = a;
        a = b;
        b = t;
    }
    parent[b] = a;
    size[a] += size[b];
    return 1;
}

// Returns the number of pairs it took to connect n elements.
static int64_t connect(int64_t n) {
    for (int64_t i = 0; i < n; i++) {
        parent[i] = i;
        size[i] = 1;
    }
    int64_t pairs = 0;
    for (int64_t sets = n; sets > 1; pairs++) {
        int64_t a = next_random(n), b = next_random(n);
        if (unite(a, b))
            sets--;
    }
    return pairs;
}

int main(void) {
    int64_t n = read_int(), rounds = read_int(), checksum = 0;
    seed = read_int();
    for (; rounds > 0; rounds--) {
        checksum = mix(checksum, connect(n));
        checksum = mix(checksum, find(0));
    }
    print_line(checksum);
    return 0;
}
