/* The way into the numerical code, at any precision. Solves may run side by side on threads. */
#ifndef KKT_SOLVE_SOLVE_H
#define KKT_SOLVE_SOLVE_H

#include "record/result.h"
#include "solve/resolve.h"

/* The stack that a thread needs for `solve` at the highest precision. */
enum { SOLVE_STACK_BYTES = 8 * 1024 * 1024 };

/* The result lives in `arena`. Returns false, with the error set, for what is bad input rather
 * than an outcome: limits that cross or are not numbers, a problem that the method does not take,
 * or one too large for the memory at hand. */
bool solve(Arena *arena, const Model *model, const Settings *settings, Result *result,
           Error *error);

#endif
