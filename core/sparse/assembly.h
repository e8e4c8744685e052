/* The plan of a multifrontal factorisation of a KKT matrix: all that follows from its pattern.
 *
 * Unknowns are renumbered by their place in the order of elimination. A front is a dense matrix
 * over some consecutive places, its pivots, and the later places that they touch, its border.
 * Fronts are listed with children before their parent, so what each leaves can wait on a stack. */
#ifndef KKT_SPARSE_ASSEMBLY_H
#define KKT_SPARSE_ASSEMBLY_H

#include "sparse/limbs.h"
#include "sparse/pattern.h"

typedef struct {
    int order;
    int *unknown; /* at each place */
    int *place;   /* of each unknown */

    /* An entry off the diagonal is listed under the earlier of its two places. */
    int *start;   /* place p has the entries from start[p] to below start[p + 1] */
    int *earlier; /* that place */
    int *other;   /* the later place */
    int *source;  /* its number among the entries of J, and after those of H */

    int fronts;
    FrontShape *shape;
    int *borders; /* of one front after another, each rising */

    int limbs;
    const Limb *limb;

    double most_uses; /* beyond which a slower ordering would be worth a try */

    /* If no pivot is delayed. */
    double work;         /* multiplications */
    size_t factor_size;  /* entries of L */
    size_t largest_pile; /* entries on the stack */
} AssemblyPlan;

/* H may be NULL. Partners, from match_rows, get neighbouring places in one front.
 * The more often the plan is to be used, the more time is spent on its order. */
AssemblyPlan assembly_plan(Arena *arena, const Pattern *H, const Pattern *J, const int *partner,
                           int uses);

#endif
