/* Sequential quadratic programming with a trust region and a filter, after R. Fletcher, S. Leyffer
 * and Ph. Toint, SIAM J. Optimization 13 (2002) 44-59. quadratic_model.h finds each step, and this
 * file decides whether to take it. */
#include "engine/evaluate/fault.h"
#include "engine/evaluate/scale.h"
#include "engine/methods/parts/filter.h"
#include "engine/methods/parts/quadratic_model.h"
#include "engine/methods/parts/restoration.h"
#include "engine/methods/parts/violation.h"

enum { MOST_IDLE_STEPS = 6, SETTLING_STEPS = 5, SETTLING_FACTOR = 16 };
enum { STEP_LENGTH, RADIUS, ACTIVE };

static const Column columns[] = {
    [STEP_LENGTH] = {"step", false}, [RADIUS] = {"radius", false}, [ACTIVE] = {"active", true}};

typedef struct {
    Run *run;
    QuadraticModel model;
    bool is_posed; /* by the start */

    Filter filter;
    real *weight;    /* of each constraint in θ */
    real *work;      /* one number for each constraint */
    Pair here, next; /* at the iterate, and at the trial point */

    real leeway; /* by how much f may rise */

    Restoration *restoration;
    bool restoring;

    int idle_steps; /* whose gain was lost in rounding, and which were no shorter than before */
    real shortest_idle_step;

    int level_steps; /* in a row, that went to the region's edge and hardly changed f */
    int patience;    /* with those */
} Sqp;

typedef enum { TRIAL_ACCEPTED, TRIAL_REJECTED, TRIAL_UNSOUND, TRIAL_UNDEFINED } Trial;

static Pair pair_at(const Sqp *self, const Point *point) {
    return (Pair){weighted_violation(self->run->problem, point, self->weight, self->model.noise),
                  point->f};
}

/* The weights are kept for as long as they are roughly right, since new ones void the filter. */
static void review_weights(Sqp *self, bool anew) {
    const Problem *const problem = self->run->problem;
    const Point *const point = self->run->point;
    real *const fresh = self->work;
    for (int i = 0; i < problem->m; i++) {
        fresh[i] = constraint_weight(problem, point, self->model.region.scale, i);
        const real drift = quo(fresh[i], self->weight[i]);
        anew |= gt(larger(drift, reciprocal(drift)), whole(1000));
    }
    if (anew) {
        copy(problem->m, fresh, self->weight);
        filter_reset(&self->filter, pair_at(self, point).theta);
    }
}

static void pose(Sqp *self) {
    quadratic_model_pose(&self->model);
    review_weights(self, is_zero(self->filter.theta_max));
    self->here = pair_at(self, self->run->point);
}

static void take_multipliers(Sqp *self) {
    self->run->columns[ACTIVE] = whole(quadratic_model_give_multipliers(&self->model));
}

/* An f-type step promises more for the objective than the violation could explain, and must keep
 * some of that promise. Any other is a θ-type step, and puts the iterate in the filter. */
static bool is_f_type(const Sqp *self, real predicted) {
    return gt(predicted, mul(over(self->model.f_scale, 1000), square(self->here.theta)));
}

static bool is_acceptable(const Sqp *self, Pair trial, real predicted) {
    if (!filter_admits(&self->filter, trial) ||
        !pair_improves_on(trial, filter_envelope(self->here, self->model.f_scale)))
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
    const int terms = graph_operand_count(&problem->model->graph, problem->model->objective);
    real f_noise = with_additions(objective_rounding(problem, trial), terms);
    real *const c_noise = self->work;
    for (int i = 0; i < problem->m; i++) {
        const real size = constraint_rounding(problem, trial, i);
        c_noise[i] = mul(times(4, epsilon()), size);
        f_noise = add(f_noise, mul(absolute(self->run->y[i]), size));
    }
    const Pair favoured = {weighted_violation(problem, trial, self->weight, c_noise),
                           sub(trial->f, mul(times(4, epsilon()), f_noise))};
    return is_acceptable(self, favoured, predicted);
}

