/* Trust-region steps on φ = ½ Σ (weightᵢ·violationᵢ)² within the bounds, by dense QPs. */
#ifndef KKT_METHODS_PARTS_BOX_DESCENT_H
#define KKT_METHODS_PARTS_BOX_DESCENT_H

#include "engine/methods/method.h"

typedef struct BoxDescent BoxDescent;

BoxDescent *box_descent_new(Run *run, const real *weight);

/* At a new point or new weights. If `settling`, it goes on to the last digit of φ. */
void box_descent_begin(BoxDescent *self, bool settling);

/* False if there is no step that gains. */
bool box_descent_step(BoxDescent *self);

#endif
