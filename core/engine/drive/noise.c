#include "engine/drive/noise.h"

void allow_for_noise(Driver *driver) {
    Run *const run = &driver->run;
    const Problem *const problem = run->problem;
    if (!problem->box)
        return;
    /* Meeting constraints needs no slopes. */
    const real finest =
        problem->sense ? black_box_tolerance(problem->box) : times(30, problem_noise(problem));
    if (!lt(run->tol, finest))
        return;
    run->tol = driver->judge.tol = smaller(finest, ratio(1, 10));
    driver->tol_is_too_fine = driver->job->settings->tol.text != NULL;
    run_note(run, "with a relative noise of %s in the values, the tolerance is %s%s",
             value_text_scientific(run->arena, to_value(run->arena, problem_noise(problem)), 1),
             value_text_scientific(run->arena, to_value(run->arena, run->tol), 1),
             driver->job->settings->noise.text || !problem->model->hook.command
                 ? ""
                 : "; the hook would do better to print more digits");
}

static void note_fixed_variables(Driver *driver) {
    for (int j = 0; j < driver->problem.n; j++)
        if (is_equality(&driver->problem, j)) {
            run_note(&driver->run,
                     "differences stay inside the bounds, so the multiplier of a "
                     "fixed variable, such as %s, leaves out the hook's slopes",
                     quantity_name(&driver->problem, j));
            return;
        }
}

/* Along a flat direction, a slope that is within its rounding may hide a fall of any size. Here
 * that rounding, over a move of the variables' sizes, exceeds the objective both at the start and
 * at the end, as in a recurrence that magnifies errors. A start that is itself an answer gives no
 * such yardstick. */
static bool slopes_are_swamped(Driver *driver) {
    const Run *const run = &driver->run;
    const Newton *const newton = driver->judge.newton;
    if (driver->judgement.curvature != CURVATURE_FLAT || !is_zero(driver->central_gap) ||
        driver->is_near_finish || start_is_computed(driver) || is_zero(run->start->f))
        return false;
    if (!balance_is_of(&newton->balance, run->point))
        judge_first_order(&driver->judge, run->point, run->z);
    real hidden = ZERO;
    for (int j = 0; j < run->problem->n; j++) {
        /* A scale may date from a point far away. */
        const real size = smaller(newton->scale[j], larger(absolute(run->point->x[j]), ONE));
        if (!newton->balance.side[j])
            hidden = larger(hidden, mul(newton->balance.noise[j], size));
    }
    return gt(hidden, larger(absolute(run->point->f), absolute(run->start->f)));
}

/* A tolerance below the last bit is met only by residuals that are 0. */
static Status heed_rounding(Driver *driver, Status status) {
    const Run *const run = &driver->run;
    driver->tol_is_too_fine = lt(run->tol, half(epsilon()));
    if (status == STATUS_OPTIMAL && slopes_are_swamped(driver)) {
        driver->run.message =
            "rounding in the slopes could hide any fall in the objective, as in an "
            "unstable recurrence; --digits 30 would tell";
        return STATUS_STALLED;
    }
    if (!driver->tol_is_too_fine || !status_is_success(status) ||
        (is_zero(feasibility_residual(run->problem, run->point)) &&
         is_zero(stationarity_residual(run->problem, run->point, run->z, driver->screen.slope))))
        return status;
    driver->run.message = "the point is as good as this precision allows, short of --tol";
    return STATUS_STALLED;
}

Status heed_noise(Driver *driver, Status status) {
    const BlackBox *const box = driver->problem.box;
    if (!box)
        return heed_rounding(driver, status);
    if (box->oracle->outcome != HOOK_ANSWERED) {
        const char *const reason = run_cut_short(&driver->run);
        driver->run.message = reason ? reason : "interrupted";
        return box->oracle->outcome == HOOK_BROKEN ? STATUS_FAILED : STATUS_LIMIT;
    }
    if (driver->job->hook)
        note_fixed_variables(driver);
    if (!driver->tol_is_too_fine || !status_is_success(status))
        return status;
    driver->run.message = "the point is as good as the noise in the values allows, short of --tol";
    return STATUS_STALLED;
}
