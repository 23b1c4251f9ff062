// Finds all shortest paths and the centre of random road maps; stresses row pointers and conditional updates.

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static int64_t state;

static int64_t next_rand(void) {
    state = (state * 1103515245 + 12345) % 2147483648;
    return state / 65536;
}

static int64_t **new_table(int64_t n) {
    int64_t **t = calloc(n, sizeof *t);
    for (int64_t i = 0; i < n; i++)
        t[i] = calloc(n, sizeof **t);
    return t;
}

static void build_roads(int64_t **dist, int64_t n) {
    for (int64_t i = 0; i < n; i++)
        for (int64_t j = 0; j < n; j++) {
            if (i == j) dist[i][j] = 0;
            else if (next_rand() % 16 == 0) dist[i][j] = 1 + next_rand() % 500;
            else dist[i][j] = 1000000;
        }
}

static void shortest_paths(int64_t **dist, int64_t n) {
    for (int64_t k = 0; k < n; k++)
        for (int64_t i = 0; i < n; i++) {
            int64_t to_k = dist[i][k];
            for (int64_t j = 0; j < n; j++) {
                int64_t via = to_k + dist[k][j];
                if (via < dist[i][j]) dist[i][j] = via;
            }
        }
}

static int64_t farthest(const int64_t *r, int64_t n) {
    int64_t most = 0;
    for (int64_t j = 0; j < n; j++)
        if (r[j] > most) most = r[j];
    return most;
}

static int64_t read_int(void) {
    int64_t value;
    return scanf("%" SCNd64, &value) == 1 ? value : 0;
}

static void print_line(int64_t value) {
    printf("%" PRId64 "\n", value);
}

int main(void) {
    int64_t n = read_int();
    int64_t maps = read_int();
    state = read_int();
    int64_t **dist = new_table(n);
    for (; maps > 0; maps--) {
        build_roads(dist, n);
        shortest_paths(dist, n);
        int64_t centre = 0, radius = farthest(dist[0], n);
        for (int64_t i = 1; i < n; i++) {
            int64_t reach = farthest(dist[i], n);
            if (reach < radius) { radius = reach; centre = i; }
        }
        print_line(centre);
        print_line(radius);
    }
    return 0;
}
