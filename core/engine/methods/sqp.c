/* Sequential quadratic programming with a trust region and a filter, after R. Fletcher, S. Leyffer
 * and Ph. Toint, SIAM J. Optimization 13 (2002) 44-59. Each step d is a local minimum of
 *
 *     gᵀd + ½ dᵀHd   subject to   lower ≤ (x + d, c + Jd) ≤ upper,   |dⱼ| ≤ Δ·scaleⱼ,
 *
 * with H the Lagrangian's exact Hessian. H is not altered: the QP solver takes Newton steps where
 * it is convex, which keeps the quadratic rate, and the region bounds the rest. */
#include "engine/evaluate/fault.h"
#include "engine/evaluate/scale.h"
#include "engine/methods/parts/filter.h"
#include "engine/methods/parts/model_hessian.h"
#include "engine/methods/parts/region.h"
#include "engine/methods/parts/restoration.h"
#include "engine/methods/parts/violation.h"

enum { MOST_IDLE_STEPS = 6, SETTLING_STEPS = 5, SETTLING_FACTOR = 16 };
enum { STEP_LENGTH, RADIUS, ACTIVE };

static const Column columns[] = {
    [STEP_LENGTH] = {"step", false}, [RADIUS] = {"radius", false}, [ACTIVE] = {"active", true}};

typedef struct {
    Run *run;
    Qp *qp;
    Region region;
    Filter filter;
    ModelHessian hessian;
    real *row_length; /* by which each row of the QP was divided */
    real *weight;     /* of each constraint in θ */
    real *noise;      /* in each constraint's value */
    real *c;          /* the constant terms of the linearised constraints */
    real *z;          /* the QP's multipliers, in the problem's units */

    bool is_posed; /* by the start */
    Pair here;
    real f_scale; /* the change in f over a scaled distance of 1 */

    Restoration *restoration;
    bool restoring;

    int idle_steps; /* whose gain was lost in rounding, and which were no shorter than before */
    real shortest_idle_step;

    int level_steps; /* in a row, that went to the region's edge and hardly changed f */
    int patience;    /* with those */
} Sqp;

typedef enum { TRIAL_ACCEPTED, TRIAL_REJECTED, TRIAL_UNDEFINED } Trial;

static Pair pair_at(const Sqp *self, const Point *point) {
    return (Pair){weighted_violation(self->run->problem, point, self->weight, self->noise),
                  point->f};
}

/* The weights are kept for as long as they are roughly right, since new ones void the filter. */
static void review_weights(Sqp *self, bool anew) {
    const Problem *const problem = self->run->problem;
    const Point *const point = self->run->point;
    real *const fresh = self->c;
    for (int i = 0; i < problem->m; i++) {
        fresh[i] = constraint_weight(problem, point, self->region.scale, i);
        const real drift = quo(fresh[i], self->weight[i]);
        anew |= gt(larger(drift, reciprocal(drift)), whole(1000));
    }
    if (anew) {
        copy(problem->m, fresh, self->weight);
        filter_reset(&self->filter, pair_at(self, point).theta);
    }
}

/* Poses all of the QP that does not depend on the radius. */
static void pose(Sqp *self) {
    Problem *const problem = self->run->problem;
    const Point *const point = self->run->point;
    real *const scale = self->region.scale;
    Qp *const qp = self->qp;
    const int n = problem->n;

    const Matrix *const H = model_hessian(&self->hessian, self->run);
    variable_scales(problem, point, H, scale);
    matrix_to_dense(H, scale, qp->H);
    matrix_to_dense(&point->J, scale, qp->A);
    for (int j = 0; j < n; j++)
        qp->g[j] = mul(point->g[j], scale[j]);
    for (int i = 0; i < problem->m; i++) {
        self->row_length[i] = qp_normalise_row(qp, i);
        self->noise[i] = mul(times(2, problem_noise(problem)),
                             add(absolute(point->c[i]), constraint_terms(point, i)));
        qp->slack[n + i] = quo(self->noise[i], self->row_length[i]);
    }
    review_weights(self, is_zero(self->filter.theta_max));
    self->here = pair_at(self, point);
    self->f_scale = max_norm(n, qp->g);
    copy(problem->m, point->c, self->c);
}

