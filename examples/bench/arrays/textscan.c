// Enciphers a text and counts its words, vowels and matches; stresses scans over chars with classes and early exits.

#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>

static unsigned char text[200000], coded[200000];
static int64_t size, s1, s2;

static int64_t pick(int64_t n) {
    s1 = s1 * 171 % 30269;
    s2 = s2 * 172 % 30307;
    return (s1 + s2) % n;
}

static bool is_lower(unsigned char c) { return c >= 'a' && c <= 'z'; }
static bool is_vowel(unsigned char c) { return c == 'a' || c == 'e' || c == 'i' || c == 'o' || c == 'u'; }

static void compose(void) {
    const char *letters = "eeeeetttaaooiinnsshhrdlcumwfgypb     ,.T";
    for (int64_t i = 0; i < size; i++) text[i] = letters[pick(40)];
}

static void rotate(int64_t shift) {
    for (int64_t i = 0; i < size; i++) {
        unsigned char c = text[i];
        if (is_lower(c)) c = (c - 'a' + shift) % 26 + 'a';
        coded[i] = c;
    }
}

static int64_t vowels(void) {
    int64_t n = 0;
    for (int64_t i = 0; i < size; i++)
        if (is_vowel(coded[i])) n++;
    return n;
}

static int64_t words_of_at_least(int64_t letters) {
    int64_t n = 0, run = 0;
    for (int64_t i = 0; i < size; i++) {
        run = is_lower(coded[i]) ? run + 1 : 0;
        if (run == letters) n++;
    }
    return n;
}

// Counts the places where the piece of the given start and length appears.
static int64_t occurrences(int64_t start, int64_t length) {
    int64_t n = 0;
    for (int64_t i = 0; i + length <= size; i++) {
        int64_t j = 0;
        while (j < length && coded[i + j] == coded[start + j]) j++;
        if (j == length) n++;
    }
    return n;
}

static int64_t read_int(void) {
    int64_t value;
    return scanf("%" SCNd64, &value) == 1 ? value : 0;
}

static void print_line(int64_t value) {
    printf("%" PRId64 "\n", value);
}

int main(void) {
    size = read_int();
    int64_t rounds = read_int(), v = 0, w = 0, m = 0;
    s1 = read_int();
    s2 = s1 + 1;
    compose();
    for (int64_t r = 0; r < rounds; r++) {
        rotate(pick(26));
        v += vowels();
        w += words_of_at_least(1 + r % 9);
        m += occurrences(pick(size - 8), 2 + r % 5);
    }
    print_line(v);
    print_line(w);
    print_line(m);
    return 0;
}
