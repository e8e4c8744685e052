/* A primal-dual interior method with a filter line search, after A. Wächter and L. Biegler,
 * Mathematical Programming 106 (2006) 25-57, whose equation numbers these are. barrier.h has the
 * problem that it solves for ever smaller μ, and barrier_step.h its Newton step. The bounds are not
 * relaxed, and the restoration phase is that of `sqp`. */
#include "engine/evaluate/scale.h"
#include "engine/evaluate/structure.h"
#include "engine/methods/interior/barrier_step.h"
#include "engine/methods/interior/bowed_rows.h"
#include "engine/methods/interior/forced.h"
#include "engine/methods/parts/restoration.h"
#include "engine/methods/parts/violation.h"

enum {
    MOST_CORRECTIONS = 4,
    MOST_STIFFENINGS = 3,
    MOST_FAILED_REFLECTIONS = 3,
    MOST_IDLE_STEPS = 3,
    MOST_FRESH_STARTS = 4,
    MOST_SHORT_STEPS = 5
};
enum { FEWEST_MESH_VARIABLES = 100, MOST_STRAY_STEPS = 5, MOST_RETURNS = 3 };
enum { STEP_LENGTH, MU, ALPHA, DELTA };

static const Column columns[] = {[STEP_LENGTH] = {"step", false},
                                 [MU] = {"mu", false},
                                 [ALPHA] = {"alpha", false},
                                 [DELTA] = {"delta", false}};

/* Where the run started, or last started afresh. */
typedef struct {
    real *x; /* NULL if the problem is no mesh */
    real theta, mu;
    int stray_steps; /* far above that θ, that did not lower it */
    int returns;
} Home;

typedef struct {
    Run *run;
    Barrier barrier;
    System system;
    Filter filter;
    real *d, *dy, *residual;
    real *first_d, *first_dy; /* while corrections are tried */

    Pair here;
    real slope;      /* ∇φᵀd */
    real theta_min;  /* of (19) */
    Pair rounding;   /* what it may do to θ and φ */
    int idle_steps;  /* in a row, that gained no more than that */
    int short_steps; /* in a row, that the filter alone cut short */

    const int *bow;         /* NULL until it is needed */
    int failed_reflections; /* in a row */

    Home home;

    Restoration *restoration;
    bool has_recentred, restoring;
    real restoration_goal;
    int fresh_starts; /* at feasible points, for this μ */
} Interior;

/* Whether it may be a discretised curve or surface, with derivatives that are cheap and exact. */
static bool may_be_mesh(const Problem *problem) {
    return problem->n >= FEWEST_MESH_VARIABLES && !problem->box;
}

static void forget_filter(Interior *self) {
    const real theta = barrier_pair(&self->barrier, self->run->point, ZERO, self->d).theta;
    const real theta_max = self->filter.theta_max;
    filter_reset(&self->filter, theta);
    self->filter.theta_max = is_zero(theta_max) ? mul(ten_to(3), self->filter.theta_max)
                                                : larger(theta_max, times(2, theta));
}

static real largest_force(const Interior *self, const real *y) {
    const Problem *const problem = self->run->problem;
    real force = ZERO;
    for (int i = 0; i < problem->m; i++)
        force = larger(force, mul(absolute(y[i]), self->barrier.scale[problem->n + i]));
    return all_finite(problem->m, y) ? force : infinite();
}

/* What f would change by, if every variable moved by its scale. */
static real total_pull(const Interior *self) {
    return absolute_dot(self->run->problem->n, self->run->point->g, self->barrier.scale);
}

/* One row may bear the pull on all the variables, as the top link of a chain does. */
static bool are_moderate(const Interior *self, const real *y) {
    return le(largest_force(self, y),
              larger(times(1000, self->barrier.f_scale), times(10, total_pull(self))));
}

/* Large multipliers make H large, and that makes the next ones larger still. Dependent rows that
 * disagree set this off, by putting their misfit over δc into y. But where the feasible set has no
 * interior, y must be large to balance the walls. */
