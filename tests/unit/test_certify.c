#include "tests/support/reading.h"

#include <math.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/random.h"
#include "certify/certify.h"
#include "certify/enclose.h"
#include "certify/interval_matrix.h"
#include "certify/operation.h"
#include "certify/periodic.h"
#include "read/read.h"
#include "solve/solve.h"

enum { BITS = 400, STEP_EXPONENT = -100, RANDOM_PROBLEMS = 120 };

/* Each is smooth for x and y near 0.3 and 0.7. */
static const char *const formulas[] = {"exp(x*y)",
                                       "log(x + y^2)",
                                       "log10(x*y)",
                                       "sqrt(x + 2*y)",
                                       "abs(x - y)^3",
                                       "sin(x*y)",
                                       "cos(x/y)",
                                       "tan(x*y)",
                                       "asin(x*y)",
                                       "acos(x - y)",
                                       "atan(x/y)",
                                       "sinh(x - y)",
                                       "cosh(x*y)",
                                       "tanh(x - y)",
                                       "erf(x - y)",
                                       "x^y",
                                       "2^(x*y)",
                                       "(x*y)^1.5",
                                       "(x - y)^4",
                                       "(x - y)^-3",
                                       "x*x*y",
                                       "pi*x/(x + y)",
                                       "x^x*y",
                                       "lgamma(x*y)",
                                       "gamma(x + y^2)",
                                       "erfc(x - y)",
                                       "normcdf(x/y)",
                                       "lognormcdf(x/y)",
                                       "lognormcdf(-9*y)",
                                       "lognormcdf(x - 20000)/20000",
                                       "log1p(x*y)",
                                       "expm1(x*y)",
                                       "logistic(x - y)",
                                       "cbrt(x - y)",
                                       "lambertw(x/y)",
                                       "lambertw(-y/2)",
                                       "hypot(x, x*y)"};

static const Model *model_of(Arena *arena, const char *text) {
    Error error;
    const Model *const model = read_problem_text(arena, "test", text, strlen(text), &error);
    if (!model)
        fail_msg("%s", error.message);
    return model;
}

/* At (0.3, 0.7), with one step along a variable unless that is −1. */
static Enclosure enclosed_at(const Space *s, const Model *model, int moved) {
    static const Hold sides[] = {HOLD_NONE, HOLD_NONE, HOLD_BOTH};
    Enclosure at = {.space = s,
                    .model = model,
                    .sides = sides,
                    .value = new_intervals(s, 3),
                    .y = new_intervals(s, 1),
                    .g = new_intervals(s, 2),
                    .H = new_intervals(s, 4),
                    .J = new_intervals(s, 2)};
    for (int j = 0; j < 2; j++)
        mpfi_add_d(&at.value[j], iv_decimal(s, j ? "0.7" : "0.3"),
                   j == moved ? ldexp(1, STEP_EXPONENT) : 0);
    mpfi_set_si(at.y, -3);
    assert_true(enclose_model(&at, ORDER_HESSIAN));
    return at;
}

static void assert_slope(const Space *s, Interval here, Interval there, Interval slope) {
    mpfi_ptr quotient = new_intervals(s, 1);
    mpfi_div_2si(quotient, iv_sub(s, there, here), STEP_EXPONENT);
    assert_true(iv_is_bounded(quotient) && iv_is_bounded(slope));
    assert_true(iv_exponent(iv_sub(s, quotient, slope)) < STEP_EXPONENT / 2);
}

static void derivatives_match_differences(void **state) {
    const Space s = {*state, .bits = BITS};
    EACH_CASE (formula, formulas) {
        const Model *const model = model_of(
            *state, arena_format(*state,
                                 "{\"variables\": [\"x\", \"y\"], \"data\": {\"t\": [0.1, 2]},"
                                 "\"residuals\": [\"sin(t*(%s)) - t\", \"x*y\"],"
                                 "\"constraints\": [\"%s == 0\"]}",
                                 *formula, *formula));
        const Enclosure here = enclosed_at(&s, model, -1);
        for (int j = 0; j < 2; j++) {
            const Enclosure there = enclosed_at(&s, model, j);
            assert_slope(&s, &here.value[2], &there.value[2], &here.J[j]);
            for (int i = 0; i < 2; i++)
                assert_slope(&s, &here.g[i], &there.g[i], &here.H[2 * i + j]);
        }
    }
}

