#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/decimal.h"
#include "base/hash.h"
#include "base/value.h"

static Arena arena;

static Value of(double x) {
    return (Value){.nearest = x};
}

static Value of_text(const char *text, mpfr_prec_t bits) {
    mpfr_t number;
    mpfr_init2(number, bits);
    assert_int_equal(mpfr_set_str(number, text, 10, MPFR_RNDN), 0);
    const Value value = value_from_mpfr(&arena, number);
    mpfr_clear(number);
    return value;
}

static const char *shortest(double x) {
    return value_text(&arena, of(x), 0);
}

static void known_doubles_have_their_shortest_text(void **state) {
    (void)state;
    static const char *const texts[] = {"0",
                                        "1",
                                        "-44",
                                        "0.1",
                                        "0.30000000000000004",
                                        "1200",
                                        "0.0001",
                                        "1e-5",
                                        "-1.5e-10",
                                        "1000000000000000",
                                        "1e16",
                                        "9007199254740992",
                                        "1e23",
                                        "5e-324",
                                        "2.2250738585072014e-308",
                                        "1.7976931348623157e308",
                                        "5.960464477539063e-8",
                                        "inf",
                                        "-inf",
                                        "nan"};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
        assert_string_equal(shortest(strtod(texts[i], NULL)), texts[i]);
    assert_string_equal(shortest(-0.0), "0");
}

/* Doubles and MPFR numbers take different routes, so each checks the other. */
static void check_double(double x) {
    const char *const text = shortest(x);
    assert_true(strtod(text, NULL) == x);
    if (fabs(x) >= DBL_MIN) {
        const Value exact = of_text(arena_format(&arena, "%.17g", x), DOUBLE_BITS);
        assert_string_equal(text, value_text(&arena, exact, 0));
        const int digits = 1 + (int)(hash_text(text, strlen(text)) % 17);
        assert_string_equal(value_text_beside(&arena, of(x), digits, of(1000)),
                            value_text_beside(&arena, exact, digits, of(1000)));
        assert_string_equal(value_text_scientific(&arena, of(x), digits),
                            arena_format(&arena, "%.*e", digits - 1, x));
    }
    arena_release(&arena);
}

static void random_doubles_read_back_and_agree_with_mpfr(void **state) {
    (void)state;
    uint64_t bits = 1976;
    for (int i = 0; i < 10000; i++) {
        bits = hash_word(bits, i);
        double x = 0;
        memcpy(&x, &bits, sizeof x);
        if (isfinite(x))
            check_double(x);
        check_double(ldexp((double)(bits >> (11 + i % 50)), i % 97 - 80));
        check_double((double)(bits % 100000) / 1000);
    }
}

static void check_decimal(const char *text) {
    const double quick = decimal_nearest(text), slow = strtod(text, NULL);
    assert_memory_equal(&quick, &slow, sizeof slow);
}

static void decimals_are_rounded_as_by_strtod(void **state) {
    (void)state;
    static const char *const texts[] = {"-0",
                                        "-0.0",
                                        "-inf",
                                        "+1.5",
                                        "0.000000000000000000000012345678901234567",
                                        "00000000000000000000000.5",
                                        "5.",
                                        ".5",
                                        "1e400",
                                        "1e-99999999999999999999",
                                        "9007199254740993",
                                        "4503599627370496.5",
                                        "4503599627370497.5",
                                        "4503599627370496.501",
                                        "18446744073709551616"};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
        check_decimal(texts[i]);
    uint64_t bits = 1976;
    for (int i = 0; i < 100000; i++) {
        bits = hash_word(bits, i);
        check_decimal(
            arena_format(&arena, "%llue%d", (unsigned long long)bits >> i % 64, 2 - i % 33));
        check_decimal(
            arena_format(&arena, "%.*fe%d", i % 17, ldexp((double)bits, -51), i % 71 - 35));
        check_decimal(arena_format(&arena, "%.*f", i % 23, -ldexp((double)bits, -40 - i % 41)));
    }
}

