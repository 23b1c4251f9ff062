// Ranks the pages of a random web by power iteration; stresses a sparse matrix in compressed rows and indexed loads.

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

// The pages that link to page p are source[start[p]] up to, but without, source[start[p + 1]].
static struct { int64_t pages, *start, *source, *out_degree; } w;
static uint64_t lcg;

static int64_t below(int64_t n) {
    lcg = lcg * 6364136223846793005u + 1442695040888963407u;
    return llabs((int64_t)lcg / 4294967296) % n;
}

static int64_t *allocate(int64_t n) { return calloc(n, sizeof(int64_t)); }

static void weave(int64_t pages, int64_t links) {
    w.pages = pages;
    w.start = allocate(pages + 1);
    w.source = allocate(2 * links * pages);
    w.out_degree = allocate(pages);
    int64_t used = 0;
    for (int64_t p = 0; p < pages; p++) {
        for (int64_t k = 1 + below(2 * links); k > 0; k--) {
            int64_t q = below(1 + below(pages));
            w.source[used++] = q;
            w.out_degree[q]++;
        }
        w.start[p + 1] = used;
    }
}

// One step of the iteration; returns how far the ranks moved.
static int64_t iterate(int64_t *rank, int64_t *share) {
    int64_t stranded = 0, moved = 0;
    for (int64_t p = 0; p < w.pages; p++) {
        if (w.out_degree[p] == 0) stranded += rank[p];
        else share[p] = rank[p] / w.out_degree[p];
    }
    int64_t base = 150000 + stranded * 85 / 100 / w.pages;
    for (int64_t p = 0; p < w.pages; p++) {
        int64_t inflow = 0;
        for (int64_t e = w.start[p]; e < w.start[p + 1]; e++) inflow += share[w.source[e]];
        int64_t fresh = base + inflow * 85 / 100;
        moved += fresh > rank[p] ? fresh - rank[p] : rank[p] - fresh;
        rank[p] = fresh;
    }
    return moved;
}

static int64_t leader(const int64_t *rank) {
    int64_t top = 0;
    for (int64_t p = 1; p < w.pages; p++)
        if (rank[p] > rank[top]) top = p;
    return top;
}

static int64_t read_int(void) {
    int64_t value;
    return scanf("%" SCNd64, &value) == 1 ? value : 0;
}

static void print_line(int64_t value) {
    printf("%" PRId64 "\n", value);
}

int main(void) {
    int64_t pages = read_int(), links = read_int(), steps = read_int(), moved = 0, top = 0;
    lcg = read_int();
    weave(pages, links);
    int64_t *rank = allocate(pages), *share = allocate(pages);
    for (; steps > 0; steps--) {
        moved += iterate(rank, share);
        // The best page is penalised, so the ranks never settle.
        top = leader(rank);
        rank[top] /= 2;
    }
    print_line(moved);
    print_line(top);
    print_line(rank[top]);
    return 0;
}
