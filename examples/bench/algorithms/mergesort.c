// Sorts random integers with top-down merge sort; stresses merging loops, copying and recursion.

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

static void merge(int64_t *a, int64_t *spare, int64_t low, int64_t middle, int64_t high) {
    int64_t i = low, j = middle, k = low;
    while (i < middle && j < high) {
        if (a[i] <= a[j])
            spare[k++] = a[i++];
        else
            spare[k++] = a[j++];
    }
    while (i < middle)
        spare[k++] = a[i++];
    while (j < high)
        spare[k++] = a[j++];
    for (k = low; k < high; k++)
        a[k] = spare[k];
}

static void sort(int64_t *a, int64_t *spare, int64_t low, int64_t high) {
    if (high - low > 1) {
        int64_t middle = (low + high) / 2;
        sort(a, spare, low, middle);
        sort(a, spare, middle, high);
        merge(a, spare, low, middle, high);
    }
}

int main(void) {
    int64_t n = read_int(), rounds = read_int(), checksum = 0;
    seed = read_int();
    int64_t *a = malloc(n * sizeof *a), *spare = malloc(n * sizeof *spare);
    for (; rounds > 0; rounds--) {
        for (int64_t i = 0; i < n; i++)
            a[i] = next_random(1000000);
        sort(a, spare, 0, n);
        for (int64_t i = 0; i < n; i++)
            checksum = mix(checksum, a[i]);
    }
    print_line(checksum);
    free(a);
    free(spare);
    return 0;
}
