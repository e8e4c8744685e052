/* Units from the derivatives, for a problem that its start describes badly: one with a variable of
 * 10⁻¹² or 10¹² that starts at 0 or 1, or one that lies near 10⁹ and matters to its last digits. */
#ifndef KKT_EVALUATE_UNITS_H
#define KKT_EVALUATE_UNITS_H

#include "engine/evaluate/problem.h"

/* A quick look: whether the first derivatives by some variables dwarf those by others. */
bool units_are_suspect(Problem *problem, const Point *point);

/* Adopts them if they differ much from the present ones, and returns whether they do. */
bool units_review(Problem *problem, const Point *point, const real *y, Arena *scratch);

#endif
