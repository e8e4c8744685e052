/* L·D·Lᵀ of a sparse symmetric matrix, front by front. A pivot that is not safe in its front is
 * delayed to the parent's, so D has the inertia of the matrix. The limbs of the tree are shared
 * among the team, and no bit depends on who takes which. */
#ifndef KKT_LINALG_MULTIFRONTAL_H
#define KKT_LINALG_MULTIFRONTAL_H

#include "base/team.h"
#include "engine/linalg/contribution.h"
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

/* What one member of the team works with. */
typedef struct {
    Arena *arena;
    Factors factors;
    Front front;
    Pile pile;
    int *row_of; /* each place in the present front */
} Desk;

/* What is known of a limb beyond the plan. */
typedef struct {
    Desk *desk; /* that has the columns of its own fronts */
    Columns columns;
    Pile store; /* for what it leaves to its parent, where the desk's pile will not do */
    Pile spill; /* what it adds to its border in a solve */
} LimbState;

typedef struct {
    Arena *arena;
    const AssemblyPlan *plan;
    Inertia inertia;
    Desk *desk[MOST_MEMBERS];  /* each is made when first used */
    Arena spare[MOST_MEMBERS]; /* what a helper takes, until `arena` adopts it */
    LimbState *limb;
    int limb_room;

    /* Two stacks that rise and fall with a pile. A limb's begin at its first front and place. */
    Contribution *waiting;
    int *delayed;

    Pile work; /* for solves */
} Multifrontal;

Multifrontal multifrontal_new(Arena *arena, int order);

/* K must last until the last solve. */
Factoring multifrontal_factor(Multifrontal *self, const PlacedMatrix *K, FactorLimits limits);

/* x ← K⁻¹x, by places. */
void multifrontal_solve(Multifrontal *self, real *x);

#endif
