// Insertion sort with binary search, then many look-ups; stresses shifting loops and halving searches.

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

static int64_t numbers[10000];

// Returns the number of elements among the first n that are not above key.
static int64_t position(int64_t n, int64_t key) {
    int64_t low = 0, high = n;
    while (low < high) {
        int64_t middle = (low + high) / 2;
        if (numbers[middle] <= key)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void sort(int64_t n) {
    for (int64_t i = 1; i < n; i++) {
        int64_t key = numbers[i], place = position(i, key);
        for (int64_t j = i; j > place; j--)
            numbers[j] = numbers[j - 1];
        numbers[place] = key;
    }
}

int main(void) {
    int64_t n = read_int(), rounds = read_int(), checksum = 0;
    seed = read_int();
    for (; rounds > 0; rounds--) {
        for (int64_t i = 0; i < n; i++)
            numbers[i] = next_random(1000000);
        sort(n);
        for (int64_t i = 0; i < n; i++)
            checksum = mix(checksum, position(n, next_random(1000000)));
    }
    print_line(checksum);
    return 0;
}
