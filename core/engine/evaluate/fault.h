/* Finds the operation to blame where a function or its slope is not finite. */
#ifndef KKT_EVALUATE_FAULT_H
#define KKT_EVALUATE_FAULT_H

#include "engine/evaluate/problem.h"

/* Such as "constraint c1 is undefined: log(-1)". For a point that `evaluate` or `differentiate`
 * has refused. */
const char *fault_text(Problem *problem, const Point *point);

/* The variables on which that operation depends. */
const int *fault_variables(Problem *problem, const Point *point, int *count);

#endif
