/* Functions that do leak, to show that the tests would notice. Each takes two arrays of 16 bytes. */
#include <stdint.h>

uint64_t leaks_by_branch(uint8_t *x, uint8_t *y) {
    for (int i = 0; i < 16; i++) {
        if (x[i] != y[i])
            return 0;
    }
    return 1;
}

uint64_t leaks_by_address(uint8_t *x, uint8_t *y) {
    return x[y[0] & 15];
}
