#include "engine/finish/fit.h"

#include "engine/evaluate/constant.h"
#include "engine/evaluate/residuals.h"
#include "engine/finish/covariance.h"
#include "engine/finish/export.h"
#include "model/by_row.h"
#include "model/limits.h"

enum { MOST_COVARIANCE_VARIABLES = 100 };

typedef struct {
    Run *run;
    Estimate estimate; /* its residuals are free of any loss */
    real squares;      /* of those */
    const real *r;     /* those, if there is a loss; else NULL */
} Fit;

/* A robust fit is solved in softened residuals, but its statistics are of the plain ones. */
static bool remove_loss(Fit *fit) {
    const Run *const run = fit->run;
    const Settings *const settings = run->job->settings;
    Model *const model = NEW(run->arena, Model, 1);
    *model = *run->problem->model;
    model->residuals = model->statistics.standardized;
    model->objective = model->statistics.half_squares;
    Problem *const problem = NEW(run->arena, Problem, 1);
    if (!problem_start(
            problem, run->arena, model, settings->parameters,
            (Differencing){run->job->hook, settings->differences, .noise = settings->noise},
            run->job->error))
        return false;
    Point *const point = point_new(problem);
    copy(problem->n, run->point->x, point->x);
    copy(problem->n, run->problem->unit, problem->unit);
    if (problem->box)
        problem->box->central = true;
    const bool is_defined = evaluate(problem, point) && differentiate(problem, point);
    run->job->result->evaluations += problem->box ? problem_evaluations(problem) : 0;
    if (!is_defined)
        return false;
    real *const r = NEW(run->arena, real, residual_count(problem));
    residuals(problem, point, r, NULL);
    fit->estimate.problem = problem;
    fit->estimate.point = point;
    fit->squares = times(2, point->f);
    fit->r = r;
    return true;
}

/* ψ(r), the slope of a residual's term in the objective, and ψ′(r). */
typedef struct {
    real psi, slope;
} Influence;

static Influence influence(Loss loss, real r, real scale) {
    const real z = square(quo(r, scale)), w = reciprocal(add(ONE, z));
    switch (loss) {
    case LOSS_HUBER: return (Influence){clamp(r, neg(scale), scale), le(z, ONE) ? ONE : ZERO};
    case LOSS_SOFT_L1: return (Influence){mul(r, root(w)), mul(w, root(w))};
    default: return (Influence){mul(r, w), mul(sub(ONE, z), square(w))};
    }
}

/* What stands for s² under a loss: Huber, Robust Statistics (1981), section 7.6. */
static real robust_variance(const Fit *fit, int rank) {
    const Problem *const problem = fit->estimate.problem;
    const Statistics *const statistics = &problem->model->statistics;
    const real scale =
        number_value(problem->arena, &statistics->loss_scale, problem->parameters, ONE);
    const int count = residual_count(problem);
    real psi_squares = ZERO, slopes = ZERO, slope_squares = ZERO;
    for (int i = 0; i < count; i++) {
        const Influence it = influence(statistics->loss, fit->r[i], scale);
        psi_squares = add(psi_squares, square(it.psi));
        slopes = add(slopes, it.slope);
        slope_squares = add(slope_squares, square(it.slope));
    }
    const real mean = over(slopes, count);
    if (!is_positive(mean)) {
        run_note(fit->run,
                 "there are no standard errors: too few residuals are within --loss-scale");
        return not_a_number();
    }
    const real spread = sub(quo(over(slope_squares, count), square(mean)), ONE);
    const real correction = add(ONE, mul(ratio(rank, count), spread));
    return mul(square(quo(correction, mean)), over(psi_squares, count - rank));
}

/* The factor of (JᵀJ)⁻¹ in the covariance. */
static real residual_variance(const Fit *fit, int rank) {
    const int freedom = residual_count(fit->estimate.problem) - rank;
    run_figure(fit->run, "degrees_of_freedom", "degrees of freedom", whole(freedom));
    if (!fit->r && fit->run->problem->model->statistics.sigmas)
        return ONE;
    if (freedom <= 0)
        return not_a_number();
    return fit->r ? robust_variance(fit, rank) : over(fit->squares, freedom);
}

