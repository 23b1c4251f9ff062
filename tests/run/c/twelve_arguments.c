#include <stdbool.h>
#include <stdio.h>

long list(long a, unsigned char b, bool c, long *d, long e, long f, long g, long h,
          unsigned char i, bool j, long *k, long l) {
    printf("%ld %c %d %ld %ld %ld %ld %ld %c %d %ld %ld\n", a, b, c, *d, e, f, g, h, i, j, *k, l);
    return -12;
}
