#include "engine/methods/parts/region.h"

#include "engine/evaluate/fault.h"

Region region_new(Run *run, real radius) {
    const int n = run->problem->n;
    return (Region){run, radius, NEW(run->arena, real, n), NEW(run->arena, bool, n)};
}

/* The scaled distance that variable j may go towards a bound, radius aside. */
static real room(const Region *region, int j, real bound) {
    const real distance = quo(sub(bound, region->run->point->x[j]), region->scale[j]);
    return region->shy[j] ? mul(ratio(9, 10), distance) : distance;
}

void region_limit(const Region *region, Qp *qp) {
    const Problem *const problem = region->run->problem;
    for (int j = 0; j < problem->n; j++) {
        qp->lower[j] = larger(room(region, j, problem->lower[j]), neg(region->radius));
        qp->upper[j] = smaller(room(region, j, problem->upper[j]), region->radius);
        qp->slack[j] = mul(epsilon(), absolute(quo(region->run->point->x[j], region->scale[j])));
    }
}

bool region_holds_at_bound(const Region *region, const Qp *qp, int j) {
    return qp->side[j] != SIDE_NONE && !region->shy[j] && lt(absolute(qp->p[j]), region->radius);
}

bool region_place_trial(const Region *region, const Qp *qp) {
    const Problem *const problem = region->run->problem;
    const real *const x = region->run->point->x;
    real *const trial = region->run->trial->x;
    for (int j = 0; j < problem->n; j++) {
        if (region_holds_at_bound(region, qp, j))
            trial[j] = side_limit(problem, j, qp->side[j]);
        else
            trial[j] =
                add(x[j], mul(region->scale[j], clamp(qp->p[j], qp->lower[j], qp->upper[j])));
    }
    keep_within_bounds(problem, trial);
    return !all_equal(problem->n, trial, x);
}

void region_avoid_fault(Region *region, real length) {
    Problem *const problem = region->run->problem;
    const real *const trial = region->run->trial->x;
    bool explained = false;
    int count;
    const int *const variable = fault_variables(problem, region->run->trial, &count);
    for (int k = 0; k < count; k++) {
        const int j = variable[k];
        const bool on_bound = eq(trial[j], problem->lower[j]) || eq(trial[j], problem->upper[j]);
        /* An operation on many variables may be at fault for any of them. */
        if (on_bound && !region->shy[j] && !eq(trial[j], region->run->point->x[j]) &&
            (count == 1 || lt(length, ratio(1, 100))))
            explained = region->shy[j] = true;
    }
    if (!explained)
        region->radius = over(smaller(length, region->radius), 3);
}
