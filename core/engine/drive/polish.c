#include "engine/drive/polish.h"

#include "engine/drive/report.h"
#include "engine/finish/multipliers.h"
#include "engine/finish/newton.h"

enum { MOST_STEPS = 6 };

static bool is_exactly_on_its_bounds(const Driver *driver) {
    const Problem *const problem = &driver->problem;
    const real *const x = driver->run.point->x;
    for (int j = 0; j < problem->n; j++)
        if (!is_zero(driver->judge.kkt.z[j]) && !eq(x[j], problem->lower[j]) &&
            !eq(x[j], problem->upper[j]))
            return false;
    return true;
}

static bool newton_reaches_optimum(Driver *driver, int most_steps) {
    Run *const run = &driver->run;
    Newton *const newton = newton_new(run);
    newton_choose(newton);
    for (int k = 0; k < most_steps && !run_cut_short(run); k++) {
        newton_direction(newton);
        if (!le(newton->x_length, root(root(run->tol))) || !newton_move(newton))
            return false;
        if (judge_iterate(driver, false) == VERDICT_OPTIMAL)
            return true;
        newton_review(newton);
    }
    return false;
}

Status polish(Driver *driver, Status status) {
    Run *const run = &driver->run;
    const bool optimal = status == STATUS_OPTIMAL;
    const bool wanted = optimal ? driver->method->stays_inside || !is_exactly_on_its_bounds(driver)
                                : status == STATUS_STALLED && run->problem->sense;
    if (!wanted || driver->method->info.from_paper)
        return status;
    Snapshot before = {0};
    snapshot_take(&before, run);
    if (optimal)
        copy(run->problem->n + run->problem->m, driver->judge.kkt.z, run->z);
    /* An interior method leaves a little of a multiplier on every limit, and lets those of
     * dependent constraints grow without need. Those of a method that has stalled may lag behind
     * the point. */
    if (driver->method->stays_inside || !optimal)
        least_squares_multipliers(run->problem, run->point, run->z);
    if (!optimal && judge_iterate(driver, true) == VERDICT_OPTIMAL)
        return polish(driver, STATUS_OPTIMAL);
    if (newton_reaches_optimum(driver, optimal ? 2 : MOST_STEPS)) {
        clear_columns(driver);
        run->merit = not_a_number();
        count_iteration(driver);
        return STATUS_OPTIMAL;
    }
    snapshot_restore(&before, run);
    return optimal ? confirm(driver, status) : status;
}
