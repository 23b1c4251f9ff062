/* Calls the routine in pin.ct. Without prevc's help in linking:
 *
 *     prevc pin.ct -o pin.h && prevc pin.ct -o pin.o && cc pin.c pin.o -o pin
 */
#include <stdio.h>
#include <string.h>

#include "pin.h"

int main(int argc, char **argv) {
    uint8_t pin[4] = {'2', '7', '1', '8'};
    for (int i = 1; i < argc; i++) {
        int is_right = strlen(argv[i]) == sizeof pin && pin_matches(pin, (uint8_t *)argv[i]);
        printf("%s: %s\n", argv[i], is_right ? "right" : "wrong");
    }
    return 0;
}
