// Clusters points in space by k-means; stresses arrays of records, a minimum with its index and scattered sums.

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct { int64_t x, y, z, cluster; } Point;
typedef struct { int64_t x, y, z, sum_x, sum_y, sum_z, members; } Centre;

static int64_t next(int64_t *rng, int64_t bound) {
    *rng = (*rng * 69069 + 1) % 4294967296;
    return *rng / 256 % bound;
}

static int64_t square(int64_t v) { return v * v; }

static int64_t distance(const Point *p, const Centre *c) {
    return square(p->x - c->x) + square(p->y - c->y) + square(p->z - c->z);
}

// Gives each point to its nearest centre, and returns the total squared distance.
static int64_t assign(Point *points, int64_t n, const Centre *centres, int64_t k) {
    int64_t total = 0;
    for (int64_t i = 0; i < n; i++) {
        int64_t best = 0, least = distance(&points[i], &centres[0]);
        for (int64_t c = 1; c < k; c++) {
            int64_t d = distance(&points[i], &centres[c]);
            if (d < least) { least = d; best = c; }
        }
        points[i].cluster = best;
        total += least;
    }
    return total;
}

static void recentre(const Point *points, int64_t n, Centre *centres, int64_t k) {
    for (int64_t i = 0; i < n; i++) {
        Centre *c = &centres[points[i].cluster];
        c->sum_x += points[i].x;
        c->sum_y += points[i].y;
        c->sum_z += points[i].z;
        c->members++;
    }
    for (int64_t i = 0; i < k; i++) {
        Centre *c = &centres[i];
        if (c->members > 0) {
            c->x = c->sum_x / c->members;
            c->y = c->sum_y / c->members;
            c->z = c->sum_z / c->members;
        }
        c->sum_x = c->sum_y = c->sum_z = c->members = 0;
    }
}

static int64_t read_int(void) {
    int64_t value;
    return scanf("%" SCNd64, &value) == 1 ? value : 0;
}

static void print_line(int64_t value) {
    printf("%" PRId64 "\n", value);
}

int main(void) {
    int64_t n = read_int(), k = read_int(), steps = read_int(), rng = read_int();
    Point *points = calloc(n, sizeof *points);
    Centre *centres = calloc(k, sizeof *centres);
    for (int64_t i = 0; i < n; i++) {
        points[i].x = next(&rng, 100000);
        points[i].y = next(&rng, 60000);
        points[i].z = next(&rng, 30000);
    }
    for (int64_t i = 0; i < steps; i++) {
        // Every twentieth step starts again from random points.
        if (i % 20 == 0)
            for (int64_t j = 0; j < k; j++) {
                const Point *p = &points[next(&rng, n)];
                centres[j].x = p->x; centres[j].y = p->y; centres[j].z = p->z;
            }
        int64_t cost = assign(points, n, centres, k);
        recentre(points, n, centres, k);
        if (i % 20 == 19) print_line(cost);
    }
    print_line(centres[0].x);
    free(points);
    free(centres);
    return 0;
}
