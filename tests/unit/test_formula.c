#include "read/expand/expand.h"
#include "read/parse/formula.h"
#include "read/read.h"
#include "tests/support/graph_value.h"
#include "tests/support/reading.h"

#include <math.h>

/* With the variables x = 2 and width = 3. False if the formula is refused. */
static bool evaluate(Arena *arena, const char *text, double *value, Error *error) {
    Model model = {.graph.arena = arena, .variable_count = 2};
    Scope scope = {.names.arena = arena};
    assert_true(scope_declare(&scope, "x", (Symbol){SYMBOL_VARIABLE, .index = 0}, error));
    assert_true(scope_declare(&scope, "width", (Symbol){SYMBOL_VARIABLE, .index = 1}, error));
    Parser parser = parser_start(arena, &scope, text, NULL, error);
    const Syntax *const syntax = parse_whole(&parser, parse_sum);
    Arena transient = {0};
    Expander expander = expander_start(&model, &scope, arena, &transient, error);
    const NodeId root = syntax ? expand(&expander, syntax) : NO_NODE;
    arena_release(&transient);
    if (root != NO_NODE)
        *value = graph_value(&model.graph, root, (double[]){2, 3}, NULL);
    return root != NO_NODE;
}

static void assert_value(Arena *arena, const char *text, double wanted) {
    Error error;
    double value = NAN;
    if (!evaluate(arena, text, &value, &error))
        fail_msg("%s", error.message);
    if (!(fabs(value - wanted) <= 1e-15 * fabs(wanted)))
        fail_msg("%.60s is %.17g, not %.17g", text, value, wanted);
}

static void assert_refused(Arena *arena, const char *text, const char *cause) {
    Error error;
    double value;
    assert_false(evaluate(arena, text, &value, &error));
    assert_contains(error.message, cause);
}

static void operators_bind_as_in_mathematics(void **state) {
    static const struct {
        const char *text;
        double value;
    } cases[] = {{"1 + x*width", 7},
                 {"1 - x - width", -4},
                 {"12/x/width", 2},
                 {"12/x*width", 18},
                 {"-x^2", -4},
                 {"(-x)^2", 4},
                 {"-2^2", -4},
                 {"x^-2", 0.25},
                 {"x^width^2", 512},
                 {"x**-1*width", 1.5},
                 {"x^-x^2", 0.0625},
                 {"x - -width", 5},
                 {"x*-width", -6},
                 {"-(-x)", 2},
                 {"+x", 2},
                 {"-(x - width)", 1},
                 {"1.5e1 + .5 + 2. + 1E+1", 27.5},
                 {" x\t+\nwidth ", 5},
                 {"x² − width×x⁻¹", 2.5},
                 {"−x²", -4},
                 {"(x + 1)²·x¹⁰", 9216},
                 {"x\u00A0–\u2009width÷x", 0.5},
                 {"2·10³ + 2.5·2", 2005},
                 {"1D1 + 25d-2 + 5e−1", 10.75},
                 {"x*π", 2 * M_PI},
                 {"x*pi", 2 * M_PI}};
    EACH_CASE (c, cases)
        assert_value(*state, c->text, c->value);
}

static void each_function_has_its_name(void **state) {
    static const struct {
        const char *name;
        double (*function)(double);
    } cases[] = {{"exp", exp},   {"log", log},   {"log10", log10}, {"sqrt", sqrt}, {"abs", fabs},
                 {"sin", sin},   {"cos", cos},   {"tan", tan},     {"asin", asin}, {"acos", acos},
                 {"atan", atan}, {"sinh", sinh}, {"cosh", cosh},   {"tanh", tanh}, {"erf", erf}};
    EACH_CASE (c, cases)
        assert_value(*state, arena_format(*state, "%s(1/x)", c->name), c->function(0.5));
}

