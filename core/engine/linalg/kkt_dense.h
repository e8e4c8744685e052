/* The dense factorisation behind a KktSystem. */
#ifndef KKT_LINALG_KKT_DENSE_H
#define KKT_LINALG_KKT_DENSE_H

#include "engine/linalg/kkt_system.h"

DenseKkt *dense_kkt_new(Arena *arena, int n, int m);
Inertia dense_kkt_factor(DenseKkt *self, const KktSystem *system);

/* b ← K⁻¹b */
void dense_kkt_solve(const DenseKkt *self, const KktSystem *system, real *b);

#endif
