// Plays Conway's Life on a torus; stresses grids of bools, a border of copied cells and small helpers.

#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>

// The living area is rows 1 to height and columns 1 to width.
typedef bool Row[258];

static Row first[258], second[258];
static int64_t width, height;

static void wrap_edges(Row *g) {
    for (int64_t i = 1; i <= height; i++) {
        g[i][0] = g[i][width];
        g[i][width + 1] = g[i][1];
    }
    for (int64_t i = 0; i <= width + 1; i++) {
        g[0][i] = g[height][i];
        g[height + 1][i] = g[1][i];
    }
}

static void evolve(Row *old, Row *young) {
    for (int64_t r = 1; r <= height; r++)
        for (int64_t c = 1; c <= width; c++) {
            int64_t around = old[r - 1][c - 1] + old[r - 1][c] + old[r - 1][c + 1]
                + old[r][c - 1] + old[r][c + 1]
                + old[r + 1][c - 1] + old[r + 1][c] + old[r + 1][c + 1];
            young[r][c] = around == 3 || (around == 2 && old[r][c]);
        }
}

static int64_t population(Row *g) {
    int64_t total = 0;
    for (int64_t r = 1; r <= height; r++)
        for (int64_t c = 1; c <= width; c++)
            if (g[r][c]) total++;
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
    int64_t generations = read_int(), seed = read_int(), history = 0;
    for (int64_t i = 0; i < width * height; i++) {
        seed = (seed * 214013 + 2531011) % 2147483648;
        first[1 + i / width][1 + i % width] = seed / 65536 % 8 < 3;
    }
    Row *now = first, *later = second;
    for (int64_t i = 1; i <= generations; i++) {
        wrap_edges(now);
        evolve(now, later);
        Row *spare = now; now = later; later = spare;
        if (i % 10 == 0) history = (history * 131 + population(now)) % 1000000009;
    }
    print_line(population(now));
    print_line(history);
    return 0;
}
