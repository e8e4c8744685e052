#include "engine/drive/explain.h"

#include "engine/finish/export.h"
#include "engine/judge/ray.h"

static const char *violated_names(const Driver *driver) {
    const Problem *const problem = &driver->problem;
    bool *const violated = NEW(problem->arena, bool, problem->n + problem->m);
    for (int k = 0; k < problem->n + problem->m; k++)
        violated[k] = driver->judge.standing[k] == STANDING_VIOLATED;
    return list_names(problem, violated);
}

/* The inequality whose multiplier has most clearly the wrong sign; −1 for none. */
static int wrong_signed(const Driver *driver) {
    const real *const z = driver->run.z;
    const int count = driver->problem.n + driver->problem.m;
    real worst = mul(root(driver->run.tol), max_norm(count, z));
    int chosen = -1;
    for (int k = 0; k < count; k++) {
        const Standing standing = driver->judge.standing[k];
        const real pull = standing == STANDING_AT_LOWER   ? z[k]
                          : standing == STANDING_AT_UPPER ? neg(z[k])
                                                          : ZERO;
        if (gt(pull, worst)) {
            worst = pull;
            chosen = k;
        }
    }
    return chosen;
}

static const char *first_order_flaw(const Driver *driver) {
    const Problem *const problem = &driver->problem;
    const Judgement *const judgement = &driver->judgement;
    const int k = wrong_signed(driver);
    if (k >= 0)
        return arena_format(problem->arena, "the multiplier of %s, %.3g, has the wrong sign",
                            quantity_name(problem, k), to_double(driver->run.z[k]));
    return arena_format(problem->arena, "%s is not met to --tol, first in %s",
                        judgement->failed == TEST_STATIONARITY ? "stationarity" : "complementarity",
                        quantity_name(problem, judgement->quantity));
}

/* The evidence that is lacking. */
static const char *flaw(const Driver *driver) {
    const Problem *const problem = &driver->problem;
    switch (driver->judgement.failed) {
    case TEST_FEASIBILITY:
        return arena_format(problem->arena, "the limits of %s are violated, by up to %.3g",
                            violated_names(driver),
                            to_double(feasibility_residual(problem, driver->run.point)));
    case TEST_COMPLEMENTARITY:
    case TEST_STATIONARITY: return first_order_flaw(driver);
    case TEST_GAIN:
        return arena_format(problem->arena, "a Newton step would still gain %.3g",
                            to_double(driver->judgement.measure));
    case TEST_MULTIPLIERS:
        return "the multipliers are so large that they hide the objective's slope; the active "
               "constraints may be dependent or tangent";
    case TEST_POLE: return "a variable is heading for a bound on which a function is undefined";
    case TEST_CURVATURE:
        return "this is a KKT point, but the curvature is negative: it is not a minimum";
    case TEST_UNDERFLOW:
        return "the slope underflows to 0 here, on a plateau or on the way to an asymptote; try a "
               "--start nearer to the answer";
    case TEST_NOISE:
        return "the differences are lost in the noise of the values, so they show nothing";
    case TEST_DESCENT: return "this is a KKT point, but a lower one is near: it is not a minimum";
    default: return NULL;
    }
}

/* Other starts are no cure for a point that is checked, or a tolerance that cannot be met. */
static const char *search_advice(const Driver *driver) {
    const Settings *const settings = driver->job->settings;
    return settings->starts || settings->checking || driver->tol_is_too_fine ? ""
                                                                             : "; try --starts 20";
}

static const char *explain_conflict(const Driver *driver) {
    return arena_format(
        driver->job->result_arena,
        "%s cannot be met together with the other limits. This is the point of "
        "least violation found; %s%s",
        violated_names(driver),
        driver->conflict == CONFLICT_LINEAR
            ? "the constraints in conflict are linear, so no point meets them"
        : driver->job->settings->starts
            ? "the problem is infeasible only locally"
            : "the problem is infeasible only locally, so another start may do better",
        driver->conflict == CONFLICT_LINEAR ? "" : search_advice(driver));
}

static const char *explain_stop(const Driver *driver, Status status) {
    const Run *const run = &driver->run;
    Arena *const arena = driver->job->result_arena;
    const char *const lack = flaw(driver);
    const char *reason = run->message;
    if (!reason && status == STATUS_STALLED)
        reason = run->start && is_running_away(run->problem, run->start, run->point)
                     ? "the variables are running away, so there may be no optimum"
                     : "no step makes progress at this precision";
    return reason && lack ? arena_format(arena, "%s; %s", reason, lack)
                          : arena_format(arena, "%s",
                                         reason ? reason
                                         : lack ? lack
                                                : "no KKT point is within --tol of this one");
}

const char *explain(const Driver *driver, Status status) {
    switch (status) {
    case STATUS_OPTIMAL:
    case STATUS_FEASIBLE: return NULL;
    case STATUS_UNBOUNDED: return "the objective improves without limit among feasible points";
    case STATUS_INFEASIBLE: return explain_conflict(driver);
    case STATUS_LIMIT:
    case STATUS_FAILED: return arena_format(driver->job->result_arena, "%s", driver->run.message);
    case STATUS_STALLED:
        return arena_format(driver->job->result_arena, "%s%s", explain_stop(driver, status),
                            search_advice(driver));
    default: return explain_stop(driver, status);
    }
}
