#include "engine/finish/finish.h"

#include "engine/evaluate/scale.h"
#include "engine/judge/residual.h"

enum {
    MOST_STEPS = 60,
    FEW_STEPS = 8,
    MOST_SETBACKS = 3,
    STEPS_BETWEEN_LEAPS = 2,
    STEPS_AFTER_BAD_LEAP = 6
};

Finish finish_new(Judge *judge) {
    Problem *const problem = judge->problem;
    const int count = problem->n + problem->m;
    return (Finish){.judge = judge,
                    .z = NEW(problem->arena, real, count),
                    .last_step = NEW(problem->arena, real, count),
                    .spare = {point_new(problem), point_new(problem)},
                    .next_z = NEW(problem->arena, real, count),
                    .ratio = NEW(problem->arena, real, count),
                    .leap = NEW(problem->arena, real, count)};
}

static void stand_at(Finish *self, Point *point, const real *z) {
    const Problem *const problem = self->judge->problem;
    self->point = point;
    self->judgement = judge_first_order(self->judge, point, z);
    copy(problem->n + problem->m, self->judge->newton->balance.z, self->z);
}

void finish_begin(Finish *self, Point *point, const real *z) {
    const int count = self->judge->problem->n + self->judge->problem->m;
    self->steps = self->setbacks = self->next_leap = 0;
    self->last_length = self->last_excess = infinite();
    self->travel = ZERO;
    self->judge->newton->flatness = usual_flatness();
    self->was_slow = self->has_ended = false;
    clear(count, self->last_step);
    clear(count, self->ratio);
    stand_at(self, point, z);
}

/* A step that cancels all but the rounding of a number shows it to be 0. No other way leads there,
 * and if it is not, the next step says so. */
static real add_or_cancel(real value, real step, real negligible) {
    const real sum = add(value, step);
    return le(absolute(sum), mul(negligible, absolute(value))) ? ZERO : sum;
}

/* Where the functions or their slopes are undefined on a bound, as x·log x has, a variable that is
 * to be held there stops just short of it, and any other steps in the logarithm of its gap. */
static real short_of_bound(const Newton *newton, const Point *from, int j, real step, real bound) {
    const real gap = sub(from->x[j], bound);
    const real least =
        larger(mul(epsilon(), absolute(bound)), half(finest_gap(newton->problem, j)));
    const real wanted = newton->side[j] ? ZERO : mul(absolute(gap), real_exp(quo(step, gap)));
    return add(bound, mul(sign(gap), larger(wanted, least)));
}

/* The largest scaled step of those that cancel. Its rounding spills into the other variables. */
static real largest_cancelled(const Newton *newton, const Point *from, const real *step,
                              real negligible) {
    real largest = ZERO;
    for (int j = 0; j < newton->problem->n; j++)
        if (is_zero(add_or_cancel(from->x[j], step[j], negligible)))
            largest = larger(largest, quo(absolute(step[j]), newton->scale[j]));
    return largest;
}

static bool try_landing(const Newton *newton, const Point *from, const real *step, Point *to,
                        real negligible, bool shy) {
    Problem *const problem = newton->problem;
    const real spill = mul(times(64, epsilon()), largest_cancelled(newton, from, step, negligible));
    for (int j = 0; j < problem->n; j++) {
        const real x = from->x[j];
        const real end = lt(absolute(add(x, step[j])), mul(spill, newton->scale[j]))
                             ? ZERO
                             : add_or_cancel(x, step[j], negligible);
        to->x[j] = is_zero(step[j])  ? x
                   : newton->side[j] ? side_limit(problem, j, newton->side[j])
                                     : clamp(end, problem->lower[j], problem->upper[j]);
        if (shy && !eq(to->x[j], x) &&
            (eq(to->x[j], problem->lower[j]) || eq(to->x[j], problem->upper[j])))
            to->x[j] = short_of_bound(newton, from, j, step[j], to->x[j]);
    }
    return evaluate(problem, to) && differentiate(problem, to);
}

