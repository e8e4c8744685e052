/* What the tape shows of a problem, at any point. */
#ifndef KKT_EVALUATE_STRUCTURE_H
#define KKT_EVALUATE_STRUCTURE_H

#include "engine/evaluate/problem.h"

/* False if f is absent, ignored or constant: the job is then to find a feasible point. */
static inline bool has_objective(const Problem *problem) {
    const Model *const model = problem->model;
    return problem->sense && (model->goal == GOAL_RESIDUALS ||
                              model->graph.nodes[model->objective].degree != DEGREE_CONSTANT);
}

/* No objective, or as many equalities as free variables, which leave it no say. */
bool problem_seeks_root(const Problem *problem);

/* From this size on, dense QPs cost more than they save, and only KktSystem is used. */
bool problem_is_large(const Problem *problem);

/* The share of the KKT matrix's entries that may be other than 0. */
real problem_density(Problem *problem);

/* Whether any function names variable j. */
bool variable_is_used(const Problem *problem, int j);

/* Whether any function has abs, hypot, min, max, a condition or a rounding to a whole number in it.
 */
bool problem_has_kinks(const Problem *problem);

/* A constraint's own size, in two parts, neither of which grows as the origin moves away: that of
 * its limit with its constant terms, and that of its nonlinear terms. */
real constraint_size(const Problem *problem, int i, real limit);
real nonlinear_size(Problem *problem, const Point *point, int i);

#endif