static bool solve_qp(Sqp *self) {
    const Problem *const problem = self->run->problem;
    Qp *const qp = self->qp;
    region_limit(&self->region, qp);
    for (int i = 0, k = problem->n; i < problem->m; i++, k++) {
        qp->lower[k] = quo(sub(problem->lower[k], self->c[i]), self->row_length[i]);
        qp->upper[k] = quo(sub(problem->upper[k], self->c[i]), self->row_length[i]);
    }
    return qp_solve(qp) <= QP_UNFINISHED;
}

/* Finds the step; false if the linearised constraints cannot be met within the region.
 * `may_widen` lets the region grow to meet them. */
static bool find_step(Sqp *self, bool may_widen) {
    Run *const run = self->run;
    Problem *const problem = run->problem;
    copy(problem->m, run->point->c, self->c);
    bool solved = solve_qp(self);
    if (!solved && may_widen) {
        const real radius = self->region.radius;
        self->region.radius = mul(whole(10), larger(radius, ratio(1, 10)));
        qp_forget(self->qp);

        solved = solve_qp(self);
        if (!solved)
            self->region.radius = radius;
    }
    if (!solved && is_nearly_feasible(problem, run->point, run->tol)) {
        /* Degenerate constraints may clash over a violation that does not matter. */
        for (int i = 0, k = problem->n; i < problem->m; i++, k++)
            self->c[i] = clamp(self->c[i], problem->lower[k], problem->upper[k]);
        qp_forget(self->qp);
        solved = solve_qp(self);
    }
    /* From a warm start, a local minimum of a nonconvex QP may be worse than standing still. */
    if (solved && is_positive(qp_objective(self->qp)) &&
        gt(max_norm(problem->n, self->qp->p), times(100, self->here.theta)) &&
        gt(qp_objective(self->qp), mul(root(epsilon()), self->f_scale))) {
        qp_forget(self->qp);
        solved = solve_qp(self);
    }
    return solved;
}

/* Takes the QP's multipliers, and drops the region's edges from the next warm start. */
static void take_multipliers(Sqp *self) {
    const int n = self->qp->n;
    Qp *const qp = self->qp;
    int active = 0;
    for (int k = 0; k < n + qp->m; k++) {
        if (k < n && !region_holds_at_bound(&self->region, qp, k))
            qp->side[k] = SIDE_NONE;
        self->run->z[k] =
            qp->side[k] == SIDE_NONE
                ? ZERO
                : quo(qp->multiplier[k], k < n ? self->region.scale[k] : self->row_length[k - n]);
        active += qp->side[k] != SIDE_NONE;
    }
    self->run->columns[ACTIVE] = whole(active);
}

/* An f-type step promises more for the objective than the violation could explain, and must keep
 * some of that promise. Any other is a θ-type step, and puts the iterate in the filter. */
static bool is_f_type(const Sqp *self, real predicted) {
    return gt(predicted, mul(over(self->f_scale, 1000), square(self->here.theta)));
}

static bool is_acceptable(const Sqp *self, Pair trial, real predicted) {
    if (!filter_admits(&self->filter, trial) ||
        !pair_improves_on(trial, filter_envelope(self->here, self->f_scale)))
        return false;
    return !is_f_type(self, predicted) || ge(sub(self->here.f, trial.f), over(predicted, 100));
}

/* Near a solution the gain is smaller than the rounding in f and c. Judges the trial point again,
 * with all of that in its favour. */
static bool is_acceptable_but_for_rounding(Sqp *self, real predicted, real length) {
    Problem *const problem = self->run->problem;
    const Point *const trial = self->run->trial;
    const real small = root(problem_noise(problem));
    if (gt(square(length), small) &&
        gt(absolute(sub(trial->f, self->here.f)), mul(small, absolute(trial->f))))
        return false;
    real f_noise = objective_rounding(problem, trial);
    real *const c_noise = self->z;
    for (int i = 0; i < problem->m; i++) {
        const real size = constraint_rounding(problem, trial, i);
        c_noise[i] = mul(times(4, epsilon()), size);
        f_noise = add(f_noise, mul(absolute(self->run->y[i]), size));
    }
    const Pair favoured = {weighted_violation(problem, trial, self->weight, c_noise),
                           sub(trial->f, mul(times(4, epsilon()), f_noise))};
    return is_acceptable(self, favoured, predicted);
}

