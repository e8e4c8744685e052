#include "base/decimal.h"

#include "base/ascii.h"

#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

enum { MOST_DIGITS = 19, MOST_DECIMALS = 27 }; /* 10^19 and 2·5^27 fit in 64 bits */
enum { EXACT_POWER = 22 };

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

/* Where the digits and the power of ten are both exact, one operation rounds once (Clinger, 1990).
 * NaN for a number that neither that nor `quotient` can take. */
static double scaled_by_ten(uint64_t digits, long exponent) {
    static const double powers[EXACT_POWER + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                   1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                   1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    if (digits == 0 || exponent == 0)
        return (double)digits;
    if (digits >> DBL_MANT_DIG == 0 && labs(exponent) <= EXACT_POWER)
        return exponent < 0 ? (double)digits / powers[-exponent]
                            : (double)digits * powers[exponent];
    return exponent < 0 && exponent >= -MOST_DECIMALS ? quotient(digits, (int)-exponent)
                                                      : (double)NAN;
}

/* Appends them to `*digits`, which may overflow, and returns their end. */
static const char *take_digits(const char *c, uint64_t *digits) {
    for (; is_digit(*c); c++)
        *digits = 10 * *digits + (uint64_t)(*c - '0');
    return c;
}

double decimal_nearest(const char *text) {
    const char *const first = text + (*text == '-');
    uint64_t digits = 0;
    const char *const point = take_digits(first, &digits);
    const char *const c = *point == '.' ? take_digits(point + 1, &digits) : point;
    const long decimals = c > point ? c - point - 1 : 0;
    long significant = point - first + decimals;
    for (const char *lead = first; significant > MOST_DIGITS && (*lead == '0' || lead == point);
         lead++)
        significant -= *lead == '0';
    const bool has_exponent = *c == 'e' || *c == 'E';
    const long exponent = has_exponent ? strtol(c + 1, NULL, 10) : 0;
    if ((*c && !has_exponent) || significant > MOST_DIGITS || exponent < INT_MIN ||
        exponent > INT_MAX)
        return strtod(text, NULL);
    const double size = scaled_by_ten(digits, exponent - decimals);
    return isnan(size) ? strtod(text, NULL) : *text == '-' ? -size : size;
}
