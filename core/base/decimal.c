#include "base/decimal.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

enum { MOST_DIGITS = 19, MOST_DECIMALS = 27 }; /* 10^19 and 2·5^27 fit in 64 bits */

__extension__ typedef unsigned __int128 Wide;

/* digits / 10^decimals, correctly rounded. The quotient by 5^decimals is taken to 63 or 64 bits,
 * the last of which is set if there is a remainder, so that the one rounding sees no false tie. */
static double quotient(uint64_t digits, int decimals) {
    uint64_t divisor = 1;
    for (int k = 0; k < decimals; k++)
        divisor *= 5;
    const int shift = 63 + __builtin_clzll(digits) - __builtin_clzll(divisor);
    const Wide dividend = (Wide)digits << shift;
    const uint64_t bits = (uint64_t)(dividend / divisor);
    return ldexp((double)(bits | ((Wide)bits * divisor != dividend)), -shift - decimals);
}

double decimal_nearest(const char *text) {
    const char *c = text + (*text == '-');
    uint64_t digits = 0;
    long significant = 0, decimals = 0;
    for (bool past_point = false; (*c >= '0' && *c <= '9') || (*c == '.' && !past_point); c++) {
        if (*c == '.') {
            past_point = true;
            continue;
        }
        digits = 10 * digits + (uint64_t)(*c - '0');
        significant += significant > 0 || *c != '0';
        decimals += past_point;
    }
    const bool has_exponent = *c == 'e' || *c == 'E';
    const long exponent = has_exponent ? strtol(c + 1, NULL, 10) : 0;
    if ((*c && !has_exponent) || significant > MOST_DIGITS || exponent > decimals ||
        exponent < decimals - MOST_DECIMALS)
        return strtod(text, NULL);
    const double size = digits == 0 || exponent == decimals
                            ? (double)digits
                            : quotient(digits, (int)(decimals - exponent));
    return *text == '-' ? -size : size;
}
