#include "engine/evaluate/structure.h"

#include "engine/evaluate/constant.h"
#include "engine/evaluate/evaluator.h"

enum { MANY_VARIABLES = 300, MANY_CONSTRAINTS = 3000 };

bool problem_is_large(const Problem *problem) {
    return !problem->box && (problem->n >= MANY_VARIABLES || problem->m >= MANY_CONSTRAINTS);
}

real problem_density(Problem *problem) {
    const size_t entries =
        pattern_size(hessian_pattern(problem)) + pattern_size(&problem->evaluator->jacobian);
    return ratio((long)entries, (long)triangle_size(problem->n) + (long)problem->n * problem->m);
}

bool problem_seeks_root(const Problem *problem) {
    int equalities = 0;
    for (int k = 0; k < problem->n + problem->m; k++)
        equalities += is_equality(problem, k);
    return problem->m > 0 && (!has_objective(problem) || equalities == problem->n);
}

bool variable_is_used(const Problem *problem, int j) {
    const Evaluator *const evaluator = problem->evaluator;
    return evaluator->machine.tape->variable_nodes[j] != NO_NODE ||
           (evaluator->rows && evaluator->rows->block.tape->variable_nodes[j] != NO_NODE);
}

static bool tape_has_kinks(const Tape *tape) {
    for (int i = tape->linear_count; i < tape->instruction_count; i++)
        if (tape->instructions[i].code == OP_ABS || tape->instructions[i].code == OP_HYPOT)
            return true;
    return tape->is_piecewise;
}

bool problem_has_kinks(const Problem *problem) {
    const Evaluator *const evaluator = problem->evaluator;
    return tape_has_kinks(evaluator->machine.tape) ||
           (evaluator->rows && tape_has_kinks(evaluator->rows->block.tape));
}

real constraint_size(const Problem *problem, int i, real limit) {
    const Graph *const graph = &problem->model->graph;
    const NodeId function = problem->model->constraints[i].function;
    if (graph->nodes[function].degree == DEGREE_CONSTANT)
        return ZERO;
    const real constant = graph->nodes[function].op == OP_SUM && !problem->box
                              ? constant_terms(graph, function, problem->evaluator->machine.value)
                              : ZERO;
    return absolute(sub(limit, constant));
}

real nonlinear_size(Problem *problem, const Point *point, int i) {
    const Graph *const graph = &problem->model->graph;
    const Node *const function = &graph->nodes[problem->model->constraints[i].function];
    const real *const value = problem->evaluator->machine.value;
    if (function->op != OP_SUM || constraint_is_linear(problem, i) || problem->box)
        return ZERO;
    evaluator_recall(problem, point, SWEPT_VALUES);
    real size = ZERO;
    for (const Term *term = &graph->terms[function->a];
         term < &graph->terms[function->a + function->b]; term++)
        if (graph->nodes[term->node].degree > DEGREE_LINEAR)
            size = add(size, absolute(mul(term_coefficient(term, value), value[term->node])));
    return size;
}