static bool multipliers_run_away(const Interior *self) {
    const Barrier *const barrier = &self->barrier;
    const Run *const run = self->run;
    const real force = largest_force(self, run->y);
    const bool dwarfs_objective = gt(self->here.theta, ONE) &&
                                  gt(force, mul(ten_to(6), larger(total_pull(self), barrier->mu)));
    if (!dwarfs_objective && (!self->system.dependent || are_moderate(self, run->y)))
        return false;
    for (const Wall *wall = barrier->walls; wall < barrier->walls + barrier->wall_count; wall++)
        if (gt(mul(wall->z, barrier->scale[wall->k]), times(1000, barrier->f_scale)))
            return false;
    return true;
}

/* By least squares, as in section 3.6; or 0, if they come out large. */
static void estimate_multipliers(Interior *self) {
    const int m = self->run->problem->m;
    clear(m, self->run->y);
    clear(m, self->residual);
    if (m == 0 || !system_factor(&self->system, NULL))
        return;
    system_solve(&self->system, self->residual, self->first_d, self->dy);
    if (are_moderate(self, self->dy))
        copy(m, self->dy, self->run->y);
}

static void enter(Interior *self, real push, bool keep_y) {
    Run *const run = self->run;
    const Problem *const problem = run->problem;
    Barrier *const barrier = &self->barrier;
    barrier_enter(barrier, push);
    clear(problem->n + problem->m, self->d);
    self->filter.theta_max = ZERO;
    forget_filter(self);
    run->merit = barrier_pair(barrier, run->point, ZERO, self->d).theta;
    self->theta_min = mul(ten_to(-4), larger(run->merit, ONE));
    if (!keep_y)
        estimate_multipliers(self);
}

/* (7), for as long as the barrier problem is solved, or as well as rounding lets it be. False if μ
 * can go no lower. */
static bool lower_mu(Interior *self) {
    Barrier *const barrier = &self->barrier;
    const real least = mul(barrier->f_scale, mul(square(epsilon()), root(epsilon())));
    bool stuck = self->idle_steps >= MOST_IDLE_STEPS;
    if (stuck && le(barrier->mu, mul(ratio(6, 5), least)))
        return false;
    const real wanted = over(self->run->wanted_gap, 2L * barrier->wall_count + 1);
    const real floor = stuck ? least : larger(least, wanted);
    while (gt(barrier->mu, mul(ratio(6, 5), floor)) &&
           (stuck || le(barrier_error(barrier, self->first_d), times(10, barrier->mu)))) {
        barrier->mu =
            mul(barrier->mu, smaller(ratio(1, 5), root(quo(barrier->mu, barrier->f_scale))));
        barrier->mu = larger(barrier->mu, floor);
        stuck = false;
        self->idle_steps = self->fresh_starts = 0;
        forget_filter(self);
    }
    return true;
}

static void find_rounding(Interior *self) {
    Problem *const problem = self->run->problem;
    const Point *const point = self->run->point;
    Pair size = {ZERO, add(absolute(self->here.f), objective_rounding(problem, point))};
    for (int i = 0; i < problem->m; i++) {
        const real of_c = constraint_rounding(problem, point, i);
        size.theta = add(size.theta, quo(of_c, self->barrier.scale[problem->n + i]));
        size.f = add(size.f, mul(absolute(self->run->y[i]), of_c));
    }
    self->rounding = (Pair){mul(times(2, epsilon()), size.theta), mul(times(2, epsilon()), size.f)};
}

/* The step's length, each variable against its scale. */
static real step_length(const Interior *self) {
    real length = ZERO;
    for (int j = 0; j < self->run->problem->n; j++)
        length = larger(length, quo(absolute(self->d[j]), self->barrier.scale[j]));
    return length;
}

static bool factor_afresh(Interior *self) {
    barrier_measure(&self->barrier, false);
    return system_factor(&self->system, self->barrier.H);
}

/* After a factorisation: whether it needed a strong δw, or had no other curvature at all. */
static bool may_reflect(const Interior *self) {
    const Problem *const problem = self->run->problem;
    const real delta = self->system.delta_w;
    return is_positive(delta) && may_be_mesh(problem) &&
           self->failed_reflections < MOST_FAILED_REFLECTIONS &&
           (gt(delta, whole(10)) ||
            is_zero(largest_curvature(self->barrier.H, self->barrier.scale)));
}

