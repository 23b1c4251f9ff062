// Computes pi, a Fibonacci number and modular powers with long numbers; stresses carries, Karatsuba and long division.

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define BASE 1000000000

// A natural number in base 10^9, lowest limb first and without leading zeros.
typedef struct { int64_t size, *limb; } Big;

static void print_line(int64_t value);

static Big *blank(int64_t size) {
    Big *r = malloc(sizeof *r);
    r->size = size;
    r->limb = calloc(size + 1, sizeof *r->limb);
    return r;
}

static void drop(Big *a) { free(a->limb); free(a); }

static void replace(Big **slot, Big *value) { drop(*slot); *slot = value; }

static Big *trim(Big *a) {
    while (a->size > 0 && a->limb[a->size - 1] == 0) a->size--;
    return a;
}

static Big *small(int64_t n) {
    Big *r = blank(1);
    r->limb[0] = n;
    return trim(r);
}

static Big *slice(const Big *a, int64_t from, int64_t to) {
    Big *r = blank(to - from);
    memcpy(r->limb, a->limb + from, (to - from) * sizeof *r->limb);
    return trim(r);
}

// Adds b, moved up by some limbs, to a, which must be long enough for the sum.
static void add_into(Big *a, const Big *b, int64_t shift) {
    for (int64_t i = 0, carry = 0; i < b->size || carry > 0; i++) {
        int64_t t = a->limb[i + shift] + carry;
        if (i < b->size) t += b->limb[i];
        carry = t >= BASE;
        a->limb[i + shift] = carry ? t - BASE : t;
    }
}

static void subtract_from(Big *a, const Big *b) {
    for (int64_t i = 0, borrow = 0; i < b->size || borrow > 0; i++) {
        int64_t t = a->limb[i] - borrow;
        if (i < b->size) t -= b->limb[i];
        borrow = t < 0;
        a->limb[i] = borrow ? t + BASE : t;
    }
    trim(a);
}

static Big *sum(const Big *a, const Big *b) {
    Big *r = blank((a->size > b->size ? a->size : b->size) + 1);
    add_into(r, a, 0);
    add_into(r, b, 0);
    return trim(r);
}

static Big *scaled(const Big *a, int64_t factor) {
    Big *r = blank(a->size + 1);
    int64_t carry = 0;
    for (int64_t i = 0; i < a->size; i++) {
        carry += a->limb[i] * factor;
        r->limb[i] = carry % BASE;
        carry /= BASE;
    }
    r->limb[a->size] = carry;
    return trim(r);
}

static Big *divided(const Big *a, int64_t divisor) {
    Big *r = blank(a->size);
    for (int64_t i = a->size - 1, rest = 0; i >= 0; i--) {
        rest = rest * BASE + a->limb[i];
        r->limb[i] = rest / divisor;
        rest %= divisor;
    }
    return trim(r);
}

static Big *product(const Big *a, const Big *b);

static void schoolbook(Big *r, const Big *a, const Big *b) {
    for (int64_t i = 0; i < a->size; i++) {
        int64_t carry = 0;
        for (int64_t j = 0; j < b->size; j++) {
            int64_t t = r->limb[i + j] + a->limb[i] * b->limb[j] + carry;
            r->limb[i + j] = t % BASE;
            carry = t / BASE;
        }
        r->limb[i + b->size] = carry;
    }
}

static void karatsuba(Big *r, const Big *a, const Big *b, int64_t half) {
    Big *a0 = slice(a, 0, half), *a1 = slice(a, half, a->size);
    Big *b0 = slice(b, 0, half), *b1 = slice(b, half, b->size);
    Big *low = product(a0, b0), *high = product(a1, b1);
    replace(&a0, sum(a0, a1));
    replace(&b0, sum(b0, b1));
    Big *middle = product(a0, b0);
    subtract_from(middle, low);
    subtract_from(middle, high);
    add_into(r, low, 0);
    add_into(r, middle, half);
    add_into(r, high, 2 * half);
    drop(a0); drop(a1); drop(b0); drop(b1);
    drop(low); drop(middle); drop(high);
}

