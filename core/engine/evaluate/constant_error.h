/* What rounding has done to the constants of a problem, as in (1e40 + 0.3) − 1e40. */
#ifndef KKT_EVALUATE_CONSTANT_ERROR_H
#define KKT_EVALUATE_CONSTANT_ERROR_H

#include "engine/evaluate/problem.h"

/* The largest bound on the relative error of a limit, or of a constant that meets a variable: as an
 * operand, a coefficient or the constant terms of a sum. It is infinite for one that comes out as 0
 * and may not be. One that differs from row to row is measured against its largest value. */
real model_constants_error(Arena *arena, const Model *model, const Number *parameters);

/* The same for the functions' values near the written start, each against max(1, its size), and in
 * the first rows of the data. It is a guide to the precision that a method needs, and no more. */
real model_start_error(Arena *arena, const Model *model, const Number *parameters);

static inline real constants_error(Problem *problem) {
    return model_constants_error(problem->arena, problem->model, problem->written_parameters);
}

#endif
