#include "engine/drive/conclude.h"

#include "engine/drive/report.h"
#include "engine/evaluate/scale.h"
#include "engine/evaluate/structure.h"

/* A residual of --tol leaves an error of some times that. */
enum { TOLERANCES_OF_DISTANCE = 10 };

/* Central differences, steps that fit, and a measured Hessian; each perhaps at two points. */
enum { MOST_SHARPENINGS = 8 };

/* After so many, the iterates may have crept up to a ledge, such as that of x³. */
enum { CREEPING_ITERATIONS = 20 };

/* Differences are good enough to steer by long before they are good enough to vouch for a point. */
static bool sharpen_finish(Finish *finish) {
    Problem *const problem = finish->judge->problem;
    /* With no objective, the slopes serve only to bound the rounding. */
    bool is_met = !has_objective(problem);
    for (int k = problem->n; k < problem->n + problem->m; k++)
        is_met &= le(absolute(excess(problem, k, finish->point->x[k])),
                     mul(problem_noise(problem), absolute(finish->point->x[k])));
    if (is_met || !sharpen(problem, finish->point))
        return false;
    const real travel = finish->travel;
    finish_begin(finish, finish->point, finish->z);
    finish->travel = travel;
    return true;
}

static bool has_ledge(Driver *driver) {
    Finish *const finish = &driver->finish;
    const Run *const run = &driver->run;
    if (driver->judgement.curvature != CURVATURE_POSITIVE || !has_objective(run->problem) ||
        run->problem->is_qp || run->problem->box ||
        (!finish->was_slow && driver->iterations < CREEPING_ITERATIONS))
        return false;
    for (int j = 0; j < run->problem->n && finish->steps == 0; j++)
        finish->last_step[j] = sub(run->point->x[j], run->trial->x[j]);
    return probe_direction(judge_probe(&driver->judge), finish->last_step, finish->was_slow);
}

/* Such a point would not be kept, so it is spared the probes. */
static bool ties_with_known_optimum(const Driver *driver) {
    const Point *const known = driver->known_optimum;
    return known && !driver->finish.judgement.failed &&
           le(absolute(sub(driver->finish.point->f, known->f)), tie_margin(&driver->run, known->f));
}

static Verdict take_newton_steps(Driver *driver, bool counted) {
    Finish *const finish = &driver->finish;
    const Run *const run = &driver->run;
    screen_point(&driver->screen, run->point, run->z, infinite());
    finish->takes_saddles = !counted;
    finish_begin(finish, run->point, driver->screen.z);
    int rounds = 0;
    do {
        while (!(counted ? exhausted_limit(driver) : run_cut_short(run)) && finish_step(finish))
            if (counted)
                count_newton_step(driver);
    } while (rounds++ < (finish->judgement.failed ? 1 : MOST_SHARPENINGS) &&
             sharpen_finish(finish));
    driver->has_tied = ties_with_known_optimum(driver);
    if (driver->has_tied)
        return VERDICT_NOT_STATIONARY;
    driver->judgement = finish_end(finish);
    if (driver->judgement.verdict == VERDICT_OPTIMAL && has_ledge(driver)) {
        driver->judgement.verdict = VERDICT_SADDLE;
        driver->judgement.failed = TEST_DESCENT;
    }
    return driver->judgement.verdict;
}

Verdict finish_copy(Driver *driver) {
    return take_newton_steps(driver, false);
}

/* Newton's steps know nothing of descent, and may end at a minimum that is worse than their start.
 */
static bool has_climbed(const Driver *driver) {
    const Problem *const problem = &driver->problem;
    const Point *const from = driver->run.point;
    const real excused =
        add(over(absolute(from->f), 1000), times(4, driver->judge.newton->balance.f_noise));
    for (int k = problem->n; k < problem->n + problem->m; k++)
        if (!is_zero(excess(problem, k, from->x[k])))
            return false;
    return gt(sub(driver->finish.point->f, from->f), excused);
}

Verdict finish_run(Driver *driver, bool may_climb) {
    Run *const run = &driver->run;
    Finish *const finish = &driver->finish;
    const Verdict verdict = take_newton_steps(driver, true);
    const bool is_near = lt(finish->travel, may_climb ? ratio(1, 10) : root(epsilon())) ||
                         le(finish->point->f, run->point->f);
    if ((verdict == VERDICT_OPTIMAL && !has_climbed(driver)) ||
        (verdict == VERDICT_SADDLE && is_near)) {
        finish_hand_over(finish, &run->point, run->z);
        return verdict;
    }
    if (finish->point != run->point && !finish->is_brief)
        driver->judgement = judge_first_order(&driver->judge, run->point, run->z);
    return driver->judgement.failed ? driver->judgement.verdict : VERDICT_NOT_STATIONARY;
}

static bool constraints_are_near(Driver *driver, real tol) {
    Problem *const problem = &driver->problem;
    const Point *const point = driver->run.point;
    for (int i = 0, k = problem->n; i < problem->m; i++, k++) {
        const real violation = excess(problem, k, point->c[i]);
        const real size = constraint_size(problem, i, sub(point->c[i], violation));
        if (!is_zero(size) && gt(absolute(violation), mul(tol, size)) &&
            gt(absolute(violation), constraint_noise(problem, point, i)))
            return false;
    }
    return true;
}

/* A variable that is 0 there, with all its terms, is measured against its unit. */
bool is_near_finished_point(Driver *driver, bool final) {
    const Problem *const problem = &driver->problem;
    const Point *const point = driver->run.point;
    const Point *const finished = driver->finish.point;
    const real tol =
        smaller(times(final ? TOLERANCES_OF_DISTANCE : 1, driver->run.tol), root(driver->run.tol));
    for (int j = 0; j < problem->n; j++) {
        const real size = driver->judge.size[j];
        const bool vanishes =
            le(absolute(finished->x[j]), mul(driver->run.tol, larger(size, absolute(point->x[j]))));
        if (gt(absolute(sub(point->x[j], finished->x[j])),
               mul(tol, vanishes ? larger(size, problem->unit[j]) : size)))
            return false;
    }
    return constraints_are_near(driver, tol);
}
