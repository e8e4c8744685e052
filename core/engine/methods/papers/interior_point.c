/* The iterate is projected on the feasible set, and from there on that set with its limits drawn in
 * by a margin, which is cut by tens until something is left. In a single move from far away,
 * rounding could pass for room. */
#include "engine/methods/papers/interior_point.h"

#include "engine/evaluate/scale.h"
#include "engine/linalg/qp.h"

/* An inequality that has no room after ROOM_CUTS counts as an equality. */
enum { ROOM_CUTS = 6, MOST_CUTS = 12 };

typedef struct {
    Run *run;
    const StandardForm *form;
    Qp *qp;
    Point *origin; /* what is projected */
    real *length;  /* of each quantity's gradient */
} Search;

bool iterate_is_interior(const Run *run, const StandardForm *form) {
    Problem *const problem = run->problem;
    for (int i = 0; i < form->inequalities; i++) {
        const int k = form->rows[i].quantity;
        const real limit = form->rows[i].sign > 0 ? problem->upper[k] : problem->lower[k];
        if (gap_is_negligible(problem, run->point, k, sub(run->point->x[k], limit), run->tol, true))
            return false;
    }
    return first_violated(problem, run->point, rounding_allowance(run->tol), true) < 0;
}

static Search search_new(Run *run, const StandardForm *form) {
    Problem *const problem = run->problem;
    const int n = problem->n;
    const Search search = {run, form, qp_new(run->arena, n, problem->m), point_new(problem),
                           NEW(run->arena, real, n + problem->m)};
    matrix_to_dense(&run->point->J, NULL, search.qp->A);
    for (int j = 0; j < n; j++)
        search.length[j] = ONE;
    for (int i = 0; i < problem->m; i++)
        search.length[n + i] = qp_normalise_row(search.qp, i);
    return search;
}

/* Only the constraints are needed there, so the residuals may be undefined. */
static void set_origin(const Search *search, const Point *point) {
    Problem *const problem = search->run->problem;
    point_copy(problem, point, search->origin);
    for (int i = 0, k = problem->n; i < problem->m; i++, k++)
        search->qp->slack[k] =
            quo(mul(epsilon(), constraint_rounding(problem, point, i)), search->length[k]);
}

/* False if the limits conflict; else the projection is the x of the trial point. */
static bool project(const Search *search) {
    const Run *const run = search->run;
    if (!qp_project(search->qp))
        return false;
    copy(run->problem->n, search->origin->x, run->trial->x);
    axpy(run->problem->n, ONE, search->qp->p, run->trial->x);
    keep_within_bounds(run->problem, run->trial->x);
    return true;
}

static void restore_limits(const Search *search) {
    const Problem *const problem = search->run->problem;
    const real *const x = search->origin->x;
    for (int k = 0; k < problem->n + problem->m; k++) {
        search->qp->lower[k] = quo(sub(problem->lower[k], x[k]), search->length[k]);
        search->qp->upper[k] = quo(sub(problem->upper[k], x[k]), search->length[k]);
    }
    qp_forget(search->qp);
}

/* Before any cut, the margin is a tenth of 1 or of the limit, but no more than that of a range. */
static void draw_in(const Search *search, int i, int cuts) {
    const Problem *const problem = search->run->problem;
    const FormRow row = search->form->rows[i];
    const int k = row.quantity;
    const real limit = row.sign > 0 ? problem->upper[k] : problem->lower[k];
    const real size = smaller(larger(absolute(limit), search->length[k]),
                              sub(problem->upper[k], problem->lower[k]));
    const real margin = mul(quo(size, search->length[k]), ten_to(-1 - cuts));
    real *const drawn = row.sign > 0 ? &search->qp->upper[k] : &search->qp->lower[k];
    *drawn = sub(*drawn, times(row.sign, margin));
}

static InteriorOutcome project_inside(const Search *search, const bool *pinned, int most_cuts) {
    Run *const run = search->run;
    InteriorOutcome outcome = INTERIOR_INFEASIBLE;
    for (int cuts = 0; cuts <= most_cuts; cuts++) {
        restore_limits(search);
        for (int i = 0; i < search->form->inequalities; i++)
            if (!pinned[i])
                draw_in(search, i, cuts);
        if (!project(search))
            continue;
        if (run_try(run))
            return INTERIOR_FOUND;
        outcome = INTERIOR_UNDEFINED;
    }
    return outcome;
}

InteriorOutcome find_interior_point(Run *run, const StandardForm *form, bool *pinned) {
    const Search search = search_new(run, form);
    set_origin(&search, run->point);
    restore_limits(&search);
    if (!project(&search))
        return INTERIOR_INFEASIBLE;
    evaluate(run->problem, run->trial);
    set_origin(&search, run->trial);
    const InteriorOutcome outcome = project_inside(&search, pinned, ROOM_CUTS);
    if (outcome != INTERIOR_INFEASIBLE)
        return outcome;
    /* The set is convex, so the inequalities that have room one by one have some together. */
    for (int i = 0; i < form->inequalities; i++) {
        restore_limits(&search);
        draw_in(&search, i, ROOM_CUTS);
        pinned[i] = !project(&search);
    }
    return project_inside(&search, pinned, MOST_CUTS);
}
