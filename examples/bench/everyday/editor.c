// Edits the lines of a text in place: inserts, deletes, replaces, squeezes blanks, and reverses stretches.

#include <stdio.h>

struct line {
    long length;
    unsigned char text[120];
};

static struct line lines[2000];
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

static unsigned char letter(void) {
    return "eeettaaooiinnsshrdlcumETAO      "[next_random(32)];
}

static void insert(struct line *l, long at, unsigned char c, long count) {
    if (l->length + count > 120) return;
    for (long i = l->length - 1; i >= at; i--) l->text[i + count] = l->text[i];
    for (long i = 0; i < count; i++) l->text[at + i] = c;
    l->length += count;
}

static void delete(struct line *l, long at, long count) {
    if (at + count > l->length) return;
    for (long i = at + count; i < l->length; i++) l->text[i - count] = l->text[i];
    l->length -= count;
}

static long replace(struct line *l, unsigned char old, unsigned char fresh) {
    long count = 0;
    for (long i = 0; i < l->length; i++)
        if (l->text[i] == old) {
            l->text[i] = fresh;
            count++;
        }
    return count;
}

static void squeeze_blanks(struct line *l) {
    unsigned char previous = ' ';
    long kept = 0;
    for (long i = 0; i < l->length; i++) {
        unsigned char c = l->text[i];
        if (c != ' ' || previous != ' ') l->text[kept++] = c;
        previous = c;
    }
    l->length = kept;
}

static void reverse(struct line *l, long first) {
    for (long last = l->length - 1; first < last; first++, last--) {
        unsigned char c = l->text[first];
        l->text[first] = l->text[last];
        l->text[last] = c;
    }
}

static void lower_case(struct line *l) {
    for (long i = 0; i < l->length; i++)
        if (l->text[i] >= 'A' && l->text[i] <= 'Z') l->text[i] += 32;
}

int main(void) {
    long count = read_int();
    long edits = read_int();
    seed = read_int();
    for (long n = 0; n < count; n++) {
        lines[n].length = 40 + next_random(40);
        for (long i = 0; i < lines[n].length; i++) lines[n].text[i] = letter();
    }
    long replaced = 0, checksum = 0;
    for (long n = 0; n < edits; n++) {
        struct line *l = &lines[next_random(count)];
        long at = next_random(l->length + 1);
        unsigned char c = letter();
        long command = next_random(8);
        if (command < 3) insert(l, at, c, 1 + command);
        else if (command == 3) delete(l, at, 1 + next_random(8));
        else if (command == 4) replaced += replace(l, c, letter());
        else if (command == 5) squeeze_blanks(l);
        else if (command == 6) reverse(l, at);
        else lower_case(l);
    }
    for (long n = 0; n < count; n++)
        for (long i = 0; i < lines[n].length; i++) checksum = mix(checksum, lines[n].text[i]);
    print_line(replaced);
    print_line(checksum);
    return 0;
}
