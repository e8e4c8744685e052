#include "engine/methods/parts/restoration.h"

#include "base/random.h"
#include "engine/evaluate/scale.h"
#include "engine/evaluate/structure.h"
#include "engine/methods/interior/elastic.h"
#include "engine/methods/parts/box_descent.h"
#include "engine/methods/parts/faint_slope.h"
#include "engine/methods/parts/violation.h"

enum { MOST_JUMPS = 12, MOST_LARGE_JUMPS = 2, CRAWL_STEPS = 30 };

struct Restoration {
    Run *run;
    real *weight, *scale;
    BoxDescent *small; /* one of these two takes the steps */
    Elastic *large;
    real phi_before_crawl;
    int steps;

    Random random;
    int jumps;
    real *first_scale;
    Point *least;  /* of the local minima found */
    bool settling; /* given up: now minimising the violation to the last digit */
};

Restoration *restoration_new(Run *run) {
    const int n = run->problem->n;
    Restoration *const self = NEW(run->arena, Restoration, 1);
    *self = (Restoration){.run = run,
                          .weight = NEW(run->arena, real, run->problem->m),
                          .scale = NEW(run->arena, real, n),
                          .first_scale = NEW(run->arena, real, n),
                          .least = point_new(run->problem)};
    if (problem_is_large(run->problem))
        self->large = elastic_new(run, self->weight);
    else
        self->small = box_descent_new(run, self->weight);
    variable_scales(run->problem, run->point, NULL, self->first_scale);
    for (int j = 0; j < n; j++)
        self->first_scale[j] =
            smaller(self->first_scale[j],
                    larger(absolute(run->start->x[j]), larger(run->problem->unit[j], ONE)));
    return self;
}

static real phi(const Restoration *self, const Point *point, bool weighted) {
    return squared_violation(self->run->problem, point, weighted ? self->weight : NULL);
}

void restoration_begin(Restoration *self) {
    const Run *const run = self->run;
    variable_scales(run->problem, run->point, NULL, self->scale);
    real least = infinite();
    for (int i = 0; i < run->problem->m; i++) {
        self->weight[i] = constraint_weight(run->problem, run->point, self->scale, i);
        least = smaller(least, self->weight[i]);
    }
    /* The reader expects the least violation as written, if the constraints have like units. */
    if (self->settling && le(max_norm(run->problem->m, self->weight), times(1000, least)))
        fill(run->problem->m, least, self->weight);
    if (self->large)
        elastic_begin(self->large);
    else
        box_descent_begin(self->small, self->settling);
    self->steps = 0;
    self->phi_before_crawl = infinite();
}

static bool descend(Restoration *self) {
    if (self->large ? elastic_step(self->large) : box_descent_step(self->small))
        return true;
    if (!follow_faint_slope(self->run, self->weight))
        return false;
    restoration_begin(self);
    return true;
}

/* Whether φ has fallen by less than a hundredth in many steps. */
static bool is_crawling(Restoration *self) {
    if (self->steps++ % CRAWL_STEPS != 0)
        return false;
    const real now = phi(self, self->run->point, true);
    const bool crawling = gt(now, mul(ratio(99, 100), self->phi_before_crawl));
    self->phi_before_crawl = now;
    return crawling;
}

/* Within `reach` of the variable's size from x. */
static real draw_near(Restoration *self, int j, real x, real reach) {
    const Problem *const problem = self->run->problem;
    const real share = ratio(random_between(&self->random, 1, 999), 1000);
    const real span = mul(reach, larger(absolute(x), self->first_scale[j]));
    const real low = larger(sub(x, span), problem->lower[j]);
    const real high = smaller(add(x, span), problem->upper[j]);
    return add(low, mul(sub(high, low), share));
}

/* To a random point, farther each time: in turn about the least violation found, which may lie far
 * out on an asymptote, and about the start. */
static bool jump(Restoration *self) {
    Run *const run = self->run;
    const Problem *const problem = run->problem;
    const real *const centre = self->jumps % 2 ? run->start->x : self->least->x;
    real reach = mul(ratio(1, 4), power_whole(ratio(3, 2), self->jumps++));
    for (int tries = 0; tries < 20; tries++) {
        for (int j = 0; j < problem->n; j++)
            run->trial->x[j] = draw_near(self, j, centre[j], reach);
        keep_within_bounds(problem, run->trial->x);
        if (run_try(run)) {
            run_accept(run);
            return true;
        }
        reach = mul(ratio(3, 4), reach);
    }
    return false;
}

/* At a local minimum of φ. With linear constraints it is the global one. */
static void get_away(Restoration *self) {
    Run *const run = self->run;
    if (self->jumps == 0 || le(phi(self, run->point, false), phi(self, self->least, false)))
        point_copy(run->problem, run->point, self->least);
    if (constraints_are_linear(run->problem) ||
        self->jumps == (self->large ? MOST_LARGE_JUMPS : MOST_JUMPS) || !jump(self)) {
        point_copy(run->problem, self->least, run->point);
        differentiate(run->problem, run->point);
        self->settling = true;
    }
    restoration_begin(self);
}

Step restoration_step(Restoration *self) {
    Run *const run = self->run;
    if (!is_crawling(self) && descend(self))
        return STEP_TAKEN;
    /* A violation that a tiny move would mend shows the limits of the arithmetic, not a conflict.
     */
    const real tiny =
        constraints_are_linear(run->problem) ? ZERO : root(larger(run->tol, epsilon()));
    if (run_cut_short(run) || is_nearly_feasible(run->problem, run->point, tiny))
        return STEP_STALLED;
    if (!self->settling) {
        get_away(self);
        return STEP_TAKEN;
    }
    run->weight = self->weight;
    return STEP_INFEASIBLE;
}
