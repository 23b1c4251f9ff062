// Finds maximum flows in grids and cheapest assignments; stresses adjacency lists of pointers, searches and a binary heap.

#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#define INFINITE 1000000000000

typedef struct Vertex Vertex;
typedef struct Arc { Vertex *to; int64_t room, cost; struct Arc *twin, *next; } Arc;
struct Vertex { Arc *arcs, *current, *via; int64_t distance, potential; };
typedef struct { int64_t size; Vertex *vertices; int64_t arc_count; Vertex *source, *sink; } Network;
typedef struct { int64_t key; Vertex *item; } Entry;
typedef struct { int64_t size; Entry *entries; } Heap;

static int64_t x, carry;

// A multiply-with-carry generator.
static int64_t next_random(int64_t n) {
    int64_t t = 36969 * x + carry;
    x = t % 65536;
    carry = t / 65536;
    return x % n;
}

static int64_t smaller(int64_t a, int64_t b) { return b < a ? b : a; }
static Vertex *at(const Network *g, int64_t i) { return &g->vertices[i]; }

// The source and the sink come after the inner vertices.
static void open_network(Network *g, int64_t inner) {
    g->size = inner + 2;
    g->vertices = calloc(g->size, sizeof(Vertex));
    g->arc_count = 0;
    g->source = at(g, inner);
    g->sink = at(g, inner + 1);
}

static void close_network(Network *g) {
    for (int64_t i = 0; i < g->size; i++)
        for (Arc *a = at(g, i)->arcs, *next; a; a = next) {
            next = a->next;
            free(a);
        }
    free(g->vertices);
}

static Arc *half(Vertex *u, Vertex *v, int64_t room, int64_t cost) {
    Arc *a = malloc(sizeof *a);
    *a = (Arc){v, room, cost, NULL, u->arcs};
    return u->arcs = a;
}

static void connect(Network *g, Vertex *from, Vertex *to, int64_t room, int64_t cost) {
    Arc *forth = half(from, to, room, cost), *back = half(to, from, 0, -cost);
    forth->twin = back;
    back->twin = forth;
    g->arc_count += 2;
}

static void send(Arc *a, int64_t amount) {
    a->room -= amount;
    a->twin->room += amount;
}

static void reset_distances(Network *g) {
    for (int64_t i = 0; i < g->size; i++) {
        Vertex *v = at(g, i);
        v->distance = INFINITE;
        v->current = v->arcs;
    }
    g->source->distance = 0;
}

static bool layer(Network *g, Vertex **queue) {
    reset_distances(g);
    queue[0] = g->source;
    for (int64_t head = 0, tail = 1; head < tail; head++) {
        Vertex *v = queue[head];
        for (Arc *a = v->arcs; a; a = a->next)
            if (a->room > 0 && a->to->distance == INFINITE) {
                a->to->distance = v->distance + 1;
                queue[tail++] = a->to;
            }
    }
    return g->sink->distance < INFINITE;
}

static int64_t augment(Network *g, Vertex *v, int64_t limit) {
    if (v == g->sink) return limit;
    int64_t sent = 0;
    for (Arc *a; (a = v->current); v->current = a->next)
        if (a->room > 0 && a->to->distance == v->distance + 1) {
            int64_t amount = augment(g, a->to, smaller(limit - sent, a->room));
            send(a, amount);
            sent += amount;
            if (sent == limit) break;
        }
    return sent;
}

// Dinic's algorithm.
static int64_t max_flow(Network *g) {
    Vertex **queue = malloc(g->size * sizeof *queue);
    int64_t total = 0;
    while (layer(g, queue)) total += augment(g, g->source, INFINITE);
    free(queue);
    return total;
}

// Entry 0 is a sentinel with the key 0.
static void insert(Heap *h, int64_t key, Vertex *item) {
    int64_t i = ++h->size;
    for (; h->entries[i / 2].key > key; i /= 2) h->entries[i] = h->entries[i / 2];
    h->entries[i] = (Entry){key, item};
}

static void remove_first(Heap *h) {
    Entry last = h->entries[h->size--];
    int64_t i = 1;
    while (2 * i <= h->size) {
        int64_t child = 2 * i;
        if (child < h->size && h->entries[child + 1].key < h->entries[child].key) child++;
        if (h->entries[child].key >= last.key) break;
        h->entries[i] = h->entries[child];
        i = child;
    }
    h->entries[i] = last;
}

static bool dijkstra(Network *g, Heap *h) {
    reset_distances(g);
    insert(h, 0, g->source);
    while (h->size > 0) {
        int64_t key = h->entries[1].key;
        Vertex *v = h->entries[1].item;
        remove_first(h);
        if (key != v->distance) continue;
        for (Arc *a = v->arcs; a; a = a->next) {
            if (a->room <= 0) continue;
            int64_t d = key + a->cost + v->potential - a->to->potential;
            if (d < a->to->distance) {
                a->to->distance = d;
                a->to->via = a;
                insert(h, d, a->to);
            }
        }
    }
    return g->sink->distance < INFINITE;
}

// The cost of the cheapest maximum flow, sent one unit at a time.
static int64_t min_cost(Network *g) {
    Heap h = {0, calloc(g->arc_count + 2, sizeof(Entry))};
    int64_t cost = 0;
    while (dijkstra(g, &h)) {
        for (int64_t i = 0; i < g->size; i++) {
            Vertex *v = at(g, i);
            if (v->distance < INFINITE) v->potential += v->distance;
        }
        for (Vertex *v = g->sink; v != g->source; v = v->via->twin->to) {
            send(v->via, 1);
            cost += v->via->cost;
        }
    }
    free(h.entries);
    return cost;
}

static void build_grid(Network *g, int64_t side) {
    open_network(g, side * side);
    for (int64_t i = 0; i < side * side; i++) {
        if (i % side == 0) connect(g, g->source, at(g, i), 1000, 0);
        if (i % side == side - 1) connect(g, at(g, i), g->sink, 1000, 0);
        else connect(g, at(g, i), at(g, i + 1), 1 + next_random(100), 0);
        if (i >= side) {
            connect(g, at(g, i), at(g, i - side), 1 + next_random(60), 0);
            connect(g, at(g, i - side), at(g, i), 1 + next_random(60), 0);
        }
    }
}

static void build_jobs(Network *g, int64_t workers) {
    open_network(g, 2 * workers);
    for (int64_t i = 0; i < workers; i++) {
        connect(g, g->source, at(g, i), 1, 0);
        connect(g, at(g, workers + i), g->sink, 1, 0);
        for (int64_t k = 0; k < 10; k++) {
            int64_t job = workers + next_random(workers);
            connect(g, at(g, i), at(g, job), 1, next_random(1000));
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
    int64_t side = read_int(), workers = read_int(), rounds = read_int();
    x = read_int();
    carry = 1;
    for (; rounds > 0; rounds--) {
        Network g;
        build_grid(&g, side);
        print_line(max_flow(&g));
        close_network(&g);
        build_jobs(&g, workers);
        print_line(min_cost(&g));
        close_network(&g);
    }
    return 0;
}
