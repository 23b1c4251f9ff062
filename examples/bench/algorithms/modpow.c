// Counts Miller-Rabin primes and sums greatest common divisors; stresses remainders by run-time moduli.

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

static int64_t power(int64_t base, int64_t exponent, int64_t modulus) {
    int64_t result = 1;
    for (; exponent > 0; exponent /= 2) {
        if (exponent % 2 == 1)
            result = result * base % modulus;
        base = base * base % modulus;
    }
    return result;
}

static int64_t gcd(int64_t a, int64_t b) {
    return b == 0 ? a : gcd(b, a % b);
}

// Tells whether the odd number n is a strong probable prime to the base.
static int64_t passes(int64_t n, int64_t base) {
    int64_t odd = n - 1, twos = 0;
    for (; odd % 2 == 0; odd /= 2)
        twos++;
    int64_t x = power(base, odd, n);
    int64_t ok = x == 1 || x == n - 1;
    for (; !ok && twos > 1; twos--) {
        x = x * x % n;
        ok = x == n - 1;
    }
    return ok;
}

static int64_t is_prime(int64_t n) {
    return passes(n, 2) && passes(n, 7) && passes(n, 61);
}

int main(void) {
    int64_t rounds = read_int(), primes = 0, sum = 0;
    seed = read_int();
    for (; rounds > 0; rounds--) {
        int64_t n = 101 + 2 * next_random(1000000000);
        if (is_prime(n))
            primes++;
        else
            sum += gcd(n, next_random(n));
    }
    print_line(primes);
    print_line(sum);
    return 0;
}
