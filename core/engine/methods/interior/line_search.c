#include "engine/methods/interior/line_search.h"

#include "engine/evaluate/scale.h"

enum { MOST_CORRECTIONS = 4, MOST_SHORT_STEPS = 5 };

LineSearch line_search_new(Direction *direction) {
    return (LineSearch){.barrier = direction->barrier,
                        .direction = direction,
                        .filter = {.arena = direction->barrier->run->arena}};
}

static Pair pair_here(const LineSearch *self) {
    return barrier_pair(self->barrier, self->barrier->run->point, ZERO, self->direction->d);
}

void line_search_begin(LineSearch *self) {
    Run *const run = self->barrier->run;
    clear(run->problem->n + run->problem->m, self->direction->d);
    run->merit = pair_here(self).theta;
    filter_reset(&self->filter, run->merit);
    self->filter.theta_max = mul(ten_to(3), self->filter.theta_max);
    self->theta_min = mul(ten_to(-4), larger(run->merit, ONE));
    self->last_alpha = ONE;
    self->has_backtracked = false;
}

void line_search_forget(LineSearch *self) {
    self->filter.count = 0;
    self->filter.theta_max = larger(self->filter.theta_max, times(2, pair_here(self).theta));
}

static void find_rounding(LineSearch *self) {
    Problem *const problem = self->barrier->run->problem;
    const Point *const point = self->barrier->run->point;
    Pair size = {ZERO, add(absolute(self->here.f), objective_rounding(problem, point))};
    for (int i = 0; i < problem->m; i++) {
        const real of_c = constraint_rounding(problem, point, i);
        size.theta = add(size.theta, quo(of_c, self->barrier->scale[problem->n + i]));
        size.f = add(size.f, mul(absolute(self->barrier->run->y[i]), of_c));
    }
    self->rounding = (Pair){mul(times(2, epsilon()), size.theta), mul(times(2, epsilon()), size.f)};
}

/* The switching condition (19). */
static bool is_f_type(const LineSearch *self, real alpha) {
    const real fall = quo(neg(self->direction->slope), self->barrier->f_scale);
    return is_positive(fall) && le(self->here.theta, self->theta_min) &&
           gt(mul(alpha, power(fall, ratio(23, 10))), power(self->here.theta, ratio(11, 10)));
}

/* Armijo's rule (20), or else (18). */
static bool gains_enough(const LineSearch *self, Pair trial, real alpha) {
    if (is_f_type(self, alpha))
        return le(sub(trial.f, self->here.f), mul(mul(ten_to(-8), alpha), self->direction->slope));
    return pair_improves_on(trial, filter_envelope(self->here, self->barrier->f_scale));
}

static bool evaluate_trial(LineSearch *self, real alpha, Pair *pair) {
    Run *const run = self->barrier->run;
    const real *const d = self->direction->d;
    if (!barrier_evaluate_trial(self->barrier, alpha, d))
        return false;
    *pair = barrier_pair(self->barrier, run->trial, alpha, d);
    return true;
}

static bool is_acceptable(LineSearch *self, Pair trial, real alpha) {
    const Pair favoured = {sub(trial.theta, self->rounding.theta), sub(trial.f, self->rounding.f)};
    if (!gains_enough(self, favoured, alpha))
        return false;
    if (!filter_admits(&self->filter, favoured)) {
        self->bar = gt(favoured.theta, self->filter.theta_max) ? BAR_CEILING : BAR_ENTRY;
        return false;
    }
    return differentiate(self->barrier->run->problem, self->barrier->run->trial);
}

/* Second-order corrections (section 2.4) of a first trial that raised θ. Returns the share of the
 * corrected step to take; or 0, with the step as it was. */
