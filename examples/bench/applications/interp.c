// Parses and runs a script in a small language; stresses tree walking, recursion and chains of tests on a tag.

#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

// A node's kind is a char: an operator, or one of
//   n number   v variable   a array element   c call      = assignment   : array store
//   ? if       @ while      ! print           ^ return
typedef struct Node {
    unsigned char kind;
    int64_t value;
    struct Node *left, *right, *other, *next;
} Node;
typedef struct { int64_t locals[26], result; bool returning; } Frame;

static unsigned char source[4000];
static int64_t source_length, position, memory[4096], steps;
static Node *functions[26];

static void print_line(int64_t value);
static Node *expression(int64_t level);
static Node *block(void);
static int64_t call(const Node *n, Frame *caller);
static void execute(const Node *n, Frame *f);

static void line(const char *s) {
    while (*s) source[source_length++] = *s++;
}

static _Noreturn void fail(const char *message) {
    fputs(message, stdout);
    print_line(position);
    exit(1);
}

static unsigned char peek(void) {
    while (source[position] == ' ') position++;
    return source[position];
}

static unsigned char take(void) {
    unsigned char c = peek();
    position++;
    return c;
}

static bool accept(unsigned char c) {
    if (peek() != c) return false;
    position++;
    return true;
}

static void expect(unsigned char c) {
    if (!accept(c)) fail("syntax error at ");
}

static bool is_digit(unsigned char c) { return '0' <= c && c <= '9'; }

static Node *make(unsigned char kind, int64_t value, Node *left, Node *right) {
    Node *n = malloc(sizeof *n);
    *n = (Node){kind, value, left, right, NULL, NULL};
    return n;
}

static Node *primary(void) {
    unsigned char c = take();
    Node *n;
    if (is_digit(c)) {
        int64_t value = c - '0';
        while (is_digit(source[position])) value = 10 * value + take() - '0';
        n = make('n', value, NULL, NULL);
    } else if (c == '(') {
        n = expression(1);
        expect(')');
    } else if (c == '[') {
        n = make('a', 0, expression(1), NULL);
        expect(']');
    } else if (c >= 'a' && c <= 'z') {
        n = make('v', c - 'a', NULL, NULL);
    } else if (c >= 'A' && c <= 'Z') {
        expect('(');
        n = make('c', c - 'A', expression(1), NULL);
        for (Node *last = n->left; accept(','); last = last->next) last->next = expression(1);
        expect(')');
    } else {
        fail("operand expected at ");
    }
    return n;
}

// Equality is written ~.
static int64_t precedence(unsigned char c) {
    switch (c) {
    case '*': case '/': case '%': return 3;
    case '+': case '-': return 2;
    case '<': case '>': case '~': return 1;
    default: return 0;
    }
}

static Node *expression(int64_t level) {
    Node *n = primary();
    while (precedence(peek()) >= level) {
        unsigned char op = take();
        n = make(op, 0, n, expression(precedence(op) + 1));
    }
    return n;
}

static Node *statement(void) {
    Node *n;
    unsigned char c = peek();
    if (c == '?' || c == '@') {
        take();
        n = make(c, 0, expression(1), NULL);
        n->right = block();
        if (accept('|')) n->other = block();
    } else if (c == '!' || c == '^') {
        take();
        n = make(c, 0, expression(1), NULL);
        expect(';');
    } else {
        n = primary();
        n->kind = n->kind == 'v' ? '=' : ':';
        expect('=');
        n->right = expression(1);
        expect(';');
    }
    return n;
}

static Node *block(void) {
    Node *first = NULL;
    expect('{');
    for (Node **link = &first; !accept('}'); link = &(*link)->next) *link = statement();
    return first;
}

static int64_t evaluate(const Node *n, Frame *f) {
    switch (n->kind) {
    case 'n': return n->value;
    case 'v': return f->locals[n->value];
    case 'a': return memory[evaluate(n->left, f)];
    case 'c': return call(n, f);
    }
    int64_t a = evaluate(n->left, f), b = evaluate(n->right, f);
    switch (n->kind) {
    case '+': return a + b;
    case '-': return a - b;
    case '*': return a * b;
    case '/': return a / b;
    case '%': return a % b;
    case '<': return a < b;
    case '>': return a > b;
    default: return a == b;
    }
}

// The arguments become the variables a, b, c and so on.
static int64_t call(const Node *n, Frame *caller) {
    Frame callee = {0};
    int64_t i = 0;
    for (const Node *argument = n->left; argument; argument = argument->next)
        callee.locals[i++] = evaluate(argument, caller);
    execute(functions[n->value], &callee);
    return callee.result;
}

static void execute(const Node *n, Frame *f) {
    for (; n && !f->returning; n = n->next) {
        steps++;
        switch (n->kind) {
        case '=':
            f->locals[n->value] = evaluate(n->right, f);
            break;
        case ':': {
            int64_t at = evaluate(n->left, f);
            memory[at] = evaluate(n->right, f);
            break;
        }
        case '?':
            execute(evaluate(n->left, f) ? n->right : n->other, f);
            break;
        case '@':
            while (!f->returning && evaluate(n->left, f)) execute(n->right, f);
            break;
        case '!':
            print_line(evaluate(n->left, f));
            break;
        default:
            f->result = evaluate(n->left, f);
            f->returning = true;
        }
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
    line("G { @ b { t = a % b; a = b; b = t; } ^ a; }");
    line("F { ? a < 2 { ^ a; } ^ F(a - 1) + F(a - 2); }");
    line("P { d = 2; @ d * d < a + 1 { ? a % d ~ 0 { ^ 0; } d = d + 1; } ^ 1; }");
    line("Q { ? a < b { p = [b]; i = a; j = a;");
    line("    @ j < b { ? [j] < p { t = [i]; [i] = [j]; [j] = t; i = i + 1; } j = j + 1; }");
    line("    [b] = [i]; [i] = p; t = Q(a, i - 1) + Q(i + 1, b); } }");
    line("M { @ i < a { b = (b * 1021 + 24631) % 116640; [i % 500] = b;");
    line("    g = g + G(b, i + 1); ? P(b + 2) { p = p + 1; } | { f = f + F(b % 9); }");
    line("    i = i + 1; ? i % 500 ~ 0 { t = Q(0, 499); m = m + [250]; } }");
    line("    ! g; ! p; ! f; ! m; }");
    while (peek()) {
        int64_t name = take() - 'A';
        functions[name] = block();
    }
    Frame top = {0};
    top.locals[0] = read_int();
    top.locals[1] = read_int();
    execute(functions['M' - 'A'], &top);
    print_line(steps);
    return 0;
}
