#include <stdio.h>
#include <stdlib.h>

long show(long);

static void at_end(void) {
    printf("gave %ld\n", show(1));
    show(2);
}

void begin(void) {
    atexit(at_end);
    printf("gave %ld\n", show(3));
}
