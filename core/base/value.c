#include "base/value.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

_Static_assert(GMP_NUMB_BITS == 64, "the conversion of doubles counts on limbs of 64 bits");

enum {
    EXPONENT_ROOM = 32,   /* for a sign, a point, padding zeros or an exponent */
    LEADING_ZEROS = 3,    /* 0.0001, but 1e-5 */
    SHORT_INTEGER = 6,    /* so many digits are written out even if fewer are significant */
    LONGEST_INTEGER = 16, /* 1000000000000000, but 1e16 */
    SCALED_LIMBS = 16     /* hold 2^55 · 5^341, which the least double needs */
};

/* ± 0.digits · 10^point */
typedef struct {
    bool negative;
    const char *digits;
    long point;
} Decimal;

/* Room to see a double as an MPFR number. */
typedef struct {
    mpfr_t number;
    mp_limb_t limb;
} View;

static void place_zero(mpfr_ptr number, mpfr_prec_t bits, void *limbs) {
    mpfr_custom_init(limbs, bits);
    (mpfr_custom_init_set)(number, MPFR_ZERO_KIND, 0, bits, limbs);
}

static mpfr_ptr new_number(Arena *arena, mpfr_prec_t bits) {
    mpfr_ptr number = arena_take(arena, 1, sizeof(mpfr_t));
    place_zero(number, bits, arena_take(arena, 1, mpfr_custom_get_size(bits)));
    return number;
}

static mpfr_srcptr as_mpfr(Value value, View *view) {
    if (value.exact)
        return value.exact;
    place_zero(view->number, DOUBLE_BITS, &view->limb);
    mpfr_set_d(view->number, value.nearest, MPFR_RNDN);
    return view->number;
}

Value value_from_mpfr(Arena *arena, mpfr_srcptr number) {
    mpfr_ptr copy = new_number(arena, mpfr_get_prec(number));
    mpfr_set(copy, number, MPFR_RNDN);
    return (Value){mpfr_get_d(number, MPFR_RNDN), copy};
}

bool value_is_finite(Value value) {
    return value.exact ? mpfr_number_p(value.exact) : isfinite(value.nearest);
}

bool value_is_zero(Value value) {
    return value.exact ? mpfr_zero_p(value.exact) : value.nearest == 0;
}

Value value_distance(Arena *arena, Value a, Value b) {
    if (!a.exact && !b.exact)
        return (Value){fabs(a.nearest - b.nearest), NULL};
    View of_a, of_b;
    mpfr_ptr distance = new_number(arena, DOUBLE_BITS);
    mpfr_sub(distance, as_mpfr(a, &of_a), as_mpfr(b, &of_b), MPFR_RNDN);
    mpfr_abs(distance, distance, MPFR_RNDN);
    return (Value){mpfr_get_d(distance, MPFR_RNDN), distance};
}

static Decimal rounded(Arena *arena, mpfr_srcptr number, long digits, mpfr_rnd_t rounding) {
    char *const text = NEW(arena, char, digits + EXPONENT_ROOM);
    mpfr_exp_t point = 0;
    mpfr_get_str(text, &point, 10, (size_t)digits, number, rounding);
    const bool negative = text[0] == '-';
    return (Decimal){negative, text + negative, point};
}

/* The text has no decimal point, so the locale has no say. */
static bool reads_back(Arena *arena, Decimal decimal, mpfr_srcptr number) {
    const long exponent = decimal.point - (long)strlen(decimal.digits);
    mpfr_ptr back = new_number(arena, mpfr_get_prec(number));
    mpfr_set_str(back, arena_format(arena, "%se%ld", decimal.digits, exponent), 10, MPFR_RNDN);
    return mpfr_cmpabs(back, number) == 0;
}

