/* The C half of no_alarm_with_c.p22. */
#include <stdint.h>

struct node {
    int64_t value;
    struct node *next;
};

int64_t total(const struct node *list) {
    return list ? list->value + total(list->next) : 0;
}

struct node *last(struct node *list) {
    return list->next ? last(list->next) : list;
}

const struct node *constant(void) {
    static const struct node node = {4000, 0};
    return &node;
}
