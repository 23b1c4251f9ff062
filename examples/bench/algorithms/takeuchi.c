// Takeuchi's and Ackermann's functions and the towers of Hanoi; stresses nested, deep and tail recursion.

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static int64_t read_int(void) {
    int64_t value;
    return scanf("%" SCNd64, &value) == 1 ? value : 0;
}

static void print_line(int64_t value) {
    printf("%" PRId64 "\n", value);
}

static int64_t pegs[3];
static int64_t moves;

static int64_t tak(int64_t x, int64_t y, int64_t z) {
    return y < x ? tak(tak(x - 1, y, z), tak(y - 1, z, x), tak(z - 1, x, y)) : z;
}

static int64_t ackermann(int64_t m, int64_t n) {
    if (m == 0)
        return n + 1;
    if (n == 0)
        return ackermann(m - 1, 1);
    return ackermann(m - 1, ackermann(m, n - 1));
}

static void hanoi(int64_t discs, int64_t from, int64_t to, int64_t via) {
    if (discs > 0) {
        hanoi(discs - 1, from, via, to);
        pegs[from] -= discs;
        pegs[to] += discs;
        moves++;
        hanoi(discs - 1, via, to, from);
    }
}

int main(void) {
    int64_t x = read_int(), y = read_int(), z = read_int();
    print_line(tak(x, y, z));
    int64_t m = read_int(), n = read_int();
    print_line(ackermann(m, n));
    hanoi(read_int(), 0, 2, 1);
    print_line(moves);
    print_line(pegs[2]);
    return 0;
}
