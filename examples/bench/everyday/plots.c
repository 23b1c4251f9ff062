// Looks for the most profitable squares and rectangle of a field, with a table of prefix sums in two dimensions.

#include <stdio.h>

static long rows, columns, profit[256][256], sums[257][257];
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

static void survey(void) {
    for (long r = 0; r < rows; r++)
        for (long c = 0; c < columns; c++) profit[r][c] = next_random(201) - 101;
}

// Afterwards sums[r][c] is the profit of all that lies above row r and left of column c.
static void accumulate(void) {
    for (long r = 0; r < rows; r++)
        for (long c = 0; c < columns; c++)
            sums[r + 1][c + 1] = profit[r][c] + sums[r][c + 1] + sums[r + 1][c] - sums[r][c];
}

static long square(long top, long left, long side) {
    return sums[top + side][left + side] - sums[top][left + side] - sums[top + side][left] + sums[top][left];
}

static long best_square(long side) {
    long best = square(0, 0, side);
    for (long r = 0; r <= rows - side; r++)
        for (long c = 0; c <= columns - side; c++)
            if (square(r, c, side) > best) best = square(r, c, side);
    return best;
}

static long best_stretch(const long *values, long count) {
    long running = 0, best = 0;
    for (long i = 0; i < count; i++) {
        running += values[i];
        if (running < 0) running = 0;
        if (running > best) best = running;
    }
    return best;
}

static long best_rectangle(void) {
    long strip[256], best = 0;
    for (long top = 0; top < rows; top++) {
        for (long c = 0; c < columns; c++) strip[c] = 0;
        for (long bottom = top; bottom < rows; bottom++) {
            for (long c = 0; c < columns; c++) strip[c] += profit[bottom][c];
            long found = best_stretch(strip, columns);
            if (found > best) best = found;
        }
    }
    return best;
}

int main(void) {
    rows = read_int();
    columns = read_int();
    long years = read_int();
    seed = read_int();
    long checksum = 0, total = 0;
    for (long year = 0; year < years; year++) {
        survey();
        accumulate();
        for (long side = 1; side <= rows && side <= columns; side++) checksum = mix(checksum, best_square(side));
        total += best_rectangle();
    }
    print_line(checksum);
    print_line(total);
    return 0;
}