/* Reflected multipliers (bowed_rows.h) are kept if they remove nearly all the need for δw. */
static bool factor(Interior *self) {
    Run *const run = self->run;
    const int n = run->problem->n, m = run->problem->m;
    const real earlier_delta = self->system.last_delta_w;
    if (!system_factor(&self->system, self->barrier.H))
        return false;
    if (!may_reflect(self))
        return true;
    if (!self->bow)
        self->bow = find_bows(run, self->barrier.scale);
    copy(m, run->y, self->first_dy);
    if (!reflect_multipliers(m, self->bow, total_pull(self), self->barrier.scale + n, run->y))
        return true;
    const real delta = self->system.delta_w;
    self->system.last_delta_w = ZERO;
    if (factor_afresh(self) && lt(self->system.delta_w, over(delta, 100))) {
        self->failed_reflections = 0;
        return true;
    }
    self->failed_reflections++;
    self->system.last_delta_w = earlier_delta;
    copy(m, self->first_dy, run->y);
    return factor_afresh(self);
}

static bool find_step(Interior *self) {
    Run *const run = self->run;
    Problem *const problem = run->problem;
    if (!factor(self))
        return false;
    for (int i = 0; i < problem->m; i++)
        self->residual[i] = sub(run->point->c[i], self->barrier.s[i]);
    system_solve(&self->system, self->residual, self->d, self->dy);
    /* A model that is only just convex throws the point along its flattest direction. */
    for (int k = 0;
         k < MOST_STIFFENINGS && is_positive(self->system.delta_w) &&
         gt(step_length(self), whole(100)) && system_stiffen(&self->system, self->barrier.H);
         k++)
        system_solve(&self->system, self->residual, self->d, self->dy);
    self->slope = add(dot(problem->n, run->point->g, self->d),
                      dot(problem->n + problem->m, self->system.gradient, self->d));
    if (!is_finite(self->slope) || !all_finite(problem->m, self->dy))
        return false;
    self->here = barrier_pair(&self->barrier, run->point, ZERO, self->d);
    find_rounding(self);
    return true;
}

/* The switching condition (19). */
static bool is_f_type(const Interior *self, real alpha) {
    const real fall = quo(neg(self->slope), self->barrier.f_scale);
    return is_positive(fall) && le(self->here.theta, self->theta_min) &&
           gt(mul(alpha, power(fall, ratio(23, 10))), power(self->here.theta, ratio(11, 10)));
}

/* Armijo's rule (20), or else (18). */
static bool gains_enough(const Interior *self, Pair trial, real alpha) {
    if (is_f_type(self, alpha))
        return le(sub(trial.f, self->here.f), mul(mul(ten_to(-8), alpha), self->slope));
    return pair_improves_on(trial, filter_envelope(self->here, self->barrier.f_scale));
}

static bool evaluate_trial(Interior *self, real alpha, Pair *pair) {
    Run *const run = self->run;
    copy(run->problem->n, run->point->x, run->trial->x);
    axpy(run->problem->n, alpha, self->d, run->trial->x);
    keep_within_bounds(run->problem, run->trial->x);
    if (!evaluate(run->problem, run->trial))
        return false;
    *pair = barrier_pair(&self->barrier, run->trial, alpha, self->d);
    return true;
}

static Pair favoured(const Interior *self, Pair trial) {
    return (Pair){sub(trial.theta, self->rounding.theta), sub(trial.f, self->rounding.f)};
}

static bool is_acceptable(Interior *self, Pair trial, real alpha) {
    trial = favoured(self, trial);
    if (!gains_enough(self, trial, alpha))
        return false;
    if (!filter_admits(&self->filter, trial)) {
        self->short_steps++;
        return false;
    }
    return differentiate(self->run->problem, self->run->trial);
}

/* Second-order corrections (section 2.4) of a first trial that raised θ. Returns the share of the
 * corrected step to take; or 0, with the step as it was. */
