// Finds how each 8x8 block of a video frame has moved, by the least sum of absolute differences.

#include <stdio.h>
#include <stdlib.h>

struct frame {
    long width, height;
    unsigned char *pixels;
};

struct vector {
    long dx, dy, cost;
};

static long seed;

static long next_random(long bound) {
    seed = seed * 48271 % 2147483647;
    return seed % bound;
}

static long mix(long sum, long value) {
    return (sum * 31 + value) % 1000000007;
}

static long read_int(void) {
    long value;
    return scanf("%ld", &value) == 1 ? value : 0;
}

static void print_line(long value) {
    printf("%ld\n", value);
}

static void init_frame(struct frame *f, long width, long height) {
    f->width = width;
    f->height = height;
    f->pixels = calloc(width * height, 1);
}

// Draws a pattern of tiles as a camera at (left, top) sees it, with some noise.
static void film(struct frame *f, long left, long top) {
    for (long y = 0; y < f->height; y++)
        for (long x = 0; x < f->width; x++) {
            long shade = (x + left) / 5 * ((y + top) / 7) * 37 % 240;
            f->pixels[y * f->width + x] = shade + next_random(8);
        }
}

static long difference(const struct frame *a, long ax, long ay, const struct frame *b, long bx, long by) {
    long sum = 0;
    for (long y = 0; y < 8; y++)
        for (long x = 0; x < 8; x++) {
            long p = a->pixels[(ay + y) * a->width + ax + x];
            long q = b->pixels[(by + y) * b->width + bx + x];
            sum += labs(p - q);
        }
    return sum;
}

static void search(const struct frame *now, const struct frame *before, long x, long y, struct vector *best) {
    best->cost = 1000000;
    for (long dy = -7; dy <= 7; dy++)
        for (long dx = -7; dx <= 7; dx++)
            if (x + dx >= 0 && x + dx + 8 <= now->width && y + dy >= 0 && y + dy + 8 <= now->height) {
                long cost = difference(now, x, y, before, x + dx, y + dy);
                if (cost < best->cost) {
                    best->cost = cost;
                    best->dx = dx;
                    best->dy = dy;
                }
            }
}

int main(void) {
    long width = read_int();
    long height = read_int();
    long count = read_int();
    seed = read_int();
    struct frame frames[2];
    struct vector best = {0, 0, 0};
    long total = 0, checksum = 0;
    init_frame(&frames[0], width, height);
    init_frame(&frames[1], width, height);
    film(&frames[0], 0, 0);
    for (long t = 1; t <= count; t++) {
        long left = next_random(7);
        long top = next_random(7);
        film(&frames[t % 2], left, top);
        for (long row = 0; row < height / 8; row++)
            for (long column = 0; column < width / 8; column++) {
                search(&frames[t % 2], &frames[1 - t % 2], 8 * column, 8 * row, &best);
                total += best.cost;
                checksum = mix(checksum, (best.dy + 7) * 15 + best.dx + 7);
            }
    }
    print_line(total);
    print_line(checksum);
    return 0;
}
