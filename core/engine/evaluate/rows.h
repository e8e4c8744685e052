/* The part of a least-squares objective that runs over the rows of the data: ½ Σ r². Its Jacobian J
 * is never held whole, only the triangle R of the QR factorisation of (J r). */
#ifndef KKT_EVALUATE_ROWS_H
#define KKT_EVALUATE_ROWS_H

#include "engine/evaluate/block.h"

typedef struct {
    NodeList formulas; /* the residuals that are by row */
    int n, row_count;
    bool is_linear;
    real *g, *R; /* Jᵀr, and the (n + 1)×(n + 1) triangle, after rows_differentiate */

    /* Its own. */
    Block block;
    real *x;
    bool has_point, has_values,
        has_slopes; /* of x; values are held only if one block has all rows */
    real *columns;  /* of (J r), for one block */
    real constant_size;
} Rows;

/* NULL if no residual is by row. */
Rows *rows_new(Arena *arena, const Model *model, const real *parameters);

real rows_value(Rows *rows, const real *x);

/* False if an entry is not finite. */
bool rows_differentiate(Rows *rows, const real *x);

/* Adds Σ r·∇²r to the lower triangle S. */
void rows_add_curvature(Rows *rows, const real *x, real *S);

/* Every r, all the rows of each formula in turn; and J, which must come zeroed, unless it is NULL.
 */
void rows_residuals(Rows *rows, const real *x, real *r, real *J);

/* After rows_differentiate: the length of the vector of the residuals' rounding errors, in units of
 * epsilon. */
real rows_rounding(const Rows *rows);

/* The first row, from 1, where a residual or else its slope is not finite, and the operation to
 * blame, or NULL; 0 for none. */
int rows_fault(Rows *rows, const real *x, const Instruction **culprit);

#endif
