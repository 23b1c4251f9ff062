/* Written by prevc. */
#ifndef PREVC_CT_pin_matches_H
#define PREVC_CT_pin_matches_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* pin_matches(pin[4], guess[4])
 * takes 31 steps, whatever its inputs. */
uint64_t pin_matches(uint8_t *pin, uint8_t *guess);

#ifdef __cplusplus
}
#endif

#endif
