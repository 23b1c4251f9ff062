// Narrows a picture by carving out its cheapest seams; stresses dynamic programming by rows and shifts within rows.

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct { unsigned char *shade; int64_t *cost; } Line;

static Line *lines;
static int64_t width, height;

static int64_t min(int64_t a, int64_t b) { return a < b ? a : b; }
static int64_t contrast(unsigned char a, unsigned char b) { return a > b ? a - b : b - a; }

static void measure(int64_t y) {
    const unsigned char *here = lines[y].shade, *below = lines[min(y + 1, height - 1)].shade;
    int64_t *cost = lines[y].cost, x;
    for (x = 0; x < width - 1; x++) cost[x] = contrast(here[x], here[x + 1]) + contrast(here[x], below[x]);
    cost[x] = 255;
}

static void accumulate(int64_t *cost, const int64_t *above) {
    int64_t x;
    cost[0] += min(above[0], above[1]);
    for (x = 1; x < width - 1; x++) cost[x] += min(above[x - 1], min(above[x], above[x + 1]));
    cost[x] += min(above[x - 1], above[x]);
}

static int64_t cheapest(const int64_t *cost, int64_t from, int64_t to) {
    int64_t best = from;
    for (; from <= to; from++)
        if (cost[from] < cost[best]) best = from;
    return best;
}

// Removes one seam and returns its cost.
static int64_t carve(void) {
    for (int64_t y = 0; y < height; y++) {
        measure(y);
        if (y > 0) accumulate(lines[y].cost, lines[y - 1].cost);
    }
    int64_t at = cheapest(lines[height - 1].cost, 0, width - 1);
    int64_t total = lines[height - 1].cost[at];
    for (int64_t y = height - 1; y >= 0; y--) {
        at = cheapest(lines[y].cost, at - min(at, 1), min(at + 1, width - 1));
        unsigned char *shade = lines[y].shade;
        for (int64_t x = at; x < width - 1; x++) shade[x] = shade[x + 1];
    }
    width--;
    return total;
}

static int64_t read_int(void) {
    int64_t value;
    return scanf("%" SCNd64, &value) == 1 ? value : 0;
}

static void print_line(int64_t value) {
    printf("%" PRId64 "\n", value);
}

int main(void) {
    width = read_int();
    height = read_int();
    int64_t seams = read_int(), seed = read_int(), removed = 0;
    lines = calloc(height, sizeof *lines);
    for (int64_t y = 0; y < height; y++) {
        lines[y].shade = calloc(width, 1);
        lines[y].cost = calloc(width, sizeof(int64_t));
        for (int64_t x = 0; x < width; x++) {
            seed = (seed * 75 + 74) % 65537;
            lines[y].shade[x] = x * y / 97 + seed % 40;
        }
    }
    for (; seams > 0; seams--) removed += carve();
    print_line(removed);
    print_line(lines[height / 2].shade[width / 2]);
    return 0;
}