bool take_newton_step(const Newton *newton, const Point *from, const real *step, Point *to) {
    return try_landing(newton, from, step, to, root(epsilon()), false) ||
           try_landing(newton, from, step, to, ZERO, true);
}

static Point *spare_point(const Finish *self) {
    return self->spare[self->point == self->spare[0]];
}

static bool moves_x(const Finish *self, const real *step) {
    for (int j = 0; j < self->judge->problem->n; j++)
        if (!eq(add(self->point->x[j], step[j]), self->point->x[j]))
            return true;
    return false;
}

static void find_next_multipliers(Finish *self, const real *step, real negligible) {
    const Newton *const newton = self->judge->newton;
    const int n = newton->problem->n;
    for (int k = 0; k < n + newton->problem->m; k++)
        self->next_z[k] = k < n ? newton->z[k] : add_or_cancel(self->z[k], step[k], negligible);
}

/* At a multiple root each step is a fixed share of the last, and their sum is known (Aitken). And
 * an unknown that loses most of itself at each step is on its way to 0. Returns whether any does
 * either. */
static bool plan_leap(Finish *self) {
    const Newton *const newton = self->judge->newton;
    bool any = false;
    for (int k = 0; k < newton->problem->n + newton->problem->m; k++) {
        const real rho = quo(newton->d[k], self->last_step[k]);
        const bool steady = gt(rho, ratio(1, 4)) && lt(rho, ratio(99, 100)) &&
                            lt(absolute(sub(rho, self->ratio[k])), over(sub(ONE, rho), 50));
        self->ratio[k] = rho;
        self->leap[k] = steady ? quo(newton->d[k], sub(ONE, rho)) : newton->d[k];
        const real value = k < newton->problem->n ? self->point->x[k] : self->z[k];
        const bool vanishes = !is_zero(value) &&
                              lt(absolute(value), over(absolute(self->last_step[k]), 100)) &&
                              lt(absolute(add(value, newton->d[k])), over(absolute(value), 100));
        self->was_slow |= steady && k < newton->problem->n;
        any |= (steady || vanishes) && k < newton->problem->n;
    }
    return any && self->steps >= self->next_leap;
}

/* Two simple roots that are close look like one double root from afar, so a leap must be seen to
 * have helped. */
static bool try_leap(Finish *self) {
    const Newton *const newton = self->judge->newton;
    const real length = newton->length;
    Point *const landing = spare_point(self);
    find_next_multipliers(self, self->leap, ratio(1, 100));
    if (try_landing(newton, self->point, self->leap, landing, ratio(1, 100), false)) {
        const Judgement there = judge_first_order(self->judge, landing, self->next_z);
        if (!there.failed || (newton->is_consistent && lt(newton->length, over(length, 4)))) {
            self->next_leap = self->steps + STEPS_BETWEEN_LEAPS;
            self->travel = add(self->travel, newton_length(newton, self->leap));
            self->point = landing;
            self->judgement = there;
            copy(newton->problem->n + newton->problem->m, newton->balance.z, self->z);
            return true;
        }
    }
    self->next_leap = self->steps + STEPS_AFTER_BAD_LEAP;
    stand_at(self, self->point, self->z);
    newton_respect_limits(self->judge->newton);
    return false;
}

/* The largest move of a variable against its own size, however small that is. */
static real relative_length(const Finish *self) {
    real length = ZERO;
    for (int j = 0; j < self->judge->problem->n; j++)
        length = larger(length, quo(absolute(self->judge->newton->d[j]), self->judge->size[j]));
    return length;
}

static bool is_settled(const Finish *self) {
    const Judge *const judge = self->judge;
    if (self->judgement.failed)
        return false;
    const bool shrinks = lt(judge->newton->length,
                            mul(ratio(self->judgement.is_exact ? 5 : 18, 20), self->last_length));
    if (judge->problem->box || (self->steps > 0 && !shrinks))
        return true;
    return self->judgement.is_exact && (judge->newton->curvature != CURVATURE_POSITIVE ||
                                        le(relative_length(self), power(epsilon(), ratio(3, 4))));
}

