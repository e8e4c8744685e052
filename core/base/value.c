#include "base/value.h"

#include "base/shortest.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum {
    EXPONENT_ROOM = 32,  /* for a sign, a point, padding zeros or an exponent */
    LEADING_ZEROS = 3,   /* 0.0001, but 1e-5 */
    SHORT_INTEGER = 6,   /* so many digits are written out even if fewer are significant */
    LONGEST_INTEGER = 16 /* 1000000000000000, but 1e16 */
};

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
    return (Decimal){negative, text + negative, digits, point};
}

/* To nearest, or towards 0. */
static Decimal rounded_value(Arena *arena, Value value, int digits, mpfr_rnd_t rounding) {
    if (!value.exact && fabs(value.nearest) < 1e17 && digits <= 17)
        return rounded_double(value.nearest, digits, rounding == MPFR_RNDZ,
                              NEW(arena, char, SHORTEST_ROOM));
    View view;
    return rounded(arena, as_mpfr(value, &view), digits, rounding);
}

/* The text has no decimal point, so the locale has no say. */
static bool reads_back(Arena *arena, Decimal decimal, mpfr_srcptr number) {
    const long exponent = decimal.point - decimal.count;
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

static char *put_whole(char *end, long number) {
    long unit = 1;
    while (unit <= number / 10)
        unit *= 10;
    for (; unit > 0; unit /= 10)
        *end++ = (char)('0' + number / unit % 10);
    return end;
}

static char *put_exponent(char *end, long exponent) {
    return put_whole(stpcpy(end, exponent < 0 ? "e-" : "e"), labs(exponent));
}

/* Zeros pad an integer only as far as its digits are `significant`. Returns the end. */
static char *put_decimal(char *end, Decimal decimal, long significant) {
    long count = decimal.count;
    while (decimal.digits[count - 1] == '0')
        count--;
    const long point = decimal.point;
    const bool padded =
        point <= SHORT_INTEGER || (point <= significant && point <= LONGEST_INTEGER);
    if (decimal.negative)
        *end++ = '-';
    if (point < -LEADING_ZEROS || (point > count && !padded))
        return put_exponent(put_digits(end, decimal.digits, count, 1), point - 1);
    if (point > 0)
        return put_digits(end, decimal.digits, count, point);
    return mempcpy(put_zeros(stpcpy(end, "0."), -point), decimal.digits, (size_t)count);
}

static char *lay_out(Arena *arena, Decimal decimal, long significant) {
    char *const text = NEW(arena, char, decimal.count + EXPONENT_ROOM);
    put_decimal(text, decimal, significant);
    return text;
}

size_t double_text(double x, char room[DOUBLE_TEXT_ROOM]) {
    if (!(fabs(x) < 1e17))
        return 0;
    char digits[SHORTEST_ROOM];
    char *const end = x == 0 ? stpcpy(room, "0")
                             : put_decimal(room, shortest_of_double(x, digits), LONGEST_INTEGER);
    *end = '\0';
    return (size_t)(end - room);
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
    char room[DOUBLE_TEXT_ROOM];
    const size_t length = digits == 0 && !value.exact ? double_text(value.nearest, room) : 0;
    if (length > 0)
        return arena_copy_text(arena, room, length);
    if (digits > 0)
        return lay_out(arena, rounded_value(arena, value, digits, MPFR_RNDN), digits);
    View view;
    return lay_out(arena, shortest_of_mpfr(arena, as_mpfr(value, &view)), LONGEST_INTEGER);
}

static Decimal leading_digits(Arena *arena, Value value) {
    return rounded_value(arena, value, 2, MPFR_RNDZ);
}

char *value_text_beside(Arena *arena, Value value, int digits, Value size) {
    if (digits == 0 || !has_digits(value) || !has_digits(size))
        return value_text(arena, value, digits);
    const Decimal own = leading_digits(arena, value);
    const long lost = leading_digits(arena, size).point - own.point;
    if (lost < digits)
        return value_text(arena, value, lost > 0 ? digits - (int)lost : digits);
    if (lost == digits && own.digits[0] >= '5')
        return lay_out(arena, (Decimal){own.negative, "1", 1, own.point + 1}, 1);
    return word_for(arena, (Value){0});
}

char *value_text_scientific(Arena *arena, Value value, int digits) {
    if (!has_digits(value))
        return word_for(arena, value);
    const Decimal decimal = rounded_value(arena, value, digits, MPFR_RNDN);
    char *const text = NEW(arena, char, digits + EXPONENT_ROOM);
    char *end = put_digits(stpcpy(text, decimal.negative ? "-" : ""), decimal.digits, digits, 1);
    const long exponent = decimal.point - 1;
    end = stpcpy(end, exponent < 0 ? "e-" : "e+");
    put_whole(put_zeros(end, labs(exponent) < 10), labs(exponent));
    return text;
}
