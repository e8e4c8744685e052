/* The restoration phase: steps that lower the violation alone, for when a method can make none
 * that its filter admits. It minimises φ = ½ Σ (weightᵢ·violationᵢ)² within the bounds. */
#ifndef KKT_METHODS_PARTS_RESTORATION_H
#define KKT_METHODS_PARTS_RESTORATION_H

#include "engine/methods/method.h"

typedef struct Restoration Restoration;

Restoration *restoration_new(Run *run);

/* Starts a phase at the run's point. */
void restoration_begin(Restoration *self);

/* One step. At a local minimum of φ it jumps elsewhere and tries again, several times; then it
 * goes to the least violation found and returns STEP_INFEASIBLE. */
Step restoration_step(Restoration *self);

#endif
