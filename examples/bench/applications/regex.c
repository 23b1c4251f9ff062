// Matches regular expressions by simulating an automaton and by backtracking; stresses linked states and short recursion.

#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

// kind is 'c' for a set of chars, 's' for a split, 'e' for an empty step and 'm' for a match.
typedef struct State {
    unsigned char kind;
    struct State *out, *alt;
    int64_t stamp;
    bool *accepts;
} State;
typedef struct { State *entry, *leave; } Fragment;
typedef struct { int64_t size; State *member[256]; } StateSet;

static int64_t generation, seed;
static bool matched;
static StateSet set_a, set_b;

static int64_t dice(int64_t n) {
    seed = (seed * 134775813 + 1) % 4294967296;
    return seed * n / 4294967296;
}

static State *new_state(unsigned char kind, State *out, State *alt) {
    State *s = malloc(sizeof *s);
    *s = (State){kind, out, alt, 0, NULL};
    return s;
}

static State *empty_step(void) { return new_state('e', NULL, NULL); }

static Fragment alternatives(const char **p);

static void allow(State *s, unsigned char low, unsigned char high) {
    for (int64_t i = low; i <= high; i++) s->accepts[i] = true;
}

static Fragment atom(const char **p) {
    unsigned char c = *(*p)++;
    if (c == '(') {
        Fragment f = alternatives(p);
        ++*p;
        return f;
    }
    State *s = new_state('c', NULL, NULL);
    s->accepts = calloc(128, sizeof(bool));
    if (c == '.') {
        allow(s, ' ', '~');
    } else if (c == '[') {
        while (**p != ']') {
            c = *(*p)++;
            if (**p == '-') { allow(s, c, (*p)[1]); *p += 2; }
            else allow(s, c, c);
        }
        ++*p;
    } else {
        allow(s, c, c);
    }
    return (Fragment){s, s};
}

static Fragment repetition(const char **p) {
    Fragment f = atom(p);
    unsigned char op = **p;
    if (op == '*' || op == '+' || op == '?') {
        ++*p;
        State *after = empty_step(), *split = new_state('s', f.entry, after);
        f.leave->out = op == '?' ? after : split;
        if (op != '+') f.entry = split;
        f.leave = after;
    }
    return f;
}

static Fragment sequence(const char **p) {
    Fragment f = repetition(p);
    while (**p && **p != '|' && **p != ')') {
        Fragment g = repetition(p);
        f.leave->out = g.entry;
        f.leave = g.leave;
    }
    return f;
}

static Fragment alternatives(const char **p) {
    Fragment f = sequence(p);
    while (**p == '|') {
        ++*p;
        Fragment g = sequence(p);
        State *join = empty_step();
        f.leave->out = g.leave->out = join;
        f = (Fragment){new_state('s', f.entry, g.entry), join};
    }
    return f;
}

// Knows | * + ? ( ) . and [a-z]. What is repeated must not match the empty string.
static State *compile(const char *pattern) {
    Fragment whole = alternatives(&pattern);
    whole.leave->out = new_state('m', NULL, NULL);
    return whole.entry;
}

static void include(StateSet *set, State *s) {
    if (s->stamp == generation) return;
    s->stamp = generation;
    if (s->kind == 'c') {
        set->member[set->size++] = s;
    } else if (s->kind == 's') {
        include(set, s->out);
        include(set, s->alt);
    } else if (s->kind == 'e') {
        include(set, s->out);
    } else {
        matched = true;
    }
}

// Tells whether the pattern occurs anywhere in the line, following all paths at once.
static bool occurs(State *start, const unsigned char *line) {
    StateSet *now = &set_a, *next = &set_b;
    matched = false;
    generation++;
    now->size = 0;
    include(now, start);
    for (int64_t at = 0; !matched && line[at]; at++) {
        generation++;
        next->size = 0;
        for (int64_t i = 0; i < now->size; i++) {
            State *s = now->member[i];
            if (s->accepts[line[at]]) include(next, s->out);
        }
        include(next, start);
        StateSet *swap = now; now = next; next = swap;
    }
    return matched;
}

// The end of the greedy match that starts at the given place, or -1.
static int64_t backtrack(const State *s, const unsigned char *line, int64_t at) {
    for (;;) {
        if (s->kind == 'c') {
            if (!s->accepts[line[at++]]) return -1;
            s = s->out;
        } else if (s->kind == 's') {
            int64_t end = backtrack(s->out, line, at);
            if (end >= 0) return end;
            s = s->alt;
        } else if (s->kind == 'e') {
            s = s->out;
        } else {
            return at;
        }
    }
}

// How many chars of the line lie within matches.
static int64_t coverage(const State *start, const unsigned char *line) {
    int64_t covered = 0;
    for (int64_t at = 0; line[at];) {
        int64_t end = backtrack(start, line, at);
        if (end > at) { covered += end - at; at = end; }
        else at++;
    }
    return covered;
}

static unsigned char *run(unsigned char *p, unsigned char first, int64_t choices, int64_t most) {
    for (int64_t n = 1 + dice(most); n > 0; n--) *p++ = first + dice(choices);
    return p;
}

static void invent_line(unsigned char *p) {
    for (int64_t fields = 4 + dice(8); fields > 0; fields--) {
        int64_t kind = dice(12);
        if (kind == 0) { p = run(p, 'a', 8, 5); *p++ = '@'; p = run(p, 'a', 8, 4); *p++ = '.'; p = run(p, 'a', 8, 3); }
        else if (kind == 1) { p = run(p, '0', 10, 4); *p++ = '-'; p = run(p, '0', 10, 2); *p++ = '-'; p = run(p, '0', 10, 2); }
        else if (kind == 2) { p = run(p, 'A', 26, 1); p = run(p, 'a', 8, 6); }
        else if (kind < 5) p = run(p, '0', 10, 5);
        else p = run(p, 'a', 8, 8);
        *p++ = ' ';
    }
    *p = 0;
}

static int64_t read_int(void) {
    int64_t value;
    return scanf("%" SCNd64, &value) == 1 ? value : 0;
}

static void print_line(int64_t value) {
    printf("%" PRId64 "\n", value);
}

int main(void) {
    int64_t lines = read_int(), hits[6] = {0}, covered[6] = {0};
    seed = read_int();
    State *machine[6] = {
        compile("[a-z]+@[a-z]+[.][a-z][a-z]+"),
        compile("[0-9][0-9][0-9][0-9]-[01]?[0-9]-[0-3]?[0-9]"),
        compile("(ab|cd|ef)+(g|h)*a"),
        compile("[A-Z][a-z]* ([a-z]+ )*[0-9]+"),
        compile("bad|cafe|dead|face|fade|head|beef"),
        compile("a.*b.*7.*@"),
    };
    unsigned char line[200];
    for (; lines > 0; lines--) {
        invent_line(line);
        for (int64_t p = 0; p < 6; p++)
            if (occurs(machine[p], line)) {
                hits[p]++;
                covered[p] += coverage(machine[p], line);
            }
    }
    for (int64_t p = 0; p < 6; p++) {
        print_line(hits[p]);
        print_line(covered[p]);
    }
    return 0;
}
