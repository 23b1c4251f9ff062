/* The C half of calling_c.p22. */
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

/* In memory, every int, char, bool and pointer takes one 8-byte cell. */
struct point {
    int64_t x, y;
};

/* So a string is a cell for each character, and then a zero cell. */
void printDistance(const int64_t *label, const struct point *from, const struct point *to) {
    while (*label)
        putchar(*label++);
    printf(" %.2f.\n", hypot(to->x - from->x, to->y - from->y));
}

void rotate(struct point *p, int64_t degrees) {
    double c = cos(degrees * M_PI / 180), s = sin(degrees * M_PI / 180);
    *p = (struct point){llround(p->x * c - p->y * s), llround(p->x * s + p->y * c)};
}

bool isSquare(int64_t n) {
    int64_t root = llround(sqrt(n));
    return root * root == n;
}