static void powers_enclose_their_range(void **state) {
    const Space s = {*state, .bits = BITS};
    mpfi_ptr a = new_intervals(&s, 1);
    mpfi_interv_si(a, -2, 3);
    Interval even = iv_power(&s, a, iv_whole(&s, 2)), odd = iv_power(&s, a, iv_whole(&s, 3));
    assert_true(mpfr_zero_p(&even->left) && mpfr_cmp_si(&even->right, 9) == 0);
    assert_true(mpfr_cmp_si(&odd->left, -8) == 0 && mpfr_cmp_si(&odd->right, 27) == 0);
    assert_false(iv_is_bounded(iv_power(&s, a, iv_whole(&s, -1))));
    assert_false(iv_is_bounded(iv_power(&s, a, iv_decimal(&s, "0.5"))));
    Interval root = iv_power(&s, iv_whole(&s, 2), iv_decimal(&s, "0.5"));
    assert_true(mpfi_is_inside_si(2, iv_square(&s, root)));
}

/* Wide operands straddle zeros, extremes, poles and the edges of domains. */
static void operations_enclose_every_member(void **state) {
    const Space s = {*state, .bits = 64}, finer = {*state, .bits = 256};
    mpfi_ptr box = new_intervals(&s, 2);
    Random random = {1};
    for (int k = 0; k < 400 * (OP_CEIL - OP_SUM); k++) {
        const Op op = (Op)(OP_MUL + k % (OP_CEIL - OP_SUM));
        Interval member[2];
        for (int i = 0; i < 2; i++) {
            const long low = random_between(&random, -40, 40),
                       width = random_between(&random, 0, 24);
            mpfi_interv_d(&box[i], (double)low / 8, (double)(low + width) / 8);
            member[i] =
                iv_div(&s, iv_whole(&s, low + random_between(&random, 0, width)), iv_whole(&s, 8));
        }
        Interval range = enclose_operation(&s, op, &box[0], &box[1]);
        Interval value = enclose_operation(&finer, op, member[0], member[1]);
        assert_true(!iv_is_bounded(range) ||
                    (iv_is_bounded(value) && mpfi_is_inside(value, range)));
    }
}

/* On operands of moderate size MPFI gives the tightest enclosure, and so should these. */
static void periodic_functions_match_those_of_mpfi(void **state) {
    const Space s = {*state, .bits = 64};
    const struct {
        Interval (*own)(const Space *, Interval);
        int (*reference)(mpfi_ptr, mpfi_srcptr);
    } cases[] = {{iv_sin, mpfi_sin}, {iv_cos, mpfi_cos}, {iv_tan, mpfi_tan}};
    mpfi_ptr a = new_intervals(&s, 1);
    Random random = {3};
    for (int k = 0; k < 1000; k++) {
        const long low = random_between(&random, -80, 80), width = random_between(&random, 0, 24);
        mpfi_interv_d(a, (double)low / 8, (double)(low + width) / 8);
        EACH_CASE (c, cases) {
            Interval own = c->own(&s, a), reference = iv_apply(&s, c->reference, a);
            assert_int_equal(iv_is_bounded(own), iv_is_bounded(reference));
            assert_true(!iv_is_bounded(own) ||
                        (mpfi_is_inside(own, reference) && mpfi_is_inside(reference, own)));
        }
    }
}