static real correct_step(LineSearch *self, real first_alpha, Pair trial) {
    Barrier *const barrier = self->barrier;
    Direction *const step = self->direction;
    const int n = barrier->run->problem->n, m = barrier->run->problem->m;
    copy(n + m, step->d, step->spare_d);
    copy(m, step->dy, step->spare_dy);
    real alpha = first_alpha;
    for (int p = 0; p < MOST_CORRECTIONS; p++) {
        const real theta = trial.theta;
        for (int i = 0; i < m; i++) {
            const real s = add(barrier->s[i], mul(alpha, step->d[n + i]));
            step->residual[i] =
                add(mul(alpha, step->residual[i]), sub(barrier->run->trial->c[i], s));
        }
        system_solve(&step->system, step->residual, step->d, step->dy);
        alpha = barrier_complete_step(barrier, step->d);
        if (!evaluate_trial(self, alpha, &trial))
            break;
        if (is_acceptable(self, trial, first_alpha))
            return alpha;
        if (gt(trial.theta, mul(ratio(99, 100), theta)))
            break;
    }
    copy(n + m, step->spare_d, step->d);
    copy(m, step->spare_dy, step->dy);
    barrier_complete_step(barrier, step->d);
    return ZERO;
}

/* It completes the step on the way. */
static real longest_share(LineSearch *self, real length) {
    return smaller(barrier_complete_step(self->barrier, self->direction->d),
                   quo(whole(10), length));
}

static real backtrack(LineSearch *self) {
    const real length = direction_length(self->direction);
    const real longest = longest_share(self, length);
    const bool feasible = le(self->here.theta, self->theta_min);
    const real shortest =
        smaller(longest, feasible ? quo(epsilon(), length) : quo(ten_to(-5), larger(length, ONE)));
    real alpha = longest;
    while (ge(alpha, shortest) && is_positive(alpha) && !run_cut_short(self->barrier->run)) {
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
        self->has_backtracked = true;
        alpha = half(alpha);
    }
    return ZERO;
}

/* A corrected direction has one chance, at its full length. Newton's own then takes its place. */
real line_search_find(LineSearch *self) {
    self->here = pair_here(self);
    self->bar = BAR_NONE;
    self->has_backtracked = false;
    find_rounding(self);
    if (self->direction->is_corrected) {
        const real alpha = longest_share(self, direction_length(self->direction));
        Pair trial;
        if (is_positive(alpha) && evaluate_trial(self, alpha, &trial) &&
            is_acceptable(self, trial, alpha))
            return alpha;
        if (!direction_solve_plainly(self->direction))
            return ZERO;
    }
    return backtrack(self);
}

/* Old entries of the filter may bar the way for good (section 3.2). So may a ceiling on θ that
 * was set where the variables were far smaller. */
static void clear_the_way(LineSearch *self) {
    self->short_steps = self->bar ? self->short_steps + 1 : 0;
    if (self->short_steps < MOST_SHORT_STEPS)
        return;
    const bool is_cramped =
        self->bar == BAR_CEILING && has_many_variables(self->barrier->run->problem);
    const real ceiling = self->filter.theta_max;
    self->filter.theta_max = is_cramped ? times(10, ceiling) : over(ceiling, 10);
    line_search_forget(self);
    self->short_steps = 0;
}

void line_search_accept(LineSearch *self, real alpha) {
    Barrier *const barrier = self->barrier;
    Run *const run = barrier->run;
    const Pair next = barrier_pair(barrier, run->trial, alpha, self->direction->d);
    if (!is_f_type(self, alpha) && gt(self->here.theta, self->rounding.theta))
        filter_add(&self->filter, filter_envelope(self->here, barrier->f_scale));
    const bool idle = le(sub(self->here.f, next.f), self->rounding.f) &&
                      le(absolute(sub(self->here.theta, next.theta)), self->rounding.theta);
    self->idle_steps = idle ? self->idle_steps + 1 : 0;
    self->last_alpha = alpha;
    run->merit = next.theta;
    run_accept(run);
    barrier_advance(barrier, alpha, self->direction->d, self->direction->dy);
    clear_the_way(self);
}
