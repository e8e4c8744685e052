/* A·P = Q·R by Householder reflections, with the columns pivoted so that dependent ones come last.
 * Each column is measured against its own length, so the rank does not hang on their units. */
#ifndef KKT_LINALG_QR_H
#define KKT_LINALG_QR_H

#include "engine/number/vector.h"

typedef struct {
    int rows, columns; /* the caller may lower them, before filling the columns */
    real *At;          /* the caller fills qr_column(j); it then holds R above the reflections */
    int rank;
    int *order;     /* column k of R is column order[k] of A */
    real *diagonal; /* of R */
    real *length;   /* of each column, as it was given, in the order of R */
} Qr;

Qr qr_new(Arena *arena, int rows, int columns);

static inline real *qr_column(const Qr *qr, int j) {
    return ROW(qr->At, j, qr->rows);
}

/* A column is dependent if no more than `tolerance` of it lies outside the span of the others. */
void qr_factor(Qr *qr, real tolerance);

/* b ← Qᵀb and b ← Qb. The last rows − rank columns of Q span the null space of Aᵀ. */
void qr_apply_transposed(const Qr *qr, real *b);
void qr_apply(const Qr *qr, real *b);

/* An x that minimises ‖Ax − b‖, with 0 for each dependent column. It uses b up. */
void qr_solve(const Qr *qr, real *b, real *x);

/* The shortest x with Aᵀx = b, leaving out the equations of the dependent columns. */
void qr_solve_transposed(const Qr *qr, const real *b, real *x);

#endif
