#include "read/expand/decide.h"

#include "model/nearest.h"
#include "read/expand/expand.h"
#include "read/expand/lookup.h"
#include "read/parse/call.h"

#include <limits.h>
#include <math.h>

/* Numbers this close are taken as equal, so that 0.3/0.1 is 3 as it is on paper. */
static const double rounding = 1e-14;

static bool are_equal(double a, double b) {
    return a == b || fabs(a - b) <= rounding * fmin(fabs(a), fabs(b));
}

static bool decide(Expander *expander, const Syntax *syntax, double *value);

static bool decide_item(Expander *expander, Item *item, double *value) {
    if (item->formula && !item->has_value) {
        const Frame outer = expander->frame;
        expander->frame.bound = 0;
        item->has_value = decide(expander, item->formula, &item->value);
        expander->frame = outer;
    }
    *value = item->value;
    return !item->formula || item->has_value;
}

static bool decide_parameter(Expander *expander, int index, const Syntax *place, double *value) {
    if (!expander->parameters)
        return REFUSE_AT(expander, place, "only numbers may stand in a range or an index here");
    expander->model->parameters[index].is_size = true;
    return decide_item(expander, &expander->parameters[index], value);
}

/* The general way: through a graph of the constant's own. */
static bool decide_by_graph(Expander *expander, const Syntax *syntax, double *value) {
    const Arena mark = *expander->transient;
    Graph graph;
    const NodeId root = expand_apart(expander, syntax, &graph);
    double *const values = NEW(expander->transient, double, root + 1);
    bool decided = root != NO_NODE;
    for (NodeId id = 0; decided && id <= root; id++) {
        if (graph.nodes[id].op == OP_PARAMETER)
            decided = decide_parameter(expander, graph.nodes[id].a, syntax, &values[id]);
        else
            values[id] = node_nearest(&graph, id, values);
    }
    *value = decided ? values[root] : NAN;
    arena_rewind(expander->transient, mark);
    return decided;
}

static bool decide_series(Expander *expander, const Syntax *series, double *value) {
    *value = series->kind == SYNTAX_PRODUCT;
    EACH_OPERAND (operand, series) {
        double next;
        if (!decide(expander, operand, &next))
            return false;
        if (series->kind == SYNTAX_SUM)
            *value += operand->is_inverse ? -next : next;
        else
            *value = operand->is_inverse ? *value / next : *value * next;
    }
    return true;
}

static bool decide_reference(Expander *expander, const Syntax *reference, double *value) {
    if (names_list(expander, reference)) {
        Item *const item = find_number(expander, reference);
        return item && decide_item(expander, item, value);
    }
    const Symbol *const symbol = &expander->scope->symbols[reference->number];
    if (symbol->rule)
        return decide_by_graph(expander, reference, value);
    return check_plain(expander, reference) &&
           decide_parameter(expander, symbol->index, reference, value);
}

/* Nearly all indices are sums of these few kinds, which need no graph. */
static bool decide(Expander *expander, const Syntax *syntax, double *value) {
    *value = syntax->kind == SYNTAX_INDEX     ? expander->frame.values[syntax->number]
             : syntax->kind == SYNTAX_LITERAL ? syntax->value
                                              : NAN;
    if (!isnan(*value))
        return true;
    if (!expander_descend(expander, syntax))
        return false;
    const bool is_series = syntax->kind == SYNTAX_SUM || syntax->kind == SYNTAX_PRODUCT;
    const bool is_reference = syntax->kind == SYNTAX_SYMBOL || syntax->kind == SYNTAX_COLUMN;
    const bool decided = is_series      ? decide_series(expander, syntax, value)
                         : is_reference ? decide_reference(expander, syntax, value)
                                        : decide_by_graph(expander, syntax, value);
    expander->depth--;
    return decided &&
           (!isnan(*value) ||
            REFUSE_AT(expander, syntax, "this has no value that an index or a condition can use"));
}

static bool take_whole(const Expander *expander, const Syntax *place, double number, int *value) {
    if (!(fabs(number) < INT_MAX))
        return REFUSE_AT(expander, place, "%.15g is too large for an index: the limit is %d",
                         number, INT_MAX - 1);
    *value = (int)lrint(number);
    return fabs(number - *value) <= rounding * fmax(1, fabs(number)) ||
           REFUSE_AT(expander, place, "an index must be a whole number, but this is %.15g", number);
}

bool decide_whole(Expander *expander, const Syntax *syntax, int *value) {
    double number;
    return decide(expander, syntax, &number) && take_whole(expander, syntax, number, value);
}

bool decide_whole_item(Expander *expander, Item *item, const Syntax *place, int *value) {
    double number;
    if (item->is_list)
        return REFUSE_AT(expander, place, "expected a list of whole numbers, not of lists");
    return decide_item(expander, item, &number) && take_whole(expander, place, number, value);
}

static bool decide_comparison(Expander *expander, const Syntax *syntax, bool *holds) {
    double left, right;
    if (!decide(expander, syntax->operands, &left) ||
        !decide(expander, syntax->operands->next, &right))
        return false;
    const Comparison sign = syntax->comparison;
    if (are_equal(left, right))
        *holds = sign == COMPARE_EQUAL || sign == COMPARE_AT_MOST || sign == COMPARE_AT_LEAST;
    else
        *holds = left < right ? sign <= COMPARE_AT_MOST || sign == COMPARE_UNEQUAL
                              : sign >= COMPARE_UNEQUAL;
    return true;
}

/* Those after the one that settles it are not looked at. */
static bool decide_logic(Expander *expander, const Syntax *syntax, bool *holds) {
    const CallKind kind = syntax->call->kind;
    EACH_OPERAND (operand, syntax) {
        if (!decide_condition(expander, operand, holds))
            return false;
        if (*holds == (kind == CALL_OR))
            break;
    }
    *holds ^= kind == CALL_NOT;
    return true;
}

bool decide_condition(Expander *expander, const Syntax *condition, bool *holds) {
    *holds = false;
    if (condition->kind == SYNTAX_COMPARISON)
        return decide_comparison(expander, condition, holds);
    const CallKind kind = condition->kind == SYNTAX_CALL ? condition->call->kind : CALL_OPERATION;
    if (kind == CALL_AND || kind == CALL_OR || kind == CALL_NOT)
        return decide_logic(expander, condition, holds);
    double value;
    if (!decide(expander, condition, &value))
        return false;
    *holds = value != 0;
    return true;
}
