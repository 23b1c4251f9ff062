/* Calls functions with the arguments on standard input, and writes their results and arrays. All of it is in binary,
 * so that the harness itself does the same whatever the values are.
 *
 * The lines before this file define MOST_PARAMETERS and the table `functions`. A call is the function's place in that
 * table, the number of arguments, and for each its length (all ones for a number) and its bytes.
 */
#include <stdio.h>
#include <stdlib.h>

#ifdef UNDER_VALGRIND
#include <valgrind/memcheck.h>
#else
#define VALGRIND_MAKE_MEM_UNDEFINED(start, length)
#define VALGRIND_MAKE_MEM_DEFINED(start, length)
#endif

static uint64_t next_word(void) {
    uint64_t word;
    if (fread(&word, sizeof word, 1, stdin) != 1)
        exit(0);
    return word;
}

int main(void) {
    _Static_assert(MOST_PARAMETERS == 10, "the call below passes ten");
    for (;;) {
        uint64_t index = next_word(), count = next_word(), lengths[MOST_PARAMETERS], a[MOST_PARAMETERS] = {0};
        for (uint64_t i = 0; i < count; i++) {
            lengths[i] = next_word();
            if (lengths[i] == UINT64_MAX) {
                a[i] = next_word();
                VALGRIND_MAKE_MEM_UNDEFINED(&a[i], sizeof a[i]);
            } else {
                /* A block of its own, so that valgrind also reports an access just outside it. */
                a[i] = (uintptr_t)malloc(lengths[i]);
                if (fread((void *)a[i], 1, lengths[i], stdin) != lengths[i])
                    return 1;
                VALGRIND_MAKE_MEM_UNDEFINED(a[i], lengths[i]);
            }
        }
        /* Both targets pass pointers as they pass numbers, and let a function ignore further arguments. */
        uint64_t result = functions[index](a[0], a[1], a[2], a[3], a[4], a[5], a[6], a[7], a[8], a[9]);
        VALGRIND_MAKE_MEM_DEFINED(&result, sizeof result);
        fwrite(&result, sizeof result, 1, stdout);
        for (uint64_t i = 0; i < count; i++) {
            if (lengths[i] != UINT64_MAX) {
                VALGRIND_MAKE_MEM_DEFINED(a[i], lengths[i]);
                fwrite((void *)a[i], 1, lengths[i], stdout);
                free((void *)a[i]);
            }
        }
    }
}
