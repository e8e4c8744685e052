/* A primal-dual interior method with a filter line search, after A. Wächter and L. Biegler,
 * Mathematical Programming 106 (2006) 25-57, whose equation numbers this folder uses. barrier.h has
 * the problem that it solves for ever smaller μ, and mu.h chooses that. A step is found by
 * direction.h and cut to length by line_search.h. This file has the ways on when that fails. The
 * bounds are not relaxed, and the restoration phase is that of `sqp`. */
#include "engine/evaluate/scale.h"
#include "engine/evaluate/structure.h"
#include "engine/methods/interior/forced.h"
#include "engine/methods/interior/mu.h"
#include "engine/methods/interior/opening.h"
#include "engine/methods/parts/restoration.h"
#include "engine/methods/parts/violation.h"

enum { MOST_FRESH_STARTS = 4, MOST_STRAY_STEPS = 5, MOST_RETURNS = 3 };
enum { STEP_LENGTH, MU, ALPHA, DELTA };

static const Column columns[] = {[STEP_LENGTH] = {"step", false},
                                 [MU] = {"mu", false},
                                 [ALPHA] = {"alpha", false},
                                 [DELTA] = {"delta", false}};

/* Where the run started, or last started afresh. */
typedef struct {
    real *x; /* NULL unless there are many variables */
    real theta, mu;
    int stray_steps; /* far above that θ, that did not lower it */
    int returns;
} Home;

typedef struct {
    Run *run;
    Barrier barrier;
    Direction direction;
    LineSearch search;
    MuRule rule;
    Home home;

    Restoration *restoration;
    bool has_recentred, restoring;
    real restoration_goal;
    int fresh_starts; /* at feasible points, for this μ */
} Interior;

static void enter(Interior *self, real push, bool keep_y) {
    barrier_enter(&self->barrier, push);
    line_search_begin(&self->search);
    mu_rule_begin(&self->rule);
    if (!keep_y)
        estimate_multipliers(&self->direction);
}

static real violation(Interior *self) {
    const Problem *const problem = self->run->problem;
    real *const weight = self->direction.residual;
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
    if (!has_many_variables(run->problem))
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
        home->stray_steps += gt(run->merit, mul(ratio(99, 100), self->search.here.theta));
    if (home->stray_steps < MOST_STRAY_STEPS)
        return;
    copy(run->problem->n, home->x, run->trial->x);
    if (!run_try(run))
        return;
    run_accept(run);
    clear(run->problem->m, run->y);
    barrier_measure(barrier, true);
    barrier->mu =
        larger(home->mu, over(barrier_total_pull(barrier), 10 * (1L + barrier->wall_count)));
    enter(self, ten_to(-2), false);
    self->search.filter.theta_max = larger(mul(leash, two_to(-2 * home->returns++)), run->merit);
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

/* False if no step along the direction is acceptable. */
static bool advance(Interior *self) {
    Run *const run = self->run;
    if (!direction_factor(&self->direction) || !mu_rule_direct(&self->rule))
        return false;
    const real alpha = line_search_find(&self->search);
    if (!is_positive(alpha))
        return false;
    run->columns[STEP_LENGTH] = max_distance(run->problem->n, run->trial->x, run->point->x);
    run->columns[MU] = self->barrier.mu;
    run->columns[ALPHA] = alpha;
    run->columns[DELTA] = self->direction.system.delta_w;
    line_search_accept(&self->search, alpha);
    curb_multipliers(&self->direction, self->search.here.theta);
    go_home_if_astray(self);
    return true;
}

static Step step(Run *run, void *state) {
    Interior *const self = state;
    if (self->restoring && !is_feasible(run) && gt(violation(self), self->restoration_goal))
        return restore(self);
    if (self->restoring)
        start_afresh(self);
    for (;;) {
        barrier_measure(&self->barrier, false);
        if (!mu_rule_review(&self->rule))
            return STEP_STALLED;
        if (self->rule.has_fallen)
            self->fresh_starts = 0;
        if (advance(self))
            return STEP_TAKEN;
        if (!is_feasible(run) && recentres(self))
            continue;
        if (!is_feasible(run))
            return restore(self);
        if (self->fresh_starts++ >= MOST_FRESH_STARTS)
            return STEP_STALLED;
        start_afresh(self);
    }
}

/* Multipliers that come with the start mark it as near a solution, to be disturbed less. */
static void *start(Run *run) {
    const int count = run->problem->n + run->problem->m;
    const bool warm = !is_zero(max_norm(count, run->z));
    Interior *const self = NEW(run->arena, Interior, 1);
    *self = (Interior){.run = run, .barrier = barrier_new(run), .restoration_goal = infinite()};
    drop_forced_walls(&self->barrier, has_many_variables(run->problem));
    self->direction = direction_new(&self->barrier);
    self->search = line_search_new(&self->direction);
    self->rule = mu_rule_new(&self->search);
    barrier_measure(&self->barrier, true);
    const Opening first = choose_opening(&self->barrier, warm);
    self->barrier.mu = first.mu;
    real *const given = self->direction.spare_d; /* idle until the first step, as y is kept */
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
