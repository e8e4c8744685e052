/* Huang's Algorithm 4.2 (see huang.c), for quasiconvex f, convex g and linear equalities:
 *
 *     4.5  x̃ minimises f subject to g(xᵢ) + ∇g(xᵢ)(x − xᵢ) ≤ 0 and Ax = b;  p = x̃ − xᵢ
 *     4.6  if x̃ is feasible, go there and stop
 *     4.7  step along p by a rule of huang_step.h, with k = 1
 *     4.8  stop if the new point is feasible.
 *
 * No iterate has f above the minimum, so the first feasible one is a solution. */
#include "engine/methods/papers/huang_step.h"

static const Option options[] = {HUANG_OPTION_ROWS};

typedef struct {
    HuangSearch search;
    bool meets_4_3; /* f is known not to be above its minimum */
} State;

static bool takes(const Problem *problem, Error *error) {
    for (int i = 0; i < problem->m; i++)
        if (is_equality(problem, problem->n + i) && !constraint_is_linear(problem, i))
            return refuse(error,
                          "huang-convex takes only linear equalities, and %s is not linear; "
                          "try --method sqp or mukai-polak",
                          quantity_name(problem, problem->n + i));
    return true;
}

static void *start(Run *run) {
    State *const state = NEW(run->arena, State, 1);
    state->search = huang_search_new(run, 1);
    return state;
}

static Step end_without_solution(Run *run, Status status) {
    switch (status) {
    case STATUS_INFEASIBLE:
        return run_end(run, STEP_NONE_LEFT,
                       "the linearisation in 4.5 is empty, so a convex problem has no feasible "
                       "point");
    case STATUS_UNBOUNDED:
        return run_end(run, STEP_FAILED,
                       "subproblem 4.5 is unbounded (see Remark 4.11); give the variables bounds, "
                       "or try --method sqp");
    default: return run_end(run, STEP_FAILED, "subproblem 4.5 was not solved: %s", run->message);
    }
}

static int nonzero_count(int count, const real *z) {
    int nonzero = 0;
    for (int q = 0; q < count; q++)
        nonzero += !is_zero(z[q]);
    return nonzero;
}

static Step step(Run *run, void *opaque) {
    State *const state = opaque;
    HuangSearch *const search = &state->search;
    const int n = run->problem->n;

    /* A stalled subproblem is solved as well as this precision allows. */
    const Status status = run->solve_linearised(run, search->p);
    if (status == STATUS_LIMIT && run_cut_short(run))
        return STEP_TAKEN; /* the driver ends the run */
    if (!status_is_success(status) && status != STATUS_STALLED)
        return end_without_solution(run, status);
    /* 4.8 is tested only now, so that the multipliers are those of the last point. */
    if (state->meets_4_3 && is_zero(search->F))
        return run_end(run, STEP_NONE_LEFT, "x is feasible at this precision, which ends 4.2");
    axpy(n, whole(-1), run->point->x, search->p);
    run->columns[HUANG_COLUMN_ACTIVE] = whole(nonzero_count(n + run->problem->m, run->z));

    /* Remark 4.10: from any point, x̃ meets 4.3. */
    const bool whole_way = !state->meets_4_3 || huang_full_step_is_feasible(search);
    state->meets_4_3 = true;
    return huang_move(search, whole_way ? RULE_FULL : search->rule);
}

const Method huang_convex_method = {
    .info = {.name = "huang-convex",
             .summary = "Huang (1973), 4.2: minimises over linearised constraints, from outside",
             .accepts = "a convex problem, with only linear equalities",
             .merit = "2F",
             .from_paper = true,
             .options = options,
             .option_count = COUNT_OF(options),
             .columns = huang_columns,
             .column_count = HUANG_COLUMNS},
    .iteration_limit = 2000,
    .takes = takes,
    .start = start,
    .step = step};
