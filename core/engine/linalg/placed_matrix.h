/* The matrix of a KktSystem, scaled and balanced, with its entries where an AssemblyPlan puts them.
 * An absent unknown keeps its place, with a row of zeros. */
#ifndef KKT_LINALG_PLACED_MATRIX_H
#define KKT_LINALG_PLACED_MATRIX_H

#include "engine/linalg/kkt_system.h"
#include "sparse/assembly.h"

typedef struct {
    AssemblyPlan plan;
    real *value;    /* of each entry of the plan */
    real *diagonal; /* by places */
    real *scale;    /* that has multiplied each row and column; 0 if it is absent */
} PlacedMatrix;

/* Makes a plan for so many uses from the system's patterns. Its present values and roles choose the
 * pairs. */
AssemblyPlan plan_for_system(Arena *arena, const KktSystem *system, int uses);

/* Copies the system's values, and balances them as ldlt_balance does. `work` is twice as long
 * as the order. */
void placed_matrix_fill(PlacedMatrix *self, const KktSystem *system, real *work);

#endif
