/* What the form of a model says of it, whatever its numbers are. */
#ifndef KKT_MODEL_FORM_H
#define KKT_MODEL_FORM_H

#include "model/model.h"

/* Or linear, or absent. */
bool objective_is_quadratic(const Model *model);

/* As a sum of squares is. False if its form does not show it. */
bool objective_is_nonnegative(Arena *scratch, const Model *model);

/* A quadratic objective and linear constraints. */
bool model_is_qp(const Model *model);

#endif
