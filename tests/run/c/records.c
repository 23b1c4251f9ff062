#include <stdbool.h>
#include <stdint.h>

struct item {
    int64_t letter, seen, counts[2];
    struct item *next;
};

static struct item *kept;

char visit(struct item *item) {
    char letter = 0;
    for (kept = item; item; item = item->next) {
        item->seen = 1;
        item->counts[0] = 2 * item->counts[1];
        letter = item->letter;
    }
    return letter;
}

bool revisit(void) {
    return ++kept->counts[0] == 2;
}
