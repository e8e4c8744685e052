/* P·A·Pᵀ = L·D·Lᵀ for a symmetric A, definite or not, with the pivoting of Bunch and Kaufman
 * (Mathematics of Computation 31, 1977). D has blocks of order 1 and 2, and the inertia of A. */
#ifndef KKT_LINALG_LDLT_H
#define KKT_LINALG_LDLT_H

#include "engine/linalg/backlog.h"

typedef struct {
    int positive, negative, zero;
} Inertia;

typedef struct {
    int n;       /* the caller may lower it, before filling A */
    real *A;     /* the caller fills the upper triangle, which then holds D and D·Lᵀ; the rest is
                    workspace */
    real *scale; /* A was multiplied by these on both sides, if `balanced` */
    bool balanced;
    int *swap;       /* the row that was exchanged with each, in turn */
    bool *paired;    /* this row and the next are a block of order 2 */
    Backlog backlog; /* of eliminations, if A is large */
} Ldlt;

Ldlt ldlt_new(Arena *arena, int n);

/* Entry (i, j) of A, for i ≤ j. */
static inline real *ldlt_entry(const Ldlt *ldlt, int i, int j) {
    return ROW(ldlt->A, i, ldlt->n) + j;
}

/* About 1/√largest, as a power of two, which rounds nothing. */
static inline real balancing_factor(real largest) {
#if REAL_LIMBS == 0 /* the C library's calls would take as long as a banded factorisation */
    enum { FRACTION_BITS = DBL_MANT_DIG - 1, BIAS = DBL_MAX_EXP - 1 };
    union {
        real value;
        int64_t bits;
    } number = {largest};
    if (largest >= DBL_MIN && largest <= DBL_MAX) {
        number.bits = (BIAS - ((number.bits >> FRACTION_BITS) - BIAS) / 2) << FRACTION_BITS;
        return number.value;
    }
#endif
    return is_zero(largest) ? ONE : two_to(-binary_exponent(largest) / 2);
}

/* Scales A on both sides until the largest entry of each row is near 1 (Ruiz's iteration), so that
 * the pivots do not hang on units. Solves allow for it. Once used, it must precede each factoring.
 */
void ldlt_balance(Ldlt *ldlt);

/* A pivot no larger than `negligible` counts as zero, and its unknown is left at 0. */
Inertia ldlt_factor(Ldlt *ldlt, real negligible);

/* b ← A⁻¹b */
void ldlt_solve(const Ldlt *ldlt, real *b);

#endif