static real correct_step(Interior *self, real first_alpha, Pair trial) {
    const Problem *const problem = self->run->problem;
    const int count = problem->n + problem->m;
    copy(count, self->d, self->first_d);
    copy(problem->m, self->dy, self->first_dy);
    real alpha = first_alpha;
    for (int p = 0; p < MOST_CORRECTIONS; p++) {
        const real theta = trial.theta;
        for (int i = 0; i < problem->m; i++) {
            const real s = add(self->barrier.s[i], mul(alpha, self->d[problem->n + i]));
            self->residual[i] = add(mul(alpha, self->residual[i]), sub(self->run->trial->c[i], s));
        }
        system_solve(&self->system, self->residual, self->d, self->dy);
        alpha = barrier_complete_step(&self->barrier, self->d);
        if (!evaluate_trial(self, alpha, &trial))
            break;
        if (is_acceptable(self, trial, first_alpha))
            return alpha;
        if (gt(trial.theta, mul(ratio(99, 100), theta)))
            break;
    }
    copy(count, self->first_d, self->d);
    copy(problem->m, self->first_dy, self->dy);
    barrier_complete_step(&self->barrier, self->d);
    return ZERO;
}

/* Step A-5. Returns α, or 0 if no trial point is acceptable. */
static real search_line(Interior *self) {
    const real length = step_length(self);
    const real longest =
        smaller(barrier_complete_step(&self->barrier, self->d), quo(whole(10), length));
    const bool feasible = le(self->here.theta, self->theta_min);
    const real shortest =
        smaller(longest, feasible ? quo(epsilon(), length) : quo(ten_to(-5), larger(length, ONE)));
    real alpha = longest;
    while (ge(alpha, shortest) && is_positive(alpha) && !run_cut_short(self->run)) {
        Pair trial;
        if (evaluate_trial(self, alpha, &trial)) {
            if (is_acceptable(self, trial, alpha))
                return alpha;
            if (eq(alpha, longest) && is_positive(trial.theta) &&
                ge(trial.theta, self->here.theta)) {
                const real corrected = correct_step(self, alpha, trial);
                if (is_positive(corrected))
                    return corrected;
            }
        }
        alpha = half(alpha);
    }
    return ZERO;
}

static void accept(Interior *self, real alpha) {
    Run *const run = self->run;
    const Pair next = barrier_pair(&self->barrier, run->trial, alpha, self->d);
    if (!is_f_type(self, alpha) && gt(self->here.theta, self->rounding.theta))
        filter_add(&self->filter, filter_envelope(self->here, self->barrier.f_scale));
    const bool idle = le(sub(self->here.f, next.f), self->rounding.f) &&
                      le(absolute(sub(self->here.theta, next.theta)), self->rounding.theta);
    self->idle_steps = idle ? self->idle_steps + 1 : 0;
    run->columns[STEP_LENGTH] = max_distance(run->problem->n, run->trial->x, run->point->x);
    run->columns[MU] = self->barrier.mu;
    run->columns[ALPHA] = alpha;
    run->columns[DELTA] = self->system.delta_w;
    run->merit = next.theta;
    run_accept(run);
    barrier_advance(&self->barrier, alpha, self->d, self->dy);
    if (multipliers_run_away(self)) {
        clear(run->problem->m, run->y);
        barrier_measure(&self->barrier, false);
        estimate_multipliers(self);
    }
}

static real violation(Interior *self) {
    const Problem *const problem = self->run->problem;
    real *const weight = self->residual;
    for (int i = 0; i < problem->m; i++)
        weight[i] = reciprocal(self->barrier.scale[problem->n + i]);
    return weighted_violation(problem, self->run->point, weight, NULL);
}

static bool is_feasible(const Run *run) {
    return is_nearly_feasible(run->problem, run->point, run->tol);
}

static void settle_home(Interior *self) {
    Run *const run = self->run;
    Home *const home = &self->home;
    if (!may_be_mesh(run->problem))
        return;
    if (!home->x)
        home->x = NEW(run->arena, real, run->problem->n);
    copy(run->problem->n, run->point->x, home->x);
    home->theta = run->merit;
    home->mu = self->barrier.mu;
    home->stray_steps = 0;
}

