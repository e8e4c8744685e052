#include "read/read.h"
#include "tests/support/graph_value.h"
#include "tests/support/reading.h"

/* The files here have ' for ", to spare the backslashes. */
static const Model *attempt(Arena *arena, const char *text, Error *error) {
    char *const json = arena_copy_text(arena, text, strlen(text));
    for (char *c = json; (c = strchr(c, '\''));)
        *c = '"';
    return read_problem_text(arena, "folder/p.json", json, strlen(json), error);
}

/* A problem in x and y with a parameter k, whose other members begin on line 2. */
static const char *problem(Arena *arena, const char *members) {
    return arena_format(arena, "{'variables': ['x', 'y'], 'parameters': {'k': 5},\n%s}", members);
}

static const Model *accepted(Arena *arena, const char *text) {
    Error error;
    const Model *const model = attempt(arena, text, &error);
    if (!model)
        fail_msg("%s", error.message);
    return model;
}

static const Model *model_with(Arena *arena, const char *members) {
    return accepted(arena, problem(arena, members));
}

/* At x = 2, y = 4, k = 5. */
static double value(const Model *model, NodeId node) {
    return graph_value(&model->graph, node, (double[]){2, 4}, (double[]){5});
}

static void the_least_problem_has_defaults(void **state) {
    const Model *const model = accepted(*state, "\xEF\xBB\xBF{'variables': 2}\r\n");
    assert_string_equal(model->name, "p");
    assert_string_equal(model->variables[1].name, "x2");
    assert_string_equal(model->variables[1].start.text, "0");
    assert_null(model->variables[1].lower.text);
    assert_int_equal(model->goal, GOAL_FEASIBLE);
    assert_true(value(model, model->objective) == 0);
}

static void literals_keep_every_digit(void **state) {
    const char *const digits = arena_format(*state, "-0.%se-999", repeated(*state, "123", 100));
    const Model *const model = model_with(
        *state, arena_format(*state, "'name': '1 \\' 2', 'start': [1,\n%s], 'minimize': %s", digits,
                             digits));
    assert_string_equal(model->name, "1 \" 2");
    assert_string_equal(model->variables[1].start.text, digits);
    assert_int_equal(model->variables[1].start.line, 3);
    assert_string_equal(graph_as_literal(&model->graph, model->objective)->text, digits);
}

static void bounds_are_shared_listed_or_absent(void **state) {
    const Variable *const v =
        model_with(*state, "'lower': '-inf', 'upper': [null, '2*k']")->variables;
    assert_string_equal(v[0].lower.text, "-inf");
    assert_string_equal(v[1].lower.text, "-inf");
    assert_null(v[0].upper.text);
    assert_true(graph_value(v[1].upper.formula, v[1].upper.root, NULL, (double[]){5}) == 10);
}

static void the_parts_of_a_function_add_up(void **state) {
    static const struct {
        const char *function;
        double value;
    } cases[] = {{"{'constant': 'k/2'}", 2.5},
                 {"{'linear': [-1, 'k']}", 18},
                 {"{'linear': {'y': 3}}", 12},
                 {"{'linear': [0, 0]}", 0},
                 {"{'quadratic': [[1, 10], [100, -1]]}", 868},
                 {"{'terms': [[3, 2, -0.5], [7, 0, 0], [0, 1, 1]]}", 13},
                 {"{'terms': [['k', {'x': 'k', 'y': '1/2'}], [1, {}]]}", 321},
                 {"{'formula': 'twice', 'constant': 1, 'linear': [1, 1]}", 23}};
    EACH_CASE (c, cases) {
        const Model *const model = model_with(
            *state, arena_format(*state, "'maximize': %s, 'define': {'xy': 'x*y', 'twice': '2*xy'}",
                                 c->function));
        assert_int_equal(model->goal, GOAL_MAXIMIZE);
        if (value(model, model->objective) != c->value)
            fail_msg("%s", c->function);
    }
}

static void zeros_and_ones_in_tables_cost_nothing(void **state) {
    const Model *const model = model_with(
        *state, "'minimize': {'constant': 0, 'linear': [0, 0.0], 'terms': [[1, 0, 1], [0, 2, 2]]}");
    assert_int_equal(model->graph.nodes[model->objective].op, OP_VARIABLE);
}

