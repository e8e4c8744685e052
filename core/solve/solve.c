/* Chooses the precision and the engine, and keeps the time. */
#include "solve/solve.h"

#include "base/clock.h"
#include "solve/engine.h"

/* Carried beyond the digits asked for, against rounding and moderate ill-conditioning. */
enum { GUARD_BITS = 64 };

/* MPFR's own range lets sin(1e10000000) run for seconds. This one still holds the fourth power of
 * the smallest epsilon. */
enum { LARGEST_EXPONENT = 1 << 18 };

const MethodInfo *method_info(int index) {
    return engine_0.method_info(index);
}

double number_estimate(const Number *number, const Number *parameters, int parameter_count) {
    Arena arena = {0};
    const double estimate = engine_0.estimate(&arena, number, parameters, parameter_count);
    arena_release(&arena);
    return estimate;
}

const double *residuals_at(Arena *arena, const Model *model, const Settings *settings,
                           const Result *result, int *count) {
    if (model->hook.output_count > 0)
        return NULL;
    Arena workspace = {0};
    Result point = *result;
    Error unreported;
    const Job job = {.model = model,
                     .settings = settings,
                     .workspace = &workspace,
                     .result_arena = arena,
                     .result = &point,
                     .error = &unreported};
    const double *const residuals = engine_0.residuals(&job, count);
    arena_release(&workspace);
    return residuals;
}

static const Engine *engine_for(int bits) {
    static const Engine *const engines[] = {&engine_2, &engine_8, &engine_64, &engine_640};
    const Engine *const *engine = engines;
    while ((*engine)->most_bits < bits && *engine != &engine_640)
        engine++;
    return *engine;
}

typedef struct {
    Job job;
    bool admitted;
} Task;

static bool open_hook(Job *job) {
    const Model *const model = job->model;
    const Settings *const settings = job->settings;
    char name[HOOK_NAME_ROOM];
    hook_name(&model->hook, name);
    if (!settings->allow_hooks)
        return refuse_at(job->error, model->file, model->hook.line,
                         "this problem runs the %s \"%s\"; if you trust it, give --allow-hooks",
                         model->hook.command ? "command" : "library", name);
    if (model->hook.library && (settings->digits || settings->bits))
        return refuse_at(job->error, model->file, model->hook.line,
                         "the library \"%s\" is double only: --%s needs a command as the hook",
                         name, settings->digits ? "digits" : "bits");
    const HookPatience patience = {settings->hook_timeout, job->deadline, settings->interrupted};
    job->hook = hook_open(model, patience, job->error);
    return job->hook != NULL;
}

/* Central differences keep only two thirds of the bits. */
static int bits_for_digits(const Job *job) {
    const int bits = (int)ceil(job->settings->digits * M_LN10 / M_LN2);
    const int needed = (job->hook || job->settings->differences ? 3 * bits / 2 : bits) + GUARD_BITS;
    return needed < MOST_BITS ? needed : MOST_BITS;
}

static void run_task(void *context) {
    Task *const task = context;
    const Settings *const settings = task->job.settings;
    if (task->job.model->hook.output_count > 0 && !open_hook(&task->job))
        return;
    if (!settings->digits && !settings->bits) {
        task->job.bits = DOUBLE_BITS;
        task->admitted = engine_0.run(&task->job);
        return;
    }
    mpfr_set_emin(-LARGEST_EXPONENT);
    mpfr_set_emax(LARGEST_EXPONENT);
    task->job.bits = settings->bits ? settings->bits : bits_for_digits(&task->job);
    task->admitted = engine_for(task->job.bits)->run(&task->job);
    mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);
}

bool solve(Arena *arena, const Model *model, const Settings *settings, Result *result,
           Error *error) {
    const double begun = clock_seconds();
    Arena workspace = {0};
    *result = (Result){0};
    Task task = {.job = {.model = model,
                         .settings = settings,
                         .deadline = settings->time_limit > 0 ? begun + settings->time_limit : 0,
                         .workspace = &workspace,
                         .result_arena = arena,
                         .result = result,
                         .error = error}};
    const bool had_memory = arena_guard(run_task, &task);
    hook_close(task.job.hook);
    arena_release(&workspace);
    result->seconds = clock_seconds() - begun;
    if (!had_memory)
        return refuse_at(error, model->file, 0,
                         "not enough memory for %d variables and %d constraints at %d bits",
                         model->variable_count, model->constraint_count, task.job.bits);
    return task.admitted;
}