static void mistakes_are_named(void **state) {
    static const char *const cases[][2] = {
        {"", "missing at the end"},
        {"x +", "missing at the end"},
        {"2x", "missing before \"x\""},
        {"x(1)", "missing before \"(\""},
        {"1.2.3", "missing before \".3\""},
        {"0x10", "missing before \"x10\""},
        {"x * / 2", "not \"/\""},
        {"(x + 1", "never closed"},
        {"x + 1)", "closes nothing"},
        {"x % 2", "unexpected \"%\""},
        {"widht", "did you mean \"width\""},
        {"sqr(x)", "unknown function \"sqr\"; did you mean \"sqrt\""},
        {"ln(x)", "did you mean \"log\""},
        {"sin x", "in parentheses"},
        {"atan(x, 1)", "unexpected \",\""},
        {"x <= 1", "a comparison cannot stand here"},
        {"2width", "write 2*width"},
        {"x[1]", "is a variable with no indices"},
        {"𝑥²", "did you mean \"x\""},
        {"2·5", "a point or a product"},
        {"x²⁻¹", "write this power with ^"},
        {"x⁻", "unexpected"},
        {"x—width", "a minus is written -"},
        {"sin²(x)", "write sin(x)^2"},
        {"√x", "write sqrt(x)"},
        {"|x|", "write abs(x)"},
        {"e^x", "write exp(x)"},
        {"x + inf", "infinity can only stand alone"}};
    EACH_CASE (c, cases)
        assert_refused(*state, (*c)[0], (*c)[1]);
}

static void the_place_is_marked(void **state) {
    assert_refused(*state, "x + y*2", "\n    x + y*2\n        ^");
    const char *const padding = repeated(*state, "x+", 500);
    assert_refused(
        *state, arena_format(*state, "%s?%s", padding, padding),
        arena_format(*state, "\n    ...%.36s?%.35s...\n    %39s^", padding, padding, ""));
}

static void length_is_free_but_nesting_is_limited(void **state) {
    Arena *const arena = *state;
    assert_value(arena, arena_format(arena, "%sx", repeated(arena, "x+", 199999)), 400000);
    assert_value(arena, arena_format(arena, "%sx", repeated(arena, "x/x*", 50000)), 2);
    assert_value(arena, arena_format(arena, "%sx", repeated(arena, "-", 100001)), -2);
    assert_value(
        arena, arena_format(arena, "%sx%s", repeated(arena, "(", 1000), repeated(arena, ")", 1000)),
        2);
    assert_refused(arena, repeated(arena, "(", 100000), "nested more than 1000 deep");
    assert_refused(arena, repeated(arena, "x^", 100000), "nested more than 1000 deep");
}

static void numbers_are_literals_or_constant_formulas(void **state) {
    const Model model = {.parameters = (Parameter[]){{.name = "a"}, {.name = "b"}},
                         .parameter_count = 2};
    Error error;
    NumberList list;
    assert_true(read_number_list(*state, "-0.10, -inf,a/4 ,+Infinity", &model, 1, &list, &error));
    assert_int_equal(list.count, 4);
    assert_string_equal(list.items[0].text, "-0.10");
    assert_null(list.items[0].formula);
    assert_true(list.items[1].nearest == -HUGE_VAL && list.items[3].nearest == HUGE_VAL);
    const Number quarter = list.items[2];
    assert_string_equal(quarter.text, "a/4");
    assert_true(graph_value(quarter.formula, quarter.root, NULL, (double[]){3}) == 0.75);

    Number number;
    assert_false(read_number(*state, "b", &model, 1, &number, &error));
    assert_contains(error.message, "before it is defined");
    static const char *const wrong[] = {"", "nan", "1,", ",1", "1,,2", "1 2", "inf - inf", "a"};
    EACH_CASE (text, wrong) {
        assert_false(read_number(*state, *text, NULL, 0, &number, &error));
        assert_false(read_number_list(*state, *text, NULL, 0, &list, &error));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(operators_bind_as_in_mathematics),
        cmocka_unit_test(each_function_has_its_name),
        cmocka_unit_test(mistakes_are_named),
        cmocka_unit_test(the_place_is_marked),
        cmocka_unit_test(length_is_free_but_nesting_is_limited),
        cmocka_unit_test(numbers_are_literals_or_constant_formulas),
    };
    return cmocka_run_group_tests(tests, open_arena, close_arena);
}