/* Each range has 0 for a member. The alarm ends the test if an operation does not return. */
static void operations_return_on_the_least_and_the_largest_operands(void **state) {
    const Space s = {*state, .bits = BITS};
    const char *const ends[] = {"-1e-999999999", "1e-999999999", "-1e10000", "1e300000000"};
    Interval zero = iv_whole(&s, 0);
    mpfi_ptr a = new_intervals(&s, 1);
    alarm(60);
    for (int op = OP_MUL; op < OP_COUNT; op++)
        EACH_CASE (end, ends) {
            Interval point = iv_decimal(&s, *end);
            (void)enclose_operation(&s, op, point, point);
            mpfi_union(a, point, zero);
            Interval range = enclose_operation(&s, op, a, a);
            assert_true(!iv_is_bounded(range) ||
                        mpfi_is_inside(enclose_operation(&s, op, zero, zero), range));
        }
    alarm(0);
}

/* [1 b; b 1] is positive definite just while |b| < 1, but along (1, 1) for every b > −1. */
static void definiteness_holds_for_every_member(void **state) {
    const Space s = {*state, .bits = BITS};
    mpfi_ptr H = new_intervals(&s, 4), A = new_intervals(&s, 2);
    mpfi_set_si(&H[0], 1);
    mpfi_set_si(&H[3], 1);
    mpfi_set_si(&A[0], 1);
    mpfi_set_si(&A[1], -1);
    const struct {
        double low, high;
        bool everywhere, on_null_space;
    } cases[] = {{0.5, 0.5, true, true},
                 {0.5, 1, false, false},
                 {1, 1, false, true},
                 {5, 5, false, true},
                 {-1, -1, false, false}};
    EACH_CASE (c, cases) {
        mpfi_interv_d(&H[1], c->low, c->high);
        mpfi_set(&H[2], &H[1]);
        assert_int_equal(is_positive_on_null_space(&s, 0, 2, H, A), c->everywhere);
        if (c->low == c->high)
            assert_int_equal(is_positive_on_null_space(&s, 1, 2, H, A), c->on_null_space);
    }
}

static const char *random_formula(Arena *arena, Random *random) {
    const long which = random_between(random, 0, sizeof formulas / sizeof *formulas - 1);
    return arena_format(arena, "(%lde-3)*(%s)", random_between(random, -20, 20), formulas[which]);
}

static const char *random_problem(Arena *arena, Random *random) {
    const char *const objective = random_formula(arena, random);
    const char *const constraint = random_formula(arena, random);
    const long target = random_between(random, 20, 40);
    const long limit = random_between(random, 90, 110);
    return arena_format(arena,
                        "{\"variables\": [\"x\", \"y\"], \"start\": [0.3, 0.7],"
                        "\"lower\": [0.25, 0.5], \"upper\": [0.35, 0.9],"
                        "\"minimize\": \"9*(x - %lde-2)^2 + 7*(y - 0.7)^2 + %s\","
                        "\"constraints\": [\"x + y + %s <= %lde-2\"]}",
                        target, objective, constraint, limit);
}

static Result solved_at(Arena *arena, const Model *model, const Assignment options[2]) {
    Settings settings;
    Result result;
    Error error;
    assert_true(settings_resolve(arena, model, options, 2, &settings, &error));
    assert_true(solve(arena, model, &settings, &result, &error));
    return result;
}

static void proved_boxes_hold_the_solution_at_four_times_the_precision(void **state) {
    const Space s = {*state, .bits = 4 * BITS};
    Random random = {7};
    int proved = 0;
    for (int k = 0; k < RANDOM_PROBLEMS; k++) {
        const Model *const model = model_of(*state, random_problem(*state, &random));
        const Assignment precision = {k % 2 ? "bits" : "digits", k % 2 ? "53" : "20", 0};
        const Result result =
            solved_at(*state, model, (Assignment[]){precision, {"certify", "true", 0}});
        const Result finer =
            solved_at(*state, model, (Assignment[]){{"digits", "80", 0}, {"certify", "false", 0}});
        if (!result.certificate.radius || finer.status != STATUS_OPTIMAL)
            continue;
        proved++;
        Interval radius = iv_decimal(&s, result.certificate.radius);
        assert_true(iv_is_below(radius, iv_decimal(&s, "1e-5")));
        for (int j = 0; j < 2; j++) {
            const Value x = result.variables[j].value;
            Interval gap = iv_sub(&s, iv_decimal(&s, value_text(*state, x, result.printed_digits)),
                                  iv_decimal(&s, value_text(*state, finer.variables[j].value, 80)));
            assert_true(iv_is_at_most(iv_apply(&s, mpfi_abs, gap), radius));
        }
    }
    assert_true(proved > RANDOM_PROBLEMS * 9 / 10);
}

