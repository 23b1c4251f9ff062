// Compresses text with LZ77 and Huffman codes and expands it again; stresses hash chains, bit streams and a tree walk.

#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct { unsigned char *data; int64_t position, pending, bits; } Stream;

// Symbols below 256 are literals; 256 + n is a match of length n, which a distance of 14 bits follows.
typedef struct { int64_t symbol, distance; } Token;
typedef struct { int64_t weight, zero, one; } TreeNode;

enum { SYMBOLS = 320, BUCKETS = 8191, WINDOW = 16384 };

static TreeNode tree[2 * SYMBOLS];
static int64_t code[SYMBOLS], code_length[SYMBOLS], head[BUCKETS], previous[WINDOW], rng_state;

static int64_t rng(int64_t limit) {
    rng_state = rng_state * 48271 % 2147483647;
    return rng_state % limit;
}

// Fills the buffer with words of a made-up language, some far more common than others.
static void babble(unsigned char *text, int64_t size) {
    unsigned char words[600][12] = {0};
    for (int64_t w = 0; w < 600; w++) {
        int64_t length = 2 + rng(8);
        for (int64_t i = 0; i < length; i++) words[w][i] = 'a' + rng(1 + rng(26));
        words[w][length] = ' ';
    }
    for (int64_t at = 0; at < size;) {
        int64_t w = rng(1 + rng(600));
        for (int64_t i = 0; at < size && words[w][i]; i++) text[at++] = words[w][i];
    }
}

static int64_t hash(const unsigned char *p) { return (p[0] * 961 + p[1] * 31 + p[2]) % BUCKETS; }

static void remember(const unsigned char *text, int64_t size, int64_t at) {
    if (at + 2 < size) {
        int64_t h = hash(text + at);
        previous[at % WINDOW] = head[h];
        head[h] = at;
    }
}

static int64_t find_match(const unsigned char *text, int64_t size, int64_t at, int64_t *distance) {
    int64_t best = 0, limit = size - at - 1;
    if (limit > 63) limit = 63;
    int64_t candidate = limit >= 3 ? head[hash(text + at)] : -1;
    for (int64_t tries = 24; candidate >= 0 && at - candidate < WINDOW && tries > 0; tries--) {
        int64_t n = 0;
        while (n < limit && text[candidate + n] == text[at + n]) n++;
        if (n > best) {
            best = n;
            *distance = at - candidate;
        }
        candidate = previous[candidate % WINDOW];
    }
    return best;
}

static int64_t tokenise(const unsigned char *text, int64_t size, Token *tokens) {
    for (int64_t i = 0; i < BUCKETS; i++) head[i] = -1;
    int64_t count = 0;
    for (int64_t at = 0; at < size; count++) {
        int64_t distance = 0, length = find_match(text, size, at, &distance);
        if (length >= 3) {
            tokens[count] = (Token){256 + length, distance};
        } else {
            tokens[count].symbol = text[at];
            length = 1;
        }
        for (; length > 0; length--) remember(text, size, at++);
    }
    return count;
}

static int64_t lightest(bool *taken, int64_t used) {
    int64_t best = -1;
    for (int64_t k = 0; k < used; k++)
        if (!taken[k] && tree[k].weight > 0 && (best < 0 || tree[k].weight < tree[best].weight)) best = k;
    if (best >= 0) taken[best] = true;
    return best;
}

// Returns the root. Nodes below SYMBOLS are the leaves.
static int64_t build_tree(const Token *tokens, int64_t count) {
    bool taken[2 * SYMBOLS] = {0};
    for (int64_t i = 0; i < SYMBOLS; i++) tree[i].weight = 0;
    for (int64_t i = 0; i < count; i++) tree[tokens[i].symbol].weight++;
    for (int64_t used = SYMBOLS;; used++) {
        int64_t a = lightest(taken, used), b = lightest(taken, used);
        if (b < 0) return a;
        tree[used] = (TreeNode){tree[a].weight + tree[b].weight, a, b};
    }
}

// The first bit of a code is its lowest.
static void assign_codes(int64_t n, int64_t prefix, int64_t depth) {
    if (n < SYMBOLS) {
        code[n] = prefix;
        code_length[n] = depth;
    } else {
        assign_codes(tree[n].zero, prefix, depth + 1);
        assign_codes(tree[n].one, prefix + ((int64_t)1 << depth), depth + 1);
    }
}

static void write_bits(Stream *s, int64_t value, int64_t count) {
    s->pending += value << s->bits;
    for (s->bits += count; s->bits >= 8; s->bits -= 8) {
        s->data[s->position++] = s->pending & 255;
        s->pending >>= 8;
    }
}

static int64_t read_bit(Stream *s) {
    if (s->bits == 0) {
        s->pending = s->data[s->position++];
        s->bits = 8;
    }
    int64_t bit = s->pending & 1;
    s->pending >>= 1;
    s->bits--;
    return bit;
}

static int64_t encode(const Token *tokens, int64_t count, unsigned char *packed) {
    Stream out = {.data = packed};
    for (int64_t i = 0; i < count; i++) {
        int64_t symbol = tokens[i].symbol;
        write_bits(&out, code[symbol], code_length[symbol]);
        if (symbol >= 256) write_bits(&out, tokens[i].distance, 14);
    }
    write_bits(&out, 0, 7);
    return out.position;
}

static void decode(unsigned char *packed, int64_t root, unsigned char *text, int64_t size) {
    Stream in = {.data = packed};
    for (int64_t at = 0; at < size;) {
        int64_t n = root;
        while (n >= SYMBOLS) n = read_bit(&in) == 0 ? tree[n].zero : tree[n].one;
        if (n < 256) {
            text[at++] = n;
        } else {
            int64_t distance = 0;
            for (int64_t i = 0; i < 14; i++) distance += read_bit(&in) << i;
            for (; n > 256; n--, at++) text[at] = text[at - distance];
        }
    }
}

static int64_t adler(const unsigned char *data, int64_t size) {
    int64_t a = 1, b = 0;
    for (int64_t i = 0; i < size; i++) {
        a = (a + data[i]) % 65521;
        b = (b + a) % 65521;
    }
    return b * 65536 + a;
}

static int64_t read_int(void) {
    int64_t value;
    return scanf("%" SCNd64, &value) == 1 ? value : 0;
}

static void print_line(int64_t value) {
    printf("%" PRId64 "\n", value);
}

int main(void) {
    int64_t size = read_int(), files = read_int();
    rng_state = read_int();
    unsigned char *text = malloc(size), *copy = malloc(size), *packed = malloc(2 * size);
    Token *tokens = calloc(size, sizeof *tokens);
    for (; files > 0; files--) {
        babble(text, size);
        int64_t count = tokenise(text, size, tokens), root = build_tree(tokens, count);
        assign_codes(root, 0, 0);
        print_line(encode(tokens, count, packed));
        decode(packed, root, copy, size);
        print_line(adler(copy, size) - adler(text, size));
    }
    return 0;
}
