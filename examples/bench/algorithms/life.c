// Conway's game of life inside a dead border; stresses two-dimensional global arrays and loops of three steps.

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

static int64_t size;
static int64_t board[202][202], next[202][202];

static int64_t neighbours(int64_t row, int64_t column) {
    int64_t count = 0;
    for (int64_t dr = -1; dr <= 1; dr++)
        for (int64_t dc = -1; dc <= 1; dc++)
            if ((dr != 0 || dc != 0) && board[row + dr][column + dc])
                count++;
    return count;
}

// Advances one generation and returns its population.
static int64_t step(void) {
    for (int64_t r = 1; r <= size; r++)
        for (int64_t c = 1; c <= size; c++) {
            int64_t around = neighbours(r, c);
            next[r][c] = around == 3 || (around == 2 && board[r][c]);
        }
    int64_t alive = 0;
    for (int64_t r = 1; r <= size; r++)
        for (int64_t c = 1; c <= size; c++) {
            board[r][c] = next[r][c];
            if (board[r][c])
                alive++;
        }
    return alive;
}

int main(void) {
    size = read_int();
    int64_t generations = read_int(), checksum = 0;
    seed = read_int();
    for (int64_t r = 1; r <= size; r++)
        for (int64_t c = 1; c <= size; c++)
            board[r][c] = next_random(100) < 35;
    for (; generations > 0; generations--)
        checksum = mix(checksum, step());
    print_line(checksum);
    return 0;
}