static void residuals_give_half_their_squares(void **state) {
    const Model *const model = model_with(*state, "'residuals': ['x - k', {'linear': [0, 1]}]");
    assert_int_equal(model->residual_count, 2);
    assert_true(value(model, model->residuals[0]) == -3);
    assert_true(value(model, model->objective) == 12.5);
}

static void constraints_become_a_function_and_limits(void **state) {
    static const struct {
        const char *constraint;
        double value;
        const char *lower, *upper;
    } cases[] = {{"'x <= y + 1'", -3, "", "0"},
                 {"'x*y >= 0'", 8, "0", ""},
                 {"'0 <= x'", -2, "", "0"},
                 {"'x = k'", -3, "0", "0"},
                 {"'x == 1'", 1, "0", "0"},
                 {"'-1 <= x*y <= k + 1'", 8, "-1", "k + 1"},
                 {"'inf >= y >= 1/3'", 4, "1/3", "inf"},
                 {"{'formula': 'x', 'equals': 'k'}", 2, "k", "k"},
                 {"{'linear': [1, 1], 'lower': null, 'upper': 1.50}", 6, "", "1.50"}};
    EACH_CASE (c, cases) {
        const Model *const model =
            model_with(*state, arena_format(*state, "'constraints': [\n%s]", c->constraint));
        const Constraint *const read = model->constraints;
        assert_true(value(model, read->function) == c->value);
        assert_string_equal(read->lower.text ? read->lower.text : "", c->lower);
        assert_string_equal(read->upper.text ? read->upper.text : "", c->upper);
        assert_int_equal(read->line, 3);
    }
}

static void default_names_give_way_to_given_ones(void **state) {
    const Constraint *const c =
        model_with(*state,
                   "'constraints': ['x = 1', {'name': 'c1', 'formula': 'y', 'upper': 1}, 'y = 0']")
            ->constraints;
    assert_string_equal(c[0].name, "c1_");
    assert_string_equal(c[1].name, "c1");
    assert_string_equal(c[2].name, "c3");
}

static void options_become_text(void **state) {
    const Model *const model =
        model_with(*state, "'options': {'trace': true,\n'start': [1e-1, 'k']}");
    assert_int_equal(model->option_count, 2);
    assert_string_equal(model->options[0].value, "true");
    assert_string_equal(model->options[1].name, "start");
    assert_string_equal(model->options[1].value, "1e-1,k");
    assert_int_equal(model->options[1].line, 3);
}

typedef struct {
    const char *text;
    int line;
    const char *cause;
} Refusal;

static void assert_refusal(Arena *arena, const char *text, const Refusal *refusal) {
    Error error;
    if (attempt(arena, text, &error))
        fail_msg("accepted: %s", text);
    assert_contains(error.message, refusal->cause);
    assert_contains(error.message, arena_format(arena, "folder/p.json:%d: ", refusal->line));
}

static void bad_files_are_refused(void **state) {
    const Refusal cases[] = {
        {"", 1, "empty"},
        {" \n", 1, "empty"},
        {"minimize x", 1, "not JSON"},
        {"[1]", 1, "expected a problem, as one JSON object, not a list"},
        {"{}", 1, "\"variables\" is missing"},
        {"{'variables': 1}\n{}", 2, "more text follows"},
        {"{'variables': 1}\n}", 2, "outside any list or object"},
        {"{'variables':\n['x'", 2, "ends before this is closed"},
        {repeated(*state, "[", 100000), 1, "nested too deeply"},
        {"{'novelty': 1,\n'format': 2}", 2, "newer release"},
        {"{'variables': 0}", 1, "whole number from 1"},
        {"{'variables': 2.5}", 1, "whole number from 1"},
        {"{'variables': 1e99}", 1, "whole number from 1"},
        {"{'variables': []}", 1, "at least one"},
        {"{'variables': ['x',\n1]}", 2, "item 2 of \"variables\": expected a name"},
        {"{'variables': ['x',\n'x']}", 2, "already the name of a variable"},
        {"{'variables': ['a-b']}", 1, "cannot be a name"},
        {"{'variables': ['σ²']}", 1, "cannot be a name"},
        {"{'variables': ['d'], 'minimize': '2d+1'}", 1, "one number or a product"},
        {"{'variables': 2, 'minimize': 'x[2]'}", 1, "write x2, or declare a family"},
        {"{'variables': 2, 'minimize': 'x(0)'}", 1, "write x1 for the first"},
        {"{'variables': 2, 'minimize': 'x₂'}", 1, "did you mean \"x2\""},
        {"{'variables': 2, 'constraints': ['x1 =< 1']}", 1, "write <="},
        {"{'variables': ['']}", 1, "cannot be a name"},
        {"{'variables': ['pi']}", 1, "name of a constant"},
        {"{'variables': ['exp']}", 1, "name of a function"},
        {"{'variables': 1,\n'parameters': {'x1': 1}}", 2, "already the name of a variable"},
        {"{'variables': 1, 'parameters': {\n'a': 'b',\n'b': 1}}", 2, "before it is defined"}};
    EACH_CASE (c, cases)
        assert_refusal(*state, c->text, c);
}

