#include "model/graph.h"
#include "tests/support/reading.h"

static NodeId literal(Graph *graph, const char *text) {
    return graph_literal(graph, text, strlen(text));
}

static NodeId variable(Graph *graph, int index) {
    return graph_leaf(graph, OP_VARIABLE, index);
}

static NodeId difference(Graph *graph, NodeId a, NodeId b) {
    return graph_sum(graph, (Term[]){{a, NO_NODE, false}, {b, NO_NODE, true}}, 2);
}

static void equal_nodes_are_shared_and_others_are_not(void **state) {
    Graph g = {.arena = *state};
    const NodeId x = variable(&g, 0), y = variable(&g, 1);
    assert_int_equal(graph_binary(&g, OP_MUL, x, y), graph_binary(&g, OP_MUL, y, x));
    assert_int_equal(difference(&g, x, y), difference(&g, x, y));
    assert_int_equal(g.term_count, 2);
    assert_int_equal(graph_literal(&g, "125", 2), literal(&g, "12"));
    assert_int_not_equal(graph_binary(&g, OP_DIV, x, y), graph_binary(&g, OP_DIV, y, x));
    assert_int_not_equal(difference(&g, x, y), difference(&g, y, x));
    assert_int_not_equal(graph_leaf(&g, OP_PARAMETER, 0), x);
    assert_int_not_equal(literal(&g, "0.1"), literal(&g, "0.10000000000000000000001"));
}

static void nodes_are_found_again_after_the_table_grows(void **state) {
    enum { COUNT = 5000 };
    Graph g = {.arena = *state};
    for (int pass = 0; pass < 2; pass++)
        for (int i = 0; i < COUNT; i++) {
            const NodeId x = variable(&g, i), c = literal(&g, arena_format(g.arena, "%d", i));
            assert_int_equal(difference(&g, x, c), 3 * i + 2);
        }
    assert_int_equal(g.node_count, 3 * COUNT);
}

static void wholeness_is_judged_from_the_text(void **state) {
    static const struct {
        const char *text;
        bool whole;
    } cases[] = {{"2", true},        {"-3.000", true},
                 {"2.5e1", true},    {"200e-2", true},
                 {"0.0e-999", true}, {"2147483647", true},
                 {"2.", true},       {".5", false},
                 {"250e-2", false},  {"1e-999", false},
                 {"1e999", false},   {"2147483648", false},
                 {"inf", false},     {"2.0000000000000000000001", false}};
    Graph g = {.arena = *state};
    EACH_CASE (c, cases)
        if (graph_as_literal(&g, literal(&g, c->text))->whole != c->whole)
            fail_msg("%s", c->text);
}

static void degrees_follow_the_form(void **state) {
    Graph g = {.arena = *state};
    const NodeId x = variable(&g, 0), p = graph_leaf(&g, OP_PARAMETER, 0), two = literal(&g, "2.0");
    const NodeId square = graph_binary(&g, OP_POW, x, two);
    const struct {
        NodeId node;
        Degree degree;
    } cases[] = {{graph_unary(&g, OP_SIN, p), DEGREE_CONSTANT},
                 {graph_binary(&g, OP_POW, p, p), DEGREE_CONSTANT},
                 {graph_binary(&g, OP_MUL, p, x), DEGREE_LINEAR},
                 {graph_binary(&g, OP_DIV, x, p), DEGREE_LINEAR},
                 {square, DEGREE_QUADRATIC},
                 {graph_binary(&g, OP_MUL, x, x), DEGREE_QUADRATIC},
                 {difference(&g, square, x), DEGREE_QUADRATIC},
                 {graph_binary(&g, OP_MUL, square, square), DEGREE_HIGHER},
                 {graph_binary(&g, OP_POW, square, two), DEGREE_HIGHER},
                 {graph_binary(&g, OP_POW, x, p), DEGREE_HIGHER},
                 {graph_binary(&g, OP_POW, two, x), DEGREE_HIGHER},
                 {graph_binary(&g, OP_DIV, p, x), DEGREE_HIGHER},
                 {graph_unary(&g, OP_ABS, x), DEGREE_HIGHER}};
    EACH_CASE (c, cases)
        assert_int_equal(g.nodes[c->node].degree, c->degree);
}

static void only_exact_identities_are_applied(void **state) {
    Graph g = {.arena = *state};
    const NodeId x = variable(&g, 0), zero = literal(&g, "0"), one = literal(&g, "1");
    assert_int_equal(graph_binary(&g, OP_POW, x, zero), one);
    assert_int_equal(graph_binary(&g, OP_POW, x, one), x);
    assert_int_equal(graph_binary(&g, OP_MUL, one, x), x);
    assert_int_equal(graph_negate(&g, graph_negate(&g, x)), x);
    assert_int_equal(graph_negate(&g, one), literal(&g, "-1"));
    assert_int_equal(graph_negate(&g, literal(&g, "-1")), one);
    assert_int_equal(graph_sum(&g, NULL, 0), zero);
    assert_int_not_equal(graph_binary(&g, OP_DIV, one, x), x);
    assert_int_not_equal(graph_binary(&g, OP_MUL, zero, x), zero); /* x may be infinite */
    assert_int_not_equal(graph_binary(&g, OP_POW, x, literal(&g, "1.00000000000000000001")), x);
}

static void a_linear_form_is_one_node(void **state) {
    Graph g = {.arena = *state};
    const NodeId x = variable(&g, 0), three = literal(&g, "3"), y = variable(&g, 1);
    const NodeId sum =
        difference(&g, graph_binary(&g, OP_MUL, three, x), graph_binary(&g, OP_MUL, three, y));
    assert_int_equal(sum, graph_sum(&g, (Term[]){{x, three, false}, {y, three, true}}, 2));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(equal_nodes_are_shared_and_others_are_not),
        cmocka_unit_test(nodes_are_found_again_after_the_table_grows),
        cmocka_unit_test(wholeness_is_judged_from_the_text),
        cmocka_unit_test(degrees_follow_the_form),
        cmocka_unit_test(only_exact_identities_are_applied),
        cmocka_unit_test(a_linear_form_is_one_node),
    };
    return cmocka_run_group_tests(tests, open_arena, close_arena);
}
