#include "model/pressure.h"

#include <math.h>

typedef struct {
    const Graph *graph;
    Estimates estimates;
    const Signs *signs;
    Pressure *pressures;
} Survey;

bool is_pressed_kink(Node node, Pressure pressure) {
    if (node.degree == DEGREE_CONSTANT)
        return false;
    return node.op == OP_MIN
               ? pressure.ways == PRESSED_UP
               : (node.op == OP_MAX || node.op == OP_ABS) && pressure.ways == PRESSED_DOWN;
}

/* Whether a node's only kink is where it is 0, so that a power above 1 smooths it. */
static bool is_hinge(const Survey *survey, NodeId id) {
    const Node node = survey->graph->nodes[id];
    return node.op == OP_ABS || (node.op == OP_MAX && (survey->signs[node.a] == SIGN_ZERO ||
                                                       survey->signs[node.b] == SIGN_ZERO));
}

/* A root or a logarithm must not gain points by the lifting: what stands in for its operand may be
 * smaller than that, but larger only if the operand is in the domain anyway. */
static bool keeps_domain(const Survey *survey, NodeId id) {
    return survey->pressures[id].ways == PRESSED_UP ||
           is_never_negative(survey->signs[survey->graph->nodes[id].a]);
}

static Signs slope_by_base(const Survey *survey, NodeId id) {
    const Node node = survey->graph->nodes[id];
    const double exponent = survey->estimates.constant[node.b];
    const Signs base = survey->signs[node.a];
    if (exponent >= 1 && is_never_negative(base))
        return exponent > 1 && is_hinge(survey, node.a) ? ANY_SIGN : SIGN_PLUS;
    if (exponent > 0 && exponent < 1 && keeps_domain(survey, id))
        return SIGN_PLUS;
    return exponent < 0 && base == SIGN_PLUS ? SIGN_MINUS : ANY_SIGN;
}

static Signs slope_by_exponent(double base) {
    return base > 1 ? SIGN_PLUS : base > 0 && base < 1 ? SIGN_MINUS : ANY_SIGN;
}

static Signs slope_of_quotient(Signs a, Signs b, bool by_a) {
    return b != SIGN_PLUS && b != SIGN_MINUS ? ANY_SIGN : by_a ? b : opposite_signs(a);
}

/* The signs of a node's slope by its operand number k. */
static Signs slope_signs(const Survey *survey, NodeId id, int k) {
    const Node node = survey->graph->nodes[id];
    const Signs *const signs = survey->signs;
    switch (node.op) {
    case OP_SUM: return coefficient_signs(signs, survey->graph->terms[node.a + k]);
    case OP_MUL: return signs[k == 0 ? node.b : node.a];
    case OP_DIV: return slope_of_quotient(signs[node.a], signs[node.b], k == 0);
    case OP_POW:
        return k == 0 ? slope_by_base(survey, id)
                      : slope_by_exponent(survey->estimates.constant[node.a]);
    case OP_MIN:
    case OP_MAX: return is_pressed_kink(node, survey->pressures[id]) ? SIGN_PLUS : ANY_SIGN;
    case OP_SQRT:
    case OP_LOG:
    case OP_LOG1P:
    case OP_LAMBERTW:
    case OP_LOG10: return keeps_domain(survey, id) ? SIGN_PLUS : ANY_SIGN;
    case OP_EXP:
    case OP_SINH:
    case OP_ASINH:
    case OP_ATAN:
    case OP_TANH:
    case OP_NORMCDF:
    case OP_LOGNORMCDF:
    case OP_EXPM1:
    case OP_LOGISTIC:
    case OP_ERF: return SIGN_PLUS;
    case OP_ERFC: return SIGN_MINUS;
    default: return ANY_SIGN;
    }
}

static int ways_through(int ways, Signs slope) {
    switch (slope) {
    case SIGN_ZERO: return 0;
    case SIGN_PLUS: return ways;
    case SIGN_MINUS: return ways == PRESSED_BOTH_WAYS ? ways : PRESSED_BOTH_WAYS - ways;
    default: return PRESSED_BOTH_WAYS;
    }
}

static void press(Survey *survey, NodeId id, int ways, int place) {
    Pressure *const pressure = &survey->pressures[id];
    pressure->ways |= (unsigned char)ways;
    pressure->uses++;
    pressure->place = place;
}

/* A limit that the function's sign meets, as in 0 ≤ |x| ≤ 1, presses nothing. */
static int ways_of_limits(double lower, double upper, Signs signs) {
    const bool held_up = !(lower == -HUGE_VAL || (lower <= 0 && is_never_negative(signs)));
    const bool held_down = !(upper == HUGE_VAL || (upper >= 0 && !(signs & SIGN_PLUS)));
    return (held_up ? PRESSED_UP : 0) | (held_down ? PRESSED_DOWN : 0);
}

static void press_functions(Survey *survey, const Model *model) {
    const double *const lower = survey->estimates.lower + model->variable_count;
    const double *const upper = survey->estimates.upper + model->variable_count;
    for (int i = 0; i < model->constraint_count; i++) {
        const NodeId function = model->constraints[i].function;
        const int ways = lower[i] == upper[i]
                             ? PRESSED_BOTH_WAYS
                             : ways_of_limits(lower[i], upper[i], survey->signs[function]);
        press(survey, function, ways, i);
    }
    for (int i = 0; i < model->residual_count; i++)
        press(survey, model->residuals[i], PRESSED_BOTH_WAYS, IN_OBJECTIVE);
    if (model->goal == GOAL_MINIMIZE || model->goal == GOAL_MAXIMIZE)
        press(survey, model->objective, model->goal == GOAL_MINIMIZE ? PRESSED_DOWN : PRESSED_UP,
              IN_OBJECTIVE);
}

const Pressure *find_pressures(Arena *arena, const Model *model, Estimates estimates) {
    const Graph *const graph = &model->graph;
    Survey survey = {graph, estimates, find_signs(arena, graph, estimates),
                     NEW(arena, Pressure, graph->node_count)};
    press_functions(&survey, model);
    for (NodeId id = graph->node_count - 1; id >= 0; id--) {
        const Pressure pressure = survey.pressures[id];
        for (int k = 0; pressure.ways && k < graph_operand_count(graph, id); k++)
            press(&survey, graph_operand(graph, id, k),
                  ways_through(pressure.ways, slope_signs(&survey, id, k)), pressure.place);
    }
    return survey.pressures;
}
