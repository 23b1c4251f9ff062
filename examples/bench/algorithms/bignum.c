// Squares big factorials and sums their decimal digits; stresses carry chains and division by constants.

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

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

// Limbs are in base 10000, the least significant first.
typedef struct {
    int64_t length, limb[8000];
} Big;

static Big factorial, square;

static void scale(Big *a, int64_t factor) {
    int64_t carry = 0;
    for (int64_t i = 0; i < a->length; i++) {
        carry += a->limb[i] * factor;
        a->limb[i] = carry % 10000;
        carry /= 10000;
    }
    for (; carry > 0; carry /= 10000)
        a->limb[a->length++] = carry % 10000;
}

static void multiply(Big *product, const Big *a, const Big *b) {
    product->length = a->length + b->length;
    for (int64_t i = 0; i < product->length; i++)
        product->limb[i] = 0;
    for (int64_t i = 0; i < a->length; i++) {
        int64_t carry = 0, j;
        for (j = 0; j < b->length; j++) {
            int64_t t = product->limb[i + j] + a->limb[i] * b->limb[j] + carry;
            product->limb[i + j] = t % 10000;
            carry = t / 10000;
        }
        product->limb[i + j] = carry;
    }
    if (product->limb[product->length - 1] == 0)
        product->length--;
}

static int64_t digit_sum(const Big *a) {
    int64_t sum = 0;
    for (int64_t i = 0; i < a->length; i++)
        for (int64_t rest = a->limb[i]; rest > 0; rest /= 10)
            sum += rest % 10;
    return sum;
}

int main(void) {
    int64_t n = read_int(), rounds = read_int(), checksum = 0;
    for (; rounds > 0; rounds--) {
        factorial.length = 1;
        factorial.limb[0] = 1;
        for (int64_t i = 2; i <= n + rounds; i++)
            scale(&factorial, i);
        multiply(&square, &factorial, &factorial);
        checksum = mix(checksum, digit_sum(&square));
    }
    print_line(square.length);
    print_line(checksum);
    return 0;
}
