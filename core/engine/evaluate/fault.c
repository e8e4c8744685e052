#include "engine/evaluate/fault.h"

#include "engine/evaluate/evaluator.h"
#include "model/by_row.h"

typedef struct {
    int constraint; /* −1 for the objective */
    NodeId node;    /* NO_NODE if every function and slope is finite */
    bool in_slope;
} Fault;

static bool is_faulty(const Machine *machine, NodeId node, bool in_slope) {
    const Span span = machine->tape->spans[node];
    return in_slope ? !is_finite(machine->scale[node]) ||
                          !all_finite(span.count, &machine->gradient[span.first])
                    : !is_finite(machine->value[node]);
}

static NodeId faulty_operand(const Machine *machine, NodeId id, bool in_slope) {
    const Graph *const graph = machine->tape->graph;
    const Node *const node = &graph->nodes[id];
    if (node->op < OP_SUM)
        return NO_NODE;
    const int count = node->op == OP_SUM ? 2 * node->b : 2;
    for (int k = 0; k < count; k++) {
        NodeId operand = k ? node->b : node->a;
        if (node->op == OP_SUM) {
            const Term *const term = &graph->terms[node->a + k / 2];
            operand = k % 2 ? term->factor : term->node;
        }
        if (operand != NO_NODE && is_faulty(machine, operand, in_slope))
            return operand;
    }
    return NO_NODE;
}

static NodeId origin(const Machine *machine, NodeId node, bool in_slope) {
    for (NodeId next = node; next != NO_NODE; next = faulty_operand(machine, node, in_slope))
        node = next;
    return node;
}

static Fault find_fault(Problem *problem, const Point *point) {
    const Model *const model = problem->model;
    evaluator_recall(problem, point, SWEPT_GRADIENTS);
    for (int in_slope = 0; in_slope <= 1; in_slope++)
        for (int i = problem->sense ? -1 : 0; i < problem->m; i++) {
            const NodeId output = i < 0 ? model->objective : model->constraints[i].function;
            if (is_faulty(&problem->evaluator->machine, output, in_slope))
                return (Fault){i, origin(&problem->evaluator->machine, output, in_slope), in_slope};
        }
    return (Fault){-1, NO_NODE, false};
}

static const char *operation_text(const Problem *problem, NodeId id) {
    const Node *const node = &problem->model->graph.nodes[id];
    const real *const value = problem->evaluator->machine.value;
    if (node->op == OP_VARIABLE)
        return arena_format(problem->arena, "%s = %g", quantity_name(problem, node->a),
                            to_double(value[id]));
    if (node->op == OP_OUTPUT)
        return arena_format(problem->arena,
                            is_finite(value[id]) ? "the hook gives no %s on either side"
                                                 : "the hook gives no finite %s",
                            problem->model->hook.outputs[node->a]);
    if (problem->box && problem->box->oracle->functions)
        return "--derivatives exact would name the operation";
    if (node->op < OP_SUM)
        return "a number that is out of range";
    if (node->op == OP_SUM)
        return "a sum overflows";
    if (node->b == NO_NODE)
        return arena_format(problem->arena, "%s(%g)", op_name(node->op), to_double(value[node->a]));
    if (node->op >= OP_HYPOT && node->op <= OP_MAX)
        return arena_format(problem->arena, "%s(%g, %g)", op_name(node->op),
                            to_double(value[node->a]), to_double(value[node->b]));
    return arena_format(problem->arena, is_negative(value[node->a]) ? "(%g) %s %g" : "%g %s %g",
                        to_double(value[node->a]), op_name(node->op), to_double(value[node->b]));
}

const char *fault_text(Problem *problem, const Point *point) {
    const Fault fault = find_fault(problem, point);
    const Instruction *culprit = NULL;
    const int row = fault.node == NO_NODE && problem->evaluator->rows
                        ? rows_fault(problem->evaluator->rows, point->x, &culprit)
                        : 0;
    const int given = data_row_as_given(&problem->model->data, row);
    if (row > 0 && culprit && culprit->code != OP_SUM)
        return arena_format(problem->arena,
                            "a residual or its slope is undefined in row %d of the data, at '%s'",
                            given, op_name(problem->model->graph.nodes[culprit->node].op));
    if (row > 0)
        return arena_format(problem->arena, "a residual is undefined in row %d of the data", given);
    if (fault.node == NO_NODE)
        return "a variable or a slope overflows";
    return arena_format(
        problem->arena, "%s%s%s is undefined: %s", fault.in_slope ? "the slope of " : "",
        fault.constraint < 0 ? "the objective" : "constraint ",
        fault.constraint < 0 ? "" : quantity_name(problem, problem->n + fault.constraint),
        operation_text(problem, fault.node));
}

const int *fault_variables(Problem *problem, const Point *point, int *count) {
    const Tape *tape = problem->evaluator->machine.tape;
    NodeId node = find_fault(problem, point).node;
    const Instruction *culprit = NULL;
    if (node == NO_NODE && problem->evaluator->rows &&
        rows_fault(problem->evaluator->rows, point->x, &culprit) && culprit) {
        tape = problem->evaluator->rows->block.tape;
        node = culprit->node;
    }
    const Span span = node == NO_NODE ? (Span){0, 0} : tape->spans[node];
    *count = span.count;
    return &tape->pattern[span.first];
}
