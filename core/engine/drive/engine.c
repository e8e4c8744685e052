/* The way into one build of the numerical code. */
#include "base/watch.h"
#include "engine/drive/abandon.h"
#include "engine/drive/attempt.h"
#include "engine/drive/auto.h"
#include "engine/drive/check.h"
#include "engine/drive/reading.h"
#include "engine/drive/refine.h"
#include "engine/drive/report.h"
#include "engine/drive/start.h"
#include "engine/drive/subproblem.h"
#include "engine/evaluate/constant.h"
#include "engine/evaluate/residuals.h"
#include "engine/sensitivity/derive.h"

static const MethodInfo *info_at(int index) {
    return method_at(index) ? &method_at(index)->info : NULL;
}

static const Value *constants(Arena *arena, int bits, const Graph *graph, const Value *parameters) {
    use_precision(bits);
    real *const values = NEW(arena, real, graph->node_count);
    Value *const all = NEW(arena, Value, graph->node_count);
    for (NodeId id = 0; id < graph->node_count; id++) {
        const Node *const node = &graph->nodes[id];
        all[id].nearest = (double)NAN;
        if (node->degree != DEGREE_CONSTANT || node->by_row)
            continue;
        values[id] = node->op == OP_PARAMETER ? from_value(parameters[node->a])
                                              : constant_node(graph, id, values, NULL);
        all[id] = to_value(arena, values[id]);
    }
    return all;
}

static const double *residuals_of(const Job *job, int *count) {
    Problem problem;
    if (!problem_start(&problem, job->workspace, job->model, job->settings->parameters,
                       (Differencing){0}, job->error))
        return NULL;
    Point *const point = point_new(&problem);
    for (int j = 0; j < problem.n; j++)
        point->x[j] = from_value(job->result->variables[j].value);
    evaluate(&problem, point);
    *count = residual_count(&problem);
    real *const r = NEW(job->workspace, real, *count);
    double *const nearest = NEW(job->result_arena, double, *count);
    residuals(&problem, point, r, NULL);
    for (int i = 0; i < *count; i++)
        nearest[i] = to_double(r[i]);
    return nearest;
}

static bool drive(Driver *driver) {
    const Job *const job = driver->job;
    if (!problem_start(
            &driver->problem, job->workspace, job->model, job->settings->parameters,
            (Differencing){job->hook, job->settings->differences, .noise = job->settings->noise},
            job->error))
        return false;
    const Method *const method = driver->method = job->settings->method
                                                      ? method_called(job->settings->method->name)
                                                      : first_choice(&driver->problem);
    if (method->takes && !method->takes(&driver->problem, job->error))
        return refuse_at(job->error, job->model->file, 0, "%s", job->error->message);
    prepare_driver(driver);
    driver->run.solve_linearised = solve_linearised;
    if (!job->rung)
        result_forget_figures(job->result);
    if (driver->problem.box)
        driver->problem.box->always_measures =
            (method->info.from_paper && !method->ignores_objective) || job->settings->checking;
    if (method->ignores_objective && driver->problem.sense) {
        driver->problem.sense = 0;
        run_note(&driver->run, "%s ignores the objective: it only seeks a feasible point",
                 method->info.name);
    }
    if (!load_start(driver, job->error))
        return false;
    if (job->rung)
        refine(driver);
    else if (job->settings->checking)
        check_point(driver);
    else
        report(driver, job->settings->method ? run_method(driver) : run_auto(driver));
    return true;
}

typedef struct {
    Driver *driver;
    bool admitted;
} Task;

static void run_task(void *context) {
    Task *const task = context;
    task->admitted = drive(task->driver);
}

/* A rung that is abandoned has failed, and leaves the result to the ladder. */
static bool drive_under_watch(const Job *job) {
    use_precision(job->bits);
    Task task = {NEW(job->workspace, Driver, 1), .admitted = true};
    task.driver->job = job;
    const char *const cut = watch_over(run_task, &task, job->settings->interrupted, job->deadline);
    if (cut && !job->rung)
        report_abandoned(task.driver, cut);
    return task.admitted;
}

#define JOIN(a, b) a##b
#define ENGINE_NAME(limbs) JOIN(engine_, limbs)

__attribute__((visibility("default")))
const Engine ENGINE_NAME(REAL_LIMBS) = {.most_bits = REAL_LIMBS * GMP_NUMB_BITS,
                                        .run = drive_under_watch,
                                        .surviving_bits = surviving_bits,
                                        .residuals = residuals_of,
                                        .read = take_readings,
                                        .derive = derive,
                                        .method_info = info_at,
                                        .constants = constants};
