/* Each tells how far from a multiple of 16 the stack was when it was called. */
#include <stdint.h>

#define MISALIGNMENT ((uintptr_t)__builtin_frame_address(0) % 16)

int64_t misalignment(void) { return MISALIGNMENT; }
int64_t misalignment7(long a, long b, long c, long d, long e, long f, long g) { return MISALIGNMENT; }
int64_t misalignment9(long a, long b, long c, long d, long e, long f, long g, long h, long i) { return MISALIGNMENT; }
