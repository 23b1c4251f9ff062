/* Calls an exposed function with the arguments of the command line, and prints its result and its arrays.
 *
 * The lines before this file declare the function and define HEADING, INPUTS and CALL.
 */
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NUMBER SIZE_MAX

static const char HEX_DIGITS[] = "0123456789abcdefABCDEF";

static struct input {
    const char *complaint;
    size_t length;
    uint64_t number;
    uint8_t *bytes;
} inputs[] = {INPUTS{0}};

static int read_number(struct input *input, const char *word) {
    int is_hex = strncmp(word, "0x", 2) == 0;
    const char *digits = word + 2 * is_hex;
    errno = 0;
    input->number = strtoull(digits, NULL, is_hex ? 16 : 10);
    return *digits && !digits[strspn(digits, is_hex ? HEX_DIGITS : "0123456789")] && errno == 0;
}

static int read_bytes(struct input *input, const char *word) {
    if (strlen(word) != 2 * input->length || word[strspn(word, HEX_DIGITS)])
        return 0;
    input->bytes = malloc(input->length + 1);
    for (size_t i = 0; input->bytes && i < input->length; i++)
        input->bytes[i] = strtoul((char[]){word[2 * i], word[2 * i + 1], 0}, NULL, 16);
    return input->bytes != NULL;
}

int main(int argc, char **argv) {
    int count = sizeof inputs / sizeof *inputs - 1;
    if (argc - 1 != count) {
        fprintf(stderr, "error: `%s` takes %d argument%s\n", HEADING, count, count == 1 ? "" : "s");
        return 2;
    }
    for (int i = 0; i < count; i++) {
        if (!(inputs[i].length == NUMBER ? read_number : read_bytes)(&inputs[i], argv[i + 1])) {
            fprintf(stderr, "error: %s\n", inputs[i].complaint);
            return 2;
        }
    }
    printf("%" PRIu64 "\n", CALL);
    for (struct input *input = inputs; input < inputs + count; input++) {
        if (input->length == NUMBER)
            continue;
        for (size_t i = 0; i < input->length; i++)
            printf("%02x", input->bytes[i]);
        putchar('\n');
    }
    if (fflush(stdout) != 0 || ferror(stdout)) {
        perror("error: cannot write the output");
        return 1;
    }
    return 0;
}
