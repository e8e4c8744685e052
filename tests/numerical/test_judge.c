/* Each test of the judge, on both sides of its threshold, at points that are given exactly. */
#include "engine/evaluate/scale.h"
#include "engine/finish/multipliers.h"
#include "engine/judge/conflict.h"
#include "engine/judge/judge.h"
#include "engine/judge/ray.h"
#include "engine/methods/parts/filter.h"
#include "tests/support/numerical.h"

/* The variables are x and y. */
static Problem *problem_of(void **state, const char *keys) {
    char *const json = arena_format(*state, "{'variables': ['x', 'y'], %s}", keys);
    for (char *c = json; *c; c++)
        *c = *c == '\'' ? '"' : *c;
    return problem_from(*state, json);
}

static Point *point_at(Problem *problem, real x, real y) {
    Point *const point = point_new(problem);
    point->x[0] = x;
    point->x[1] = y;
    assert_true(evaluate(problem, point) && differentiate(problem, point));
    units_start(problem, point->x);
    return point;
}

/* With the least-squares multipliers, unless `y1` is a number. */
static Judgement judge_with(void **state, const char *keys, real x, real y, real y1) {
    Problem *const problem = problem_of(state, keys);
    const Point *const point = point_at(problem, x, y);
    real *const z = NEW(*state, real, 2 + problem->m);
    if (is_nan(y1))
        least_squares_multipliers(problem, point, z);
    for (int i = 0; i < problem->m && !is_nan(y1); i++)
        z[2 + i] = i % 2 ? neg(y1) : y1;
    Judge judge = judge_new(problem, root(epsilon()), power(epsilon(), ratio(3, 4)));
    return judge_point(&judge, point, z);
}

static Test failed(void **state, const char *keys, real x, real y) {
    return judge_with(state, keys, x, y, not_a_number()).failed;
}

static real units_in_last_place(real x, long k) {
    return mul(x, add(ONE, times(k, epsilon())));
}

static void feasibility_does_not_grow_with_the_origin(void **state) {
    const char *const gap = "'constraints': ['y - x >= 30']";
    const real epoch = whole(1700000000);
    assert_int_equal(failed(state, gap, epoch, units_in_last_place(add(epoch, whole(30)), -2)),
                     TEST_NONE);
    assert_int_equal(failed(state, gap, epoch, add(epoch, whole(29))), TEST_FEASIBILITY);
}

static void feasibility_has_no_floor(void **state) {
    const char *const water = "'constraints': ['x*y = 1e-14']";
    assert_int_equal(failed(state, water, ten_to(-7), ten_to(-7)), TEST_NONE);
    assert_int_equal(failed(state, water, ZERO, ZERO), TEST_FEASIBILITY);
}

static void complementarity_wants_the_limit_met(void **state) {
    const char *const ledge = "'minimize': '-x + y^2', 'constraints': ['x <= 1']";
    assert_int_equal(judge_with(state, ledge, ONE, ZERO, ONE).failed, TEST_NONE);
    assert_int_equal(judge_with(state, ledge, sub(ONE, root(epsilon())), ZERO, ONE).failed,
                     TEST_COMPLEMENTARITY);
}

static void stationarity_wants_a_short_step_however_faint_the_slope(void **state) {
    const char *const faint = "'minimize': '(x - 1)^2 + 1e-40*(y - 2)^2'";
    assert_int_equal(failed(state, faint, ONE, whole(2)), TEST_NONE);
    const Judgement off = judge_with(state, faint, ONE, whole(3), not_a_number());
    assert_true(off.failed == TEST_STATIONARITY && off.quantity == 1 && gt(off.measure, off.limit));
}

static void a_step_that_is_short_must_also_gain_nothing(void **state) {
    const char *const far = "'minimize': '(x - 1e9)^2 + y^2'";
    assert_int_equal(failed(state, far, units_in_last_place(ten_to(9), 1), ZERO), TEST_NONE);
    assert_int_equal(failed(state, far, units_in_last_place(ten_to(9), 100000), ZERO), TEST_GAIN);
}

static void huge_multipliers_prove_nothing(void **state) {
    const char *const twice =
        "'minimize': 'y + x', 'constraints': ['x - y = 0', '2*x - x - y = 0']";
    assert_int_equal(judge_with(state, twice, ZERO, ZERO, reciprocal(square(epsilon()))).failed,
                     TEST_MULTIPLIERS);
    assert_int_equal(judge_with(state, twice, ZERO, ZERO, ONE).failed, TEST_STATIONARITY);
}

static void a_pole_is_no_bound(void **state) {
    Problem *const problem = problem_of(state, "'lower': 0, 'minimize': '-1/x + (y - 1)^2'");
    Problem *const tame = problem_of(state, "'lower': 0, 'minimize': 'sqrt(x) + (y - 1)^2'");
    for (int k = 0; k < 2; k++) {
        Problem *const p = k ? tame : problem;
        const Point *const point = point_at(p, half(square(square(epsilon()))), ONE);
        fill(2, ONE, p->unit);
        Judge judge = judge_new(p, root(epsilon()), epsilon());
        assert_int_equal(judge_point(&judge, point, NEW(*state, real, 2)).failed,
                         k ? TEST_NONE : TEST_POLE);
    }
}