static void bad_members_are_refused(void **state) {
    static const Refusal cases[] = {
        {"'start': 1,,\n", 2, "value is missing"},
        {"'start': 1\n'lower': 0", 2, "comma or a colon is missing"},
        {"'start': [1,,2]", 2, "value is missing"},
        {"'start': [1,\n2", 3, "does not match the [ of line 2"},
        {"\n'start', 'x'", 3, "not valid JSON"},
        {"start: 1", 2, "key in double quotes"},
        {"'start': 01", 2, "not a JSON number"},
        {"'start': 1e", 2, "not a JSON number"},
        {"'start': NaN", 2, "not a JSON value"},
        {"'name': 'a\nb'", 2, "no closing quote"},
        {"'name': 'a\\q'", 2, "unknown escape"},
        {"'minimize': 'x\\u0000 + y'", 2, "NUL"},
        {"'start': 1,\n'start': 2", 3, "\"start\" is repeated from line 2"},
        {"'minimise': 'x'", 2, "unknown key \"minimise\"; did you mean \"minimize\"?"},
        {"'Start': 1", 2, "did you mean \"start\"?"},
        {"'name': 1", 2, "expected a text, not a number"},
        {"'start': [1, 2, 3]", 2, "expected 2 items, one for each variable, not 3"},
        {"'start': [1,\nnull]", 3, "expected a number, not null"},
        {"'start': 'inf'", 2, "must be finite"},
        {"'start': 'y'", 2, "\"y\" is a variable"},
        {"'lower': 'inf'", 2, "\"x\" cannot reach inf"},
        {"'lower': [0, 2], 'upper': 1", 2, "\"y\", 2, is above its upper limit, 1"},
        {"'define': {'k': 'x'}", 2, "already the name of a parameter"},
        {"'define': {'a': 'b',\n'b': 'x'}", 2, "\"b\" is used before it is defined"},
        {"'define': {'a': 'a + 1'}", 2, "\"a\" is used before it is defined"},
        {"'define': {'a': '1'}, 'upper': 'a'", 2, "\"a\" is a definition"},
        {"'minimize': 'x',\n'maximize': 'y'", 3, "only one of"},
        {"'minimize': 'x',\n'residuals': ['y']", 3, "only one of"},
        {"'residuals': []", 2, "empty"},
        {"'minimize': ['x']", 2, "expected a formula, not a list"},
        {"'minimize': {}", 2, "no function is given"},
        {"'minimize': {'formula': 'x',\n'upper': 1}", 3, "unknown key \"upper\" in \"minimize\""},
        {"'minimize': {'linear': {'yy': 1}}", 2, "unknown variable \"yy\"; did you mean \"y\"?"},
        {"'minimize': {'linear': {'k': 1}}", 2, "a parameter, not a variable"},
        {"'minimize': {'linear': [1, 'x']}", 2, "\"x\" is a variable"},
        {"'minimize': {'quadratic': [[1, 0],\n[1]]}", 3, "item 2 of \"quadratic\" of \"minimize\""},
        {"'minimize': {'terms': [[1, 2]]}", 2, "expected 3 items"},
        {"'minimize': {'terms': [[0, 1, true]]}", 2, "expected a number, not true"},
        {"'minimize': {'hook': 'cost'}", 2, "has no \"hook\""},
        {"'hook': {}", 2, "give either"},
        {"'data': {}", 2, "uses a column"},
        {"'constraints': 'x = 1'", 2, "expected a list"},
        {"'constraints': ['x = 1',\n'x + y']", 3, "needs <=, >= or ="},
        {"'constraints': ['x < 1']", 2, "write <="},
        {"'constraints': ['0 <= x >= 1']", 2, "<= twice or >= twice"},
        {"'constraints': ['0 = x = 1']", 2, "<= twice or >= twice"},
        {"'constraints': ['0 <= x <= y']", 2, "\"y\" is a variable"},
        {"'constraints': ['0 <= x <= 1 <= 2']", 2, "comparison cannot stand here"},
        {"'constraints': ['2 <= x <= 1']", 2, "above its upper limit"},
        {"'constraints': [{'formula': 'x', 'upper': null}]", 2, "no limit"},
        {"'constraints': [{'upper': 1}]", 2, "no function"},
        {"'constraints': [{'formula': 'x', 'lower': 0,\n'equals': 1}]", 3, "cannot also have"},
        {"'constraints': [{'name': 'a', 'formula': 'x', 'lower': 0},\n"
         "{'name': 'a', 'formula': 'y', 'lower': 0}]",
         3, "already the name of a constraint"},
        {"'options': {'tol': null}", 2, "not null"},
        {"'options': {'start': [[1]]}", 2, "not a list"}};
    EACH_CASE (c, cases)
        assert_refusal(*state, problem(*state, c->text), c);
}

