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
#include "engine/evaluate/black_box.h"
#include "engine/linalg/kkt_system.h"
#include "engine/linalg/side.h"
#include "model/model.h"

typedef struct {
    real *x, *c; /* c is x + n, so that x[k] is quantity k */
    real f;
    real *g;     /* ∇f */
    Matrix J;    /* the Jacobian of c */
    long serial; /* which evaluation this was */
    bool has_slopes;
} Point;

typedef struct Evaluator Evaluator;

typedef struct {
    Arena *arena;
    const Model *model;
    int n, m;
    real *lower, *upper; /* n + m each; infinite for none */
    const real *parameters;
    const Number *written_parameters;
    int sense;     /* f is the objective times this: 1, −1, or 0 where the objective is ignored */
    BlackBox *box; /* NULL if every derivative is exact */
    real *unit;    /* for each variable: see scale.h */
    const real *origin; /* from which each variable's size counts; NULL until units.h sets it */
    const Point *linearised_at; /* if not NULL, c is replaced by its tangent at this point */
    bool is_qp;                 /* by its form: H is constant */
    Evaluator *evaluator;
    KktSystem *system; /* see problem_system */
} Problem;

/* What is to be differenced. Zeroed, it is nothing. */
typedef struct {
    Hook *hook;
    bool whole_functions;
    Number noise;
    bool wants_no_slopes; /* the problem will be evaluated, but never differentiated */
} Differencing;

/* False, with the error set, if limits cross or are not numbers. */
bool problem_start(Problem *problem, Arena *arena, const Model *model, const Number *parameters,
                   Differencing differencing, Error *error);

/* The same functions on the same evaluator, but with c replaced by its tangent at a point. What
 * else it needs comes from `arena`. */
Problem problem_linearised(const Problem *problem, const Point *point, Arena *arena);

/* The one that all stages of a solve share, so that its pattern is analysed once. */
KktSystem *problem_system(Problem *problem);

/* The points at which the functions have been computed. */
long problem_evaluations(const Problem *problem);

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

/* σ∇²f + Σ yᵢ∇²cᵢ, good until the next call. Entries that are not finite, as of x^1.5 at 0, are
 * given as 0, and hessian_is_finite is then false. */
const Matrix *hessian(Problem *problem, const Point *point, real sigma, const real *y);
bool hessian_is_finite(const Problem *problem);

/* The last one that had the objective in it, wherever that was; NULL for none. */
const Matrix *earlier_hessian(const Problem *problem);

const Pattern *hessian_pattern(Problem *problem);

/* ∇f + Jᵀy, without the bounds' part. */
void lagrangian_gradient(const Problem *problem, const Point *point, const real *y, real *gradient);

/* Bounds on the rounding errors of f, of cᵢ, and of ∇f + Jᵀy, in units of epsilon. The last also
 * gives the size of that gradient's innermost terms. */
real objective_rounding(Problem *problem, const Point *point);
real constraint_rounding(Problem *problem, const Point *point, int i);
void gradient_rounding(Problem *problem, const Point *point, const real *y, real *terms,
                       real *error);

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

static inline real side_limit(const Problem *problem, int k, Side side) {
    return side == SIDE_UPPER ? problem->upper[k] : problem->lower[k];
}

/* The limit of quantity k at which a multiplier or a move points. */
static inline real limit_ahead(const Problem *problem, int k, real way) {
    return is_positive(way) ? problem->upper[k] : problem->lower[k];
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