static void start_afresh(Interior *self) {
    Barrier *const barrier = &self->barrier;
    barrier_measure(barrier, true);
    barrier->mu = larger(barrier->mu, mul(barrier->f_scale, smaller(violation(self), ten_to(-2))));
    enter(self, clamp(quo(barrier->mu, barrier->f_scale), root(epsilon()), ratio(1, 100)), false);
    settle_home(self);
    self->restoring = false;
}

/* Among thousands of walls, a first failure is most often a jam against some of them. A stronger
 * barrier frees it, where restoration would creep along them. */
static bool recentres(Interior *self) {
    if (self->has_recentred || !problem_is_large(self->run->problem))
        return false;
    self->has_recentred = true;
    self->barrier.mu = times(100, self->barrier.mu);
    enter(self, ratio(1, 100), false);
    return true;
}

/* Where multipliers start far too small, f can be bought with ever more violation, and the filter
 * takes each such step. The run then goes home, with a tight limit on θ and with walls that
 * together can hold the objective's pull. */
static void go_home_if_astray(Interior *self) {
    Run *const run = self->run;
    Barrier *const barrier = &self->barrier;
    Home *const home = &self->home;
    if (!home->x || home->returns == MOST_RETURNS)
        return;
    const real leash = larger(times(2, home->theta), ratio(1, 2));
    if (lt(run->merit, times(20, leash)))
        home->stray_steps = 0;
    else
        home->stray_steps += gt(run->merit, mul(ratio(99, 100), self->here.theta));
    if (home->stray_steps < MOST_STRAY_STEPS)
        return;
    copy(run->problem->n, home->x, run->trial->x);
    if (!run_try(run))
        return;
    run_accept(run);
    clear(run->problem->m, run->y);
    barrier_measure(barrier, true);
    barrier->mu = larger(home->mu, over(total_pull(self), 10 * (1L + barrier->wall_count)));
    enter(self, ten_to(-2), false);
    self->filter.theta_max = larger(mul(leash, two_to(-2 * home->returns++)), run->merit);
    home->stray_steps = 0;
}

/* Each phase must end with less violation than the last did, so they cannot go round in a circle.
 */
static Step restore(Interior *self) {
    Run *const run = self->run;
    if (!self->restoring) {
        if (!self->restoration)
            self->restoration = restoration_new(run);
        restoration_begin(self->restoration);
        self->restoration_goal = over(smaller(self->restoration_goal, violation(self)), 10);
        clear(run->problem->n + run->problem->m, run->z);
        self->restoring = true;
    }
    const Step step = restoration_step(self->restoration);
    if (step == STEP_TAKEN) {
        run->columns[STEP_LENGTH] = max_distance(run->problem->n, run->trial->x, run->point->x);
        run->columns[MU] = run->columns[ALPHA] = run->columns[DELTA] = not_a_number();
        run->merit = violation(self);
    }
    return step;
}

static Step step(Run *run, void *state) {
    Interior *const self = state;
    if (self->restoring && !is_feasible(run) && gt(violation(self), self->restoration_goal))
        return restore(self);
    if (self->restoring)
        start_afresh(self);
    for (;;) {
        barrier_measure(&self->barrier, false);
        if (!lower_mu(self))
            return STEP_STALLED;
        const int short_steps = self->short_steps;
        const real alpha = find_step(self) ? search_line(self) : ZERO;
        if (is_positive(alpha)) {
            accept(self, alpha);
            /* Old entries of the filter may bar the way for good (section 3.2). */
            self->short_steps = self->short_steps > short_steps ? short_steps + 1 : 0;
            if (self->short_steps >= MOST_SHORT_STEPS) {
                self->filter.theta_max = over(self->filter.theta_max, 10);
                forget_filter(self);
                self->short_steps = 0;
            }
            go_home_if_astray(self);
            return STEP_TAKEN;
        }
        if (!is_feasible(run) && recentres(self))
            continue;
        if (!is_feasible(run))
            return restore(self);
        if (self->fresh_starts++ >= MOST_FRESH_STARTS)
            return STEP_STALLED;
        start_afresh(self);
    }
}

