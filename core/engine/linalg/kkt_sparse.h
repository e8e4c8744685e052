/* The sparse factorisation behind a KktSystem. */
#ifndef KKT_LINALG_KKT_SPARSE_H
#define KKT_LINALG_KKT_SPARSE_H

#include "engine/linalg/kkt_system.h"

SparseKkt *sparse_kkt_new(Arena *arena, int n, int m);

/* `hasty` is as for kkt_factor_hastily. */
Inertia sparse_kkt_factor(SparseKkt *self, const KktSystem *system, bool hasty);

/* Factors the same matrix again with safer pivots, if the last were hasty and none was 0. */
bool sparse_kkt_take_care(SparseKkt *self);

/* b ← K⁻¹b */
void sparse_kkt_solve(SparseKkt *self, real *b);

#endif