static real net_gain(const Sqp *self) {
    return sub(sub(self->here.f, self->next.f), quadratic_model_debt(&self->model));
}

/* A filter takes any fall in f, whatever violation has bought it. But a step that loses much
 * feasibility must keep half its promise once that is paid back. */
static bool is_on_credit(const Sqp *self, real predicted) {
    return gt(self->next.theta, larger(self->here.theta, ratio(1, 100))) &&
           lt(net_gain(self), sub(predicted, half(absolute(predicted))));
}

/* Likewise it takes any fall in θ, whatever that costs in f. A step that runs far along the
 * constraints has no such excuse, and may lose twice what was predicted. */
static bool overpays(const Sqp *self, real predicted, real length) {
    const real loss = sub(self->next.f, self->here.f);
    return region_binds(&self->model.region, length) && gt(length, times(10, self->here.theta)) &&
           gt(loss,
              add(times(2, absolute(predicted)), mul(root(epsilon()), absolute(self->here.f))));
}

/* Newton's steps get along a curved valley sooner if f may now and then give back some of its
 * recent fall (Zhang and Hager, SIAM J. Optimization 14, 2004). */
static bool is_within_leeway(const Sqp *self, real predicted, real length) {
    return is_positive(self->leeway) && is_zero(self->next.theta) &&
           gt(predicted, mul(ten_to(-6), absolute(self->here.f))) &&
           !region_binds(&self->model.region, length) &&
           ge(add(sub(self->here.f, self->next.f), self->leeway), over(predicted, 100));
}

static Trial look_at_trial(Sqp *self, real predicted, real length) {
    if (!evaluate(self->run->problem, self->run->trial))
        return TRIAL_UNDEFINED;
    self->next = pair_at(self, self->run->trial);
    if (self->model.leaps && gt(self->next.theta, half(self->here.theta)))
        return TRIAL_REJECTED;
    if (!is_acceptable(self, self->next, predicted))
        return is_within_leeway(self, predicted, length) ? TRIAL_ACCEPTED : TRIAL_REJECTED;
    return is_on_credit(self, predicted) || overpays(self, predicted, length) ? TRIAL_UNSOUND
                                                                              : TRIAL_ACCEPTED;
}

/* A correction is worth an evaluation if the violation is at fault, and is of second order. */
static bool correction_helps(Sqp *self, real predicted, real length) {
    return gt(self->next.theta, half(self->here.theta)) && le(self->next.theta, length) &&
           quadratic_model_correct(&self->model) &&
           region_place_trial(&self->model.region, self->model.qp) &&
           look_at_trial(self, predicted, length) == TRIAL_ACCEPTED;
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
    const Trial trial = look_at_trial(self, predicted, length);
    if (trial == TRIAL_UNDEFINED)
        return trial;
    bool idle = is_zero(self->here.theta) &&
                le(absolute(predicted), mul(problem_noise(run->problem), absolute(self->here.f)));
    if (trial == TRIAL_REJECTED) {
        idle = is_acceptable_but_for_rounding(self, predicted, length);
        if (!idle && !correction_helps(self, predicted, length))
            return trial;
    } else if (trial == TRIAL_UNSOUND) {
        /* H has the wrong share of the constraints' curvature, as with no multipliers yet. */
        take_multipliers(self);
        if (!correction_helps(self, predicted, length)) {
            pose(self);
            return trial;
        }
    }
    if (!differentiate(run->problem, run->trial))
        return TRIAL_UNDEFINED;
    const real least = times(16, epsilon());
    count_idleness(self,
                   (idle && !(region_binds(&self->model.region, length) && gt(length, ONE))) ||
                       lt(length, least),
                   larger(length, least));
    return TRIAL_ACCEPTED;
}

/* Where the minima form a curved valley, each step runs along it to the region's edge and so leaves
 * its floor. A few ever shorter steps settle there. If that ends nothing, the valley does fall, and
 * the next try comes later. */