/* `f_scale` is of the stiffest variable, which on a fine mesh far outweighs the objective's share
 * of each. A barrier so strong would throw the whole curve away from its bounds. */
static real first_mu(const Interior *self, bool warm) {
    const Run *const run = self->run;
    const real mu = mul(self->barrier.f_scale, ten_to(warm ? -5 : -1));
    int sharers = 0;
    for (int j = 0; j < run->problem->n; j++)
        sharers += !is_zero(run->point->g[j]);
    if (!may_be_mesh(run->problem) || 2 * sharers < run->problem->n)
        return mu;
    const real share = over(larger(total_pull(self), absolute(run->point->f)), sharers);
    return clamp(over(share, 100), over(mu, 1000000), mu);
}

/* The barrier's first weight, and how far the point is pushed inside its limits. */
typedef struct {
    real mu, push;
    bool keeps_z; /* the walls start with the multipliers given */
} Opening;

/* An earlier answer is disturbed in proportion to how far it is from being this one's. Any less,
 * and the steps jam against the limits that must change. */
static Opening reopening(const Interior *self) {
    const Run *const run = self->run;
    const real error = run->warm_start->error;
    const real gap = over(run->warm_start->duality_gap, 1L + self->barrier.wall_count);
    const real share = clamp(over(error, 10), times(1000, epsilon()), ONE);
    return (Opening){.mu = larger(gap, mul(share, first_mu(self, false))),
                     .push = clamp(error, times(16, epsilon()), ten_to(-2)),
                     .keeps_z = true};
}

/* What the settings say of the start is not meant for a restart. */
static Opening opening(const Interior *self, bool warm) {
    const Run *const run = self->run;
    const Settings *const settings = run->job->settings;
    Opening chosen = {.mu = first_mu(self, warm), .push = ten_to(warm ? -5 : -2)};
    if (run->job->from.x || !all_equal(run->problem->n, run->point->x, run->start->x))
        return chosen;
    if (warm && run->warm_start && may_be_mesh(run->problem))
        chosen = reopening(self);
    if (settings->wishes.mu_init > 0)
        chosen.mu = mul(self->barrier.f_scale, from_double(settings->wishes.mu_init));
    if (settings->wishes.bound_push > 0)
        chosen.push = clamp(from_double(settings->wishes.bound_push), epsilon(), ratio(1, 4));
    return chosen;
}

/* Multipliers that come with the start mark it as near a solution, to be disturbed less. */
static void *start(Run *run) {
    const int m = run->problem->m;
    const int count = run->problem->n + m;
    const bool warm = !is_zero(max_norm(count, run->z));
    Interior *const self = NEW(run->arena, Interior, 1);
    *self = (Interior){.run = run,
                       .barrier = barrier_new(run),
                       .filter = {.arena = run->arena},
                       .d = NEW(run->arena, real, count),
                       .dy = NEW(run->arena, real, m),
                       .residual = NEW(run->arena, real, m),
                       .first_d = NEW(run->arena, real, count),
                       .first_dy = NEW(run->arena, real, m),
                       .restoration_goal = infinite()};
    drop_forced_walls(&self->barrier, may_be_mesh(run->problem));
    self->system = system_new(&self->barrier);
    barrier_measure(&self->barrier, true);
    const Opening first = opening(self, warm);
    self->barrier.mu = first.mu;
    real *const given = self->first_d; /* idle until the first step, as y is kept */
    copy(count, run->z, given);
    enter(self, first.push, warm);
    if (first.keeps_z)
        barrier_raise_multipliers(&self->barrier, given);
    settle_home(self);
    return self;
}

const Method interior_method = {
    .info = {.name = "interior",
             .summary = "a primal-dual interior method, with a filter line search",
             .accepts = "any problem",
             .merit = "violation",
             .columns = columns,
             .column_count = COUNT_OF(columns)},
    .stays_inside = true,
    .iteration_limit = 3000,
    .start = start,
    .step = step};
