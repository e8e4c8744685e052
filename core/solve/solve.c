/* Chooses the precision and the engine, and keeps the time. */
#include "solve/solve.h"

#include "base/clock.h"
#include "certify/certify.h"
#include "solve/digits.h"
#include "solve/fit_notes.h"
#include "solve/hook_parameters.h"
#include "solve/lift.h"
#include "solve/lifted.h"
#include "solve/pilot.h"
#include "solve/sensitivity.h"
#include "solve/size.h"
#include "solve/wishes.h"

/* MPFR's own range lets sin(1e10000000) run for seconds. This one still holds the fourth power of
 * the smallest epsilon. */
enum { LARGEST_EXPONENT = 1 << 18 };

typedef struct {
    Job job;
    Arena lifted_model, census;
    bool admitted;
} Task;

static bool has_hook(const Job *job) {
    return job->model->hook.output_count > 0;
}

static bool open_hook(Job *job) {
    const Model *const model = job->model;
    const Settings *const settings = job->settings;
    char name[HOOK_NAME_ROOM];
    hook_name(&model->hook, name);
    if (!settings->allow_hooks)
        return refuse_at(job->error, model->file, model->hook.line,
                         "this problem runs the %s \"%s\"; if you trust it, give --allow-hooks",
                         model->hook.command ? "command" : "library", name);
    if (model->hook.library && !is_in_double(settings))
        return refuse_at(job->error, model->file, model->hook.line,
                         "the library \"%s\" is double only: --%s needs a command as the hook",
                         name, settings->digits ? "digits" : "bits");
    const HookPatience patience = {settings->hook_timeout, job->deadline, settings->interrupted};
    job->hook = hook_open(model, hook_environment(job->result_arena, job), patience, job->error);
    return job->hook != NULL;
}

static void run_task(void *context) {
    Task *const task = context;
    Job *const job = &task->job;
    const Settings *const settings = job->settings;
    const bool differenced = has_hook(job) || settings->differences;
    const bool refined = settings->digits && !differenced && !settings->checking &&
                         !(settings->method && settings->method->from_paper);
    /* Central differences keep only two thirds of the bits. */
    job->bits = is_in_double(settings) ? DOUBLE_BITS
                : settings->bits
                    ? settings->bits
                    : bits_for_digits(differenced ? 3 * settings->digits / 2 : settings->digits);
    Gauge gauge = {.arena = &task->census};
    if (!check_matrices(job) || (!job_may_cut_chains(job) && !check_derivatives(job, &gauge)) ||
        !check_sigmas(job) || (has_hook(job) && !open_hook(job)))
        return;
    start_from_pilot(&task->lifted_model, job);
    task->admitted = solve_lifted(&task->lifted_model, job, &gauge, refined);
    if (task->admitted) {
        hold_to_limits(job);
        report_data(job);
        confirm_sensitivity(job);
    }
}

/* The range belongs to the thread. It is put back even if memory runs out, since a proof needs all
 * of it and no result may depend on what ran before. False if memory ran out. */
static bool run_in_narrow_range(Task *task) {
    const mpfr_exp_t least = mpfr_get_emin(), most = mpfr_get_emax();
    mpfr_set_emin(-LARGEST_EXPONENT);
    mpfr_set_emax(LARGEST_EXPONENT);
    const bool had_memory = arena_guard(run_task, task);
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
    mpfr_set_emin(least);
    mpfr_set_emax(most);
    return had_memory;
}

bool solve(Arena *arena, const Model *model, const Settings *settings, Result *result,
           Error *error) {
    const double begun = clock_seconds();
    Arena workspace = {0};
    Arena scratch = {0}, inner = {0};
    *result = (Result){0};
    Task task = {.job = {.model = model,
                         .settings = settings,
                         .deadline = settings->time_limit > 0 ? begun + settings->time_limit : 0,
                         .workspace = &workspace,
                         .result_arena = arena,
                         .scratch = &scratch,
                         .inner = &inner,
                         .result = result,
                         .error = error}};
    const bool had_memory = run_in_narrow_range(&task);
    hook_close(task.job.hook);
    arena_release(&task.lifted_model);
    arena_release(&task.census);
    arena_release(&scratch);
    arena_release(&inner);
    arena_release(&workspace);
    if (had_memory && task.admitted && settings->certify)
        result->certificate = certify(arena, model, settings, result, task.job.deadline);
    result->seconds = clock_seconds() - begun;
    if (!had_memory)
        return refuse_at(error, model->file, 0,
                         "not enough memory for %d variables and %d constraints at %d bits",
                         model->variable_count, model->constraint_count, task.job.bits);
    return task.admitted;
}
