// Lets drops fall on a pond with rocks, steps the wave equation on three grids, and notes the highest crests.

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static long width, height;
static bool *rock;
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

static long *new_grid(void) {
    return calloc(width * height, sizeof(long));
}

static void place_rock(void) {
    long cx = next_random(width);
    long cy = next_random(height);
    long radius = 2 + next_random(8);
    for (long y = 0; y < height; y++)
        for (long x = 0; x < width; x++)
            if ((x - cx) * (x - cx) + (y - cy) * (y - cy) <= radius * radius) rock[y * width + x] = true;
}

static void step(long *next, const long *now, const long *before) {
    for (long y = 1; y < height - 1; y++)
        for (long x = 1; x < width - 1; x++) {
            long at = y * width + x;
            if (rock[at]) {
                next[at] = 0;
            } else {
                long curve = now[at - 1] + now[at + 1] + now[at - width] + now[at + width] - 4 * now[at];
                long speed = now[at] - before[at];
                next[at] = now[at] + speed - speed / 64 + curve / 4;
            }
        }
}

static void note_crests(long *crests, const long *now) {
    for (long i = 0; i < width * height; i++)
        if (now[i] > crests[i]) crests[i] = now[i];
}

static long energy(const long *now) {
    long sum = 0;
    for (long i = 0; i < width * height; i++) sum += now[i] * now[i];
    return sum;
}

int main(void) {
    width = read_int();
    height = read_int();
    long steps = read_int();
    seed = read_int();
    rock = calloc(width * height, sizeof(bool));
    long *before = new_grid(), *now = new_grid(), *next = new_grid(), *crests = new_grid();
    for (long i = 0; i < 12; i++) place_rock();
    long checksum = 0;
    for (long t = 0; t < steps; t++) {
        if (t % 20 == 0) {
            long row = 1 + next_random(height - 2);
            now[row * width + 1 + next_random(width - 2)] = 100000;
            checksum = mix(checksum, energy(now));
        }
        step(next, now, before);
        long *spare = before;
        before = now;
        now = next;
        next = spare;
        note_crests(crests, now);
    }
    print_line(checksum);
    print_line(energy(crests));
    return 0;
}
