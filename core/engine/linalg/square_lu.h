/* A KKT matrix with no H, no Dy and a regular square J is block triangular:
 *
 *     dx = J⁻¹b,    dy = J⁻ᵀ(a − Dx·dx).
 *
 * So J = L·D·U will do, by the same plan and for a quarter of the work of the symmetric fronts. */
#ifndef KKT_LINALG_SQUARE_LU_H
#define KKT_LINALG_SQUARE_LU_H

#include "engine/linalg/multifrontal.h"

typedef struct SquareLu SquareLu;

/* The first n unknowns are the variables. */
SquareLu *square_lu_new(Arena *arena, int n, int m);

/* Is cut if J is singular, or near enough that K might have a negligible pivot. */
Factoring square_lu_factor(SquareLu *self, const PlacedMatrix *K, FactorLimits limits);

/* x ← K⁻¹x, by places. `work` is as long. */
void square_lu_solve(const SquareLu *self, const PlacedMatrix *K, real *x, real *work);

#endif
