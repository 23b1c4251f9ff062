// Counts knight's tours from random squares by backtracking; stresses nested functions that write their parent's variables.

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static int64_t seed;

static int64_t next_random(int64_t bound) {
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

static int64_t read_int(void) {
    int64_t value;
    return scanf("%" SCNd64, &value) == 1 ? value : 0;
}

static void print_line(int64_t value) {
    printf("%" PRId64 "\n", value);
}

typedef struct {
    int64_t size, visited[8][8], tours, placed;
} Search;

static int64_t dx[8], dy[8];
static int64_t steps;

static void set_move(int64_t i, int64_t x, int64_t y) {
    dx[i] = x;
    dy[i] = y;
}

static int64_t is_free(Search *s, int64_t x, int64_t y) {
    return x >= 0 && x < s->size && y >= 0 && y < s->size && !s->visited[y][x];
}

static void visit(Search *s, int64_t x, int64_t y) {
    s->visited[y][x] = 1;
    s->placed++;
    steps++;
    if (s->placed == s->size * s->size)
        s->tours++;
    else
        for (int64_t i = 0; i < 8; i++)
            if (is_free(s, x + dx[i], y + dy[i]))
                visit(s, x + dx[i], y + dy[i]);
    s->placed--;
    s->visited[y][x] = 0;
}

static int64_t count_tours(int64_t size, int64_t start_x, int64_t start_y) {
    Search s = {.size = size};
    visit(&s, start_x, start_y);
    return s.tours;
}

int main(void) {
    int64_t size = read_int(), rounds = read_int(), total = 0;
    seed = read_int();
    set_move(0, 1, 2); set_move(1, 2, 1); set_move(2, 2, -1); set_move(3, 1, -2);
    set_move(4, -1, -2); set_move(5, -2, -1); set_move(6, -2, 1); set_move(7, -1, 2);
    for (; rounds > 0; rounds--) {
        int64_t x = next_random(size), y = next_random(size);
        total += count_tours(size, x, y);
    }
    print_line(total);
    print_line(steps);
    return 0;
}