/* Against the Maratos effect: solves the QP again with the constraints' values at the trial point,
 * which accounts for their curvature along the step. False if that is not worth an evaluation. */
static bool correct_step(Sqp *self, real length) {
    const Point *const trial = self->run->trial;
    Qp *const qp = self->qp;
    const int n = qp->n;
    const real theta = pair_at(self, trial).theta;
    if (!gt(theta, over(self->here.theta, 2)) || gt(theta, length))
        return false;
    real *const first = self->z;
    copy(n, qp->p, first);
    for (int i = 0; i < qp->m; i++)
        self->c[i] = sub(trial->c[i], mul(self->row_length[i], dot(n, ROW(qp->A, i, n), first)));
    return solve_qp(self) && lt(max_distance(n, first, qp->p), half(length)) &&
           region_place_trial(&self->region, qp);
}

static void count_idleness(Sqp *self, bool idle, real length) {
    if (!idle || lt(length, mul(ratio(9, 10), self->shortest_idle_step))) {
        self->idle_steps = 0;
        self->shortest_idle_step = idle ? length : infinite();
    } else {
        self->idle_steps++;
    }
}

static Trial try_step(Sqp *self, real predicted, real length) {
    Run *const run = self->run;
    if (!evaluate(run->problem, run->trial))
        return TRIAL_UNDEFINED;
    bool idle = is_zero(self->here.theta) &&
                le(absolute(predicted), mul(problem_noise(run->problem), absolute(self->here.f)));
    if (!is_acceptable(self, pair_at(self, run->trial), predicted)) {
        idle = is_acceptable_but_for_rounding(self, predicted, length);
        if (!idle && !(correct_step(self, length) && evaluate(run->problem, run->trial) &&
                       is_acceptable(self, pair_at(self, run->trial), predicted)))
            return TRIAL_REJECTED;
    }
    if (!differentiate(run->problem, run->trial))
        return TRIAL_UNDEFINED;
    const real least = times(16, epsilon());
    count_idleness(self,
                   (idle && !(region_binds(&self->region, length) && gt(length, ONE))) ||
                       lt(length, least),
                   larger(length, least));
    return TRIAL_ACCEPTED;
}

/* Where the minima form a curved valley, each step runs along it to the region's edge and so leaves
 * its floor. A few ever shorter steps settle there. If that ends nothing, the valley does fall, and
 * the next try comes later. */
static bool settle(Sqp *self, Pair next, real length) {
    const real change = absolute(sub(next.f, self->here.f));
    const bool level =
        region_binds(&self->region, length) && le(change, mul(self->run->tol, absolute(next.f)));
    if (self->level_steps < self->patience) {
        self->level_steps = level ? self->level_steps + 1 : 0;
        return false;
    }
    if (++self->level_steps <= self->patience + SETTLING_STEPS) {
        self->region.radius = over(self->region.radius, SETTLING_FACTOR);
    } else {
        self->region.radius =
            mul(self->region.radius, power_whole(whole(SETTLING_FACTOR), SETTLING_STEPS));
        self->level_steps = 0;
        self->patience *= 4;
    }
    return true;
}

static void accept(Sqp *self, real predicted, real length) {
    Run *const run = self->run;
    Region *const region = &self->region;
    const Pair next = pair_at(self, run->trial);
    const bool f_type = is_f_type(self, predicted);
    if (!f_type)
        filter_add(&self->filter, filter_envelope(self->here, self->f_scale));
    take_multipliers(self);
    const real agreement = f_type ? quo(sub(self->here.f, next.f), predicted)
                                  : sub(ONE, quo(next.theta, self->here.theta));
    if (!settle(self, next, length) && region_binds(region, length) &&
        !lt(agreement, ratio(25, 100)))
        region->radius = times(lt(absolute(sub(agreement, ONE)), ratio(1, 50)) &&
                                       lt(next.theta, over(length, 100))
                                   ? 4
                                   : 2,
                               region->radius);
    run->columns[STEP_LENGTH] = max_distance(self->qp->n, run->trial->x, run->point->x);
    run->merit = next.theta;
    run_accept(run);
}

