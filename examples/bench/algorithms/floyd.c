// All-pairs shortest paths by Floyd-Warshall; stresses a triple loop with a conditional store into a global matrix.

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

static int64_t n;
static int64_t distance[300][300];

static void generate(void) {
    for (int64_t i = 0; i < n; i++) {
        for (int64_t j = 0; j < n; j++)
            distance[i][j] = next_random(10) == 0 ? 1 + next_random(1000) : 1000000;
        distance[i][i] = 0;
    }
}

static void shorten(void) {
    for (int64_t k = 0; k < n; k++)
        for (int64_t i = 0; i < n; i++)
            for (int64_t j = 0; j < n; j++)
                if (distance[i][k] + distance[k][j] < distance[i][j])
                    distance[i][j] = distance[i][k] + distance[k][j];
}

int main(void) {
    n = read_int();
    int64_t rounds = read_int(), checksum = 0;
    seed = read_int();
    for (; rounds > 0; rounds--) {
        generate();
        shorten();
        for (int64_t i = 0; i < n; i++)
            for (int64_t j = 0; j < n; j++)
                checksum = mix(checksum, distance[i][j]);
    }
    print_line(checksum);
    return 0;
}
