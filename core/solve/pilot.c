#include "solve/pilot.h"

#include "read/number.h"
#include "solve/digits.h"

enum { PILOT_ITERATIONS = 1000 };

/* One who names a method or counts its steps, or has an earlier result, means the start as it is.
 * A search would have all its starts led to one. And a hook's answers are dear. */
static bool takes_pilot(const Job *job) {
    const Settings *const settings = job->settings;
    return job->model->statistics.pilot_residuals && !job->hook && !settings->method &&
           settings->max_iterations < 0 && !settings->start_is_computed &&
           !settings->start_is_drawn;
}

/* In double. NULL if it finds no optimum. */
static const Value *run_pilot(Arena *arena, Job job) {
    Model model = *job.model;
    model.residuals = model.statistics.pilot_residuals;
    model.objective = model.statistics.pilot_objective;
    model.statistics.loss = LOSS_SOFT_L1;
    const Settings settings = {.max_iterations = PILOT_ITERATIONS,
                               .start = job.settings->start,
                               .parameters = job.settings->parameters,
                               .differences = job.settings->differences,
                               .interrupted = job.settings->interrupted};
    Result result = {0};
    Error unreported;
    job.model = &model;
    job.settings = &settings;
    job.result = &result;
    job.result_arena = arena;
    job.error = &unreported;
    return run_at_precision(job, true) && result.status == STATUS_OPTIMAL
               ? iterate_of(&job, &result).x
               : NULL;
}

static bool improves_on_start(Arena *arena, Job job, const Value *x) {
    Reading readings[] = {{.x = NULL}, {.x = x}};
    job.result_arena = arena;
    engine_0.read(&job, readings, 2);
    arena_release(job.workspace);
    return readings[0].is_defined && readings[1].is_defined &&
           readings[1].objective.nearest < readings[0].objective.nearest;
}

void start_from_pilot(Arena *arena, Job *job) {
    if (!takes_pilot(job))
        return;
    Job in_double = *job;
    in_double.bits = DOUBLE_BITS;
    const Value *const x = run_pilot(arena, in_double);
    if (!x || !improves_on_start(arena, in_double, x))
        return;
    const int n = job->model->variable_count;
    Number *const start = NEW(arena, Number, n);
    for (int j = 0; j < n; j++)
        start[j] = value_number(arena, x[j]);
    Settings *const settings = NEW(arena, Settings, 1);
    *settings = *job->settings;
    settings->start = (NumberList){start, n};
    job->settings = settings;
    result_add_note(job->result_arena, job->result,
                    "the run starts from a fit with --loss soft-l1, which is better than the start "
                    "given");
}
