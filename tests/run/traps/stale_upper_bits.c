#include <stdint.h>

char high(void) { return (char)200; }
int64_t dirtyChar(void) { return 0x1234567800 + 'A'; }
int64_t dirtyFalse(void) { return 0x7700; }
int64_t dirtyTrue(void) { return 0x7701; }
int64_t widen(unsigned char c) { return c; }
