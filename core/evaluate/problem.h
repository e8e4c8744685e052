/* A model at the working precision, as the methods see it:
 *
 *     minimise f(x)  subject to  lower ≤ (x, c(x)) ≤ upper.
 *
 * Variables and constraints are numbered together, as quantities: x first, from 0, then c, from n.
 * Multipliers follow that order, (z, y), with ∇f + Σ yᵢ∇cᵢ + z = 0; each is ≥ 0 at an upper limit
 * and ≤ 0 at a lower one. For `maximize`, f is the negated objective. */
#ifndef KKT_EVALUATE_PROBLEM_H
#define KKT_EVALUATE_PROBLEM_H

#include "base/error.h"
#include "evaluate/black_box.h"
#include "evaluate/rounding.h"
#include "evaluate/rows.h"
#include "model/model.h"

typedef struct {
    real *x, *c; /* c is x + n, so that x[k] is quantity k */
    real f;
    real *g, *J; /* ∇f, and the m×n Jacobian of c */
    long serial; /* which evaluation this was */
    bool has_slopes;
} Point;

/* The sweeps that the machine has made for the point that it holds. */
typedef enum { SWEPT_VALUES, SWEPT_GRADIENTS, SWEPT_SIZES } Swept;

typedef struct {
    Arena *arena;
    const Model *model;
    int n, m;
    real *lower, *upper; /* n + m each; infinite for none */
    const real *parameters;
    int sense;     /* f is the objective times this: 1, −1, or 0 where the objective is ignored */
    BlackBox *box; /* NULL if every derivative is exact */
    real *unit;    /* for each variable: see scale.h */
    const Point *linearised_at; /* if not NULL, c is replaced by its tangent at this point */

    /* The rest is the evaluator's own. */
    Machine machine;
    Rows *rows;                /* the part of f that runs over the data; NULL for none */
    NodeList single_residuals; /* those that stand once */
    real *residual_block;
    Rounding rounding;
    long serials;
    long held; /* the serial of the machine's point */
    Swept swept;
    real *H, *H_weights; /* the last Hessian, and its y and σ */
    long H_serial;
    bool H_is_finite, H_is_constant;
} Problem;

/* What is to be differenced. Zeroed, it is nothing. */
typedef struct {
    Hook *hook;
    bool whole_functions;
    Number noise;
} Differencing;

/* False, with the error set, if limits cross or are not numbers. */
bool problem_start(Problem *problem, Arena *arena, const Model *model, const Number *parameters,
                   Differencing differencing, Error *error);

/* The points at which the functions have been computed. */
static inline long problem_evaluations(const Problem *problem) {
    return problem->box ? problem->box->oracle->calls : problem->serials;
}

/* The relative error of the functions' values. */
static inline real problem_noise(const Problem *problem) {
    return problem->box ? problem->box->differences.noise : epsilon();
}

Point *point_new(const Problem *problem);
void point_copy(const Problem *problem, const Point *from, Point *to);

/* f and c at point->x, which counts as one evaluation; false if one is not finite. */
bool evaluate(Problem *problem, Point *point);

/* g and J at a point that has been evaluated; false if an entry is not finite. */
bool differentiate(Problem *problem, Point *point);

/* Whether any operation underflows on the way to the slopes at a differentiated point. */
bool slopes_underflow(Problem *problem, const Point *point);

/* Improves the differences at a point: first to central slopes, then to a measured Hessian. False
 * if there is nothing left to improve, as with exact derivatives. */
bool sharpen(Problem *problem, Point *point);

/* σ∇²f + Σ yᵢ∇²cᵢ, n×n, good until the next call. Entries that are not finite, as of x^1.5 at 0,
 * are given as 0, and H_is_finite is then false. */
const real *hessian(Problem *problem, const Point *point, real sigma, const real *y);

/* ∇f + Jᵀy, without the bounds' part. */
void lagrangian_gradient(const Problem *problem, const Point *point, const real *y, real *gradient);

/* The Hessian of what the machine's adjoints have been seeded with, plus `row_weight` times the Σ
 * r∇²r of the data's rows. */
void seeded_hessian(Problem *problem, const Point *point, real row_weight, real *H);

/* Bounds on the rounding errors of f, of cᵢ, and of ∇f + Jᵀy, in units of epsilon. The last also
 * gives the size of that gradient's innermost terms. */
real objective_rounding(Problem *problem, const Point *point);
real constraint_rounding(Problem *problem, const Point *point, int i);
void gradient_rounding(Problem *problem, const Point *point, const real *y, real *terms,
                       real *error);

/* The variables on which constraint i depends: the sparsity of row i of J. */
const int *constraint_pattern(const Problem *problem, int i, int *count);

/* Makes the machine hold a point again, with the sweeps up to `wanted`. */
void problem_recall(Problem *problem, const Point *point, Swept wanted);

static inline bool constraint_is_linear(const Problem *problem, int i) {
    const Model *const model = problem->model;
    return problem->linearised_at ||
           model->graph.nodes[model->constraints[i].function].degree <= DEGREE_LINEAR;
}

static inline bool constraints_are_linear(const Problem *problem) {
    for (int i = 0; i < problem->m; i++)
        if (!constraint_is_linear(problem, i))
            return false;
    return true;
}

static inline bool is_equality(const Problem *problem, int k) {
    return eq(problem->lower[k], problem->upper[k]);
}

/* How far a value of quantity k is above its upper limit (> 0) or below its lower one (< 0). */
static inline real excess(const Problem *problem, int k, real value) {
    return le(problem->lower[k], value) && le(value, problem->upper[k])
               ? ZERO
               : sub(value, clamp(value, problem->lower[k], problem->upper[k]));
}

static inline void keep_within_bounds(const Problem *problem, real *x) {
    for (int j = 0; j < problem->n; j++)
        x[j] = clamp(x[j], problem->lower[j], problem->upper[j]);
}

static inline const char *quantity_name(const Problem *problem, int k) {
    return k < problem->n ? problem->model->variables[k].name
                          : problem->model->constraints[k - problem->n].name;
}

#endif
