#include "engine/drive/escape.h"

#include "engine/evaluate/scale.h"

/* False if the bounds leave no room that way. */
static bool place_trial(Run *run, real t, const real *direction) {
    const int n = run->problem->n;
    copy(n, run->point->x, run->trial->x);
    axpy(n, t, direction, run->trial->x);
    keep_within_bounds(run->problem, run->trial->x);
    return !all_equal(n, run->point->x, run->trial->x);
}

/* Steps off a saddle along its negative curvature, farther each time, and downhill if there is a
 * difference. The method then starts afresh. */
bool escape(Driver *driver, int earlier_escapes) {
    Run *const run = &driver->run;
    Problem *const problem = run->problem;
    const real *const direction = tangent_direction(driver->judge.tangent, CURVATURE_NEGATIVE);
    real t = mul(ratio(earlier_escapes % 2 ? -1 : 1, 100), power_whole(whole(3), earlier_escapes));
    for (int tries = 0; tries < 20; tries++) {
        if (place_trial(run, t, direction) && run_try(run)) {
            copy(problem->n + problem->m, driver->judge.kkt.z, run->z);
            run_accept(run);
            return true;
        }
        t = over(t, tries % 2 ? -4 : -1);
    }
    return false;
}
/* Feasible, and lower by more than rounding or the tolerance on the constraints could explain. */
static bool trial_is_lower(Driver *driver) {
    Run *const run = &driver->run;
    Problem *const problem = run->problem;
    if (!evaluate(problem, run->trial) || !lt(run->trial->f, run->point->f))
        return false;
    real doubt = add(mul(run->tol, absolute(run->point->f)),
                     mul(times(8, epsilon()), objective_rounding(problem, run->trial)));
    for (int i = 0; i < problem->m; i++)
        doubt =
            add(doubt, times(2, absolute(mul(run->y[i], sub(run->trial->c[i], run->point->c[i])))));
    return gt(sub(run->point->f, run->trial->f), doubt) && differentiate(problem, run->trial) &&
           first_violated(problem, run->trial, run->tol, false) < 0;
}

/* At a ledge, such as that of x³, the curvature is flat, or else the iterates have crept up to it
 * along the way on. */
bool step_off_ledge(Driver *driver) {
    enum { CREEPING_ITERATIONS = 20 };
    Run *const run = &driver->run;
    const int n = run->problem->n;
    const bool flat = driver->judgement.curvature == CURVATURE_FLAT;
    if (!flat && driver->iterations < CREEPING_ITERATIONS)
        return false;
    real *const direction = NEW(run->arena, real, n);
    for (int j = 0; j < n; j++)
        direction[j] = sub(run->point->x[j], run->trial->x[j]);
    if (flat)
        copy(n, tangent_direction(driver->judge.tangent, CURVATURE_FLAT), direction);
    real length = ZERO;
    for (int j = 0; j < n; j++)
        length =
            larger(length, quo(absolute(direction[j]), variable_size(run->problem, run->point, j)));
    for (int sense = 1; sense >= -1 && is_finite(reciprocal(length)); sense -= 2)
        if (place_trial(run, quo(ratio(sense, 10), length), direction) && trial_is_lower(driver)) {
            run_accept(run);
            return true;
        }
    return false;
}
