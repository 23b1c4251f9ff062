// Inserts and removes random keys in an AVL tree; stresses pointer chasing, rotations, new and del.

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

typedef struct Node {
    int64_t key, height;
    struct Node *left, *right;
} Node;

static int64_t height(Node *t) {
    return t ? t->height : 0;
}

static void update(Node *t) {
    int64_t l = height(t->left), r = height(t->right);
    t->height = l > r ? l + 1 : r + 1;
}

static Node *rotate_right(Node *t) {
    Node *top = t->left;
    t->left = top->right;
    top->right = t;
    update(t);
    update(top);
    return top;
}

static Node *rotate_left(Node *t) {
    Node *top = t->right;
    t->right = top->left;
    top->left = t;
    update(t);
    update(top);
    return top;
}

static int64_t tilt(Node *t) {
    return height(t->left) - height(t->right);
}

static Node *balance(Node *t) {
    update(t);
    if (tilt(t) > 1) {
        if (tilt(t->left) < 0)
            t->left = rotate_left(t->left);
        return rotate_right(t);
    }
    if (tilt(t) < -1) {
        if (tilt(t->right) > 0)
            t->right = rotate_right(t->right);
        return rotate_left(t);
    }
    return t;
}

static Node *insert(Node *t, int64_t key) {
    if (!t) {
        t = malloc(sizeof *t);
        t->key = key;
        t->left = t->right = NULL;
    } else if (key < t->key)
        t->left = insert(t->left, key);
    else if (key > t->key)
        t->right = insert(t->right, key);
    return balance(t);
}

static Node *erase(Node *t, int64_t key) {
    if (!t)
        return NULL;
    if (key < t->key)
        t->left = erase(t->left, key);
    else if (key > t->key)
        t->right = erase(t->right, key);
    else if (!t->left) {
        Node *other = t->right;
        free(t);
        return other;
    } else {
        Node *other = t->left;
        while (other->right)
            other = other->right;
        t->key = other->key;
        t->left = erase(t->left, t->key);
    }
    return balance(t);
}

static int64_t fold(Node *t, int64_t sum) {
    return t ? fold(t->right, mix(fold(t->left, sum), t->key)) : sum;
}

int main(void) {
    int64_t range = read_int(), steps = read_int();
    seed = read_int();
    Node *root = NULL;
    for (; steps > 0; steps--) {
        if (next_random(5) < 3)
            root = insert(root, next_random(range));
        else
            root = erase(root, next_random(range));
    }
    print_line(height(root));
    print_line(fold(root, 0));
    return 0;
}