static void enclose_a_long_formula(const Space *s) {
    const char *text = "x";
    for (int k = 0; k < 900; k++)
        text = arena_format(s->arena, "atan(%s + y)", text);
    enclosed_at(s,
                model_of(s->arena, arena_format(s->arena,
                                                "{\"variables\": [\"x\", \"y\"],"
                                                "\"constraints\": [\"%s == 0\"]}",
                                                text)),
                -1);
}

enum { ORDER = 60 };

/* Dense, positive definite, and with every limb in use. */
static Interval dense_matrix(const Space *s) {
    mpfi_ptr M = new_intervals(s, ORDER * ORDER);
    Interval third = iv_inverse(s, iv_whole(s, 3));
    for (int k = 0; k < ORDER * ORDER; k++)
        mpfi_add_si(&M[k], third, k / ORDER == k % ORDER);
    return M;
}

static void invert_a_matrix(const Space *s) {
    approximate_inverse(s, ORDER, dense_matrix(s), new_numbers(s, ORDER * ORDER));
}

static void factor_a_matrix(const Space *s) {
    is_positive_on_null_space(s, 0, ORDER, dense_matrix(s), NULL);
}

static bool gives_up_in_time(Arena *arena, void (*work)(const Space *)) {
    jmp_buf way_out;
    const Space s = {arena, MOST_BITS, .deadline = clock_seconds() + 0.2, .way_out = &way_out};
    if (setjmp(way_out))
        return clock_seconds() < s.deadline + 1;
    work(&s);
    return false;
}

/* Each would take seconds. */
static void long_work_is_given_up_within_a_second(void **state) {
    assert_true(gives_up_in_time(*state, enclose_a_long_formula));
    assert_true(gives_up_in_time(*state, invert_a_matrix));
    assert_true(gives_up_in_time(*state, factor_a_matrix));
}

static void a_proof_that_is_cut_short_says_so(void **state) {
    const Model *const model = model_of(*state, "{\"variables\": 1, \"minimize\": \"x1^2\"}");
    const Result result =
        solved_at(*state, model, (Assignment[]){{"bits", "53", 0}, {"certify", "false", 0}});
    atomic_int interrupted = 0;
    const Settings settings = {.interrupted = &interrupted};
    assert_non_null(certify(*state, model, &settings, &result, 0).radius);
    const Certificate late = certify(*state, model, &settings, &result, clock_seconds() - 1e-3);
    assert_null(late.radius);
    assert_contains(late.reason, "ran out of time");
    interrupted = 1;
    assert_contains(certify(*state, model, &settings, &result, 0).reason, "interrupted");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(derivatives_match_differences),
        cmocka_unit_test(powers_enclose_their_range),
        cmocka_unit_test(operations_enclose_every_member),
        cmocka_unit_test(periodic_functions_match_those_of_mpfi),
        cmocka_unit_test(operations_return_on_the_least_and_the_largest_operands),
        cmocka_unit_test(definiteness_holds_for_every_member),
        cmocka_unit_test(long_work_is_given_up_within_a_second),
        cmocka_unit_test(a_proof_that_is_cut_short_says_so),
        cmocka_unit_test(proved_boxes_hold_the_solution_at_four_times_the_precision)};
    return cmocka_run_group_tests(tests, open_arena, close_arena);
}
