// Evaluates random arithmetic text by recursive descent; stresses char tests and mutually recursive nested functions.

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

typedef struct {
    int64_t x, at, token, number;
} Parser;

static int64_t text[200000];
static int64_t length;

static void emit(int64_t c) {
    text[length++] = c;
}

static void generate(int64_t depth) {
    if (depth == 0) {
        for (int64_t digits = 1 + next_random(4); digits > 0; digits--)
            emit('0' + next_random(10));
        return;
    }
    int64_t enclosed = next_random(3) == 0;
    if (enclosed)
        emit('(');
    generate(depth - 1);
    int64_t kind = next_random(3);
    if (kind == 0) {
        emit(' '); emit('+'); emit(' ');
    } else if (kind == 1) {
        emit(' '); emit('-'); emit(' ');
    } else
        emit('*');
    generate(depth - 1);
    if (enclosed)
        emit(')');
}

static int64_t is_digit(int64_t c) {
    return c >= '0' && c <= '9';
}

static void advance(Parser *p) {
    while (text[p->at] == ' ')
        p->at++;
    if (is_digit(text[p->at])) {
        p->token = 'n';
        p->number = 0;
        while (is_digit(text[p->at]))
            p->number = p->number * 10 + text[p->at++] - '0';
    } else
        p->token = text[p->at++];
}

static int64_t expression(Parser *p);

static int64_t factor(Parser *p) {
    int64_t value;
    if (p->token == '(') {
        advance(p);
        value = expression(p);
    } else
        value = p->number + p->x;
    advance(p);
    return value;
}

static int64_t term(Parser *p) {
    int64_t value = factor(p);
    while (p->token == '*') {
        advance(p);
        value = value * factor(p) % 1000003;
    }
    return value;
}

static int64_t expression(Parser *p) {
    int64_t value = term(p);
    while (p->token == '+' || p->token == '-') {
        if (p->token == '+') {
            advance(p);
            value += term(p);
        } else {
            advance(p);
            value -= term(p);
        }
    }
    return value % 1000003;
}

// Returns the value of the text modulo 1000003, with x added to every number.
static int64_t evaluate(int64_t x) {
    Parser p = {.x = x};
    advance(&p);
    return expression(&p);
}

int main(void) {
    int64_t depth = read_int(), rounds = read_int(), checksum = 0;
    seed = read_int();
    generate(depth);
    emit(';');
    for (; rounds > 0; rounds--)
        checksum = mix(checksum, evaluate(rounds) + 1000003);
    print_line(length);
    print_line(checksum);
    return 0;
}
