/* The workspace behind a Problem. Only the files of this folder look inside it. */
#ifndef KKT_EVALUATE_EVALUATOR_H
#define KKT_EVALUATE_EVALUATOR_H

#include "engine/evaluate/problem.h"
#include "engine/evaluate/rounding.h"
#include "engine/evaluate/rows.h"

/* The sweeps that the machine has made for the point that it holds. */
typedef enum { SWEPT_VALUES, SWEPT_GRADIENTS, SWEPT_SIZES } Swept;

struct Evaluator {
    Arena *arena; /* for what it makes when first needed, whichever Problem asks */
    Machine machine;
    Rows *rows;                /* the part of f that runs over the data; NULL for none */
    NodeList single_residuals; /* those that stand once */
    real *residual_block;
    Rounding rounding;
    Pattern jacobian;
    HessianLayout layout;

    long serials;
    long held; /* the serial of the machine's point */
    Swept swept;

    Matrix H;        /* the last Hessian, */
    real *H_weights; /* its y and σ, */
    long H_serial;   /* and its point */
    bool H_is_finite;
};

/* Makes the machine hold a point again, with the sweeps up to `wanted`. */
void evaluator_recall(Problem *problem, const Point *point, Swept wanted);

static inline bool has_rows(const Problem *problem) {
    return problem->evaluator->rows && problem->sense;
}

static inline void seed(real *seeds, NodeId node, real weight) {
    seeds[node] = add(seeds[node], weight);
}

/* The Hessian of what the machine has been seeded with, plus `row_weight` times the Σ r∇²r of the
 * data's rows. */
void seeded_hessian(Problem *problem, const Point *point, real row_weight, Matrix *H);

#endif
