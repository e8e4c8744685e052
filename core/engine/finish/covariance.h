/* The inverse of the information, Z·(ZᵀAZ)⁻¹·Zᵀ. A is JᵀJ for a fit and the Lagrangian's Hessian
 * for a likelihood; the columns of Z span the moves that keep each held quantity as it is. */
#ifndef KKT_FINISH_COVARIANCE_H
#define KKT_FINISH_COVARIANCE_H

#include "engine/evaluate/problem.h"

typedef struct {
    Problem *problem;
    const Point *point; /* differentiated */
    const real *y;
    const bool *held; /* for each quantity */
    bool is_flat;     /* the judge found no curvature in some direction */
} Estimate;

/* The caller gives the room. A variable that cannot move, or is open, has NaN throughout. */
typedef struct {
    int count;      /* of the variables that are wanted, which are the first */
    real *variance; /* for each of those */
    real *matrix;   /* count × count; NULL if it is not wanted */
    bool *open;     /* for each of those: it moves along a direction that has no information */
    int rank;       /* of ZᵀAZ */
} Covariance;

/* False if A is not finite, or too large to find out where it is singular. */
bool find_covariance(const Estimate *estimate, Covariance *covariance);

#endif
