// Keeps a B-tree under inserts, removals, look-ups and range sums; stresses searches and shifts in arrays within records.

#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

// Every page but the root holds from 7 to 15 keys.
typedef struct Page {
    int64_t n;
    bool leaf;
    int64_t key[15], value[15];
    struct Page *child[16];
} Page;

static Page *root;
static int64_t pages, lag[55], lag_at;

// An additive lagged Fibonacci generator.
static void start_random(int64_t seed) {
    for (int64_t i = 0; i < 55; i++) lag[i] = seed = seed * 16807 % 2147483647;
}

static int64_t next_random(int64_t n) {
    lag_at = (lag_at + 1) % 55;
    lag[lag_at] = (lag[lag_at] + lag[(lag_at + 31) % 55]) % 2147483648;
    return lag[lag_at] / 16 % n;
}

static Page *new_page(bool leaf) {
    Page *p = calloc(1, sizeof *p);
    p->leaf = leaf;
    pages++;
    return p;
}

static void free_page(Page *p) {
    free(p);
    pages--;
}

// The first index whose key is not below the given one.
static int64_t lower_bound(const Page *p, int64_t key) {
    int64_t low = 0, high = p->n;
    while (low < high) {
        int64_t middle = (low + high) / 2;
        if (p->key[middle] < key) low = middle + 1;
        else high = middle;
    }
    return low;
}

static bool holds(const Page *p, int64_t i, int64_t key) { return i < p->n && p->key[i] == key; }

static void copy_item(Page *to, int64_t i, const Page *from, int64_t j) {
    to->key[i] = from->key[j];
    to->value[i] = from->value[j];
}

// Makes room for an item at i and for a child at c.
static void open_gap(Page *p, int64_t i, int64_t c) {
    for (int64_t j = p->n; j > i; j--) copy_item(p, j, p, j - 1);
    if (!p->leaf)
        for (int64_t j = p->n + 1; j > c; j--) p->child[j] = p->child[j - 1];
    p->n++;
}

static void close_gap(Page *p, int64_t i, int64_t c) {
    p->n--;
    for (; i < p->n; i++) copy_item(p, i, p, i + 1);
    if (!p->leaf)
        for (; c <= p->n; c++) p->child[c] = p->child[c + 1];
}

static int64_t look_up(int64_t key) {
    for (const Page *p = root;;) {
        int64_t i = lower_bound(p, key);
        if (holds(p, i, key)) return p->value[i];
        if (p->leaf) return 0;
        p = p->child[i];
    }
}

static void split(Page *parent, int64_t i) {
    Page *left = parent->child[i], *right = new_page(left->leaf);
    for (int64_t j = 0; j < 7; j++) copy_item(right, j, left, j + 8);
    for (int64_t j = 0; j < 8; j++) right->child[j] = left->child[j + 8];
    left->n = right->n = 7;
    open_gap(parent, i, i + 1);
    copy_item(parent, i, left, 7);
    parent->child[i + 1] = right;
}

static void store(int64_t key, int64_t value) {
    if (root->n == 15) {
        Page *p = new_page(false);
        p->child[0] = root;
        root = p;
        split(p, 0);
    }
    Page *p = root;
    int64_t i;
    for (;;) {
        i = lower_bound(p, key);
        if (holds(p, i, key)) break;
        if (p->leaf) {
            open_gap(p, i, 0);
            p->key[i] = key;
            break;
        }
        if (p->child[i]->n == 15) split(p, i);
        else p = p->child[i];
    }
    p->value[i] = value;
}

static void merge(Page *parent, int64_t i) {
    Page *left = parent->child[i], *right = parent->child[i + 1];
    copy_item(left, left->n, parent, i);
    int64_t base = left->n + 1;
    for (int64_t j = 0; j < right->n; j++) copy_item(left, base + j, right, j);
    for (int64_t j = 0; j <= right->n; j++) left->child[base + j] = right->child[j];
    left->n = base + right->n;
    close_gap(parent, i, i + 1);
    free_page(right);
}

// Brings child i back to seven keys, if it has fallen short.
static void refill(Page *parent, int64_t i) {
    Page *lacking = parent->child[i];
    if (lacking->n >= 7) return;
    if (i > 0) {
        Page *donor = parent->child[i - 1];
        if (donor->n > 7) {
            open_gap(lacking, 0, 0);
            copy_item(lacking, 0, parent, i - 1);
            lacking->child[0] = donor->child[donor->n--];
            copy_item(parent, i - 1, donor, donor->n);
        } else {
            merge(parent, i - 1);
        }
    } else {
        Page *donor = parent->child[1];
        if (donor->n > 7) {
            copy_item(lacking, lacking->n, parent, 0);
            lacking->child[++lacking->n] = donor->child[0];
            copy_item(parent, 0, donor, 0);
            close_gap(donor, 0, 0);
        } else {
            merge(parent, 0);
        }
    }
}

static void descend(Page *p, int64_t key) {
    int64_t i = lower_bound(p, key);
    if (p->leaf) {
        if (holds(p, i, key)) close_gap(p, i, 0);
        return;
    }
    if (holds(p, i, key)) {
        Page *before = p->child[i];
        while (!before->leaf) before = before->child[before->n];
        copy_item(p, i, before, before->n - 1);
        key = p->key[i];
    }
    descend(p->child[i], key);
    refill(p, i);
}

static void remove_key(int64_t key) {
    descend(root, key);
    if (root->n == 0 && !root->leaf) {
        Page *old = root;
        root = root->child[0];
        free_page(old);
    }
}

static int64_t range_sum(const Page *p, int64_t low, int64_t high) {
    int64_t sum = 0;
    for (int64_t i = lower_bound(p, low);; i++) {
        if (!p->leaf) sum += range_sum(p->child[i], low, high);
        if (i == p->n || p->key[i] > high) return sum;
        sum += p->value[i];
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
    int64_t keys = read_int(), operations = read_int(), found = 0, summed = 0;
    start_random(read_int());
    root = new_page(true);
    for (int64_t t = 0; t < operations; t++) {
        // The tree grows and shrinks in turn.
        int64_t stores = t * 6 / operations % 2 == 0 ? 50 : 15;
        int64_t choice = next_random(100), key = next_random(keys);
        if (choice < stores) store(key, t % 1000);
        else if (choice < 65) remove_key(key);
        else if (choice < 96) found += look_up(key);
        else summed += range_sum(root, key, key + 150);
    }
    print_line(found);
    print_line(summed);
    print_line(range_sum(root, 0, keys));
    print_line(pages);
    return 0;
}
