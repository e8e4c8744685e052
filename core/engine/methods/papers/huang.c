/* T. J. Huang, "Algorithms for solving systems of equations and inequalities with applications in
 * nonlinear programming", Computer Sciences Technical Report 191, Wisconsin (1973).
 *
 * To solve g(x) ≤ 0, h(x) = 0, step by a rule of huang_step.h along the shortest p with
 *
 *     2.4, `robinson`:  g + ∇g·p ≤ 0,  h + ∇h·p = 0
 *     3.2, `huang`:     g + ∇g·p ≤ 0,  hⱼ + ∇hⱼ·p ≤ 0 where hⱼ > 0, and ≥ 0 where hⱼ ≤ 0. */
#include "engine/linalg/qp_max_norm.h"
#include "engine/methods/papers/huang_step.h"

enum { NORM = HUANG_SHARED_OPTIONS, K, VIOLATED_ONLY };
enum { NORM_EUCLIDEAN, NORM_MAX };

static const char *const norms[] = {[NORM_EUCLIDEAN] = "2", [NORM_MAX] = "inf", NULL};

static const Option options[] = {
    HUANG_OPTION_ROWS,
    [NORM] = {"norm", OPTION_CHOICE, "2", 0, 0, norms, "the norm in which p is shortest"},
    [K] = {"k", OPTION_INTEGER, "1", 1, 16, NULL, "F raises violated inequalities to the power 2k"},
    [VIOLATED_ONLY] = {"violated-only", OPTION_SWITCH, "false", 0, 0, NULL,
                       "linearise only the inequalities that are violated (Remark 2.19)"}};

typedef struct {
    HuangSearch search;
    bool relaxes_equalities; /* 3.2 instead of 2.4 */
    bool violated_only;
    Qp *qp;
    Qp *lp;          /* NULL in the Euclidean norm */
    real *low, *top; /* the linearised limits on (p, ∇c·p), which the max norm narrows in `qp` */
} State;

static State *start(Run *run, bool relaxes_equalities) {
    const Problem *const problem = run->problem;
    State *const state = NEW(run->arena, State, 1);
    *state = (State){.search = huang_search_new(run, (int)run->options[K].integer),
                     .relaxes_equalities = relaxes_equalities,
                     .violated_only = run->options[VIOLATED_ONLY].integer,
                     .qp = qp_new(run->arena, problem->n, problem->m),
                     .low = NEW(run->arena, real, problem->n + problem->m),
                     .top = NEW(run->arena, real, problem->n + problem->m)};
    if (run->options[NORM].integer == NORM_MAX)
        state->lp = qp_max_norm_new(run->arena, state->qp);
    clear(problem->n + problem->m, run->z);
    return state;
}

static void *start_robinson(Run *run) {
    return start(run, false);
}

static void *start_huang(Run *run) {
    return start(run, true);
}

/* Whether the subproblem has the limit on that side of quantity q. A value within `noise` of the
 * limit counts as on it: after a full step on a linear constraint, its sign is only rounding. */
static bool is_kept(const State *state, const Run *run, int q, Side side, real noise) {
    const real violation = excess(run->problem, q, run->point->x[q]);
    if (!is_equality(run->problem, q))
        return !state->violated_only || gt(times(side, violation), noise);
    return !state->relaxes_equalities || side == (gt(violation, noise) ? SIDE_UPPER : SIDE_LOWER);
}

static void linearise(State *state, Run *run) {
    Problem *const problem = run->problem;
    const Point *const point = run->point;
    const int n = problem->n;
    Qp *const qp = state->qp;
    matrix_to_dense(&point->J, NULL, qp->A);
    for (int q = 0; q < n + problem->m; q++) {
        const real length = q < n ? ONE : qp_normalise_row(qp, q - n);
        const real noise = mul(epsilon(), q < n ? absolute(point->x[q])
                                                : constraint_rounding(problem, point, q - n));
        state->low[q] = is_kept(state, run, q, SIDE_LOWER, noise)
                            ? quo(sub(problem->lower[q], point->x[q]), length)
                            : neg(infinite());
        state->top[q] = is_kept(state, run, q, SIDE_UPPER, noise)
                            ? quo(sub(problem->upper[q], point->x[q]), length)
                            : infinite();
        qp->slack[q] = quo(noise, length);
    }
    copy(n + problem->m, state->low, qp->lower);
    copy(n + problem->m, state->top, qp->upper);
}

/* How many of the linearised limits p lies on. */
static int active_count(const State *state) {
    const Qp *const qp = state->qp;
    const real rounding = mul(qp->tolerance, max_norm(qp->n, qp->p));
    int count = 0;
    for (int q = 0; q < qp->n + qp->m; q++)
        count += le(smaller(sub(qp->p[q], state->low[q]), sub(state->top[q], qp->p[q])),
                    add(rounding, qp->slack[q]));
    return count;
}

static Step step(Run *run, void *opaque) {
    State *const state = opaque;
    HuangSearch *const search = &state->search;
    Qp *const qp = state->qp;
    if (huang_is_within_epsilon(search))
        return run_end(run, STEP_NONE_LEFT, "F is at most epsilon");

    linearise(state, run);
    qp_forget(qp); /* only a cold projection is the shortest */
    if (!(state->lp ? qp_project_max_norm(qp, state->lp) : qp_project(qp)))
        return run_end(run, STEP_NONE_LEFT, "the linearisation is empty: %s has no solution",
                       state->relaxes_equalities ? "3.2" : "2.4");
    copy(qp->n, qp->p, search->p);
    if (is_zero(max_norm(qp->n, search->p)))
        return run_end(run, STEP_STALLED, "p is 0 at this precision");
    run->columns[HUANG_COLUMN_ACTIVE] = whole(active_count(state));
    return huang_move(search, search->rule);
}

#define FEASIBILITY_METHOD(its_name, its_summary, its_start)                                       \
    {                                                                                              \
        .info = {.name = (its_name),                                                               \
                 .summary = (its_summary),                                                         \
                 .accepts = "any constraints; an objective is ignored",                            \
                 .merit = "2F",                                                                    \
                 .from_paper = true,                                                               \
                 .options = options,                                                               \
                 .option_count = COUNT_OF(options),                                                \
                 .columns = huang_columns,                                                         \
                 .column_count = HUANG_COLUMNS},                                                   \
        .ignores_objective = true, .iteration_limit = 1000, .start = (its_start), .step = step     \
    }

const Method robinson_method = FEASIBILITY_METHOD(
    "robinson", "Huang (1973), 2.2: a feasible point by Robinson's Newton steps", start_robinson);

const Method huang_method = FEASIBILITY_METHOD(
    "huang", "Huang (1973), 3.1: a feasible point, with equalities made one-sided", start_huang);
