#include "engine/methods/interior/direction.h"

#include "engine/evaluate/scale.h"
#include "engine/evaluate/structure.h"
#include "engine/methods/interior/bowed_rows.h"

enum { MOST_STIFFENINGS = 3, MOST_FAILED_REFLECTIONS = 3 };

Direction direction_new(Barrier *barrier) {
    Arena *const arena = barrier->run->arena;
    const int m = barrier->run->problem->m, count = barrier->run->problem->n + m;
    return (Direction){.barrier = barrier,
                       .system = system_new(barrier),
                       .d = NEW(arena, real, count),
                       .dy = NEW(arena, real, m),
                       .residual = NEW(arena, real, m),
                       .spare_d = NEW(arena, real, count),
                       .spare_dy = NEW(arena, real, m)};
}

real direction_length(const Direction *self) {
    real length = ZERO;
    for (int j = 0; j < self->barrier->run->problem->n; j++)
        length = larger(length, quo(absolute(self->d[j]), self->barrier->scale[j]));
    return length;
}

static bool factor_afresh(Direction *self) {
    barrier_measure(self->barrier, false);
    return system_factor(&self->system, self->barrier->H);
}

/* After a factorisation: whether it needed a strong δw, or had no other curvature at all. */
static bool may_reflect(const Direction *self) {
    const Barrier *const barrier = self->barrier;
    const real delta = self->system.delta_w;
    return is_positive(delta) && has_many_variables(barrier->run->problem) &&
           self->failed_reflections < MOST_FAILED_REFLECTIONS &&
           (gt(delta, whole(10)) || is_zero(largest_curvature(barrier->H, barrier->scale)));
}

/* Reflected multipliers (bowed_rows.h) are kept if they remove nearly all the need for δw. */
static bool factor(Direction *self) {
    Barrier *const barrier = self->barrier;
    Run *const run = barrier->run;
    const int n = run->problem->n, m = run->problem->m;
    const Concavity earlier = self->system.past;
    if (!system_factor(&self->system, barrier->H))
        return false;
    if (!may_reflect(self))
        return true;
    if (!self->bow)
        self->bow = find_bows(run, barrier->scale);
    copy(m, run->y, self->spare_dy);
    if (!reflect_multipliers(m, self->bow, barrier_total_pull(barrier), barrier->scale + n, run->y))
        return true;
    const real delta = self->system.delta_w;
    self->system.past = (Concavity){.delta_w = ZERO};
    if (factor_afresh(self) && lt(self->system.delta_w, over(delta, 100))) {
        self->failed_reflections = 0;
        return true;
    }
    self->failed_reflections++;
    self->system.past = earlier;
    copy(m, self->spare_dy, run->y);
    return factor_afresh(self);
}

static void find_residual(Direction *self) {
    const Run *const run = self->barrier->run;
    for (int i = 0; i < run->problem->m; i++)
        self->residual[i] = sub(run->point->c[i], self->barrier->s[i]);
}

bool direction_factor(Direction *self) {
    find_residual(self);
    return factor(self);
}

/* A model that is only just convex throws the point along its flattest direction. With no δw, a
 * long step may instead be that of curved constraints, or be exact. */
static bool is_thrown(const Direction *self) {
    const Problem *const problem = self->barrier->run->problem;
    if (!gt(direction_length(self), whole(100)))
        return false;
    return is_positive(self->system.delta_w) ||
           (has_many_variables(problem) && !problem->is_qp && constraints_are_linear(problem));
}

bool direction_solve(Direction *self) {
    const Run *const run = self->barrier->run;
    system_solve(&self->system, self->residual, self->d, self->dy);
    for (int k = 0;
         k < MOST_STIFFENINGS && is_thrown(self) && system_stiffen(&self->system, self->barrier->H);
         k++)
        system_solve(&self->system, self->residual, self->d, self->dy);
    self->slope =
        add(dot(run->problem->n, run->point->g, self->d), barrier_slope(self->barrier, self->d));
    return is_finite(self->slope) && all_finite(run->problem->m, self->dy);
}

bool direction_solve_plainly(Direction *self) {
    barrier_aim(self->barrier, self->barrier->mu);
    self->is_corrected = false;
    return direction_solve(self);
}

static real largest_force(const Barrier *barrier, const real *y) {
    const Problem *const problem = barrier->run->problem;
    real force = ZERO;
    for (int i = 0; i < problem->m; i++)
        force = larger(force, mul(absolute(y[i]), barrier->scale[problem->n + i]));
    return all_finite(problem->m, y) ? force : infinite();
}

/* One row may bear the pull on all the variables, as the top link of a chain does. */
static bool are_moderate(const Barrier *barrier, const real *y) {
    return le(largest_force(barrier, y),
              larger(times(1000, barrier->f_scale), times(10, barrier_total_pull(barrier))));
}

void estimate_multipliers(Direction *self) {
    Barrier *const barrier = self->barrier;
    const int m = barrier->run->problem->m;
    clear(m, barrier->run->y);
    clear(m, self->residual);
    if (m == 0 || !system_factor(&self->system, NULL))
        return;
    barrier_aim(barrier, barrier->mu);
    system_solve(&self->system, self->residual, self->spare_d, self->dy);
    if (are_moderate(barrier, self->dy))
        copy(m, self->dy, barrier->run->y);
    if (has_many_variables(barrier->run->problem))
        barrier_mend_signs(barrier);
}

/* Large multipliers make H large, and that makes the next ones larger still. Dependent rows that
 * disagree set this off, by putting their misfit over δc into y. But where the feasible set has no
 * interior, y must be large to balance the walls. */
static bool multipliers_run_away(const Direction *self, real theta) {
    const Barrier *const barrier = self->barrier;
    const real *const y = barrier->run->y;
    const bool dwarfs_objective =
        gt(theta, ONE) && gt(largest_force(barrier, y),
                             mul(ten_to(6), larger(barrier_total_pull(barrier), barrier->mu)));
    if (!dwarfs_objective && (!self->system.dependent || are_moderate(barrier, y)))
        return false;
    for (const Wall *wall = barrier->walls; wall < barrier->walls + barrier->wall_count; wall++)
        if (gt(mul(wall->z, barrier->scale[wall->k]), times(1000, barrier->f_scale)))
            return false;
    return true;
}

void curb_multipliers(Direction *self, real theta) {
    if (!multipliers_run_away(self, theta))
        return;
    clear(self->barrier->run->problem->m, self->barrier->run->y);
    barrier_measure(self->barrier, false);
    estimate_multipliers(self);
}