/* A limit that is met with no multiplier holds nothing back. */
static const bool *find_held(const Run *run) {
    const Problem *const problem = run->problem;
    const Result *const result = run->job->result;
    const int n = problem->n;
    bool *const held = NEW(run->arena, bool, n + problem->m);
    for (int k = 0; k < n + problem->m; k++) {
        const Quantity *const quantity =
            k < n ? &result->variables[k] : &result->constraints[k - n];
        held[k] = is_equality(problem, k) ||
                  (!is_zero(run->z[k]) && quantity->standing != STANDING_INSIDE);
    }
    return held;
}

static void note_held(Run *run, const bool *held) {
    const Problem *const problem = run->problem;
    bool bounds = false, inequalities = false;
    for (int k = 0; k < problem->n; k++)
        bounds |= held[k];
    for (int k = problem->n; k < problem->n + problem->m; k++)
        inequalities |= held[k] && !is_equality(problem, k);
    if (bounds)
        run_note(run, "the standard errors take the variables that are on their bounds as fixed");
    if (inequalities)
        run_note(run, "the standard errors take the active inequalities%s as equalities",
                 run->job->written_variables ? ", and any kink that is met," : "");
}

static void export_covariance(const Run *run, Covariance *covariance, real factor) {
    Result *const result = run->job->result;
    const int count = covariance->count;
    for (int j = 0; j < count; j++)
        covariance->variance[j] = root(mul(factor, covariance->variance[j]));
    result->standard_errors = to_values(run->job->result_arena, count, covariance->variance);
    if (!covariance->matrix)
        return;
    rescale(area(count, count), factor, covariance->matrix);
    result->covariance = to_values(run->job->result_arena, count * count, covariance->matrix);
}

static void report_errors(Fit *fit) {
    Run *const run = fit->run;
    const Problem *const problem = run->problem;
    const int count = run->job->written_variables ? run->job->written_variables : problem->n;
    Covariance covariance = {
        .count = count,
        .variance = NEW(run->arena, real, count),
        .matrix = count <= MOST_COVARIANCE_VARIABLES ? NEW_MATRIX(run->arena, count, count) : NULL,
        .open = NEW(run->arena, bool, problem->n + problem->m)};
    fit->estimate.held = find_held(run);
    fit->estimate.is_flat = run->job->result->curvature == CURVATURE_FLAT;
    if (!find_covariance(&fit->estimate, &covariance)) {
        run_note(run, "there are no standard errors: the information is singular or not finite");
        return;
    }
    const bool is_fit = problem->model->goal == GOAL_RESIDUALS;
    export_covariance(run, &covariance, is_fit ? residual_variance(fit, covariance.rank) : ONE);
    const char *const names = list_names(problem, covariance.open);
    if (*names)
        run->job->result->undetermined = arena_format(run->job->result_arena, "%s", names);
    note_held(run, fit->estimate.held);
}

/* False if the plain residuals of a robust fit are not to be had. */
static bool report_squares(Fit *fit, Status status) {
    Run *const run = fit->run;
    const Model *const model = run->problem->model;
    const bool may_evaluate = status == STATUS_OPTIMAL || !run->job->hook;
    if (model->statistics.loss != LOSS_LINEAR && !(may_evaluate && remove_loss(fit)))
        return false;
    run_figure(run, "residual_sum_of_squares", "residual sum of squares", fit->squares);
    if (model->statistics.sigmas)
        run_figure(run, "chi_square", "chi-square", fit->squares);
    if (has_residuals_by_row(model) && run->job->settings->differences)
        run_note(run, "residuals over the rows of data keep their exact derivatives");
    return true;
}

void report_fit(Run *run, Status status) {
    Problem *const problem = run->problem;
    const bool is_fit = problem->model->goal == GOAL_RESIDUALS;
    if (!problem->sense || !(is_fit || problem->model->statistics.is_likelihood))
        return;
    Fit fit = {run,
               {.problem = problem, .point = run->point, .y = run->y},
               .squares = times(2, run->point->f)};
    if ((is_fit && !report_squares(&fit, status)) || status != STATUS_OPTIMAL)
        return;
    if (problem->n <= MOST_STANDARD_ERRORS)
        report_errors(&fit);
    else
        run_note(run, "standard errors are given for up to %d variables", MOST_STANDARD_ERRORS);
}