static Big *product(const Big *a, const Big *b) {
    Big *r = blank(a->size + b->size);
    int64_t half = (a->size > b->size ? a->size : b->size) / 2;
    if (half < 20 || a->size <= half || b->size <= half) schoolbook(r, a, b);
    else karatsuba(r, a, b, half);
    return trim(r);
}

// Leaves a % m in a. The top limb of m must be at least half the base.
static void reduce(Big *a, const Big *m) {
    int64_t n = m->size;
    for (int64_t at = a->size - n; at >= 0; at--) {
        int64_t *top = &a->limb[at + n], carry = 0;
        int64_t guess = (*top * BASE + a->limb[at + n - 1]) / m->limb[n - 1];
        for (int64_t i = 0; i < n; i++) {
            carry += guess * m->limb[i];
            int64_t t = a->limb[at + i] - carry % BASE;
            carry /= BASE;
            if (t < 0) { t += BASE; carry++; }
            a->limb[at + i] = t;
        }
        *top -= carry;
        while (*top < 0) add_into(a, m, at);
    }
    trim(a);
}

static Big *power_mod(const Big *number, const Big *exponent, const Big *m) {
    Big *r = small(1), *x = slice(number, 0, number->size), *e = slice(exponent, 0, exponent->size);
    while (e->size > 0) {
        if (e->limb[0] % 2 == 1) {
            replace(&r, product(r, x));
            reduce(r, m);
        }
        replace(&x, product(x, x));
        reduce(x, m);
        replace(&e, divided(e, 2));
    }
    drop(x);
    drop(e);
    return r;
}

// factor * arctan(1 / x), with this many limbs after the point.
static Big *arctan(int64_t factor, int64_t x, int64_t limbs) {
    Big *power = blank(limbs + 1), *total = blank(limbs + 1);
    power->limb[limbs] = factor;
    replace(&power, divided(power, x));
    for (int64_t k = 1; power->size > 0; k += 2) {
        Big *term = divided(power, k);
        if (k % 4 == 1) add_into(total, term, 0);
        else subtract_from(total, term);
        drop(term);
        replace(&power, divided(power, x * x));
    }
    drop(power);
    return total;
}

// Sets f and g to the Fibonacci numbers n and n + 1.
static void fibonacci(int64_t n, Big **f, Big **g) {
    if (n == 0) { *f = small(0); *g = small(1); return; }
    Big *a, *b;
    fibonacci(n / 2, &a, &b);
    Big *t = scaled(b, 2);
    subtract_from(t, a);
    *f = product(a, t);
    replace(&a, product(a, a));
    replace(&b, product(b, b));
    *g = sum(a, b);
    drop(a); drop(b); drop(t);
    if (n % 2 == 1) { t = sum(*f, *g); replace(f, *g); *g = t; }
}

static Big *random_big(int64_t size, int64_t *seed) {
    Big *r = blank(size);
    for (int64_t i = 0; i < size; i++) {
        *seed = *seed * 742938285 % 2147483647;
        r->limb[i] = BASE / 2 + *seed % (BASE / 2);
    }
    return r;
}

static void describe(const Big *a) {
    int64_t digest = 0;
    for (int64_t i = 0; i < a->size; i++) digest = (digest * 257 + a->limb[i]) % 2147483629;
    print_line(a->size);
    print_line(a->limb[a->size - 2]);
    print_line(digest);
}

static int64_t read_int(void) {
    int64_t value;
    return scanf("%" SCNd64, &value) == 1 ? value : 0;
}

static void print_line(int64_t value) {
    printf("%" PRId64 "\n", value);
}

int main(void) {
    int64_t limbs = read_int() / 9, n = read_int(), key_size = read_int(), seed = read_int();
    Big *pi = arctan(16, 5, limbs), *f, *g;
    subtract_from(pi, arctan(4, 239, limbs));
    describe(pi);
    fibonacci(n, &f, &g);
    describe(f);
    Big *modulus = random_big(key_size, &seed), *message = random_big(key_size - 1, &seed);
    describe(power_mod(message, random_big(key_size, &seed), modulus));
    return 0;
}
