#include "solve/fit_notes.h"

#include "model/by_row.h"
#include "solve/estimate.h"

#include <math.h>

/* As the residuals of a model that has nothing else. NULL if a bound is bad, which the solve goes
 * on to report. */
static const double *constant_values(const Job *job, NodeId *nodes, int count) {
    Model probe = *job->model;
    const Node *const graph = probe.graph.nodes;
    if (graph[nodes[0]].op == OP_COLUMN)
        return probe.data.columns[graph[nodes[0]].a].nearest;
    probe.residuals = nodes;
    probe.residual_count = count;
    probe.constraint_count = probe.hook.output_count = 0;
    probe.objective = 0;
    while (graph[probe.objective].op != OP_LITERAL) /* every fit has one */
        probe.objective++;
    const Result anywhere = {.variables = NEW(job->workspace, Quantity, probe.variable_count)};
    return residuals_at(job->workspace, &probe, job->settings, &anywhere, &count);
}

/* −1 if all are positive and finite. */
static int first_bad(const double *sigmas, int count) {
    for (int i = 0; sigmas && i < count; i++)
        if (!(sigmas[i] > 0 && isfinite(sigmas[i])))
            return i;
    return -1;
}

static bool refuse_sigma(const Job *job, const char *where, double sigma) {
    return refuse_at(job->error, job->model->file, job->model->statistics.sigma_line,
                     "\"sigma\" must be positive and finite, but%s it is %s", where,
                     isnan(sigma) ? "undefined" : arena_format(job->workspace, "%g", sigma));
}

static bool check_by_row(const Job *job, NodeId sigma) {
    const Data *const data = &job->model->data;
    const double *const values = constant_values(job, &sigma, 1);
    const int bad = first_bad(values, data->row_count);
    return bad < 0 || refuse_sigma(job,
                                   arena_format(job->workspace, " in row %d of the data",
                                                data_row_as_given(data, bad + 1)),
                                   values[bad]);
}

bool check_sigmas(const Job *job) {
    const Model *const model = job->model;
    const NodeId *const sigmas = model->statistics.sigmas;
    NodeId *singles = NULL;
    int *owners = NULL, count = 0, owner_count = 0;
    for (int i = 0; sigmas && i < model->residual_count; i++) {
        if (i > 0 && sigmas[i] == sigmas[i - 1])
            continue;
        if (!graph_is_by_row(&model->graph, sigmas[i])) {
            APPEND(job->workspace, singles, count, sigmas[i]);
            APPEND(job->workspace, owners, owner_count, i);
        } else if (!check_by_row(job, sigmas[i])) {
            return false;
        }
    }
    if (count == 0)
        return true;
    const double *const values = constant_values(job, singles, count);
    const int bad = first_bad(values, count);
    return bad < 0 ||
           refuse_sigma(
               job,
               count == 1 ? "" : arena_format(job->workspace, " for residual %d", owners[bad] + 1),
               values[bad]);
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
