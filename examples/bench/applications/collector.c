// Runs persistent trees and lists on a heap with a mark-compact collector; stresses tagged words and a root stack.

#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

// A word is a number n, stored as 2n + 1, or the object at cell a, stored as 2a; 0 is the empty object.
// An object is its size, its forwarding address (0 while unmarked) and its fields.
static int64_t *heap, heap_size, free_at, roots[4096], root_count, *mark_stack, mark_top;
static int64_t collections, survivors, seed;

static int64_t next_random(int64_t n) {
    seed = (seed * 25173 + 13849) % 1000000007;
    return seed % n;
}

static int64_t box(int64_t n) { return 2 * n + 1; }
static int64_t unbox(int64_t word) { return word / 2; }
static bool is_object(int64_t word) { return word != 0 && word % 2 == 0; }
static int64_t field(int64_t object, int64_t i) { return heap[object / 2 + 2 + i]; }
static void set_field(int64_t object, int64_t i, int64_t word) { heap[object / 2 + 2 + i] = word; }

static int64_t protect(int64_t word) {
    roots[root_count] = word;
    return root_count++;
}

static int64_t restore(void) { return roots[--root_count]; }

static void shade(int64_t word) {
    if (is_object(word) && heap[word / 2 + 1] == 0) {
        heap[word / 2 + 1] = 1;
        mark_stack[mark_top++] = word / 2;
    }
}

static void mark(void) {
    for (int64_t i = 0; i < root_count; i++) shade(roots[i]);
    while (mark_top > 0) {
        int64_t at = mark_stack[--mark_top];
        for (int64_t i = 2; i < heap[at]; i++) shade(heap[at + i]);
    }
}

static int64_t plan(void) {
    int64_t new_free = 1;
    for (int64_t at = 1; at < free_at; at += heap[at])
        if (heap[at + 1] != 0) {
            heap[at + 1] = new_free;
            new_free += heap[at];
            survivors++;
        }
    return new_free;
}

static void update(int64_t *slot) {
    if (is_object(*slot)) *slot = 2 * heap[*slot / 2 + 1];
}

static void redirect(void) {
    for (int64_t i = 0; i < root_count; i++) update(&roots[i]);
    for (int64_t at = 1; at < free_at; at += heap[at])
        if (heap[at + 1] != 0)
            for (int64_t i = 2; i < heap[at]; i++) update(&heap[at + i]);
}

static void slide(void) {
    for (int64_t at = 1, size; at < free_at; at += size) {
        size = heap[at];
        int64_t to = heap[at + 1];
        if (to != 0) {
            heap[at + 1] = 0;
            for (int64_t i = 0; i < size; i++) heap[to + i] = heap[at + i];
        }
    }
}

static void compact(void) {
    int64_t new_free = plan();
    redirect();
    slide();
    free_at = new_free;
}

// Makes an object whose fields are the top words of the root stack, and takes them off it.
static int64_t construct(int64_t fields) {
    if (free_at + fields + 2 > heap_size) {
        mark();
        compact();
        collections++;
        if (free_at + fields + 2 > heap_size) { fputs("heap full", stdout); exit(1); }
    }
    int64_t object = 2 * free_at;
    heap[free_at] = fields + 2;
    heap[free_at + 1] = 0;
    free_at += fields + 2;
    while (fields > 0) set_field(object, --fields, restore());
    return object;
}

static int64_t cons(int64_t head, int64_t tail) {
    protect(head);
    protect(tail);
    return construct(2);
}

static int64_t branch(int64_t key, int64_t payload, int64_t left, int64_t right) {
    protect(key);
    protect(payload);
    protect(left);
    protect(right);
    return construct(4);
}

// A new tree that shares all but one path with the old one.
static int64_t bind(int64_t tree, int64_t key, int64_t payload) {
    if (tree == 0) return branch(key, payload, 0, 0);
    if (key == field(tree, 0)) return branch(key, payload, field(tree, 2), field(tree, 3));
    protect(tree);
    if (key < field(tree, 0)) {
        int64_t below = bind(field(tree, 2), key, payload);
        tree = restore();
        return branch(field(tree, 0), field(tree, 1), below, field(tree, 3));
    }
    int64_t below = bind(field(tree, 3), key, payload);
    tree = restore();
    return branch(field(tree, 0), field(tree, 1), field(tree, 2), below);
}

static int64_t find(int64_t tree, int64_t key) {
    while (tree != 0) {
        if (key < field(tree, 0)) tree = field(tree, 2);
        else if (key > field(tree, 0)) tree = field(tree, 3);
        else return field(tree, 1);
    }
    return 0;
}

static int64_t random_list(int64_t length) {
    int64_t list = 0;
    for (; length > 0; length--) list = cons(box(next_random(1000)), list);
    return list;
}

static int64_t reverse_and_add(int64_t list, int64_t amount) {
    int64_t rest = protect(list), result = 0;
    for (; roots[rest] != 0; roots[rest] = field(roots[rest], 1))
        result = cons(box((unbox(field(roots[rest], 0)) + amount) % 1000), result);
    restore();
    return result;
}

static int64_t weigh(int64_t word) {
    if (!is_object(word)) return unbox(word);
    int64_t sum = 0;
    for (int64_t i = 0; i < heap[word / 2] - 2; i++) sum += weigh(field(word, i));
    return sum;
}

static int64_t read_int(void) {
    int64_t value;
    return scanf("%" SCNd64, &value) == 1 ? value : 0;
}

static void print_line(int64_t value) {
    printf("%" PRId64 "\n", value);
}

int main(void) {
    heap_size = read_int();
    int64_t keys = read_int(), steps = read_int(), seen = 0;
    seed = read_int();
    heap = calloc(heap_size, sizeof *heap);
    mark_stack = calloc(heap_size / 4 + 1, sizeof *mark_stack);
    free_at = 1;
    int64_t current = protect(0), snapshot = protect(0);
    for (int64_t t = 0; t < steps; t++) {
        int64_t key = box(next_random(keys)), list = find(roots[current], key);
        bool renew = next_random(4) == 0;
        list = list == 0 || renew ? random_list(1 + next_random(6)) : reverse_and_add(list, t);
        seen += weigh(list);
        roots[current] = bind(roots[current], key, list);
        if (t % 500 == 0) roots[snapshot] = roots[current];
    }
    print_line(seen);
    print_line(weigh(roots[current]));
    print_line(weigh(roots[snapshot]));
    print_line(collections);
    print_line(survivors);
    return 0;
}