/* Bisects on the length, after two probes near the top, where most numbers end. */
static Decimal shortest_of_mpfr(Arena *arena, mpfr_srcptr number) {
    const long most = 2 + (long)mpfr_get_prec(number) * 30103 / 100000;
    /* Above a power of two the gap is twice as wide, so the farther decimal may serve. */
    const bool lopsided = mpfr_min_prec(number) == 1;
    Decimal best = rounded(arena, number, most, MPFR_RNDN);
    for (long too_few = 0, enough = most; enough - too_few > 1;) {
        const long digits = enough > most - 3 ? enough - 1 : (too_few + enough) / 2;
        Decimal trial = rounded(arena, number, digits, MPFR_RNDN);
        bool serves = reads_back(arena, trial, number);
        if (!serves && lopsided) {
            trial = rounded(arena, number, digits, MPFR_RNDA);
            serves = reads_back(arena, trial, number);
        }
        if (serves) {
            best = trial;
            enough = digits;
        } else {
            too_few = digits;
        }
    }
    return best;
}

/* The factor 5^k · 2^-shift. */
typedef struct {
    mp_limb_t power[SCALED_LIMBS];
    mp_size_t size;
    int shift;
} Scale;

typedef struct {
    uint64_t floor;
    bool exact;
} Scaled;

static Scale make_scale(int k, int shift) {
    Scale scale = {.power = {1}, .size = 1, .shift = shift};
    while (k > 0) {
        mp_limb_t factor = 1;
        for (; k > 0 && factor <= GMP_NUMB_MAX / 5; k--)
            factor *= 5;
        scale.power[scale.size] = mpn_mul_1(scale.power, scale.power, scale.size, factor);
        scale.size += scale.power[scale.size] != 0;
    }
    return scale;
}

static Scaled scaled(const Scale *scale, uint64_t integer) {
    if (scale->shift <= 0)
        return (Scaled){integer * scale->power[0] << -scale->shift, true};
    mp_limb_t product[SCALED_LIMBS] = {0};
    product[scale->size] = mpn_mul_1(product, scale->power, scale->size, integer);
    const int limb = scale->shift / GMP_NUMB_BITS;
    const int bit = scale->shift % GMP_NUMB_BITS;
    const uint64_t above = bit ? product[limb + 1] << (GMP_NUMB_BITS - bit) : 0;
    return (Scaled){product[limb] >> bit | above, __builtin_ctzll(integer) >= scale->shift};
}

/* For 0 < |x| < 1e17, without a search. The reals that round to x are scaled exactly by 10^k to
 * integers of 18 or 19 digits, and digits are dropped while a whole number is left among them. */
static Decimal shortest_of_double(double x, char room[EXPONENT_ROOM]) {
    uint64_t bits = 0;
    memcpy(&bits, &x, sizeof bits);
    const uint64_t hidden = UINT64_C(1) << 52;
    const int biased = (int)(bits >> 52 & 0x7ff);
    const uint64_t m = (bits & (hidden - 1)) | (biased ? hidden : 0);
    const int e = (biased ? biased : 1) - 1075; /* |x| = m · 2^e */
    const int k = 17 - (int)floor((e + 63 - __builtin_clzll(m)) * (M_LN2 / M_LN10));

    const Scale scale = make_scale(k, 2 - e - k);
    const Scaled below = scaled(&scale, 4 * m - (m == hidden && biased > 1 ? 1 : 2));
    const Scaled above = scaled(&scale, 4 * m + 2);
    const Scaled middle = scaled(&scale, 4 * m);
    const bool wins_ties = m % 2 == 0;
    uint64_t low = below.floor + !(below.exact && wins_ties);
    uint64_t high = above.floor - (above.exact && !wins_ties);
    uint64_t unit = 1;
    long point = -k;
    for (; (low + 9) / 10 <= high / 10; point++) {
        low = (low + 9) / 10;
        high /= 10;
        unit *= 10;
    }

    uint64_t nearest = middle.floor / unit;
    const uint64_t twice_rest = 2 * (middle.floor % unit);
    nearest += twice_rest > unit || (twice_rest == unit && (!middle.exact || nearest % 2));
    nearest = nearest < low ? low : nearest;
    char *digit = room + EXPONENT_ROOM - 1;
    for (*digit = '\0'; nearest > 0; nearest /= 10, point++)
        *--digit = (char)('0' + nearest % 10);
    return (Decimal){x < 0, digit, point};
}

