/* Each special function and its derivatives, against its definition in far longer arithmetic and
 * differences of that. */
#include <math.h>

#include "engine/evaluate/ball.h"
#include "engine/evaluate/calculus.h"
#include "tests/support/numerical.h"

enum { RANDOM_POINTS = 12 };

static void log_normal_cdf_by_erfc(mpfr_ptr y, mpfr_srcptr x) {
    mpfr_sqrt_ui(y, 2, MPFR_RNDN);
    mpfr_div(y, x, y, MPFR_RNDN);
    mpfr_abs(y, y, MPFR_RNDN);
    mpfr_erfc(y, y, MPFR_RNDN);
    mpfr_div_si(y, y, mpfr_sgn(x) > 0 ? -2 : 2, MPFR_RNDN);
    (mpfr_sgn(x) > 0 ? mpfr_log1p : mpfr_log)(y, y, MPFR_RNDN);
}

/* Newton's method on y·exp y = x, from above. */
static void lambert_w_by_newton(mpfr_ptr y, mpfr_srcptr x) {
    mpfr_t step, slope;
    mpfr_inits2(mpfr_get_prec(y), step, slope, (mpfr_ptr)NULL);
    mpfr_log1p(y, x, MPFR_RNDN);
    do {
        mpfr_exp(step, y, MPFR_RNDN);
        mpfr_div(step, x, step, MPFR_RNDN);
        mpfr_sub(step, y, step, MPFR_RNDN);
        mpfr_add_ui(slope, y, 1, MPFR_RNDN);
        mpfr_div(step, step, slope, MPFR_RNDN);
        mpfr_sub(y, y, step, MPFR_RNDN);
    } while (mpfr_regular_p(step) && mpfr_get_exp(step) > -2 * mpfr_get_prec(y) / 3);
    mpfr_clears(step, slope, (mpfr_ptr)NULL);
}

static void define(int code, mpfr_ptr y, mpfr_srcptr x) {
    int sign_of_gamma;
    switch (code) {
    case OP_LGAMMA: mpfr_lgamma(y, &sign_of_gamma, x, MPFR_RNDN); break;
    case OP_GAMMA: mpfr_gamma(y, x, MPFR_RNDN); break;
    case OP_ERFC: mpfr_erfc(y, x, MPFR_RNDN); break;
    case OP_LOG1P: mpfr_log1p(y, x, MPFR_RNDN); break;
    case OP_EXPM1: mpfr_expm1(y, x, MPFR_RNDN); break;
    case OP_CBRT: mpfr_cbrt(y, x, MPFR_RNDN); break;
    case OP_LAMBERTW: lambert_w_by_newton(y, x); break;
    case OP_LOGNORMCDF: log_normal_cdf_by_erfc(y, x); break;
    case OP_NORMCDF:
        log_normal_cdf_by_erfc(y, x);
        mpfr_exp(y, y, MPFR_RNDN);
        break;
    case OP_LOGISTIC:
        mpfr_neg(y, x, MPFR_RNDN);
        mpfr_exp(y, y, MPFR_RNDN);
        mpfr_add_ui(y, y, 1, MPFR_RNDN);
        mpfr_ui_div(y, 1, y, MPFR_RNDN);
        break;
    default: mpfr_exp(y, x, MPFR_RNDN); mpfr_log1p(y, y, MPFR_RNDN);
    }
}

/* The value, slope and curvature. `lost` bits cancel in the differences, beyond the usual. */
static void find_reference(int code, double at, int lost, real parts[static 3]) {
    const int bits = working_bits() / 2 + 80, step = (at == 0 ? 0 : ilogb(at)) - bits;
    mpfr_t x, f[3];
    mpfr_inits2(4 * bits + lost, x, f[0], f[1], f[2], (mpfr_ptr)NULL);
    for (int k = 0; k < 3; k++) {
        mpfr_set_si_2exp(x, k == 2 ? -1 : k, step, MPFR_RNDN);
        mpfr_add_d(x, x, at, MPFR_RNDN);
        define(code, f[k], x);
    }
    mpfr_sub(x, f[1], f[0], MPFR_RNDN);
    mpfr_sub(f[2], f[0], f[2], MPFR_RNDN);
    mpfr_add(f[1], x, f[2], MPFR_RNDN);
    mpfr_sub(f[2], x, f[2], MPFR_RNDN);
    mpfr_div_2si(f[1], f[1], step + 1, MPFR_RNDN);
    mpfr_div_2si(f[2], f[2], 2L * step, MPFR_RNDN);
    for (int k = 0; k < 3; k++)
        parts[k] = from_value((Value){mpfr_get_d(f[k], MPFR_RNDN), f[k]});
    mpfr_clears(x, f[0], f[1], f[2], (mpfr_ptr)NULL);
}

/* A value and a slope must lie within their rounding bounds, and those must be tight. */
static void check_point(int code, double at, int lost) {
    static const int roundings[] = {8, 8, 128};
    const Ball a = exactly(from_value((Value){at, NULL})), none = exactly(ZERO);
    real own[3], reference[3];
    find_reference(code, at, lost, reference);
    own[0] = unary_value(code, a.value);
    own[1] = unary_slope(code, a.value, own[0]);
    own[2] = unary_curvature(code, a.value, own[0], own[1]);
    for (int k = 0; k < 3; k++) {
        real allowed = times(roundings[k], mul(epsilon(), absolute(reference[k])));
        if (k == 1 && (code == OP_LGAMMA || code == OP_GAMMA))
            allowed = ball_slope((Op)code, &a, &none, true).radius;
        if (!eq(own[k], reference[k]) && !le(absolute(sub(own[k], reference[k])), allowed))
            fail_msg("derivative %d of operation %d at %.17g is %.17g, not %.17g", k, code, at,
                     to_double(own[k]), to_double(reference[k]));
    }
}