static bool settle(Sqp *self, real length) {
    Region *const region = &self->model.region;
    const real change = absolute(sub(self->next.f, self->here.f));
    const bool level =
        region_binds(region, length) && le(change, mul(self->run->tol, absolute(self->next.f)));
    if (self->level_steps < self->patience) {
        self->level_steps = level ? self->level_steps + 1 : 0;
        return false;
    }
    if (++self->level_steps <= self->patience + SETTLING_STEPS) {
        region->radius = over(region->radius, SETTLING_FACTOR);
    } else {
        region->radius = mul(region->radius, power_whole(whole(SETTLING_FACTOR), SETTLING_STEPS));
        self->level_steps = 0;
        self->patience *= 4;
    }
    return true;
}

/* After a step to the region's edge, as far as the model has proved right. */
static void widen_region(Sqp *self, real predicted, real length) {
    const real agreement = is_f_type(self, predicted)
                               ? quo(net_gain(self), predicted)
                               : sub(ONE, quo(self->next.theta, self->here.theta));
    const bool is_exact =
        lt(absolute(sub(agreement, ONE)), ratio(1, 50)) && lt(self->next.theta, over(length, 100));
    if (!lt(agreement, ratio(1, 4)))
        self->model.region.radius = times(is_exact ? 4 : 2, self->model.region.radius);
}

static void accept(Sqp *self, real predicted, real length) {
    Run *const run = self->run;
    if (!is_f_type(self, predicted))
        filter_add(&self->filter, filter_envelope(self->here, self->model.f_scale));
    take_multipliers(self);
    if (!settle(self, length) && region_binds(&self->model.region, length))
        widen_region(self, predicted, length);
    self->leeway = is_zero(self->here.theta) && is_zero(self->next.theta)
                       ? mul(ratio(85, 100), add(self->leeway, sub(self->here.f, self->next.f)))
                       : ZERO;
    run->columns[STEP_LENGTH] = max_distance(run->problem->n, run->trial->x, run->point->x);
    run->merit = self->next.theta;
    run_accept(run);
}

static Step restore(Sqp *self) {
    Run *const run = self->run;
    if (!self->restoring) {
        if (!self->restoration)
            self->restoration = restoration_new(run);
        restoration_begin(self->restoration);
        filter_add(&self->filter, filter_envelope(self->here, self->model.f_scale));
        clear(run->problem->n + run->problem->m, run->z);
        self->restoring = true;
        self->leeway = ZERO;
    }
    const Step step = restoration_step(self->restoration);
    if (step == STEP_TAKEN) {
        run->columns[STEP_LENGTH] = max_distance(run->problem->n, run->trial->x, run->point->x);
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
    self->model.region.radius = ONE;
    qp_forget(self->model.qp);
    return filter_admits(&self->filter, self->here);
}

static Step step(Run *run, void *state) {
    Sqp *const self = state;
    Region *const region = &self->model.region;
    if (self->idle_steps >= MOST_IDLE_STEPS)
        return STEP_STALLED;
    if (!self->is_posed)
        pose(self);
    self->is_posed = false;
    if (self->restoring && !is_restored(self))
        return restore(self);
    for (bool first = true; gt(region->radius, square(epsilon())) && (first || !run_cut_short(run));
         first = false) {
        if (!quadratic_model_solve(&self->model, self->here.theta, first && !self->restoring))
            return restore(self);
        const real predicted = neg(qp_objective(self->model.qp));
        const real length = max_norm(self->model.qp->n, self->model.qp->p);
        run->columns[RADIUS] = region->radius;
        if (!region_place_trial(region, self->model.qp)) { /* only the multipliers are new */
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
    Sqp *const self = NEW(run->arena, Sqp, 1);
    *self = (Sqp){.run = run,
                  .model = quadratic_model_new(run),
                  .filter = {.arena = run->arena},
                  .weight = NEW(run->arena, real, problem->m),
                  .work = NEW(run->arena, real, problem->m),
                  .shortest_idle_step = infinite(),
                  .patience = 4};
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