static void powers_of_two_and_their_neighbours_read_back(void **state) {
    (void)state;
    for (int e = -1074; e <= 1023; e++) {
        check_double(ldexp(1, e));
        check_double(nextafter(ldexp(1, e), 0));
        check_double(nextafter(ldexp(1, e), INFINITY));
    }
}

static void mpfr_numbers_read_back_at_any_precision(void **state) {
    (void)state;
    static const int precisions[] = {LEAST_BITS, 24, 64, 65, 200, 3400, MOST_BITS};
    for (size_t i = 0; i < sizeof precisions / sizeof *precisions; i++) {
        const int bits = precisions[i];
        assert_string_equal(value_text(&arena, of_text("0.1", bits), 0), "0.1");
        assert_string_equal(value_text(&arena, of_text("-2e-5000", bits), 0), "-2e-5000");
        mpfr_t root;
        mpfr_init2(root, bits);
        for (unsigned long k = 2; k < 12; k++) {
            mpfr_sqrt_ui(root, k, MPFR_RNDN);
            const char *const text = value_text(&arena, value_from_mpfr(&arena, root), 0);
            assert_true(mpfr_equal_p(of_text(text, bits).exact, root));
        }
        mpfr_clear(root);
    }
}

static void numbers_beyond_double_are_finite_and_not_zero(void **state) {
    (void)state;
    assert_true(value_is_finite(of_text("1e5000", 100)));
    assert_false(value_is_zero(of_text("1e-5000", 100)));
    assert_false(value_is_finite(of_text("nan", 100)));
    assert_string_equal(value_text(&arena, of_text("-inf", 100), 5), "-inf");
    assert_string_equal(value_text(&arena, of_text("-0", 100), 5), "0");
}

static void digits_are_rounded(void **state) {
    (void)state;
    assert_string_equal(value_text(&arena, of(M_PI), 4), "3.142");
    assert_string_equal(value_text(&arena, of(0.99996), 4), "1");
    assert_string_equal(value_text(&arena, of(-123456789), 3), "-1.23e8");
    assert_string_equal(value_text(&arena, of(1250.5), 1), "1000");
    assert_string_equal(value_text(&arena, of(0.1), 20), "0.10000000000000000555");
    assert_string_equal(value_text_scientific(&arena, of(-0.0012), 3), "-1.20e-03");
    assert_string_equal(value_text_scientific(&arena, of(9.7), 1), "1e+01");
}

static void noise_beside_a_size_is_dropped(void **state) {
    (void)state;
    assert_string_equal(value_text_beside(&arena, of(-3e-17), 10, of(2)), "0");
    assert_string_equal(value_text_beside(&arena, of(0.0123456), 4, of(2)), "0.012");
    assert_string_equal(value_text_beside(&arena, of(-0.0006), 4, of(2)), "-0.001");
    assert_string_equal(value_text_beside(&arena, of(0.0004), 4, of(2)), "0");
    assert_string_equal(value_text_beside(&arena, of(123.456), 4, of(2)), "123.5");
    assert_string_equal(value_text_beside(&arena, of(3e-17), 4, of(0)), "3e-17");
    assert_string_equal(value_text_beside(&arena, of(3e-17), 4, of(INFINITY)), "3e-17");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(known_doubles_have_their_shortest_text),
        cmocka_unit_test(random_doubles_read_back_and_agree_with_mpfr),
        cmocka_unit_test(decimals_are_rounded_as_by_strtod),
        cmocka_unit_test(powers_of_two_and_their_neighbours_read_back),
        cmocka_unit_test(mpfr_numbers_read_back_at_any_precision),
        cmocka_unit_test(numbers_beyond_double_are_finite_and_not_zero),
        cmocka_unit_test(digits_are_rounded),
        cmocka_unit_test(noise_beside_a_size_is_dropped),
    };
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    arena_release(&arena);
    return failures;
}