static void what_is_not_text_is_refused(void **state) {
    static const char bytes[] = "{\"variables\": 1}\n\0junk";
    Error error;
    assert_null(read_problem_text(*state, "-", bytes, sizeof bytes - 1, &error));
    assert_contains(error.message, "<stdin>:2: a NUL byte");
    assert_null(read_problem(*state, ".", &error));
    assert_string_equal(error.message, ".: cannot read: Is a directory");
    assert_null(read_problem(*state, "no/such.json", &error));
    assert_contains(error.message, "no/such.json: cannot read: No such file");
}

/* Each byte in turn is cut at or replaced. The sanitizers give this test most of its force. */
static void a_damaged_file_is_read_or_refused_with_a_line(void **state) {
    const char *const whole = problem(
        *state,
        "'start': [1.5e0, 'k'], 'define': {'d': {'terms': [[1, {'x': 2}], [1, 0, 1]]}},"
        "'residuals': ['sin(d)^-2'], 'constraints': ['0 <= x <= 1'], 'options': {'a': [true]}");
    for (size_t i = 0; whole[i]; i++)
        for (const char *damage = "'[]{},:\\ -e0(=\x01\xE2";; damage++) {
            Arena arena = {0};
            char *const text = arena_copy_text(&arena, whole, strlen(whole));
            text[i] = *damage;
            Error error;
            if (!attempt(&arena, text, &error))
                assert_in_range(error.message[strlen("folder/p.json:")], '1', '2');
            arena_release(&arena);
            if (!*damage)
                break;
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_least_problem_has_defaults),
        cmocka_unit_test(literals_keep_every_digit),
        cmocka_unit_test(bounds_are_shared_listed_or_absent),
        cmocka_unit_test(the_parts_of_a_function_add_up),
        cmocka_unit_test(zeros_and_ones_in_tables_cost_nothing),
        cmocka_unit_test(residuals_give_half_their_squares),
        cmocka_unit_test(constraints_become_a_function_and_limits),
        cmocka_unit_test(default_names_give_way_to_given_ones),
        cmocka_unit_test(options_become_text),
        cmocka_unit_test(bad_files_are_refused),
        cmocka_unit_test(bad_members_are_refused),
        cmocka_unit_test(what_is_not_text_is_refused),
        cmocka_unit_test(a_damaged_file_is_read_or_refused_with_a_line),
    };
    return cmocka_run_group_tests(tests, open_arena, close_arena);
}
