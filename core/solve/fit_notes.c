#include "solve/fit_notes.h"

#include "model/by_row.h"
#include "solve/constants.h"
#include "solve/engines.h"

#include <math.h>

/* A formula's come as the residuals of a model that has nothing else. NULL if a bound is bad, which
 * the solve goes on to report. */
static const double *values_by_row(const Job *job, NodeId sigma) {
    Model probe = *job->model;
    const Node *const graph = probe.graph.nodes;
    if (graph[sigma].op == OP_COLUMN)
        return probe.data.columns[graph[sigma].a].nearest;
    probe.residuals = &sigma;
    probe.residual_count = 1;
    probe.constraint_count = probe.hook.output_count = 0;
    probe.objective = 0;
    while (graph[probe.objective].op != OP_LITERAL) /* every fit has one */
        probe.objective++;
    const Result anywhere = {.variables = NEW(job->workspace, Quantity, probe.variable_count)};
    int count;
    return residuals_at(job->workspace, &probe, job->settings, &anywhere, &count);
}

static bool is_valid(double sigma) {
    return sigma > 0 && isfinite(sigma);
}

static bool refuse_sigma(const Job *job, const char *where, double sigma) {
    return refuse_at(job->error, job->model->file, job->model->statistics.sigma_line,
                     "\"sigma\" must be positive and finite, but%s it is %s", where,
                     isnan(sigma) ? "undefined" : arena_format(job->workspace, "%g", sigma));
}

static bool check_by_row(const Job *job, NodeId sigma) {
    const Data *const data = &job->model->data;
    const double *const values = values_by_row(job, sigma);
    for (int row = 0; values && row < data->row_count; row++)
        if (!is_valid(values[row]))
            return refuse_sigma(job,
                                arena_format(job->workspace, " in row %d of the data",
                                             data_row_as_given(data, row + 1)),
                                values[row]);
    return true;
}

/* For a message: "" if all residuals have the one sigma. */
static const char *which_residual(const Job *job, int i) {
    const NodeId *const sigmas = job->model->statistics.sigmas;
    for (int k = 0; k < job->model->residual_count; k++)
        if (sigmas[k] != sigmas[i])
            return arena_format(job->workspace, " for residual %d", i + 1);
    return "";
}

bool check_sigmas(const Job *job) {
    const Model *const model = job->model;
    const NodeId *const sigmas = model->statistics.sigmas;
    if (!sigmas)
        return true;
    const Constants constants =
        constants_in_double(job->workspace, job->settings->parameters, model->parameter_count);
    const Value *const values = constants_of_graph(&constants, &model->graph);
    for (int i = 0; i < model->residual_count; i++) {
        if (!graph_is_by_row(&model->graph, sigmas[i])) {
            if (!is_valid(values[sigmas[i]].nearest))
                return refuse_sigma(job, which_residual(job, i), values[sigmas[i]].nearest);
        } else if ((i == 0 || sigmas[i] != sigmas[i - 1]) && !check_by_row(job, sigmas[i])) {
            return false;
        }
    }
    return true;
}

static void report_rows(const Job *job) {
    const Data *const data = &job->model->data;
    Arena *const arena = job->result_arena;
    if (!data->skips_missing)
        return;
    result_add_figure(arena, job->result,
                      (Figure){"rows_used", "rows used", {.nearest = data->row_count}});
    if (data->skipped_count > 0)
        result_add_note(arena, job->result,
                        arena_format(arena, "%d of %d rows %s left out for a missing value: %s %d",
                                     data->skipped_count, data->row_count + data->skipped_count,
                                     data->skipped_count == 1 ? "was" : "were",
                                     data->skipped_count == 1 ? "row" : "the first is row",
                                     data->skipped[0]));
}

void report_data(const Job *job) {
    if (job->result->caveat)
        result_add_note(job->result_arena, job->result, job->result->caveat);
    for (int k = 0; k < job->model->note_count; k++)
        result_add_note(job->result_arena, job->result, job->model->notes[k]);
    report_rows(job);
    if (job->result->undetermined)
        result_add_note(job->result_arena, job->result,
                        arena_format(job->result_arena,
                                     "the data do not determine %s: other values fit as well",
                                     job->result->undetermined));
}
