/* L·D·Lᵀ of a sparse symmetric matrix, front by front. A pivot that is not safe in its front is
 * delayed to the parent's, so D has the inertia of the matrix. */
#ifndef KKT_LINALG_MULTIFRONTAL_H
#define KKT_LINALG_MULTIFRONTAL_H

#include "engine/linalg/front.h"
#include "engine/linalg/pile.h"
#include "engine/linalg/placed_matrix.h"

typedef struct {
    real threshold, negligible; /* see Front */
    double most_work;
    int most_positive, most_negative;
} FactorLimits;

typedef enum {
    FACTORED,
    FACTORING_SWAMPED, /* by delays: it would take more than the most work */
    FACTORING_CUT      /* short, as its result is known to be of no use */
} Factoring;

/* What a front leaves to its parent: a triangle over its delayed places, then its border. */
typedef struct {
    int delayed, border;
    const int *border_place;
} Contribution;

typedef struct {
    Arena *arena;
    Factors factors;
    Front front;
    int *row_of; /* each place in the present front */

    /* Three stacks that rise and fall together. */
    Contribution *waiting;
    int *delayed;
    Pile pile;
    int waiting_count, delayed_count;
} Multifrontal;

Multifrontal multifrontal_new(Arena *arena, int order);
Factoring multifrontal_factor(Multifrontal *self, const PlacedMatrix *K, FactorLimits limits);

/* x ← K⁻¹x, by places. */
void multifrontal_solve(const Multifrontal *self, real *x);

#endif
