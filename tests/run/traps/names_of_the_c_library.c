#include <stdio.h>
#include <string.h>

void greet(void) { puts(strdup("hello")); }