static Step restore(Sqp *self) {
    Run *const run = self->run;
    if (!self->restoring) {
        if (!self->restoration)
            self->restoration = restoration_new(run);
        restoration_begin(self->restoration);
        filter_add(&self->filter, filter_envelope(self->here, self->f_scale));
        clear(self->qp->n + self->qp->m, run->z);
        self->restoring = true;
    }
    const Step step = restoration_step(self->restoration);
    if (step == STEP_TAKEN) {
        run->columns[STEP_LENGTH] = max_distance(self->qp->n, run->trial->x, run->point->x);
        run->columns[RADIUS] = run->columns[ACTIVE] = not_a_number();
        run->merit = pair_at(self, run->point).theta;
    }
    return step;
}

/* Restoration ends at a point that the filter admits, or that is feasible. */
static bool is_restored(Sqp *self) {
    Run *const run = self->run;
    if (is_nearly_feasible(run->problem, run->point, run->tol) &&
        !filter_admits(&self->filter, self->here))
        filter_reset(&self->filter, self->here.theta);
    self->region.radius = ONE;
    qp_forget(self->qp);
    return filter_admits(&self->filter, self->here);
}

static Step step(Run *run, void *state) {
    Sqp *const self = state;
    Region *const region = &self->region;
    if (self->idle_steps >= MOST_IDLE_STEPS)
        return STEP_STALLED;
    if (!self->is_posed)
        pose(self);
    self->is_posed = false;
    if (self->restoring && !is_restored(self))
        return restore(self);
    for (bool first = true; gt(region->radius, square(epsilon())) && (first || !run_cut_short(run));
         first = false) {
        if (!find_step(self, first && !self->restoring))
            return restore(self);
        const real predicted = neg(qp_objective(self->qp));
        const real length = max_norm(self->qp->n, self->qp->p);
        run->columns[RADIUS] = region->radius;
        if (!region_place_trial(region, self->qp)) { /* only the multipliers are new */
            take_multipliers(self);
            run->columns[STEP_LENGTH] = ZERO;
            count_idleness(self, true, ZERO);
            self->restoring = false;
            return STEP_TAKEN;
        }
        const Trial trial = try_step(self, predicted, length);
        if (trial == TRIAL_ACCEPTED) {
            self->restoring = false;
            accept(self, predicted, length);
            return STEP_TAKEN;
        }
        if (trial == TRIAL_UNDEFINED && lt(length, times(100, problem_noise(run->problem))))
            return run_end(run, STEP_STALLED, "just beyond this point, %s",
                           fault_text(run->problem, run->trial));
        if (trial == TRIAL_UNDEFINED)
            region_avoid_fault(region, length);
        else
            region->radius = mul(smaller(length, region->radius), ratio(35, 100));
    }
    return STEP_STALLED;
}

static void *start(Run *run) {
    const Problem *const problem = run->problem;
    const int n = problem->n;
    const int m = problem->m;
    /* A quadratic program is its own model, to be trusted at any distance. */
    const real radius = problem->is_qp ? whole(10000) : ONE;
    Sqp *const self = NEW(run->arena, Sqp, 1);
    *self = (Sqp){.run = run,
                  .qp = qp_new(run->arena, n, m),
                  .region = region_new(run, radius),
                  .filter = {.arena = run->arena},
                  .row_length = NEW(run->arena, real, m),
                  .weight = NEW(run->arena, real, m),
                  .noise = NEW(run->arena, real, m),
                  .c = NEW(run->arena, real, m),
                  .z = NEW(run->arena, real, n + m),
                  .shortest_idle_step = infinite(),
                  .patience = 4};
    for (int k = 0; k < n + m; k++)
        self->qp->side[k] = is_positive(run->z[k])   ? SIDE_UPPER
                            : is_negative(run->z[k]) ? SIDE_LOWER
                                                     : SIDE_NONE;
    pose(self);
    self->is_posed = !problem->box; /* whose Hessian a judgement may yet measure */
    run->merit = self->here.theta;
    return self;
}

const Method sqp_method = {
    .info = {.name = "sqp",
             .summary = "sequential quadratic programming, with a trust region and a filter",
             .accepts = "any problem",
             .merit = "violation",
             .columns = columns,
             .column_count = COUNT_OF(columns)},
    .ends_quadratically = true,
    .iteration_limit = 3000,
    .start = start,
    .step = step};
