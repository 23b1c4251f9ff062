// Decodes observations of a hidden Markov model; stresses local matrices read by column and a maximum with its index.

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct { int64_t states, move[64][64], emit[64][16]; } Model;

static int64_t next_random(int64_t *x, int64_t n) {
    *x = (*x * 22695477 + 1) % 4294967296;
    return *x / 65536 % n;
}

// All entries are logarithms of probabilities, so they are negative and add up.
static void invent(Model *hmm, int64_t *x) {
    for (int64_t i = 0; i < hmm->states; i++) {
        for (int64_t j = 0; j < hmm->states; j++) hmm->move[i][j] = -1 - next_random(x, 900);
        for (int64_t j = 0; j < 16; j++) hmm->emit[i][j] = -1 - next_random(x, 600);
    }
}

// Fills back, and returns the most likely final state.
static int64_t decode(const Model *hmm, const unsigned char *seen, int64_t length, int64_t *score, int64_t (*back)[64]) {
    int64_t next[64];
    for (int64_t s = 0; s < hmm->states; s++) score[s] = 0;
    for (int64_t step = 0; step < length; step++) {
        for (int64_t s = 0; s < hmm->states; s++) {
            int64_t from = 0, best = score[0] + hmm->move[0][s];
            for (int64_t p = 1; p < hmm->states; p++)
                if (score[p] + hmm->move[p][s] > best) {
                    best = score[p] + hmm->move[p][s];
                    from = p;
                }
            next[s] = best + hmm->emit[s][seen[step]];
            back[step][s] = from;
        }
        for (int64_t s = 0; s < hmm->states; s++) score[s] = next[s];
    }
    int64_t from = 0;
    for (int64_t s = 1; s < hmm->states; s++)
        if (score[s] > score[from]) from = s;
    return from;
}

static int64_t read_int(void) {
    int64_t value;
    return scanf("%" SCNd64, &value) == 1 ? value : 0;
}

static void print_line(int64_t value) {
    printf("%" PRId64 "\n", value);
}

int main(void) {
    Model hmm = {.states = read_int()};
    int64_t length = read_int(), messages = read_int(), x = read_int();
    int64_t score[64] = {0}, likelihood = 0, trail = 0;
    invent(&hmm, &x);
    unsigned char *seen = calloc(length, 1);
    int64_t (*back)[64] = calloc(length, sizeof *back);
    for (; messages > 0; messages--) {
        for (int64_t t = 0; t < length; t++) seen[t] = next_random(&x, 16);
        int64_t last = decode(&hmm, seen, length, score, back);
        likelihood += score[last];
        for (int64_t t = length - 1; t >= 0; t--) {
            trail = (trail * 67 + last) % 999999937;
            last = back[t][last];
        }
    }
    print_line(likelihood);
    print_line(trail);
    free(seen);
    free(back);
    return 0;
}
