/* The barrier problem of the interior method, and its primal-dual iterate:
 *
 *     minimise  φ = f(x) − μ Σ log(gap)   subject to   c(x) − s = 0,
 *
 * with a gap from v = (x, s) to each finite limit that is not an equality's. Equation numbers are
 * Wächter and Biegler's. All is in the problem's own units: the barrier does not depend on them,
 * and where their constants do, `scale` and `f_scale` stand in for 1. */
#ifndef KKT_METHODS_INTERIOR_BARRIER_H
#define KKT_METHODS_INTERIOR_BARRIER_H

#include "engine/methods/method.h"
#include "engine/methods/parts/filter.h"
#include "engine/methods/parts/model_hessian.h"

/* A finite limit, with gap = sense·(limit − vₖ). The gap is an unknown of its own, so that it keeps
 * its digits, and stays positive, long after vₖ has rounded to the limit. */
typedef struct {
    int k, sense;
    real gap, z;
    real aim;        /* of the step, for gap·z: μ, but for a predictor or its corrector */
    real d_gap, d_z; /* the step */
    real damping;    /* κd/scale if it is the quantity's only limit (section 3.7); else 0 */
} Wall;

static inline real wall_limit(const Problem *problem, const Wall *wall) {
    return wall->sense > 0 ? problem->upper[wall->k] : problem->lower[wall->k];
}

typedef struct {
    Run *run;
    Wall *walls;
    int wall_count;
    /* The sense of the limit at which each quantity is held, or 0. A held row is an inequality that
     * can be met only with its variables on their bounds, and those are held too: see forced.h. */
    int *held;
    real *s;
    real *jump; /* of each quantity, beyond the step, at the last trial */
    real mu;
    bool is_elastic; /* see elastic.h: there is no f, and the scale of c is 1 over its weight */
    ModelHessian hessian;
    const Matrix *H; /* as last measured */
    real *scale;     /* of each quantity */
    real f_scale;    /* of the objective's changes */
} Barrier;

/* Some rules pay only among many variables, whose derivatives are cheap and exact. */
static inline bool has_many_variables(const Problem *problem) {
    return problem->n >= 100 && !problem->box;
}

Barrier barrier_new(Run *run);

static inline bool barrier_is_fixed(const Barrier *self, int k) {
    return self->held[k] || is_equality(self->run->problem, k);
}

/* Measures H and the scales at the run's point; those of the constraints only if asked. */
void barrier_measure(Barrier *self, bool constraints_too);

/* What f would change by, if every variable moved by its scale. */
real barrier_total_pull(const Barrier *self);

/* Moves the run's point, and sets the slacks, at least `push` of their scales inside the limits
 * (section 3.6). Each multiplier is then μ/gap. */
void barrier_enter(Barrier *self, real push);

/* After that: makes each at least as large as it is in (z, y). */
void barrier_raise_multipliers(Barrier *self, const real *z);

/* An inequality whose multiplier pulls the wrong way is given that of its walls. */
void barrier_mend_signs(Barrier *self);

/* Evaluates the run's trial point, at α along the step d. Among many variables, a slack then jumps
 * to its constraint's value unless that takes most of its gap: so a curved inequality that holds
 * counts as no violation. */
bool barrier_evaluate_trial(Barrier *self, real alpha, const real *d);

/* In the next three, α is 0 or that of the last trial. */
real barrier_slack(const Barrier *self, int i, real alpha, const real *d);

/* φ − f, at α along the step. */
real barrier_walls(const Barrier *self, real alpha);

/* θ = Σ |cᵢ − sᵢ|/scaleᵢ and φ, at a point that lies α along the step d. */
Pair barrier_pair(const Barrier *self, const Point *point, real alpha, const real *d);

/* Writes the diagonal Σ = z/gap of (11). */
void barrier_stiffness(const Barrier *self, real *sigma);

/* Gives every wall the same aim. */
void barrier_aim(Barrier *self, real aim);

/* Writes the gradient of φ − f, with each wall's aim in place of μ. */
void barrier_repulsion(const Barrier *self, real *gradient);

/* The slope of φ − f along d. */
real barrier_slope(const Barrier *self, const real *d);

/* The mean of gap·z, after these shares of the steps of the gaps and of z. */
real barrier_mean_product(const Barrier *self, real alpha, real alpha_z);

/* E_μ of (5), in the units of μ. `work` has room for every quantity. */
real barrier_error(const Barrier *self, real *work);

/* Works out the walls' steps from d, by (12), and returns the α_max of (15a). */
real barrier_complete_step(Barrier *self, const real *d);

/* After that: the α_z of (15b). */
real barrier_alpha_z(const Barrier *self);

/* Takes α of the step, once the run is at the new point, and α_z of the walls' multipliers'. */
void barrier_advance(Barrier *self, real alpha, const real *d, const real *dy);

#endif