/* The steps shrink, or the test that fails comes nearer to passing, or the large variables stand
 * still while a small one finds its magnitude. A long step must be followed by a shorter one,
 * and lead towards a minimum. */
static bool is_converging(Finish *self) {
    const real length = self->judge->newton->length;
    const real excess = quo(self->judgement.measure, self->judgement.limit);
    const bool shrinks = lt(length, mul(ratio(19, 20), self->last_length));
    const bool gains = shrinks || lt(excess, half(self->last_excess)) ||
                       (lt(length, root(epsilon())) && gt(relative_length(self), ratio(1, 10)) &&
                        self->steps < MOST_STEPS / 2);
    self->last_length = length;
    self->last_excess = smaller(excess, self->last_excess);
    self->setbacks += !gains;
    /* Rounding over a faint damping is a drift along a flat valley. If that is curved, the square
     * of the drift must be rounding again. */
    if (!gains && self->judge->newton->curvature != CURVATURE_POSITIVE)
        self->judge->newton->flatness = power(epsilon(), ratio(7, 16));
    const bool may_be_long =
        shrinks && (self->takes_saddles || self->judge->newton->curvature != CURVATURE_NEGATIVE);
    /* In a large problem each step is dear, and the method has other evidence to offer. */
    if (self->is_brief)
        return gains && lt(length, ratio(1, 100)) && self->steps < FEW_STEPS;
    return is_finite(length) && (may_be_long || lt(length, ratio(1, 1000))) &&
           self->setbacks <= MOST_SETBACKS && self->steps < MOST_STEPS + working_bits() / 8;
}

static bool move(Finish *self) {
    const Newton *const newton = self->judge->newton;
    const Problem *const problem = newton->problem;
    Point *const from = self->point;
    const bool was_good = !self->judgement.failed;
    if (moves_x(self, newton->d) && !take_newton_step(newton, from, newton->d, spare_point(self)))
        return false;
    Point *const to = moves_x(self, newton->d) ? spare_point(self) : from;
    self->travel = add(self->travel, newton->length);
    copy(problem->n + problem->m, newton->d, self->last_step);
    find_next_multipliers(self, newton->d, root(epsilon()));
    copy(problem->n + problem->m, self->z, self->leap);
    stand_at(self, to, self->next_z);
    if (!was_good || !self->judgement.failed ||
        lt(to->f, sub(from->f, times(4, newton->balance.f_noise))))
        return true;
    stand_at(self, from, self->leap); /* that step was rounding */
    return false;
}

/* A violation that is rounding may yet shrink by a few last bits. */
static bool is_too_violated(const Finish *self) {
    return is_positive(self->most_violation) &&
           gt(feasibility_residual(self->judge->problem, self->point), self->most_violation);
}

bool finish_step(Finish *self) {
    for (const Point *const from = self->point; self->point == from; self->steps++) {
        if (is_settled(self) && !is_too_violated(self))
            return false;
        if (self->is_brief && self->judgement.failed &&
            (self->judgement.curvature == CURVATURE_NEGATIVE ||
             !lt(self->judge->newton->length, ratio(1, 10))))
            return false;
        newton_respect_limits(self->judge->newton);
        if (!is_converging(self) || !((plan_leap(self) && try_leap(self)) || move(self))) {
            if (!self->is_brief || !self->judgement.failed)
                stand_at(self, self->point, self->z);
            self->has_ended = true;
            return false;
        }
    }
    return true;
}

Judgement finish_end(Finish *self) {
    if (!self->has_ended && !self->judgement.failed && !is_settled(self))
        return (Judgement){.verdict = VERDICT_NOT_STATIONARY, .failed = TEST_GAIN, .quantity = -1};
    return judge_second_order(self->judge, self->judgement);
}

void finish_hand_over(Finish *self, Point **point, real *z) {
    copy(self->judge->problem->n + self->judge->problem->m, self->z, z);
    if (self->point == *point)
        return;
    self->spare[self->point == self->spare[1]] = *point;
    *point = self->point;
}
