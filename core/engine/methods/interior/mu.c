#include "engine/methods/interior/mu.h"

enum { MOST_IDLE_STEPS = 3 };

MuRule mu_rule_new(LineSearch *search) {
    return (MuRule){.search = search,
                    .gains = {.arena = search->barrier->run->arena, .theta_max = infinite()}};
}

void mu_rule_begin(MuRule *self) {
    self->gains.count = 0;
}

static real least_mu(const Barrier *barrier) {
    return mul(barrier->f_scale, mul(square(epsilon()), root(epsilon())));
}

/* Where the run lingers, for as long as its steps gain anything. */
static real wanted_mu(const Barrier *barrier) {
    return larger(least_mu(barrier), over(barrier->run->wanted_gap, 2L * barrier->wall_count + 1));
}

static bool is_above(real mu, real floor) {
    return gt(mu, mul(ratio(6, 5), floor));
}

/* (7), for as long as the barrier problem is solved, or as well as rounding lets it be. */
static void lower_monotonely(MuRule *self, bool stuck) {
    LineSearch *const search = self->search;
    Barrier *const barrier = search->barrier;
    const real floor = stuck ? least_mu(barrier) : wanted_mu(barrier);
    while (
        is_above(barrier->mu, floor) &&
        (stuck || le(barrier_error(barrier, search->direction->spare_d), times(10, barrier->mu)))) {
        barrier->mu =
            mul(barrier->mu, smaller(ratio(1, 5), root(quo(barrier->mu, barrier->f_scale))));
        barrier->mu = larger(barrier->mu, floor);
        stuck = false;
        self->has_fallen = true;
        search->idle_steps = 0;
        line_search_forget(search);
    }
}

/* The linear model held for the last step, there is still some way to go, and no earlier point was
 * nearer both to feasibility and to complementarity. */
static bool may_predict(MuRule *self) {
    const Barrier *const barrier = self->search->barrier;
    if (!has_many_variables(barrier->run->problem) || barrier->wall_count == 0 ||
        self->search->has_backtracked)
        return false;
    const real mean = barrier_mean_product(barrier, ZERO, ZERO), wanted = wanted_mu(barrier);
    if (!is_above(barrier->mu, wanted) && le(mean, times(10, wanted)))
        return false;
    const Pair here = {larger(barrier->run->merit, root(epsilon())), mean};
    if (!filter_admits(&self->gains, here))
        return false;
    const real margin = ratio(9999, 10000);
    filter_add(&self->gains, (Pair){mul(margin, here.theta), mul(margin, here.f)});
    return true;
}

bool mu_rule_review(MuRule *self) {
    const Barrier *const barrier = self->search->barrier;
    const bool stuck = self->search->idle_steps >= MOST_IDLE_STEPS;
    if (stuck && !is_above(barrier->mu, least_mu(barrier)))
        return false;
    self->has_fallen = false;
    self->may_predict = !stuck && may_predict(self);
    if (!self->may_predict || is_positive(self->search->direction->system.delta_w))
        lower_monotonely(self, stuck);
    return true;
}

/* The violation is part of the duality gap too: Σ |yᵢ·(cᵢ − sᵢ)|, with the y that the step
 * foresees. Walls that are far weaker than their share of it would jam the steps. */
static real gap_of_violation(const Direction *step) {
    const Run *const run = step->barrier->run;
    real sum = ZERO;
    for (int i = 0; i < run->problem->m; i++)
        sum = add(sum, absolute(mul(add(run->y[i], step->dy[i]), step->residual[i])));
    return over(sum, step->barrier->wall_count);
}

/* The farther a step for μ = 0 would get, the lower μ is set: NaN if there is no such step. If it
 * is blocked early, as the last step was, the point is too near some walls and μ rises instead. */
static real foresee_mu(const LineSearch *search, real mean) {
    Barrier *const barrier = search->barrier;
    Direction *const step = search->direction;
    barrier_aim(barrier, ZERO);
    system_solve_roughly(&step->system, step->residual, step->d, step->dy);
    const real alpha = barrier_complete_step(barrier, step->d);
    const real left = quo(barrier_mean_product(barrier, alpha, barrier_alpha_z(barrier)), mean);
    if (!is_finite(left))
        return not_a_number();
    const real most = times(10, mean);
    if (lt(larger(alpha, search->last_alpha), ratio(1, 5)))
        return most;
    const real least_sigma = smaller(ratio(1, 100), root(quo(mean, barrier->f_scale)));
    return larger(mul(clamp(power_whole(left, 3), least_sigma, ONE), mean),
                  smaller(over(gap_of_violation(step), 10), most));
}

/* What the step for μ = 0 would leave of each gap·z is taken off the wall's aim, in the measure
 * that the true step will be like it. */
static bool predict(const LineSearch *search) {
    Barrier *const barrier = search->barrier;
    const real mean = barrier_mean_product(barrier, ZERO, ZERO);
    const real mu = foresee_mu(search, mean);
    if (!is_finite(mu))
        return false;
    barrier->mu = larger(mu, wanted_mu(barrier));
    const real likeness = square(larger(ZERO, sub(ONE, quo(barrier->mu, mean))));
    for (Wall *wall = barrier->walls; wall < barrier->walls + barrier->wall_count; wall++)
        wall->aim = sub(barrier->mu, mul(likeness, mul(wall->d_gap, wall->d_z)));
    search->direction->is_corrected = is_positive(likeness);
    return true;
}

/* With δw the step foresees nothing, since it is not that of the problem's own model. */
bool mu_rule_direct(MuRule *self) {
    Direction *const step = self->search->direction;
    if (!self->may_predict || is_positive(step->system.delta_w) || !predict(self->search))
        return direction_solve_plainly(step);
    self->search->filter.count = 0; /* its pairs were of another φ */
    return direction_solve(step);
}
