/* The signs that each node can take within the bounds of the variables, as far as its form shows.
 *
 * They stay true if a `max` is replaced by anything above it, or a `min` by anything below. */
#ifndef KKT_MODEL_SIGNS_H
#define KKT_MODEL_SIGNS_H

#include "model/model.h"

/* A set of these. */
typedef unsigned char Signs;
enum { SIGN_MINUS = 1, SIGN_ZERO = 2, SIGN_PLUS = 4, ANY_SIGN = 7 };

/* The numbers of a model, for one choice of its parameters. */
typedef struct {
    const double *constant;      /* for each node; NaN if it varies, or double cannot hold it */
    const double *lower, *upper; /* of the variables, and then the constraints; infinite for none */
} Estimates;

/* For each node. */
const Signs *find_signs(Arena *arena, const Graph *graph, Estimates estimates);

Signs opposite_signs(Signs a);

/* Of a term's factor, with the term's own sign. */
Signs coefficient_signs(const Signs *signs, Term term);

static inline bool is_never_negative(Signs a) {
    return !(a & SIGN_MINUS);
}

#endif