static void functions_are_accurate_at_random_points(void **state) {
    (void)state;
    const struct {
        int code;
        double low, high;
    } ranges[] = {{OP_LGAMMA, -12, 0},    {OP_LGAMMA, 0, 3},        {OP_LGAMMA, 3, 60},
                  {OP_GAMMA, -9, 20},     {OP_ERFC, -3, 26},        {OP_NORMCDF, -37, 5},
                  {OP_LOGNORMCDF, -6, 6}, {OP_LOGNORMCDF, -40, 6},  {OP_LOG1P, -1, 5},
                  {OP_EXPM1, -30, 30},    {OP_LOGISTIC, -30, 30},   {OP_CBRT, -9, 9},
                  {OP_LAMBERTW, 0, 30},   {OP_LAMBERTW, -0.367, 0}, {CODE_SOFTPLUS, -30, 30}};
    Random random = {1};
    EACH_CASE (range, ranges)
        for (int k = 0; k < RANDOM_POINTS; k++) {
            const double share = (double)random_between(&random, 1, 1000002) / 1000003;
            check_point(range->code, range->low + share * (range->high - range->low), 64);
        }
}

static void functions_are_accurate_in_their_tails(void **state) {
    (void)state;
    const struct {
        int code, lost;
        double at;
    } cases[] = {{OP_LGAMMA, 0, 1e-100},      {OP_LGAMMA, 0, -1e-100},
                 {OP_LGAMMA, 0, 1e100},       {OP_LGAMMA, 0, -3.000000001},
                 {OP_LGAMMA, 0, -1000000.25}, {OP_LGAMMA, 0, 1.4616321449683623},
                 {OP_GAMMA, 0, 170},          {OP_GAMMA, 0, 1e-100},
                 {OP_ERFC, 600, -20},         {OP_NORMCDF, 700, 30},
                 {OP_LOGNORMCDF, 0, -60},     {OP_LOGNORMCDF, 0, -1e8},
                 {OP_LOGNORMCDF, 0, 10},      {OP_LOGNORMCDF, 0, 37},
                 {OP_LOG1P, 128, 1e-30},      {OP_EXPM1, 1100, -700},
                 {OP_LOGISTIC, 1200, 800},    {OP_LOGISTIC, 0, -800},
                 {OP_LOGISTIC, 1100, 700},    {OP_LOGISTIC, 256, 1e-20},
                 {CODE_SOFTPLUS, 1100, 700},  {CODE_SOFTPLUS, 0, -700},
                 {OP_LAMBERTW, 0, 0},         {OP_LAMBERTW, 1100, 1e-300},
                 {OP_LAMBERTW, 0, 1e300},     {OP_LAMBERTW, 0, -0.36787944},
                 {OP_LAMBERTW, 0, -0.3},      {OP_LAMBERTW, 64, -0.3678794411714423}};
    const mpfr_exp_t least = mpfr_get_emin();
    mpfr_set_emin(mpfr_get_emin_min()); /* for the reference's erfc */
    EACH_CASE (c, cases)
        check_point(c->code, c->at, c->lost);
    mpfr_set_emin(least);
}

static void functions_are_undefined_outside_their_domains(void **state) {
    (void)state;
    assert_true(is_nan(unary_value(OP_LAMBERTW, ratio(-37, 100))));
    assert_true(is_nan(unary_value(OP_LOG1P, whole(-2))));
    assert_false(is_finite(unary_value(OP_LGAMMA, whole(-2))));
    assert_false(is_finite(unary_value(OP_GAMMA, ZERO)));
    for (int code = OP_ERF; code <= OP_LAMBERTW; code++)
        assert_true(is_nan(unary_value(code, not_a_number())));
    const Ball astride = {ratio(-19, 10), ratio(1, 5)}, none = exactly(ZERO);
    assert_false(is_finite(ball_operation(OP_LGAMMA, &astride, &none).radius));
}

static void hypot_does_not_overflow(void **state) {
    (void)state;
    const real unit = two_to(1000), a = times(3, unit), b = times(4, unit);
    const real v = binary_value(OP_HYPOT, a, b);
    assert_true(eq(v, times(5, unit)));
    assert_true(eq(operation_slope(OP_HYPOT, 0, &a, &b, &v, true), ratio(3, 5)));
    const Curvatures second = hypotenuse_curvatures(true, &(Operands){.a = &a, .b = &b, .v = &v});
    assert_near(mul(second.aa, unit), ratio(16, 125), epsilon());
}

static void softplus_keeps_its_curvature_where_exp_is_huge(void **state) {
    const char *const formulas[] = {"log1p(exp(x1))", "log(1 + exp(x1))", "log(exp(x1) + 1)"};
    EACH_CASE (formula, formulas) {
        Problem *const problem = problem_from(
            *state, arena_format(*state, "{\"variables\": 1, \"minimize\": \"%s\"}", *formula));
        Point *const point = point_new(problem);
        point->x[0] = whole(600);
        assert_true(evaluate(problem, point) && differentiate(problem, point));
        const real curvature = hessian(problem, point, ONE, NULL)->values[0];
        assert_near(mul(curvature, real_exp(whole(600))), ONE, times(8, epsilon()));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(functions_are_accurate_at_random_points),
        cmocka_unit_test(functions_are_accurate_in_their_tails),
        cmocka_unit_test(functions_are_undefined_outside_their_domains),
        cmocka_unit_test(hypot_does_not_overflow),
        cmocka_unit_test(softplus_keeps_its_curvature_where_exp_is_huge)};
    return cmocka_run_group_tests(tests, open_numerical, close_numerical);
}
