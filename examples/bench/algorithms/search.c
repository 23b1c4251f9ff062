// Counts pattern matches naively and by Knuth-Morris-Pratt; stresses char comparisons and strings walked by pointer casts.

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

static int64_t text[100001], pattern[16], border[16];

static void fill(int64_t *s, int64_t length) {
    for (; length > 0; length--)
        *s++ = 'a' + next_random(4);
    *s = 0;
}

static int64_t starts_with(const int64_t *s, const int64_t *prefix) {
    while (*prefix && *s == *prefix) {
        s++;
        prefix++;
    }
    return *prefix == 0;
}

static int64_t count_naively(const int64_t *s, const int64_t *word) {
    int64_t count = 0;
    for (; *s; s++)
        if (starts_with(s, word))
            count++;
    return count;
}

// Returns the length of the matched prefix after c follows a match of length k.
static int64_t extend(int64_t k, int64_t c) {
    while (k > 0 && pattern[k] != c)
        k = border[k];
    return pattern[k] == c ? k + 1 : k;
}

static int64_t count_with_borders(int64_t n, int64_t m) {
    border[1] = 0;
    for (int64_t i = 1; i < m; i++)
        border[i + 1] = extend(border[i], pattern[i]);
    int64_t count = 0, k = 0;
    for (int64_t i = 0; i < n; i++) {
        k = extend(k, text[i]);
        if (k == m) {
            count++;
            k = border[k];
        }
    }
    return count;
}

int main(void) {
    int64_t n = read_int(), rounds = read_int(), naive = 0, clever = 0;
    seed = read_int();
    fill(text, n);
    for (; rounds > 0; rounds--) {
        int64_t m = 3 + next_random(8);
        fill(pattern, m);
        naive += count_naively(text, pattern);
        clever += count_with_borders(n, m);
    }
    print_line(naive);
    print_line(clever);
    return 0;
}
