// Finds the cheapest order for a chain of matrices of mixed sizes, and multiplies them in that order.

#include <stdio.h>
#include <stdlib.h>

struct matrix {
    long rows, columns, *cells;
};

static long sizes[301], cost[300][300], split[300][300];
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

static struct matrix *new_matrix(long rows, long columns) {
    struct matrix *m = malloc(sizeof *m);
    m->rows = rows;
    m->columns = columns;
    m->cells = calloc(rows * columns, sizeof(long));
    return m;
}

static void free_matrix(struct matrix *m) {
    free(m->cells);
    free(m);
}

static void plan(long count) {
    for (long length = 2; length <= count; length++)
        for (long i = 0; i <= count - length; i++) {
            long j = i + length - 1;
            cost[i][j] = 1000000000000;
            for (long k = i; k < j; k++) {
                long c = cost[i][k] + cost[k + 1][j] + sizes[i] * sizes[k + 1] * sizes[j + 1];
                if (c < cost[i][j]) {
                    cost[i][j] = c;
                    split[i][j] = k;
                }
            }
        }
}

static struct matrix *times(const struct matrix *a, const struct matrix *b) {
    struct matrix *c = new_matrix(a->rows, b->columns);
    for (long i = 0; i < a->rows; i++)
        for (long j = 0; j < b->columns; j++) {
            long sum = 0;
            for (long k = 0; k < a->columns; k++) sum += a->cells[i * a->columns + k] * b->cells[k * b->columns + j];
            c->cells[i * c->columns + j] = sum % 10007;
        }
    return c;
}

static struct matrix *product(long first, long last) {
    struct matrix *result;
    if (first == last) {
        result = new_matrix(sizes[first], sizes[first + 1]);
        long salt = next_random(10007);
        for (long i = 0; i < result->rows * result->columns; i++) result->cells[i] = (i * i + salt) % 10007;
    } else {
        struct matrix *left = product(first, split[first][last]);
        struct matrix *right = product(split[first][last] + 1, last);
        result = times(left, right);
        free_matrix(left);
        free_matrix(right);
    }
    return result;
}

int main(void) {
    long count = read_int();
    long spread = read_int();
    long chains = read_int();
    seed = read_int();
    long total = 0, checksum = 0;
    for (long c = 0; c < chains; c++) {
        for (long i = 0; i <= count; i++) sizes[i] = 10 + next_random(spread);
        plan(count);
        total += cost[0][count - 1];
        struct matrix *m = product(0, count - 1);
        for (long i = 0; i < m->rows * m->columns; i++) checksum = mix(checksum, m->cells[i]);
        free_matrix(m);
    }
    print_line(total);
    print_line(checksum);
    return 0;
}