static void curvature_counts_only_along_feasible_directions(void **state) {
    assert_int_equal(failed(state, "'minimize': 'x^2 - 1e-30*y^2'", ZERO, ZERO), TEST_CURVATURE);
    assert_int_equal(failed(state, "'minimize': 'x^2 - y^2', 'constraints': ['y = 0']", ZERO, ZERO),
                     TEST_NONE);
    assert_int_equal(failed(state, "'minimize': 'x*y', 'lower': 0", ZERO, ZERO), TEST_NONE);
    assert_int_equal(failed(state, "'minimize': '-x*y', 'lower': 0", ZERO, ZERO), TEST_CURVATURE);
}

static void flat_directions_are_probed_singly_together_and_round_a_bend(void **state) {
    assert_int_equal(failed(state, "'minimize': 'x^4 + y^4'", ZERO, ZERO), TEST_NONE);
    assert_int_equal(failed(state, "'minimize': 'x^4 - y^4'", ZERO, ZERO), TEST_DESCENT);
    assert_int_equal(failed(state, "'minimize': 'x^3*y + 0*x'", ZERO, ZERO), TEST_DESCENT);
    assert_int_equal(failed(state, "'minimize': '(y - x^2)*(y - 2*x^2)'", ZERO, ZERO),
                     TEST_DESCENT);
}

static void a_kink_is_probed_on_each_side(void **state) {
    assert_int_equal(failed(state, "'minimize': 'x^2 + abs(x) + y^2'", ZERO, ZERO), TEST_NONE);
    assert_int_equal(failed(state, "'minimize': 'x^2 - abs(x) + y^2'", ZERO, ZERO), TEST_DESCENT);
}

static void a_flat_valley_leaves_a_doubt_and_a_flat_face_none(void **state) {
    assert_int_equal(
        judge_with(state, "'minimize': '(x + y)^2 - 1'", ZERO, ZERO, not_a_number()).doubt,
        DOUBT_FLAT);
    assert_int_equal(
        judge_with(state, "'minimize': 'x', 'lower': [0, null]", ZERO, ONE, not_a_number()).doubt,
        DOUBT_NONE);
}

static Conflict conflict(void **state, const char *keys, real x, real y) {
    Problem *const problem = problem_of(state, keys);
    real *const weight = NEW(*state, real, problem->m);
    fill(problem->m, ONE, weight);
    return judge_conflict(problem, point_at(problem, x, y), weight,
                          NEW(*state, real, 2 + problem->m));
}

static void infeasibility_wants_a_contradiction_or_a_true_minimum(void **state) {
    assert_int_equal(conflict(state, "'constraints': ['x + y >= 3', 'x + y <= 1']", ONE, ONE),
                     CONFLICT_LINEAR);
    assert_int_equal(
        conflict(state, "'upper': [1, null], 'constraints': ['x + 1e-24*y >= 3']", ONE, ZERO),
        CONFLICT_UNPROVEN);
    assert_int_equal(conflict(state, "'constraints': ['x^2 + y^2 <= -1']", ZERO, ZERO),
                     CONFLICT_LOCAL);
    assert_int_equal(conflict(state, "'constraints': ['exp(x) + y^2 >= 1e20']", ONE, ZERO),
                     CONFLICT_UNPROVEN);
}

static bool is_ray(void **state, const char *keys, int decades) {
    Problem *const problem = problem_of(state, keys);
    const Point *const start = point_at(problem, ONE, ONE);
    const Point *const earlier = point_at(problem, ten_to(9), ONE);
    return judge_ray(problem, start, earlier, point_at(problem, ten_to(decades), ONE));
}

static void unboundedness_wants_the_numbers_to_run_out(void **state) {
    assert_true(is_ray(state, "'minimize': '-log(x)'", 101));
    assert_false(is_ray(state, "'minimize': '-log(x)'", 30));
    assert_false(is_ray(state, "'minimize': '1/x'", 101));
    assert_false(is_ray(state, "'minimize': '-x', 'upper': 1e200", 101));
    assert_false(is_ray(state, "'minimize': '-x', 'constraints': ['2*x <= 1e300']", 101));
}

static void the_filter_bars_what_is_no_better_in_either(void **state) {
    Filter filter = {.arena = *state};
    filter_reset(&filter, ONE);
    filter_add(&filter, (Pair){ONE, whole(5)});
    assert_true(filter_admits(&filter, (Pair){half(ONE), whole(9)}));
    assert_true(filter_admits(&filter, (Pair){whole(2), whole(4)}));
    assert_false(filter_admits(&filter, (Pair){whole(2), whole(6)}));
    assert_false(filter_admits(&filter, (Pair){whole(100), ZERO}));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(feasibility_does_not_grow_with_the_origin),
        cmocka_unit_test(feasibility_has_no_floor),
        cmocka_unit_test(complementarity_wants_the_limit_met),
        cmocka_unit_test(stationarity_wants_a_short_step_however_faint_the_slope),
        cmocka_unit_test(a_step_that_is_short_must_also_gain_nothing),
        cmocka_unit_test(huge_multipliers_prove_nothing),
        cmocka_unit_test(a_pole_is_no_bound),
        cmocka_unit_test(curvature_counts_only_along_feasible_directions),
        cmocka_unit_test(flat_directions_are_probed_singly_together_and_round_a_bend),
        cmocka_unit_test(a_kink_is_probed_on_each_side),
        cmocka_unit_test(a_flat_valley_leaves_a_doubt_and_a_flat_face_none),
        cmocka_unit_test(infeasibility_wants_a_contradiction_or_a_true_minimum),
        cmocka_unit_test(unboundedness_wants_the_numbers_to_run_out),
        cmocka_unit_test(the_filter_bars_what_is_no_better_in_either)};
    return cmocka_run_group_tests(tests, open_numerical, close_numerical);
}
