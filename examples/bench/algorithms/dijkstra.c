// Shortest paths in a random graph with a binary heap; stresses sifting, swaps through pointers and edge lists.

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

typedef struct { int64_t target, weight, next; } Edge;
typedef struct { int64_t key, vertex; } Entry;

static Edge edges[160000];
static int64_t first[20000], distance[20000];
static Entry heap[160001];
static int64_t count;

static void swap(Entry *a, Entry *b) {
    Entry t = *a;
    *a = *b;
    *b = t;
}

static void push(int64_t key, int64_t vertex) {
    int64_t i = count++;
    heap[i].key = key;
    heap[i].vertex = vertex;
    for (; i > 0 && heap[(i - 1) / 2].key > heap[i].key; i = (i - 1) / 2)
        swap(&heap[i], &heap[(i - 1) / 2]);
}

static void pop(void) {
    swap(&heap[0], &heap[--count]);
    int64_t i = 0;
    while (2 * i + 1 < count) {
        int64_t child = 2 * i + 1;
        if (child + 1 < count && heap[child + 1].key < heap[child].key)
            child++;
        if (heap[child].key >= heap[i].key)
            break;
        swap(&heap[i], &heap[child]);
        i = child;
    }
}

// Returns the sum of the distances to all vertices that can be reached.
static int64_t search(int64_t n, int64_t source) {
    for (int64_t v = 0; v < n; v++)
        distance[v] = 1000000000;
    distance[source] = 0;
    push(0, source);
    int64_t sum = 0;
    while (count > 0) {
        int64_t d = heap[0].key, v = heap[0].vertex;
        pop();
        if (d != distance[v])
            continue;
        sum += d;
        for (int64_t e = first[v]; e >= 0; e = edges[e].next) {
            int64_t w = edges[e].target;
            if (d + edges[e].weight < distance[w]) {
                distance[w] = d + edges[e].weight;
                push(distance[w], w);
            }
        }
    }
    return sum;
}

int main(void) {
    int64_t n = read_int(), rounds = read_int(), checksum = 0;
    seed = read_int();
    for (int64_t i = 0; i < n; i++)
        first[i] = -1;
    for (int64_t i = 0; i < 8 * n; i++) {
        int64_t from = next_random(n);
        edges[i].target = next_random(n);
        edges[i].weight = 1 + next_random(1000);
        edges[i].next = first[from];
        first[from] = i;
    }
    for (; rounds > 0; rounds--)
        checksum = mix(checksum, search(n, next_random(n)));
    print_line(checksum);
    return 0;
}
