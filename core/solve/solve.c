/* Chooses the precision and the engine, and keeps the time. */
#include "solve/solve.h"

#include "base/clock.h"
#include "certify/certify.h"
#include "model/limits.h"
#include "solve/engine.h"
#include "tape/tape.h"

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
    const int needed =
        (has_hook(job) || job->settings->differences ? 3 * bits / 2 : bits) + GUARD_BITS;
    return needed < MOST_BITS ? needed : MOST_BITS;
}

static const char *precision_name(const Job *job) {
    const Settings *const settings = job->settings;
    return settings->digits ? arena_format(job->workspace, "at %d digits", settings->digits)
           : settings->bits ? arena_format(job->workspace, "at %d bits", settings->bits)
                            : "in double";
}

/* An MPFR number has an exponent and a kind, and all the limbs that its engine has room for. */
static double number_bytes(const Engine *engine) {
    return engine == &engine_0 ? sizeof(double) : 16 + engine->most_bits / 8.0;
}

static bool check_matrices(const Job *job, const Engine *engine) {
    const Model *const model = job->model;
    const double n = model->variable_count, m = model->constraint_count;
    const double numbers = 16 * n * n + 6 * m * n + (n + m) * (n + m);
    const double gigabytes = numbers * number_bytes(engine) / (1 << 30);
    return gigabytes <= MOST_MATRIX_GIGABYTES ||
           refuse_at(job->error, model->file, 0,
                     "too large for dense algebra: %.0f variable%s and %.0f constraint%s need up "
                     "to %.1f GB %s, and the limit is %d GB",
                     n, n == 1 ? "" : "s", m, m == 1 ? "" : "s", ceil(10 * gigabytes) / 10,
                     precision_name(job), MOST_MATRIX_GIGABYTES);
}

static bool check_derivatives(const Job *job, const Engine *engine) {
    const Model *const model = job->model;
    const Graph *const graph = &model->graph;
    const double most =
        fmin(MOST_TAPE_ENTRIES, MOST_MATRIX_GIGABYTES * (double)(1 << 30) / number_bytes(engine));
    if ((2.0 * graph->node_count + graph->term_count) * model->variable_count <= most)
        return true; /* even if everything depends on every variable */
    const size_t entries = tape_size(job->workspace, graph, model->variable_count);
    return (double)entries <= most ||
           refuse_at(job->error, model->file, 0,
                     "the formulas are too large: their parts have %zu partial derivatives, and "
                     "the limit %s is %.0f; write a long chain of products or definitions as a sum",
                     entries, precision_name(job), floor(most));
}

static void run_task(void *context) {
    Task *const task = context;
    Job *const job = &task->job;
    const Settings *const settings = job->settings;
    const bool in_double = !settings->digits && !settings->bits;
    job->bits = in_double ? DOUBLE_BITS : settings->bits ? settings->bits : bits_for_digits(job);
    const Engine *const engine = in_double ? &engine_0 : engine_for(job->bits);
    if (!check_matrices(job, engine) || !check_derivatives(job, engine) ||
        (has_hook(job) && !open_hook(job)))
        return;
    if (in_double) {
        task->admitted = engine->run(job);
        return;
    }
    mpfr_set_emin(-LARGEST_EXPONENT);
    mpfr_set_emax(LARGEST_EXPONENT);
    task->admitted = engine->run(job);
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
    if (had_memory && task.admitted && settings->certify)
        result->certificate = certify(arena, model, settings, result, task.job.deadline);
    result->seconds = clock_seconds() - begun;
    if (!had_memory)
        return refuse_at(error, model->file, 0,
                         "not enough memory for %d variables and %d constraints at %d bits",
                         model->variable_count, model->constraint_count, task.job.bits);
    return task.admitted;
}
