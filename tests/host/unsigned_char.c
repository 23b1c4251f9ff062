long ends(unsigned char a, long b, long c, long d, long e, long f, long g, long h, unsigned char i) {
    return 1000 * a + b + c + d + e + f + g + h + i;
}
