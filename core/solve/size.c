#include "solve/size.h"

#include "base/memory.h"
#include "model/by_row.h"
#include "model/limits.h"
#include "record/footprint.h"

#include <string.h>

enum {
    GIGABYTE = 1 << 30,
    SURELY_AVAILABLE = 64 << 20, /* bytes; so that a small solve asks the system nothing */
    VECTORS = 30                 /* of n + m numbers, which any method keeps */
};

static const char *precision_name(const Job *job) {
    const Settings *const settings = job->settings;
    return settings->digits ? arena_format(job->workspace, "at %d digits", settings->digits)
           : settings->bits ? arena_format(job->workspace, "at %d bits", settings->bits)
                            : "in double";
}

static const char *dimensions(const Job *job) {
    const int n = job->model->variable_count, m = job->model->constraint_count;
    return arena_format(job->workspace, "%d variable%s and %d constraint%s", n, n == 1 ? "" : "s",
                        m, m == 1 ? "" : "s");
}

static bool is_dense_method(const MethodInfo *method) {
    return method && strcmp(method->name, "interior") != 0 && strcmp(method->name, "newton") != 0;
}

/* What makes the job dense, and the way round it; NULL if nothing does. */
static const char *why_dense(const Job *job) {
    if (job->model->hook.output_count > 0)
        return "a hook's derivatives are dense, so write the functions as formulas";
    if (has_residuals_by_row(job->model))
        return "a fit to data is dense in its variables, so list the residuals one by one";
    if (job->settings->differences)
        return "--derivatives finite is dense, so leave it out";
    if (is_dense_method(job->settings->method))
        return "this method is dense, so use --method interior";
    return job->settings->certify ? "--certify is dense, so leave it out" : NULL;
}

bool stays_dense(const Job *job) {
    return why_dense(job) != NULL;
}

bool check_matrices(const Job *job) {
    return !stays_dense(job) || dense_algebra_fits(job->model, job->bits) ||
           refuse_at(job->error, job->model->file, 0,
                     "too large for dense algebra: %s need up to %.1f GB %s, and the limit is %d "
                     "GB; %s",
                     dimensions(job),
                     ceil(10 * dense_algebra_gigabytes(job->model, job->bits)) / 10,
                     precision_name(job), MOST_MATRIX_GIGABYTES, why_dense(job));
}

static double operand_bound(const Graph *graph) {
    return 2.0 * graph->node_count + graph->term_count;
}

const Census *gauge_census(Gauge *gauge, const Model *model) {
    if (gauge->model != model)
        gauge->bound = census_bound(gauge->arena, &model->graph, model->variable_count);
    gauge->model = model;
    return &gauge->bound;
}

void gauge_release(Gauge *gauge) {
    arena_release(gauge->arena);
    gauge->model = NULL;
}

bool check_derivatives(const Job *job, Gauge *gauge) {
    const Graph *const graph = &job->model->graph;
    const int n = job->model->variable_count;
    const double most = fmax(MOST_TAPE_ENTRIES, MOST_ENTRIES_AN_OPERAND * operand_bound(graph));
    if (operand_bound(graph) * n <= most)
        return true; /* even if everything depends on every variable */
    const Arena mark = *job->workspace;
    const bool fits = gauge_census(gauge, job->model)->entries <= most ||
                      census_count(job->workspace, graph, n, most).entries <= most;
    arena_rewind(job->workspace, mark);
    return fits || refuse_at(job->error, job->model->file, 0,
                             "the formulas are too large: their parts have more than %.0f partial "
                             "derivatives, which is the limit; write a long chain of products or "
                             "definitions as a sum, or give its links variables of their own",
                             most);
}

/* Without the factors, whose fill is known only once they are ordered. An entry of a gradient is a
 * number and its place; a term of the Hessian is two indices, unless a full matrix is smaller. */
static double least_bytes(const Job *job, double entries, double hessian_terms) {
    const Model *const model = job->model;
    const double n = model->variable_count, m = model->constraint_count;
    const double number = number_bytes(job->bits), full = n * (n + 1) / 2;
    return (VECTORS * (n + m) + 3.0 * model->graph.node_count) * number +
           entries * (number + sizeof(int)) +
           (hessian_terms < full ? hessian_terms * 2 * sizeof(int) : full * (number + sizeof(int)));
}

static double bytes_by_census(const Job *job, Census census) {
    return least_bytes(job, census.entries,
                       census_hessian_terms(job->workspace, &census, &job->model->graph));
}

bool check_memory(const Job *job, Gauge *gauge) {
    const Graph *const graph = &job->model->graph;
    const int n = job->model->variable_count;
    if (least_bytes(job, operand_bound(graph) * n, HUGE_VAL) <= SURELY_AVAILABLE)
        return true;
    const double available = memory_available();
    const Arena mark = *job->workspace;
    double bytes = bytes_by_census(job, *gauge_census(gauge, job->model));
    if (bytes > available)
        bytes = bytes_by_census(job, census_count(job->workspace, graph, n, HUGE_VAL));
    arena_rewind(job->workspace, mark);
    return bytes <= available ||
           refuse_at(job->error, job->model->file, 0,
                     "not enough memory: %s, with their derivatives, need at least %.1f GB %s, and "
                     "there is %.1f GB",
                     dimensions(job), ceil(10 * bytes / GIGABYTE) / 10, precision_name(job),
                     floor(10 * available / GIGABYTE) / 10);
}
