/* Seeded convex problems that are built around a known KKT point, many of them degenerate. */
#include <math.h>

#include "base/random.h"
#include "read/read.h"
#include "solve/solve.h"
#include "tests/support/reading.h"

enum { TRIALS = 150, MOST = 8 };

typedef enum { INACTIVE, ACTIVE, WEAKLY_ACTIVE, EQUALITY, KIND_COUNT } Kind;

/* With d = x − solution, each function is slope·d + bend·|d|², and the objective has a quartic term
 * too. Everything is a small integer, so the KKT conditions hold exactly. */
typedef struct {
    int n, m;
    long solution[MOST], start[MOST], gradient[MOST];
    Kind bound[MOST], kind[MOST];
    long slope[MOST][MOST], bend[MOST];
} Plan;

static Plan draw_plan(Random *random) {
    Plan plan = {.n = (int)random_between(random, 1, MOST),
                 .m = (int)random_between(random, 0, MOST)};
    for (int j = 0; j < plan.n; j++) {
        plan.solution[j] = random_between(random, -3, 3);
        plan.start[j] = random_between(random, -9, 9);
        plan.bound[j] = (Kind)random_between(random, INACTIVE, WEAKLY_ACTIVE);
        plan.gradient[j] = plan.bound[j] == ACTIVE ? random_between(random, 1, 4) : 0;
    }
    for (int i = 0; i < plan.m; i++) {
        const bool repeated = i > 0 && random_between(random, 0, 4) == 0;
        plan.kind[i] = (Kind)random_between(random, 0, KIND_COUNT - 1);
        const long y =
            plan.kind[i] == ACTIVE || plan.kind[i] == EQUALITY ? random_between(random, 1, 3) : 0;
        plan.bend[i] =
            plan.kind[i] == INACTIVE || (plan.kind[i] != EQUALITY && plan.m < plan.n / 2 + 1)
                ? random_between(random, 0, 1)
                : 0;
        for (int j = 0; j < plan.n; j++) {
            plan.slope[i][j] = repeated ? 2 * plan.slope[i - 1][j] : random_between(random, -5, 5);
            plan.gradient[j] -= y * plan.slope[i][j];
        }
    }
    return plan;
}

static const char *function_text(Arena *arena, const Plan *plan, const long *slope, long bend,
                                 int quartic) {
    const char *text = "0";
    for (int j = 0; j < plan->n; j++) {
        const char *const d = arena_format(arena, "(v%d - %ld)", j, plan->solution[j]);
        text = arena_format(arena, "%s + %ld*%s + %ld*%s^2 + %d*%s^4", text, slope[j], d, bend, d,
                            quartic, d);
    }
    return text;
}

/* The variables and the constraints are both listed from `shift` on, and round. */
static const char *problem_text(Arena *arena, const Plan *plan, int shift) {
    const char *names = "", *starts = "", *lowers = "", *constraints = "";
    for (int p = 0; p < plan->n; p++) {
        const int j = (p + shift) % plan->n;
        const char *const comma = p ? ", " : "";
        names = arena_format(arena, "%s%s\"v%d\"", names, comma, j);
        starts = arena_format(arena, "%s%s%ld", starts, comma, plan->start[j]);
        lowers = arena_format(arena, "%s%s%ld", lowers, comma,
                              plan->solution[j] - (plan->bound[j] == INACTIVE ? 5 : 0));
    }
    for (int p = 0; p < plan->m; p++) {
        const int i = (p + shift) % plan->m;
        constraints = arena_format(arena, "%s%s\"%s %s\"", constraints, p ? ", " : "",
                                   function_text(arena, plan, plan->slope[i], plan->bend[i], 0),
                                   plan->kind[i] == EQUALITY   ? "= 0"
                                   : plan->kind[i] == INACTIVE ? "<= 2"
                                                               : "<= 0");
    }
    return arena_format(arena,
                        "{\"variables\": [%s], \"start\": [%s], \"lower\": [%s], "
                        "\"minimize\": \"%s\", \"constraints\": [%s]}",
                        names, starts, lowers, function_text(arena, plan, plan->gradient, 1, 1),
                        constraints);
}

static void expect_solution(Arena *arena, const Plan *plan, int shift, const char *method) {
    const char *const text = problem_text(arena, plan, shift);
    const Assignment choice = {"method", method, 0};
    Error error;
    Settings settings;
    Result result;
    const Model *const model = read_problem_text(arena, "test", text, strlen(text), &error);
    if (!model || !settings_resolve(arena, model, &choice, 1, &settings, &error) ||
        !solve(arena, model, &settings, &result, &error)) {
        fail_msg("%s", error.message);
        return;
    }
    for (int p = 0; p < plan->n; p++) {
        const double miss =
            result.variables[p].value.nearest - (double)plan->solution[(p + shift) % plan->n];
        if (result.status != STATUS_OPTIMAL || !(fabs(miss) <= 1e-6))
            fail_msg("%s ends %s, off by %g, on %s", method, status_name(result.status), miss,
                     text);
    }
}

static void try_method(Arena *arena, const char *method) {
    Random random = {7};
    for (int trial = 0; trial < TRIALS; trial++) {
        const Arena mark = *arena;
        const Plan plan = draw_plan(&random);
        expect_solution(arena, &plan, 0, method);
        expect_solution(arena, &plan, (int)random_between(&random, 1, MOST), method);
        arena_rewind(arena, mark);
    }
}

static void auto_finds_it_in_any_order(void **state) {
    try_method(*state, "auto");
}

static void sqp_finds_it_in_any_order(void **state) {
    try_method(*state, "sqp");
}

static void interior_finds_it_in_any_order(void **state) {
    try_method(*state, "interior");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(auto_finds_it_in_any_order),
                                       cmocka_unit_test(sqp_finds_it_in_any_order),
                                       cmocka_unit_test(interior_finds_it_in_any_order)};
    return cmocka_run_group_tests(tests, open_arena, close_arena);
}
