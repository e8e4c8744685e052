/* The constant parts of a model, at the working precision. */
#ifndef KKT_EVALUATE_CONSTANT_H
#define KKT_EVALUATE_CONSTANT_H

#include "engine/number/real.h"
#include "model/model.h"

/* The value of a constant node, given those of the nodes before it. */
real constant_node(const Graph *graph, NodeId id, const real *values, const real *parameters);

/* The signed factor of a term. */
real term_coefficient(const Term *term, const real *values);

/* The total of those terms of a sum that are constant. */
real constant_terms(const Graph *graph, NodeId id, const real *values);

/* The value of a number, or `absent`. */
real number_value(Arena *arena, const Number *number, const real *parameters, real absent);

const real *parameter_values(Arena *arena, const Number *parameters, int count);

#endif
