#include "engine/drive/central_path.h"

#include "engine/drive/conclude.h"
#include "engine/evaluate/structure.h"
#include "engine/judge/central.h"

enum { MOST_FAILURES = 4, TOLERANCES_OF_GAP = 10, MOST_LAG = 5 };

CentralPath central_path_new(void) {
    return (CentralPath){.highest_f = neg(infinite()), .strictness = ONE};
}

bool follows_central_path(const Driver *driver) {
    return driver->method->stays_inside && problem_is_large(&driver->problem) &&
           has_objective(&driver->problem);
}

bool central_path_is_spent(const CentralPath *self) {
    return self->is_refuted || self->failures > MOST_FAILURES;
}

/* The objective's size, free of any constant in it and of any need to end at 0. */
static real objective_size(const CentralPath *self, const Run *run) {
    const real f = absolute(run->point->f);
    const real fall =
        larger(sub(self->highest_f, run->point->f), absolute(sub(run->start->f, run->point->f)));
    return smaller(larger(f, mul(run->tol, fall)), larger(fall, over(f, 1000)));
}

/* What the second-order tests have refused, the weaker evidence must not accept. */
static bool finishes_briefly(CentralPath *self, Driver *driver) {
    driver->finish.is_brief = true;
    const Verdict verdict = finish_run(driver, false);
    driver->finish.is_brief = false;
    self->is_refuted = verdict == VERDICT_SADDLE || driver->judgement.failed >= TEST_POLE;
    return verdict == VERDICT_OPTIMAL;
}

/* A mean that is small enough may hide a few limits that lag far behind, and the finish would take
 * their variables for unsettled. */
static bool gaps_are_closed(const Run *run, real allowed) {
    const Problem *const problem = run->problem;
    long pressed = 0;
    for (int k = 0; k < problem->n + problem->m; k++)
        pressed += !is_equality(problem, k) && !is_zero(run->z[k]);
    return le(duality_gap(problem, run->point, run->z), allowed) &&
           le(times(pressed, largest_gap(problem, run->point, run->z)), times(MOST_LAG, allowed));
}

bool central_path_arrives(CentralPath *self, Driver *driver, bool has_stopped) {
    Run *const run = &driver->run;
    if (self->is_refuted) {
        run->wanted_gap = ZERO;
        return false;
    }
    self->highest_f = larger(self->highest_f, run->point->f);
    const real allowed = larger(mul(times(TOLERANCES_OF_GAP, run->tol), objective_size(self, run)),
                                mul(times(100, epsilon()), absolute(run->point->f)));
    run->wanted_gap = quo(allowed, self->strictness);
    if (!has_stopped &&
        (driver->iterations < self->next_try || !gaps_are_closed(run, allowed) ||
         !le(screen_inside(&driver->screen, run->point, run->z, run->tol), run->tol)))
        return false;
    if (!self->has_tried_finish && finishes_briefly(self, driver))
        return true;
    if (self->is_refuted)
        return false;
    self->has_tried_finish = true;
    driver->judgement = judge_central(&driver->judge, run->point, run->z, allowed);
    if (driver->judgement.verdict == VERDICT_OPTIMAL) {
        driver->central_gap = allowed;
        return true;
    }
    if (driver->judgement.failed != TEST_FEASIBILITY && ++self->failures > 1) {
        self->strictness = times(100, self->strictness);
        self->next_try = driver->iterations + self->failures;
        self->has_tried_finish = self->failures % 2;
    }
    return false;
}
