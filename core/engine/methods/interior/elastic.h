/* Interior steps on the violation, for a large problem: the barrier problem with no objective, and
 * with its equations made elastic,
 *
 *     minimise  ψ = ½ Σ (weightᵢ·(cᵢ − sᵢ))² − μ Σ log(gap).
 *
 * It stands for Wächter and Biegler's restoration phase (their section 3.3), with squares for their
 * 1-norm, and Levenberg's damping for their proximal term. */
#ifndef KKT_METHODS_INTERIOR_ELASTIC_H
#define KKT_METHODS_INTERIOR_ELASTIC_H

#include "engine/methods/method.h"

typedef struct Elastic Elastic;

Elastic *elastic_new(Run *run, const real *weight);

/* At a new point or new weights. */
void elastic_begin(Elastic *self);

/* False if there is no step that gains. */
bool elastic_step(Elastic *self);

#endif
