#include "engine/drive/start.h"

#include "base/random.h"
#include "engine/drive/noise.h"
#include "engine/evaluate/constant.h"
#include "engine/evaluate/fault.h"
#include "engine/evaluate/scale.h"
#include "engine/evaluate/units.h"

enum { MOST_TRIES = 60 };

static real list_item(Problem *problem, NumberList list, int index) {
    return number_value(problem->arena, number_for(list, index), problem->parameters, ZERO);
}

static void carry_on(Run *run, Iterate from) {
    for (int k = 0; k < run->problem->n + run->problem->m; k++)
        run->z[k] = from_value(from.z[k]);
    for (int j = 0; j < run->problem->n; j++)
        run->point->x[j] = from_value(from.x[j]);
}

bool load_start(Driver *driver, Error *error) {
    Problem *const problem = &driver->problem;
    const Settings *const settings = driver->job->settings;
    Run *const run = &driver->run;
    if (driver->job->from.x) {
        carry_on(run, driver->job->from);
        return true;
    }
    for (int j = 0; j < problem->n; j++) {
        const Number *const start = start_of(settings, problem->model, j);
        run->point->x[j] = number_value(problem->arena, start, problem->parameters, ZERO);
        if (!is_finite(run->point->x[j]))
            return refuse_at(error, problem->model->file, settings->start.count ? 0 : start->line,
                             "the start of %s is not a finite number", quantity_name(problem, j));
    }
    for (int i = 0; i < problem->m && settings->start_multipliers.count; i++)
        run->y[i] = list_item(problem, settings->start_multipliers, i);
    for (int j = 0; j < settings->start_bound_multipliers.count; j++)
        run->z[j] = list_item(problem, settings->start_bound_multipliers, j);
    if (settings->start_multipliers.count == 1 && !settings->start_is_computed) {
        real *const common = NEW(run->arena, real, 1);
        *common = list_item(problem, settings->start_multipliers, 0);
        run->common_multiplier = common;
    }
    if (!all_finite(problem->n + problem->m, run->z))
        return refuse_at(error, problem->model->file, 0,
                         "a starting multiplier is not a finite number");
    return true;
}

/* Puts variable j of the trial point about `reach` of its size away from the start, inside its
 * bounds. Early tries go inwards, or upwards, since most domains lie that way; later ones anywhere.
 */
static void displace(Run *run, int j, real reach, Random *random) {
    const Problem *const problem = run->problem;
    const real x = run->point->x[j];
    const real span = mul(reach, larger(absolute(x), ONE));
    const real low = larger(sub(x, span), problem->lower[j]);
    const real high = smaller(add(x, span), problem->upper[j]);
    const real share = random                     ? ratio(random_between(random, 1, 999), 1000)
                       : eq(x, problem->upper[j]) ? ratio(1, 2)
                                                  : ratio(700 + j % 97, 1000);
    run->trial->x[j] =
        clamp(add(low, mul(share, sub(high, low))), problem->lower[j], problem->upper[j]);
}

/* Moves the variables that are to blame, in ever wider tries. */
static bool search_for_domain(Run *run) {
    Problem *const problem = run->problem;
    bool *const blamed = NEW(run->arena, bool, problem->n);
    Random random = {1};
    const Point *faulty = run->point;
    for (int tries = 0; tries < MOST_TRIES; tries++) {
        int count;
        const int *const variable = fault_variables(problem, faulty, &count);
        bool any_new = false;
        for (int k = 0; k < count; k++) {
            any_new |= !blamed[variable[k]];
            blamed[variable[k]] = true;
        }
        if (count == 0 && tries == 0)
            return false; /* a constant is at fault */
        tries -= any_new && tries > 0;
        const real reach = mul(ratio(1, 50), power_whole(ratio(3, 2), tries));
        copy(problem->n, run->point->x, run->trial->x);
        for (int j = 0; j < problem->n; j++)
            if (blamed[j] && tries % 4 == 3) /* towards 0, as where exp overflows */
                run->trial->x[j] = clamp(mul(run->point->x[j], ten_to(-1 - tries / 2)),
                                         problem->lower[j], problem->upper[j]);
            else if (blamed[j])
                displace(run, j, reach, tries % 2 ? &random : NULL);
        if (run_try(run))
            return true;
        faulty = run->trial;
    }
    return false;
}

/* A computed point says nothing of units: its 1e-17 is a 0. Nor does a drawn one. The problem's
 * own start does. */
static void units_from_start(Driver *driver) {
    Problem *const problem = &driver->problem;
    const real *const x = driver->run.point->x;
    if (!start_is_computed(driver) && !driver->job->settings->start_is_drawn) {
        units_start(problem, x);
        return;
    }
    real *const written = NEW(problem->arena, real, problem->n);
    for (int j = 0; j < problem->n; j++)
        written[j] = number_value(problem->arena, &problem->model->variables[j].start,
                                  problem->parameters, ZERO);
    keep_within_bounds(problem, written);
    units_start(problem, written);
    units_update(problem, x);
}

static bool has_user_units(const Driver *driver) {
    return driver->job->settings->wishes.takes_user_scaling &&
           driver->problem.model->suffixes.variable_factors;
}

/* The factors of the constraints and the objective are not needed: each is measured by its slopes,
 * over these sizes. A size far above the variable's own would blunt the tests, and is cut. */
static void take_user_units(Driver *driver) {
    Problem *const problem = &driver->problem;
    const Point *const point = driver->run.point;
    const double *const factor = problem->model->suffixes.variable_factors;
    const int written = driver->job->written_variables;
    real *const size = NEW(problem->arena, real, problem->n);
    variable_scales(problem, point, NULL, size);
    for (int j = 0; j < problem->n; j++) {
        const bool is_given = (!written || j < written) && isnormal(factor[j]);
        const real width = sub(problem->upper[j], problem->lower[j]);
        const real x = absolute(point->x[j]);
        const real unit = is_given ? clamp(reciprocal(from_double(fabs(factor[j]))),
                                           mul(root(epsilon()), x), mul(ten_to(6), larger(x, ONE)))
                                   : smaller(size[j], ONE);
        problem->unit[j] = is_positive(width) ? smaller(unit, width) : unit;
    }
    problem->origin = NEW(problem->arena, real, problem->n);
}

void start_units(Driver *driver) {
    units_from_start(driver);
    if (has_user_units(driver) && !driver->problem.linearised_at)
        take_user_units(driver);
}

static bool find_defined_start(Driver *driver) {
    Run *const run = &driver->run;
    Problem *const problem = run->problem;
    const bool may_move = !driver->method->info.from_paper || driver->method->moves_start;
    if (may_move)
        keep_within_bounds(problem, run->point->x);
    if (!evaluate(problem, run->point) || !differentiate(problem, run->point)) {
        const char *const fault = fault_text(problem, run->point);
        if (!may_move || !search_for_domain(run)) {
            run_end(run, STEP_FAILED, "at the start%s, %s",
                    may_move ? " and at every point tried about it" : "", fault);
            return false;
        }
        run_note(run, "the start was moved, since there %s", fault);
        run_accept(run);
    }
    start_units(driver);
    return true;
}

bool begin(Driver *driver) {
    if (!find_defined_start(driver))
        return false;
    allow_for_noise(driver);
    snapshot_take(&driver->start, &driver->run);
    driver->run.start = driver->start.point;
    if (!driver->method->info.from_paper && !has_user_units(driver) &&
        units_are_suspect(&driver->problem, driver->run.point))
        units_review(&driver->problem, driver->run.point, driver->run.y, driver->job->scratch);
    return true;
}
