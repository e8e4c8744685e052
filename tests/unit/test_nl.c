/* The .nl reader, on a small problem that uses every kind of segment. */
#include "read/read.h"
#include "tests/support/graph_value.h"
#include "tests/support/reading.h"

#include <math.h>

/* With holes for the sense and the expression of the objective. */
#define PROBLEM                                                                                    \
    "g3 1 1 0\n2 1 1 0 0\n0 1\n0 0\n0 2 0\n0 0 0 1\n0 0 0 0 0\n1 1\n0 0\n0 0 1 0 0\n"              \
    "V2 1 0\n1 2\nv0\nC0\nn1\nO0 %d\n%s\nd1\n0 0.25\nx1\n1 -1\nr\n4 3\nb\n3\n1 9\nk1\n0\nJ0 1\n1 " \
    "1\nG0 1\n0 0\n"

static const Model *read_objective(Arena *arena, int sense, const char *words) {
    char *const lines = arena_format(arena, "%s", words);
    for (char *c = lines; (c = strchr(c, ' '));)
        *c = '\n';
    const char *const text = arena_format(arena, PROBLEM, sense, lines);
    Error error;
    const Model *const model = read_problem_text(arena, "p.nl", text, strlen(text), &error);
    if (!model)
        fail_msg("%s", error.message);
    return model;
}

static void every_opcode_has_its_meaning(void **state) {
    const double x = 0.5, y = -3;
    const struct {
        const char *words;
        double value;
    } cases[] = {{"v2", x + 2 * y},    {"o0 v0 s2", x + 2},
                 {"o1 v0 l2", x - 2},  {"o2 v0 v1", x * y},
                 {"o3 v0 v1", x / y},  {"o4 v1 n2", -1},
                 {"o5 v0 v1", 8},      {"o11 3 v0 v1 n1", y},
                 {"o12 1 v0", x},      {"o12 2 v1 n1", 1},
                 {"o13 v0", 0},        {"o14 v0", 1},
                 {"o15 v1", 3},        {"o16 v1", 3},
                 {"o20 n0 v1", 1},     {"o21 v0 n0", 0},
                 {"o22 v1 v0", 1},     {"o22 v0 v0", 0},
                 {"o23 v0 v0", 1},     {"o23 v0 v1", 0},
                 {"o24 v0 n.5", 1},    {"o28 v0 v1", 1},
                 {"o28 v0 v0", 1},     {"o29 v1 v0", 0},
                 {"o29 v0 v0", 0},     {"o30 v0 v1", 1},
                 {"o34 v0", 0},        {"o35 n0 o43 v1 v0", x},
                 {"o37 v0", tanh(x)},  {"o38 v0", tan(x)},
                 {"o39 v0", sqrt(x)},  {"o40 v0", sinh(x)},
                 {"o41 v0", sin(x)},   {"o42 v0", log10(x)},
                 {"o43 v0", log(x)},   {"o44 v0", exp(x)},
                 {"o45 v0", cosh(x)},  {"o46 v0", cos(x)},
                 {"o47 v0", atanh(x)}, {"o48 v0 v1", atan2(x, y)},
                 {"o49 v0", atan(x)},  {"o50 v0", asinh(x)},
                 {"o51 v0", asin(x)},  {"o52 n2", acosh(2)},
                 {"o53 v0", acos(x)},  {"o54 3 v0 v1 n+1", x + y + 1},
                 {"o54 0", 0}};
    EACH_CASE (c, cases) {
        const Model *const model = read_objective(*state, 0, c->words);
        const double value = graph_value(&model->graph, model->objective, (double[]){x, y}, NULL);
        if (!(fabs(value - c->value) < 1e-14))
            fail_msg("%s is %g, not %g", c->words, value, c->value);
    }
}

static void initial_duals_become_multipliers(void **state) {
    assert_string_equal(read_objective(*state, 0, "v0")->options[0].value, "-0.25");
    assert_string_equal(read_objective(*state, 1, "v0")->options[0].value, "0.25");
}

static void a_file_cut_anywhere_is_refused(void **state) {
    const char *const text = arena_format(*state, PROBLEM, 0, "o54\n2\nv2\nn1.5");
    for (size_t length = 1; length < strlen(text); length++) {
        Error error;
        assert_null(read_problem_text(*state, "p.nl", text, length, &error));
        assert_contains(error.message, "cut short");
    }
}

/* An integer variable, two objectives, limits of 1e20, and suffixes. */
static const Model *read_with_options(Arena *arena, NlOptions options, Error *error) {
    static const char text[] =
        "g3 1 1 0\n2 1 2 0 0\n0 0\n0 0\n0 0 0\n0 0 0 1\n0 1 0 0 0\n1 2\n0 0\n0 0 0 0 0\n"
        "S4 1 scaling_factor\n1 1e-6\nS5 1 scaling_factor\n0 4\nS6 2 scaling_factor\n0 7\n1 8\n"
        "S4 1 ipopt_zU_in\n0 -6\nS0 1 priority\n0 3\n"
        "C0\nn0\nO0 0\nn0\nO1 1\nn0\nd1\n0 0.25\nr\n1 1e20\nb\n0 -1e20 1e18\n3\nk1\n1\n"
        "J0 1\n0 1\nG0 1\n0 2\nG1 1\n1 3\n";
    return read_input(arena, (Input){{"p.nl", text, strlen(text)}, .nl = options}, error);
}

static void a_solver_call_relaxes_integers_and_keeps_suffixes(void **state) {
    Error error;
    assert_null(read_with_options(*state, (NlOptions){0}, &error));
    assert_contains(error.message, "integer");
    const Model *const model = read_with_options(
        *state, (NlOptions){.relaxes_integers = true, .lowest = -1e19, .highest = 1e19}, &error);
    const Suffixes suffixes = model->suffixes;
    assert_int_equal(suffixes.relaxed_integers, 1);
    assert_true(suffixes.variable_factors[0] == 0 && suffixes.variable_factors[1] == 1e-6);
    assert_true(suffixes.constraint_factors[0] == 4 && suffixes.objective_factor == 7);
    assert_true(suffixes.upper_duals[0] == -6 && !suffixes.lower_duals &&
                suffixes.duals[0] == 0.25);
    assert_true(!model->variables[0].lower.text && !model->constraints[0].upper.text);
    assert_true(model->variables[0].upper.nearest == 1e18);
}

static void the_objective_is_chosen_and_may_be_reversed(void **state) {
    Error error;
    const Model *model = read_with_options(*state, (NlOptions){true, .objective = 2}, &error);
    assert_true(model->goal == GOAL_MAXIMIZE && model->suffixes.objective_factor == 8);
    assert_true(graph_value(&model->graph, model->objective, (double[]){1, 1}, NULL) == 3);
    model = read_with_options(*state, (NlOptions){true, .reverses_sense = true}, &error);
    assert_true(model->goal == GOAL_MAXIMIZE);
    assert_true(graph_value(&model->graph, model->objective, (double[]){1, 1}, NULL) == 2);
    assert_true(read_with_options(*state, (NlOptions){true, .objective = -1}, &error)->goal ==
                GOAL_FEASIBLE);
    assert_null(read_with_options(*state, (NlOptions){true, .objective = 3}, &error));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_opcode_has_its_meaning),
        cmocka_unit_test(a_solver_call_relaxes_integers_and_keeps_suffixes),
        cmocka_unit_test(the_objective_is_chosen_and_may_be_reversed),
        cmocka_unit_test(initial_duals_become_multipliers),
        cmocka_unit_test(a_file_cut_anywhere_is_refused)};
    return cmocka_run_group_tests(tests, open_arena, close_arena);
}
