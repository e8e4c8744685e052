#include "cli/sweep/range.h"

#include <stdlib.h>
#include <string.h>

#include "read/literal.h"

enum { LARGEST_EXPONENT = 20000, MOST_PADDING = 15 };
enum { FIRST, STEP, LAST, PART_COUNT };

/* digits times 10^exponent */
typedef struct {
    const char *digits; /* with any minus sign */
    long exponent;
} Decimal;

static bool read_decimal(Arena *arena, const char *text, size_t length, Decimal *decimal) {
    text = plain_literal(arena, text, length);
    const char *const end = text + strlen(text);
    text += strspn(text, " ");
    char *digit = NEW(arena, char, length + 1);
    *decimal = (Decimal){digit, 0};
    if (*text == '-')
        *digit++ = '-';
    text += *text == '-' || *text == '+';
    const char *const stop = text + literal_length(text);
    if (stop == text || stop + strspn(stop, " ") != end)
        return false;
    for (bool past_point = false; text < stop && *text != 'e' && *text != 'E'; text++) {
        if (*text != '.') {
            *digit++ = *text;
            decimal->exponent -= past_point;
        }
        past_point |= *text == '.';
    }
    const long written = text < stop ? strtol(text + 1, NULL, 10) : 0;
    if (written < -LARGEST_EXPONENT || written > LARGEST_EXPONENT)
        return false;
    decimal->exponent += written;
    return true;
}

/* The decimal in units of 10^exponent, of which it must be a whole number. */
static void set_in_units(Arena *arena, mpz_t kept, Decimal decimal, long exponent) {
    const size_t length = strlen(decimal.digits);
    const size_t zeros = (size_t)(decimal.exponent - exponent);
    char *const text = NEW(arena, char, length + zeros + 1);
    mp_limb_t *const limbs = NEW(arena, mp_limb_t, (length + zeros) * 4 / GMP_NUMB_BITS + 1);
    memset(stpcpy(text, decimal.digits), '0', zeros);
    mpz_t whole;
    mpz_init_set_str(whole, text, 10);
    memcpy(limbs, mpz_limbs_read(whole), mpz_size(whole) * sizeof *limbs);
    mpz_roinit_n(kept, limbs, mpz_sgn(whole) * (mp_size_t)mpz_size(whole));
    mpz_clear(whole);
}

/* 0 if the steps lead away from `last`; any number above MOST_RUNS if they are too many. */
static long count_values(const mpz_t first, const mpz_t step, const mpz_t last) {
    mpz_t steps;
    mpz_init(steps);
    mpz_sub(steps, last, first);
    mpz_fdiv_q(steps, steps, step);
    const long count = mpz_sgn(steps) < 0                 ? 0
                       : mpz_cmp_si(steps, MOST_RUNS) > 0 ? MOST_RUNS + 1
                                                          : mpz_get_si(steps) + 1;
    mpz_clear(steps);
    return count;
}

static long least(long a, long b) {
    return a < b ? a : b;
}

/* Between whole numbers the step may be left out, as in a problem file. */
static const char *with_step(Arena *arena, const char *text) {
    const char *const colon = strchr(text, ':');
    if (!colon || strchr(colon + 1, ':') || text[strspn(text, "0123456789+-: ")])
        return text;
    return arena_format(arena, "%.*s:1%s", (int)(colon - text), text, colon);
}

/* Other programs put the step last. The text in our order, if that order looks meant; else NULL. */
static const char *with_step_second(Arena *arena, const char *text, mpz_t parts[PART_COUNT],
                                    long count) {
    if (mpz_sgn(parts[LAST]) == 0 ||
        (count > 1 && mpz_congruent_p(parts[FIRST], parts[LAST], parts[STEP])) ||
        count_values(parts[FIRST], parts[LAST], parts[STEP]) <= (count > 1 ? count : 1))
        return NULL;
    const char *const second = strchr(text, ':'), *const third = strrchr(text, ':');
    return arena_format(arena, "%.*s%s%.*s", (int)(second - text), text, third,
                        (int)(third - second), second);
}

