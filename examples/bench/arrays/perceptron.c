// Trains a two-layer network in fixed point; stresses matrix-vector products and rank-one updates through accessors.

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct { int64_t rows, cols, *cells; } Matrix;

static int64_t seed;

static int64_t uniform(int64_t limit) {
    seed = seed * 39373 % 2147483647;
    return seed % (2 * limit + 1) - limit;
}

static int64_t *new_vector(int64_t n) { return calloc(n, sizeof(int64_t)); }
static int64_t get(const Matrix *m, int64_t r, int64_t c) { return m->cells[r * m->cols + c]; }
static void set(Matrix *m, int64_t r, int64_t c, int64_t v) { m->cells[r * m->cols + c] = v; }

static Matrix *random_matrix(int64_t rows, int64_t cols) {
    Matrix *m = malloc(sizeof *m);
    *m = (Matrix){rows, cols, new_vector(rows * cols)};
    for (int64_t i = 0; i < rows * cols; i++) m->cells[i] = uniform(6000);
    return m;
}

// y = m x, where 65536 stands for one.
static void apply(const Matrix *m, const int64_t *x, int64_t *y) {
    for (int64_t r = 0; r < m->rows; r++) {
        int64_t sum = 0;
        for (int64_t c = 0; c < m->cols; c++) sum += get(m, r, c) * x[c];
        y[r] = sum / 65536;
    }
}

static void apply_transposed(const Matrix *m, const int64_t *y, int64_t *x) {
    for (int64_t c = 0; c < m->cols; c++) {
        int64_t sum = 0;
        for (int64_t r = 0; r < m->rows; r++) sum += get(m, r, c) * y[r];
        x[c] = sum / 65536;
    }
}

static void learn(Matrix *m, const int64_t *error, const int64_t *x) {
    for (int64_t r = 0; r < m->rows; r++)
        for (int64_t c = 0; c < m->cols; c++) set(m, r, c, get(m, r, c) - error[r] * x[c] / 8388608);
}

// Zeroes v wherever gate is not positive.
static void rectify(int64_t *v, const int64_t *gate, int64_t n) {
    for (int64_t i = 0; i < n; i++)
        if (gate[i] <= 0) v[i] = 0;
}

static int64_t read_int(void) {
    int64_t value;
    return scanf("%" SCNd64, &value) == 1 ? value : 0;
}

static void print_line(int64_t value) {
    printf("%" PRId64 "\n", value);
}

int main(void) {
    int64_t inputs = read_int(), units = read_int(), samples = read_int(), loss = 0;
    seed = read_int();
    Matrix *lower = random_matrix(units, inputs), *upper = random_matrix(10, units);
    int64_t *x = new_vector(inputs), *hidden = new_vector(units), *blame = new_vector(units), *out = new_vector(10);
    for (int64_t t = 1; t <= samples; t++) {
        for (int64_t i = 0; i < inputs; i++) x[i] = uniform(65536);
        apply(lower, x, hidden);
        rectify(hidden, hidden, units);
        apply(upper, hidden, out);
        for (int64_t i = 0; i < 10; i++) {
            out[i] -= (x[i] + x[i + 10]) / 2;
            loss += out[i] * out[i] / 65536;
        }
        apply_transposed(upper, out, blame);
        rectify(blame, hidden, units);
        learn(upper, out, hidden);
        learn(lower, blame, x);
        if (t % (samples / 5) == 0) { print_line(loss); loss = 0; }
    }
    return 0;
}
