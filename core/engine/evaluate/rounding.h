/* First-order bounds on what rounding, of x and of every operation, does to values and slopes.
 * Each is a size: the error is at most that times the working epsilon. */
#ifndef KKT_EVALUATE_ROUNDING_H
#define KKT_EVALUATE_ROUNDING_H

#include "engine/evaluate/machine.h"

/* All are indexed by node. */
typedef struct {
    real *size;  /* |v| + Σ |∂v/∂operand|·size(operand) */
    real *paths; /* the adjoint, with every term taken positive */
    real *drift; /* what the operands' errors do to the adjoint */
} Rounding;

void rounding_start(Rounding *rounding, Arena *arena, const Machine *machine);

/* Fills `size`, after machine_gradients. */
void rounding_of_values(Rounding *rounding, const Machine *machine);

/* After that, and with the caller's seeds in `paths`: adds, for each variable, the size of the
 * terms of ∂L/∂x to `terms`, and the size of its error to `error`. */
void rounding_of_gradient(Rounding *rounding, const Machine *machine, real *terms, real *error);

#endif
