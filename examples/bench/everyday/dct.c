// Compresses a picture at many qualities by 8x8 cosine transforms in fixed point, and measures the error.

#include <stdio.h>

typedef long block[8][8];

static unsigned char picture[512][512];
static block basis, inverse, steps;
static long zeros;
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

// The basis vectors of the transform, scaled by 1024.
static void make_basis(void) {
    const long cosine[9] = {512, 502, 473, 426, 362, 284, 196, 100, 0};
    for (long u = 0; u < 8; u++)
        for (long x = 0; x < 8; x++) {
            long angle = (2 * x + 1) * u % 32;
            if (angle > 16) angle = 32 - angle;
            long value = u == 0 ? 362 : angle > 8 ? -cosine[16 - angle] : cosine[angle];
            basis[u][x] = value;
            inverse[x][u] = value;
        }
}

static void multiply(block product, block a, block b) {
    for (long i = 0; i < 8; i++)
        for (long j = 0; j < 8; j++) {
            long sum = 0;
            for (long k = 0; k < 8; k++) sum += a[i][k] * b[k][j];
            product[i][j] = sum / 1024;
        }
}

static void quantise(block b) {
    for (long i = 0; i < 8; i++)
        for (long j = 0; j < 8; j++) {
            long level = b[i][j] / steps[i][j];
            if (level == 0) zeros++;
            b[i][j] = level * steps[i][j];
        }
}

// Returns the squared error of one block after coding and decoding.
static long code(long top, long left) {
    block b, half;
    for (long y = 0; y < 8; y++)
        for (long x = 0; x < 8; x++) b[y][x] = picture[top + y][left + x] - 128;
    multiply(half, basis, b);
    multiply(b, half, inverse);
    quantise(b);
    multiply(half, inverse, b);
    multiply(b, half, basis);
    long error = 0;
    for (long y = 0; y < 8; y++)
        for (long x = 0; x < 8; x++) {
            long miss = b[y][x] + 128 - picture[top + y][left + x];
            error += miss * miss;
        }
    return error;
}

int main(void) {
    long size = read_int();
    long qualities = read_int();
    seed = read_int();
    make_basis();
    for (long y = 0; y < size; y++)
        for (long x = 0; x < size; x++) picture[y][x] = (x * x + y * y) / 300 % 220 + next_random(30);
    long checksum = 0;
    for (long quality = 1; quality <= qualities; quality++) {
        for (long y = 0; y < 8; y++)
            for (long x = 0; x < 8; x++) steps[y][x] = 1 + (1 + x + y) * quality / 8;
        for (long y = 0; y < size / 8; y++)
            for (long x = 0; x < size / 8; x++) checksum = mix(checksum, code(8 * y, 8 * x));
    }
    print_line(zeros);
    print_line(checksum);
    return 0;
}
