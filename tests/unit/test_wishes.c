/* What Ipopt's options ask of a solve, and warm starts. */
#include <math.h>

#include "read/read.h"
#include "solve/options.h"
#include "solve/solve.h"
#include "tests/support/reading.h"

enum { MU_COLUMN = 1 }; /* in the trace of `interior` */

static const char hs71[] =
    "{\"variables\": 4, \"start\": [1, 5, 5, 1], \"lower\": 1, \"upper\": 5,"
    "\"minimize\": \"x1*x4*(x1 + x2 + x3) + x3\","
    "\"constraints\": [\"x1*x2*x3*x4 >= 25\", \"x1^2 + x2^2 + x3^2 + x4^2 = 40\"]}";

/* No double has a square of 2, so the row stays 444 or more from its limit. */
static const char huge_row[] =
    "{\"variables\": 1, \"start\": 1, \"constraints\": [\"1e18*(x1^2 - 2) = 0\"]}";

static const char oscillator[] =
    "{\"parameters\": {\"N\": 400, \"first\": 1},"
    "\"variables\": [\"x[0:N]\", \"y[0:N]\", \"u[1:N]\"], \"define\": {\"h\": \"5/N\"},"
    "\"lower\": {\"u\": -0.9, \"y\": -0.35}, \"upper\": {\"u\": 0.9},"
    "\"minimize\": \"h*sum(x[k]^2 + y[k]^2 + u[k]^2 for k = 1:N)\","
    "\"constraints\": [\"x[k] = x[k-1] + h*y[k] for k = 1:N\","
    "\"y[k] = y[k-1] + h*((1 - x[k]^2)*y[k] - x[k] + u[k]) for k = 1:N\","
    "\"x[0] = first\", \"y[0] = 0\"]}";

typedef struct {
    Arena *arena;
    Model model;
    Settings settings;
} Case;

/* With one option, unless its name is NULL. */
static Case case_of(Arena *arena, const char *text, const char *name, const char *value) {
    Error error;
    const Model *const model = read_problem_text(arena, "p.json", text, strlen(text), &error);
    assert_non_null(model);
    Case self = {.arena = arena, .model = *model};
    assert_true(settings_resolve(arena, model, &(Assignment){name, value, 0}, name != NULL,
                                 &self.settings, &error));
    return self;
}

static Result solved(const Case *self) {
    Result result;
    Error error;
    assert_true(solve(self->arena, &self->model, &self->settings, &result, &error));
    return result;
}

static NumberList list_of(Arena *arena, const Quantity *quantities, int count, bool multipliers) {
    Number *const items = NEW(arena, Number, count);
    for (int k = 0; k < count; k++) {
        const Value value = multipliers ? quantities[k].multiplier : quantities[k].value;
        items[k] = (Number){.text = value_text(arena, value, 0), .nearest = value.nearest};
    }
    return (NumberList){items, count};
}

static void start_from(Case *self, const Result *result) {
    const int n = self->model.variable_count, m = self->model.constraint_count;
    self->settings.start = list_of(self->arena, result->variables, n, false);
    self->settings.start_bound_multipliers = list_of(self->arena, result->variables, n, true);
    self->settings.start_multipliers = list_of(self->arena, result->constraints, m, true);
    self->settings.start_is_computed = true;
}

static void absolute_limits_hold_under_a_loose_tol(void **state) {
    Case c = case_of(*state, oscillator, "tol", "1e-2");
    c.settings.wishes =
        (Wishes){.constr_viol_tol = 1e-12, .dual_inf_tol = 1e-9, .compl_inf_tol = 1e-11};
    const Result result = solved(&c);
    assert_int_equal(result.status, STATUS_OPTIMAL);
    assert_false(result.is_only_acceptable);
    assert_true(result.feasibility.nearest <= 1e-12 && result.stationarity.nearest <= 1e-9 &&
                result.complementarity.nearest <= 1e-11);
}

static void a_limit_out_of_reach_is_named(void **state) {
    Case c = case_of(*state, huge_row, NULL, NULL);
    assert_int_equal(solved(&c).status, STATUS_FEASIBLE);
    c.settings.wishes = (Wishes){.constr_viol_tol = 1e-4, .acceptable_tol = 1e-6};
    Result result = solved(&c);
    assert_int_equal(result.status, STATUS_STALLED);
    assert_false(result.is_only_acceptable);
    assert_contains(result.message, "constr_viol_tol");

    c = case_of(*state, hs71, NULL, NULL);
    c.settings.wishes.dual_inf_tol = 1e-30;
    result = solved(&c);
    assert_int_equal(result.status, STATUS_STALLED);
    assert_contains(result.message, "dual_inf_tol");
    c.settings.wishes.acceptable_tol = 1e-6;
    result = solved(&c);
    assert_true(result.status == STATUS_OPTIMAL && result.is_only_acceptable);
    assert_contains(result.message, "dual_inf_tol");
}

