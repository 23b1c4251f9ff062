// Writes, parses, queries and prints JSON documents; stresses recursive descent, a symbol table and many small blocks.

#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct { unsigned char *chars; int64_t length, capacity; } Buffer;
typedef struct Symbol { unsigned char *spelling; int64_t length, uses; struct Symbol *chain; } Symbol;

// The tag is the first char of the value, or '0' for any number.
typedef struct Value {
    unsigned char tag;
    int64_t number;
    Symbol *string, *name;
    struct Value *first, *sibling;
} Value;
typedef struct { const unsigned char *source; int64_t at; } Parser;

static Symbol *buckets[1021];
static int64_t symbols, state;

static int64_t roll(int64_t n) {
    state = (state * 1140671485 + 12820163) % 16777216;
    return state / 64 % n;
}

static void append(Buffer *b, unsigned char c) {
    if (b->length == b->capacity) {
        b->capacity = 2 * b->capacity + 64;
        b->chars = realloc(b->chars, b->capacity);
    }
    b->chars[b->length++] = c;
}

static void append_string(Buffer *b, const char *s) {
    while (*s) append(b, *s++);
}

static void append_number(Buffer *b, int64_t n) {
    if (n < 0) { append(b, '-'); n = -n; }
    if (n >= 10) append_number(b, n / 10);
    append(b, '0' + n % 10);
}

static void invent_word(Buffer *b, int64_t choices) {
    append(b, '"');
    for (int64_t n = roll(choices) + 7; n > 0; n /= 7) {
        append(b, "bdklmst"[n % 7]);
        append(b, "aeiou"[n % 5]);
    }
    append(b, '"');
}

static void invent(Buffer *b, int64_t depth);

static void invent_object(Buffer *b, int64_t depth) {
    append(b, '{');
    for (int64_t n = 1 + roll(6); n > 0; n--) {
        invent_word(b, 60);
        append_string(b, ": ");
        invent(b, depth - 1);
        if (n > 1) append_string(b, ", ");
    }
    append(b, '}');
}

static void invent(Buffer *b, int64_t depth) {
    int64_t kind = depth > 0 ? roll(12) : roll(8);
    if (kind < 3) append_number(b, roll(200000) - 50000);
    else if (kind < 6) invent_word(b, 2000);
    else if (kind == 6) append_string(b, roll(2) == 0 ? "true" : "false");
    else if (kind == 7) append_string(b, "null");
    else if (kind < 10) invent_object(b, depth);
    else {
        append_string(b, "[ ");
        for (int64_t n = roll(6); n > 0; n--) {
            invent(b, depth - 1);
            if (n > 1) append_string(b, ", ");
        }
        append_string(b, " ]");
    }
}

static Symbol *intern(const unsigned char *word, int64_t length) {
    int64_t h = 0;
    for (int64_t i = 0; i < length; i++) h = (h * 33 + word[i]) % 1048576;
    h %= 1021;
    Symbol *s = buckets[h];
    while (s && (s->length != length || memcmp(s->spelling, word, length) != 0)) s = s->chain;
    if (!s) {
        s = malloc(sizeof *s);
        *s = (Symbol){memcpy(malloc(length), word, length), length, 0, buckets[h]};
        buckets[h] = s;
        symbols++;
    }
    s->uses++;
    return s;
}

static unsigned char look(Parser *p) {
    while (p->source[p->at] == ' ' || p->source[p->at] == '\n') p->at++;
    return p->source[p->at];
}

static void skip(Parser *p, unsigned char c) {
    if (look(p) != c) { fputs("malformed", stdout); exit(1); }
    p->at++;
}

static Symbol *quoted(Parser *p) {
    skip(p, '"');
    int64_t start = p->at;
    while (p->source[p->at] != '"') p->at++;
    p->at++;
    return intern(p->source + start, p->at - 1 - start);
}

static int64_t number(Parser *p) {
    bool negative = p->source[p->at] == '-';
    if (negative) p->at++;
    int64_t n = 0;
    while (p->source[p->at] >= '0' && p->source[p->at] <= '9') n = n * 10 + p->source[p->at++] - '0';
    return negative ? -n : n;
}

static Value *element(Parser *p);

static void members(Parser *p, Value *parent, unsigned char closer) {
    Value *last = NULL;
    Symbol *name = NULL;
    p->at++;
    while (look(p) != closer) {
        if (last) skip(p, ',');
        if (closer == '}') { name = quoted(p); skip(p, ':'); }
        Value *v = element(p);
        v->name = name;
        if (last) last->sibling = v;
        else parent->first = v;
        last = v;
    }
    p->at++;
}

static Value *element(Parser *p) {
    Value *v = malloc(sizeof *v);
    *v = (Value){.tag = look(p)};
    switch (v->tag) {
    case '{': members(p, v, '}'); break;
    case '[': members(p, v, ']'); break;
    case '"': v->string = quoted(p); break;
    case 't': case 'n': p->at += 4; break;
    case 'f': p->at += 5; break;
    default: v->tag = '0'; v->number = number(p);
    }
    return v;
}

static Value *parse(const unsigned char *source) {
    Parser p = {source, 0};
    return element(&p);
}

// Adds up the numbers whose names are at least this long.
static int64_t total(const Value *v, int64_t letters) {
    int64_t sum = 0;
    for (; v; v = v->sibling) {
        if (v->tag != '0' || !v->name) sum += total(v->first, letters);
        else if (v->name->length >= letters) sum += v->number;
    }
    return sum;
}

static void quote(Buffer *b, const Symbol *s) {
    append(b, '"');
    for (int64_t i = 0; i < s->length; i++) append(b, s->spelling[i]);
    append(b, '"');
}

static void show(Buffer *b, const Value *v) {
    if (v->name) { quote(b, v->name); append(b, ':'); }
    switch (v->tag) {
    case '0': append_number(b, v->number); break;
    case '"': quote(b, v->string); break;
    case 't': append_string(b, "true"); break;
    case 'f': append_string(b, "false"); break;
    case 'n': append_string(b, "null"); break;
    default:
        append(b, v->tag);
        for (const Value *child = v->first; child; child = child->sibling) {
            show(b, child);
            if (child->sibling) append(b, ',');
        }
        append(b, v->tag == '{' ? '}' : ']');
    }
}

static void release(Value *v) {
    for (Value *next; v; v = next) {
        release(v->first);
        next = v->sibling;
        free(v);
    }
}

static int64_t read_int(void) {
    int64_t value;
    return scanf("%" SCNd64, &value) == 1 ? value : 0;
}

static void print_line(int64_t value) {
    printf("%" PRId64 "\n", value);
}

int main(void) {
    int64_t records = read_int(), documents = read_int(), sum = 0, long_sum = 0, saved = 0;
    state = read_int();
    Buffer loose = {0}, tight = {0};
    for (; documents > 0; documents--) {
        loose.length = 0;
        append(&loose, '[');
        for (int64_t i = 0; i < records; i++) {
            if (i > 0) { append(&loose, ','); append(&loose, '\n'); }
            invent_object(&loose, 4);
        }
        append(&loose, ']');
        Value *tree = parse(loose.chars);
        sum += total(tree, 4);
        tight.length = 0;
        show(&tight, tree);
        release(tree);
        tree = parse(tight.chars);
        long_sum += total(tree, 6);
        release(tree);
        saved += loose.length - tight.length;
    }
    print_line(sum);
    print_line(long_sum);
    print_line(saved);
    print_line(symbols);
    print_line(intern((const unsigned char *)"bide", 4)->uses);
    return 0;
}
