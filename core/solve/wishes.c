#include "solve/wishes.h"

#include <float.h>

#include "solve/arbiter.h"
#include "solve/constants.h"
#include "solve/digits.h"

enum { ONWARD_ITERATIONS = 100 };

/* The tolerance of a run in double that is given none. */
static const double USUAL_TOL = 1e-8;

/* For the runs that go on towards the absolute limits. */
static const double onward_tols[] = {1e-10, 1e-13};

/* A residual, and the option that limits it. */
typedef struct {
    const char *name, *option;
    double value, limit;
} Residual;

/* The limit that is missed by the largest residual; zeroed if all are met. */
static Residual worst_miss_of(const Result *result, const Wishes *wishes) {
    const Residual all[] = {
        {"violation", "constr_viol_tol", result->feasibility.nearest, wishes->constr_viol_tol},
        {"stationarity residual", "dual_inf_tol", result->stationarity.nearest,
         wishes->dual_inf_tol},
        {"complementarity residual", "compl_inf_tol", result->complementarity.nearest,
         wishes->compl_inf_tol}};
    Residual worst = {0};
    for (const Residual *r = all; r < all + sizeof all / sizeof *all; r++)
        if (r->limit > 0 && !(r->value <= r->limit) && !(r->value <= worst.value))
            worst = *r;
    return worst;
}

static Residual worst_miss(const Job *job) {
    return worst_miss_of(job->result, &job->settings->wishes);
}

static double tol_of(const Job *job) {
    const Settings *const settings = job->settings;
    return settings->tol.text
               ? number_estimate(&settings->tol, settings->parameters, job->model->parameter_count)
               : USUAL_TOL;
}

static Settings with_tol(const Job *job, double tol) {
    Settings settings = *job->settings;
    settings.tol = (Number){.text = arena_format(job->result_arena, "%.17g", tol), .nearest = tol};
    return settings;
}

static bool run_with(Job job, const Settings *settings) {
    job.settings = settings;
    if (!run_at_precision(job, is_in_double(settings)))
        return false;
    settle_doubt(&job);
    return true;
}

static void call_acceptable(const Job *job, double tol) {
    job->result->is_only_acceptable = true;
    job->result->message =
        arena_format(job->result_arena,
                     "solved to an acceptable level: tol, %g, is out of reach, but acceptable_tol, "
                     "%g, is met",
                     tol, job->settings->wishes.acceptable_tol);
}

/* From the start again, since the judge knows a plateau or an asymptote by the way there. */
static void fall_back(const Job *job) {
    Result *const result = job->result;
    const Result stalled = *result;
    const Settings looser = with_tol(job, job->settings->wishes.acceptable_tol);
    run_with(*job, &looser);
    if (status_is_success(result->status))
        call_acceptable(job, tol_of(job));
    else
        go_back_to(result, stalled);
}

/* Only residuals of 0 meet a tolerance below the last bit, so no work is spent on it. */
static bool run_short_of_tol(const Job *job) {
    const Result *const result = job->result;
    const Settings looser = with_tol(job, fmin(job->settings->wishes.acceptable_tol, USUAL_TOL));
    if (!run_with(*job, &looser))
        return false;
    if (status_is_success(result->status) &&
        !(value_is_zero(result->feasibility) && value_is_zero(result->stationarity) &&
          value_is_zero(result->complementarity)))
        call_acceptable(job, tol_of(job));
    return true;
}

/* The earlier success stands unless this is one too, and nearer to the limits. */
static void go_on(const Job *job, double tol) {
    Result *const result = job->result;
    const Result before = *result;
    const double miss = worst_miss(job).value;
    Settings tighter = with_tol(job, tol);
    const long most = result->iterations + ONWARD_ITERATIONS;
    if (tighter.max_iterations < 0 || tighter.max_iterations > most)
        tighter.max_iterations = most;
    Job onward = *job;
    onward.settings = &tighter;
    onward.from = iterate_of(job, result);
    run_at_precision(onward, is_in_double(&tighter));
    if (!status_is_success(result->status) || result->doubt > before.doubt ||
        !(worst_miss(job).value < miss))
        go_back_to(result, before);
    result->message = before.message;
}

bool run_as_wished(const Job *job) {
    const Settings *const settings = job->settings;
    const Result *const result = job->result;
    const double acceptable = settings->wishes.acceptable_tol;
    const bool may_fall_back =
        acceptable > 0 && is_in_double(settings) && !settings->checking && acceptable > tol_of(job);
    const bool is_hopeless = may_fall_back && tol_of(job) < DBL_EPSILON / 2;
    if (!(is_hopeless ? run_short_of_tol(job) : run_with(*job, settings)))
        return false;
    if (may_fall_back && result->status == STATUS_STALLED && !settings->is_hasty)
        fall_back(job);
    for (size_t k = 0; k < sizeof onward_tols / sizeof *onward_tols; k++)
        if (status_is_success(result->status) && worst_miss(job).name && !settings->checking)
            go_on(job, onward_tols[k]);
    return true;
}

/* The arbiter's residuals are of a point with more bits than the one that is returned. */
static void read_violation_in_double(Job job) {
    Result *const result = job.result;
    Reading reading = {.x = iterate_of(&job, result).x};
    engine_0.read(&job, &reading, 1);
    arena_release(job.workspace);
    if (reading.is_defined)
        result->feasibility = reading.feasibility;
}

void hold_to_limits(const Job *job) {
    Result *const result = job->result;
    const Wishes *const wishes = &job->settings->wishes;
    if (status_is_success(result->status) && wishes->constr_viol_tol > 0 && !job->hook &&
        is_in_double(job->settings))
        read_violation_in_double(*job);
    Wishes asked = *wishes;
    if (wishes->constr_viol_is_default)
        asked.constr_viol_tol = 0;
    const Residual asked_miss = worst_miss_of(result, &asked);
    const Residual miss = asked_miss.name ? asked_miss : worst_miss(job);
    if (status_is_success(result->status) && miss.name) {
        result->is_only_acceptable = !asked_miss.name || miss.value <= wishes->acceptable_tol;
        if (!result->is_only_acceptable)
            result->status = STATUS_STALLED;
        result->message =
            arena_format(job->result_arena, "%s: %s, %g, is out of reach, and the %s stays at %.3g",
                         result->is_only_acceptable ? "solved to an acceptable level"
                                                    : "the point passes every other test",
                         miss.option, miss.limit, miss.name, miss.value);
    }
    result->is_only_acceptable &= status_is_success(result->status);
}