bool range_read(Arena *arena, const char *text, Range *range, Error *error) {
    Decimal parts[PART_COUNT];
    const char *part = with_step(arena, text);
    range->lacks_step = part != text;
    for (int i = 0; i < PART_COUNT; i++) {
        const size_t length = strcspn(part, ":");
        if ((part[length] == ':') != (i < LAST) || !read_decimal(arena, part, length, &parts[i]))
            return refuse(error, "a range is FIRST:STEP:LAST, in decimal numbers, not '%.80s'",
                          text);
        part += length + 1;
    }
    range->exponent = least(parts[FIRST].exponent, parts[STEP].exponent);
    set_in_units(arena, range->first, parts[FIRST], range->exponent);
    set_in_units(arena, range->step, parts[STEP], range->exponent);
    if (mpz_sgn(range->step) == 0)
        return refuse(error, "the step of '%.80s' is 0", text);

    mpz_t fine[PART_COUNT];
    for (int i = 0; i < PART_COUNT; i++)
        set_in_units(arena, fine[i], parts[i], least(range->exponent, parts[LAST].exponent));
    range->count = count_values(fine[FIRST], fine[STEP], fine[LAST]);
    const char *const meant =
        range->lacks_step ? NULL : with_step_second(arena, text, fine, range->count);
    const char *const advice = meant ? arena_format(arena, "; did you mean %.80s?", meant) : "";
    if (range->count == 0)
        return refuse(error, "the step of '%.80s' leads away from its end (FIRST:STEP:LAST)%s",
                      text, advice);
    range->doubt =
        meant ? arena_format(arena, "'%.80s' is FIRST:STEP:LAST, and has only %ld value%s%s", text,
                             range->count, range->count == 1 ? "" : "s", advice)
              : NULL;
    return true;
}

static const char *decimal_text(Arena *arena, Decimal decimal) {
    static const char zeros[MOST_PADDING + 2] = "0000000000000000";
    const char *const sign = decimal.digits[0] == '-' ? "-" : "";
    const char *const digits = decimal.digits + strlen(sign);
    const int exponent = (int)decimal.exponent;
    const int whole = (int)strlen(digits) + exponent; /* digits before the point */
    if (exponent > MOST_PADDING || whole < -MOST_PADDING)
        return digits[0] == '0' ? "0" : arena_format(arena, "%se%d", decimal.digits, exponent);
    if (exponent >= 0)
        return arena_format(arena, "%s%.*s", decimal.digits, digits[0] == '0' ? 0 : exponent,
                            zeros);
    if (whole > 0)
        return arena_format(arena, "%s%.*s.%s", sign, whole, digits, digits + whole);
    return arena_format(arena, "%s0.%.*s%s", sign, -whole, zeros, digits);
}

const char *range_value(Arena *arena, const Range *range, long k) {
    enum { DIGITS_OF_K = 20 };
    char *const digits =
        NEW(arena, char,
            mpz_sizeinbase(range->first, 10) + mpz_sizeinbase(range->step, 10) + DIGITS_OF_K);
    mpz_t value;
    mpz_init_set(value, range->first);
    mpz_addmul_ui(value, range->step, (unsigned long)k);
    mpz_get_str(digits, 10, value);
    mpz_clear(value);
    return decimal_text(arena, (Decimal){digits, range->exponent});
}

const char *plain_decimal(Arena *arena, const char *text) {
    Decimal decimal;
    if (is_json_literal(text, strlen(text)))
        return text;
    if (!read_decimal(arena, text, strlen(text), &decimal))
        return NULL;
    Range single = {.exponent = decimal.exponent};
    set_in_units(arena, single.first, decimal, decimal.exponent);
    set_in_units(arena, single.step, decimal, decimal.exponent);
    return range_value(arena, &single, 0);
}
