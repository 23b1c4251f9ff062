#include <stdint.h>

int64_t a0(int64_t n) { return n + 1; }
int64_t rbx(int64_t n) { return n * 2; }
