#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static int read_number(void) {
    int n;
    return scanf("%d", &n) == 1 ? n : -1;
}

void echoBuffered(void) { printf("%d\n", read_number()); }
void echoDirectly(void) { dprintf(STDOUT_FILENO, "%d\n", read_number()); }

void quit(void) {
    puts("7");
    exit(5);
}