static void acceptable_tol_stands_in_only_when_needed(void **state) {
    Case c = case_of(*state, hs71, "tol", "1e-20");
    assert_int_equal(solved(&c).status, STATUS_STALLED);
    c.settings.wishes.acceptable_tol = 1e-6;
    const Result result = solved(&c);
    assert_true(result.status == STATUS_OPTIMAL && result.is_only_acceptable);
    assert_contains(result.message, "acceptable_tol");
    assert_true(fabs(result.objective.nearest - 17.01401729) < 1e-7);

    c = case_of(*state, hs71, NULL, NULL);
    c.settings.wishes.acceptable_tol = 1e-6;
    assert_false(solved(&c).is_only_acceptable);
}

static void acceptable_tol_makes_no_optimum_of_an_asymptote(void **state) {
    Case c = case_of(*state, "{\"variables\": 1, \"minimize\": \"exp(-x1)\"}", NULL, NULL);
    c.settings.wishes.acceptable_tol = 1e-6;
    assert_false(status_is_success(solved(&c).status));
}

static void interior_opens_as_asked(void **state) {
    Case c = case_of(*state,
                     "{\"variables\": 2, \"start\": 1, \"lower\": 1,"
                     "\"minimize\": \"(x1 - 3)^2 + x2^2\"}",
                     "method", "interior");
    c.settings.trace = TRACE_ALL;
    const Result usual = solved(&c);
    c.settings.wishes = (Wishes){.mu_init = 1e-6, .bound_push = 1e-7};
    const Result asked = solved(&c);
    assert_int_equal(asked.status, STATUS_OPTIMAL);
    assert_true(fabs(asked.trace[0].x[0].nearest - (1 + 1e-7)) < 1e-12);
    assert_true(asked.trace[1].columns[MU_COLUMN].nearest <
                1e-3 * usual.trace[1].columns[MU_COLUMN].nearest);
}

static void user_scaling_saves_steps_and_keeps_the_units(void **state) {
    Case c = case_of(*state,
                     "{\"variables\": 2, \"minimize\": \"(x1/1e5 - 2)^4 + (x1/1e5 - 2)^2 + "
                     "(x2/1e5 - 3)^2\"}",
                     NULL, NULL);
    c.model.suffixes.variable_factors = (const double[]){1e-5, 1e-5};
    const Result plain = solved(&c);
    c.settings.wishes.takes_user_scaling = true;
    const Result scaled = solved(&c);
    assert_int_equal(scaled.status, STATUS_OPTIMAL);
    assert_true(fabs(scaled.variables[0].value.nearest - 2e5) < 1e-6);
    assert_true(scaled.iterations < plain.iterations);
}

static void a_loose_tol_saves_iterations(void **state) {
    const Case loose = case_of(*state, oscillator, "tol", "0.1");
    const Case tight = case_of(*state, oscillator, "tol", "1e-10");
    const Result rough = solved(&loose);
    assert_int_equal(rough.status, STATUS_OPTIMAL);
    assert_true(rough.iterations < solved(&tight).iterations);
}

static void the_answer_is_a_start_that_needs_no_work(void **state) {
    static const char *const methods[] = {"sqp", "interior"};
    EACH_CASE (method, methods) {
        Case c = case_of(*state, hs71, "method", *method);
        const Result cold = solved(&c);
        start_from(&c, &cold);
        const Result warm = solved(&c);
        assert_int_equal(warm.status, STATUS_OPTIMAL);
        assert_in_range(warm.iterations, 0, 2);
    }
}

static void a_warm_start_saves_work_on_a_large_problem(void **state) {
    const Case before = case_of(*state, oscillator, NULL, NULL);
    const Result earlier = solved(&before);
    Case after = before;
    after.settings.parameters =
        (const Number[]){before.settings.parameters[0], {.text = "1.001", .nearest = 1.001}};
    const Result cold = solved(&after);
    start_from(&after, &earlier);
    const Result warm = solved(&after);
    assert_int_equal(warm.status, STATUS_OPTIMAL);
    assert_true(cold.objective.nearest > earlier.objective.nearest + 1e-3);
    assert_true(fabs(warm.objective.nearest - cold.objective.nearest) < 1e-6);
    assert_in_range(warm.iterations, 1, 9);
    assert_true(warm.iterations < cold.iterations);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(absolute_limits_hold_under_a_loose_tol),
        cmocka_unit_test(a_limit_out_of_reach_is_named),
        cmocka_unit_test(acceptable_tol_stands_in_only_when_needed),
        cmocka_unit_test(acceptable_tol_makes_no_optimum_of_an_asymptote),
        cmocka_unit_test(interior_opens_as_asked),
        cmocka_unit_test(user_scaling_saves_steps_and_keeps_the_units),
        cmocka_unit_test(a_loose_tol_saves_iterations),
        cmocka_unit_test(the_answer_is_a_start_that_needs_no_work),
        cmocka_unit_test(a_warm_start_saves_work_on_a_large_problem)};
    return cmocka_run_group_tests(tests, open_arena, close_arena);
}
