/* The reals that round to x are scaled exactly by 10^k to integers of 18 or 19 digits, and digits
 * are dropped while a whole number is left among them. So there is no search. */
#include "base/shortest.h"

#include <stdint.h>
#include <string.h>

enum {
    LIMB_BITS = 64,
    SCALED_LIMBS = 16, /* hold 2^55 · 5^341, which the least double needs */
    FIVES_IN_A_LIMB = 27
};

__extension__ typedef unsigned __int128 Wide;

/* The factor 5^k · 2^-shift. */
typedef struct {
    uint64_t power[SCALED_LIMBS];
    int size, shift;
} Scale;

typedef struct {
    uint64_t floor;
    bool exact;
} Scaled;

/* Returns the limb of the product beyond the first `size`. Those may be written over `limbs`. */
static inline uint64_t multiply(const uint64_t *limbs, int size, uint64_t factor,
                                uint64_t *product) {
    Wide carry = 0;
    for (int i = 0; i < size; i++, carry >>= LIMB_BITS) {
        carry += (Wide)limbs[i] * factor;
        product[i] = (uint64_t)carry;
    }
    return (uint64_t)carry;
}

static uint64_t five_to(int k) {
    static const uint64_t first[] = {1, 5, 25, 125, 625, 3125, 15625, 78125};
    static const uint64_t eighths[] = {1, 390625, 152587890625, 59604644775390625};
    return first[k % 8] * eighths[k / 8];
}

static void set_scale(Scale *scale, int k, int shift) {
    scale->power[0] = five_to(k % FIVES_IN_A_LIMB);
    scale->size = 1;
    scale->shift = shift;
    for (; k >= FIVES_IN_A_LIMB; k -= FIVES_IN_A_LIMB) {
        const uint64_t top =
            multiply(scale->power, scale->size, five_to(FIVES_IN_A_LIMB), scale->power);
        if (top)
            scale->power[scale->size++] = top;
    }
}

static inline Scaled scaled(const Scale *scale, uint64_t integer) {
    if (scale->shift <= 0)
        return (Scaled){integer * scale->power[0] << -scale->shift, true};
    uint64_t product[SCALED_LIMBS];
    product[scale->size] = multiply(scale->power, scale->size, integer, product);
    product[scale->size + 1] = 0;
    const uint64_t *const low = &product[scale->shift / LIMB_BITS];
    return (Scaled){(uint64_t)(((Wide)low[1] << LIMB_BITS | low[0]) >> scale->shift % LIMB_BITS),
                    __builtin_ctzll(integer) >= scale->shift};
}

/* The whole numbers from `low` to `high`, in units of 10^dropped. */
typedef struct {
    uint64_t low, high, unit;
    int dropped;
} Candidates;

/* Drops so many digits, whose unit is `power`, if that leaves a candidate. */
static inline bool drop_digits(Candidates *c, uint64_t power, int digits) {
    const uint64_t low = (c->low + power - 1) / power, high = c->high / power;
    if (low > high)
        return false;
    *c = (Candidates){low, high, c->unit * power, c->dropped + digits};
    return true;
}

/* Backwards from `end`. Returns the first. */
static char *write_digits(uint64_t integer, char *end) {
    for (; integer >= 10000; integer /= 10000) {
        const unsigned four = (unsigned)(integer % 10000), high = four / 100, low = four % 100;
        *--end = (char)('0' + low % 10);
        *--end = (char)('0' + low / 10);
        *--end = (char)('0' + high % 10);
        *--end = (char)('0' + high / 10);
    }
    for (; integer > 0; integer /= 10)
        *--end = (char)('0' + integer % 10);
    return end;
}

/* ⌊e · log₁₀ 2⌋, for the exponents of doubles. */
static int decimal_exponent(int e) {
    const int offset = 400; /* keeps the dividend positive */
    return (e * 78913 + (offset << 18)) / (1 << 18) - offset;
}

/* |x| = m · 2^e, which 10^k brings to 18 or 19 digits. */
typedef struct {
    uint64_t m;
    int k;
    bool is_lopsided; /* the double below is nearer than the one above */
} Parts;

/* The scale is for multiples of a quarter of the last bit. */
static Parts take_apart(double x, Scale *scale) {
    uint64_t bits = 0;
    memcpy(&bits, &x, sizeof bits);
    const uint64_t hidden = UINT64_C(1) << 52;
    const int biased = (int)(bits >> 52 & 0x7ff);
    const uint64_t m = (bits & (hidden - 1)) | (biased ? hidden : 0);
    const int e = (biased ? biased : 1) - 1075;
    const int k = 17 - decimal_exponent(e + 63 - __builtin_clzll(m));
    set_scale(scale, k, 2 - e - k);
    return (Parts){m, k, m == hidden && biased > 1};
}

/* In units of `unit`, with ties to even. */
static uint64_t nearest_multiple(Scaled number, uint64_t unit) {
    const uint64_t below = number.floor / unit, twice_rest = 2 * (number.floor % unit);
    return below + (twice_rest > unit || (twice_rest == unit && (!number.exact || below % 2)));
}

Decimal rounded_double(double x, int digits, bool towards_zero, char room[SHORTEST_ROOM]) {
    Scale scale;
    const Parts parts = take_apart(x, &scale);
    const Scaled number = scaled(&scale, 4 * parts.m);
    const int dropped = (number.floor < UINT64_C(1000000000000000000) ? 18 : 19) - digits;
    const uint64_t unit = five_to(dropped) << dropped;
    char *const end = room + SHORTEST_ROOM;
    const char *const first =
        write_digits(towards_zero ? number.floor / unit : nearest_multiple(number, unit), end);
    return (Decimal){x < 0, first, digits, end - first + dropped - parts.k};
}

Decimal shortest_of_double(double x, char room[SHORTEST_ROOM]) {
    Scale scale;
    const Parts parts = take_apart(x, &scale);
    const uint64_t m = parts.m;
    const Scaled below = scaled(&scale, 4 * m - (parts.is_lopsided ? 1 : 2));
    const Scaled above = scaled(&scale, 4 * m + 2);
    const Scaled middle = scaled(&scale, 4 * m);
    const bool wins_ties = m % 2 == 0;
    Candidates c = {below.floor + !(below.exact && wins_ties),
                    above.floor - (above.exact && !wins_ties), 1, 0};
    while (drop_digits(&c, 10000, 4))
        continue;
    drop_digits(&c, 100, 2);
    drop_digits(&c, 10, 1);

    const uint64_t nearest = nearest_multiple(middle, c.unit);
    char *const end = room + SHORTEST_ROOM;
    const char *const first = write_digits(nearest < c.low ? c.low : nearest, end);
    return (Decimal){x < 0, first, end - first, end - first + c.dropped - parts.k};
}