static char *put_zeros(char *end, long count) {
    memset(end, '0', (size_t)count);
    return end + count;
}

/* `count` digits, with a point after `whole` of them if any are left. */
static char *put_digits(char *end, const char *digits, long count, long whole) {
    if (whole >= count)
        return put_zeros(mempcpy(end, digits, (size_t)count), whole - count);
    end = mempcpy(end, digits, (size_t)whole);
    *end++ = '.';
    return mempcpy(end, digits + whole, (size_t)(count - whole));
}

static void put_exponent(char *end, long exponent) {
    *end++ = 'e';
    if (exponent < 0)
        *end++ = '-';
    for (long rest = exponent; rest != 0; rest /= 10)
        end++;
    for (long rest = labs(exponent); rest != 0; rest /= 10)
        *--end = (char)('0' + rest % 10);
}

/* Zeros pad an integer only as far as its digits are `significant`. */
static char *lay_out(Arena *arena, Decimal decimal, long significant) {
    long count = (long)strlen(decimal.digits);
    while (decimal.digits[count - 1] == '0')
        count--;
    const long point = decimal.point;
    const bool padded =
        point <= SHORT_INTEGER || (point <= significant && point <= LONGEST_INTEGER);
    char *const text = NEW(arena, char, count + EXPONENT_ROOM);
    char *const end = stpcpy(text, decimal.negative ? "-" : "");
    if (point < -LEADING_ZEROS || (point > count && !padded))
        put_exponent(put_digits(end, decimal.digits, count, 1), point - 1);
    else if (point > 0)
        put_digits(end, decimal.digits, count, point);
    else
        put_digits(put_zeros(stpcpy(end, "0."), -point), decimal.digits, count, count);
    return text;
}

static bool has_digits(Value value) {
    return value_is_finite(value) && !value_is_zero(value);
}

static char *word_for(Arena *arena, Value value) {
    const char *word = "0";
    if (!value_is_finite(value))
        word = isnan(value.nearest) ? "nan" : value.nearest < 0 ? "-inf" : "inf";
    return arena_copy_text(arena, word, strlen(word));
}

char *value_text(Arena *arena, Value value, int digits) {
    if (!has_digits(value))
        return word_for(arena, value);
    if (digits == 0 && !value.exact && fabs(value.nearest) < 1e17) {
        char room[EXPONENT_ROOM];
        return lay_out(arena, shortest_of_double(value.nearest, room), LONGEST_INTEGER);
    }
    View view;
    mpfr_srcptr number = as_mpfr(value, &view);
    if (digits == 0)
        return lay_out(arena, shortest_of_mpfr(arena, number), LONGEST_INTEGER);
    return lay_out(arena, rounded(arena, number, digits, MPFR_RNDN), digits);
}

static Decimal leading_digits(Arena *arena, Value value) {
    View view;
    return rounded(arena, as_mpfr(value, &view), 2, MPFR_RNDZ);
}

char *value_text_beside(Arena *arena, Value value, int digits, Value size) {
    if (digits == 0 || !has_digits(value) || !has_digits(size))
        return value_text(arena, value, digits);
    const Decimal own = leading_digits(arena, value);
    const long lost = leading_digits(arena, size).point - own.point;
    if (lost < digits)
        return value_text(arena, value, lost > 0 ? digits - (int)lost : digits);
    if (lost == digits && own.digits[0] >= '5')
        return lay_out(arena, (Decimal){own.negative, "1", own.point + 1}, 1);
    return word_for(arena, (Value){0});
}

char *value_text_scientific(Arena *arena, Value value, int digits) {
    if (!has_digits(value))
        return word_for(arena, value);
    View view;
    const Decimal decimal = rounded(arena, as_mpfr(value, &view), digits, MPFR_RNDN);
    return arena_format(arena, "%s%c%s%se%+03ld", decimal.negative ? "-" : "", decimal.digits[0],
                        digits > 1 ? "." : "", decimal.digits + 1, decimal.point - 1);
}
