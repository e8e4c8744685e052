#include "solve/size.h"

#include "model/limits.h"
#include "tape/tape.h"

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

bool check_size(const Job *job, const Engine *engine) {
    return check_matrices(job, engine) && check_derivatives(job, engine);
}
