/* N. Sagara and M. Fukushima, "A hybrid method for solving the nonlinear least squares problem with
 * linear inequality constraints", J. Operations Res. Soc. Japan 38 (1995) 55-69.
 *
 * An iteration is one pass of the inner loop of its section 2: a Gauss-Newton step (2.4) in an
 * ellipsoid inside the feasible set, with each slack below ε1 held fixed. After a step shorter than
 * ε2, the multipliers either release a slack or end the run.
 *
 * The paper begins at an interior point and ends about ε1 from the active limits. So a first phase
 * comes before it, and in a run to --tol `sqp` comes after it. Notes tell the user of both. */
#include "engine/evaluate/fault.h"
#include "engine/methods/papers/interior_point.h"
#include "engine/methods/papers/sagara_subproblem.h"

enum { EPSILON1, EPSILON2, EPSILON3, MU, ETA, GAMMA, DELTA_MAX };

static const Option options[] = {
    [EPSILON1] = {"epsilon1", OPTION_NUMBER, "1e-3", 0, HUGE_VAL, NULL,
                  "a slack below this is active; giving any epsilon ends the run by the paper's "
                  "rule, instead of at --tol"},
    [EPSILON2] = {"epsilon2", OPTION_NUMBER, "1e-4", 0, HUGE_VAL, NULL,
                  "test the multipliers after a step shorter than this"},
    [EPSILON3] = {"epsilon3", OPTION_NUMBER, "1e-4", 0, HUGE_VAL, NULL,
                  "release a limit whose multiplier has the wrong sign by more than this"},
    [MU] = {"mu", OPTION_NUMBER, "0.3", 0, 1, NULL, "the least ratio rho at which a step is taken"},
    [ETA] = {"eta", OPTION_NUMBER, "0.7", 0, 1, NULL, "the least rho at which the radius grows"},
    [GAMMA] = {"gamma", OPTION_NUMBER, "1.2", 1, HUGE_VAL, NULL, "the factor by which it grows"},
    [DELTA_MAX] = {"delta-max", OPTION_NUMBER, "0.99", 0, 1, NULL,
                   "the largest radius, and the first"}};

enum { COLUMN_DELTA, COLUMN_RHO, COLUMN_ACTIVE };

static const Column columns[] = {[COLUMN_DELTA] = {"delta", false},
                                 [COLUMN_RHO] = {"rho", false},
                                 [COLUMN_ACTIVE] = {"active", true}};

typedef enum { PHASE_ENTER, PHASE_PAPER, PHASE_FINISH } Phase;

typedef struct {
    SagaraSubproblem s;
    real epsilon1, epsilon2, epsilon3, mu, eta, gamma, delta_max;
    real delta;
    bool *pinned; /* the inequalities that leave no room, and so are never released */
    Phase phase;
    long iterations;
    const Method *finisher;
    void *finisher_state;
    real *finisher_columns;
} State;

static bool takes(const Problem *problem, Error *error) {
    if (problem->model->goal != GOAL_RESIDUALS)
        return refuse(error, "sagara-fukushima needs a least-squares problem, written with "
                             "\"residuals\"; --method sqp takes this one");
    for (int i = 0; i < problem->m; i++)
        if (!constraint_is_linear(problem, i))
            return refuse(error,
                          "sagara-fukushima needs linear constraints, and %s is not linear; "
                          "--method sqp takes this problem",
                          quantity_name(problem, problem->n + i));
    return true;
}

/* (2.2) */
static void choose_active_set(State *state, const Point *point) {
    SagaraSubproblem *const s = &state->s;
    form_values(&s->form, point, s->h);
    for (int i = 0; i < s->form.count; i++)
        s->active[i] =
            i >= s->form.inequalities || state->pinned[i] || lt(neg(s->h[i]), state->epsilon1);
}

static void update_multipliers(Run *run, State *state) {
    SagaraSubproblem *const s = &state->s;
    sagara_multipliers(s, run->point);
    form_report_multipliers(&s->form, s->lambda, run->z);
    run->columns[COLUMN_ACTIVE] = whole(s->normals.columns);
}

static void begin_paper(Run *run, State *state) {
    state->phase = PHASE_PAPER;
    choose_active_set(state, run->point);
    update_multipliers(run, state);
}

static void *start(Run *run) {
    State *const state = NEW(run->arena, State, 1);
    *state = (State){.s = sagara_subproblem_new(run),
                     .epsilon1 = run_option(run, EPSILON1),
                     .epsilon2 = run_option(run, EPSILON2),
                     .epsilon3 = run_option(run, EPSILON3),
                     .mu = run_option(run, MU),
                     .eta = run_option(run, ETA),
                     .gamma = run_option(run, GAMMA),
                     .delta_max = run_option(run, DELTA_MAX),
                     .delta = run_option(run, DELTA_MAX),
                     .finisher = &sqp_method,
                     .finisher_columns = NEW(run->arena, real, MOST_METHOD_COLUMNS)};
    state->pinned = NEW(run->arena, bool, state->s.form.count);
    run->own_stop = run->options[EPSILON1].given || run->options[EPSILON2].given ||
                    run->options[EPSILON3].given;
    run->merit = ZERO;
    if (ge(state->mu, state->eta))
        run_note(run, "mu is not below eta, as the paper asks: every step taken widens the region");
    if (iterate_is_interior(run, &state->s.form))
        begin_paper(run, state);
    return state;
}

/* How far the iterate is from `from`, which it uses up. */
static real distance_moved(const Run *run, real *from) {
    axpy(run->problem->n, whole(-1), run->point->x, from);
    return two_norm(run->problem->n, from);
}

/* A step of sqp, shown in this method's columns. */
static Step finishing_step(Run *run, State *state) {
    const int n = run->problem->n;
    real *const own_columns = run->columns;
    run->columns = state->finisher_columns;
    if (!state->finisher_state)
        state->finisher_state = state->finisher->start(run);
    copy(n, run->point->x, state->s.p);
    const Step outcome = state->finisher->step(run, state->finisher_state);
    int active = 0;
    for (int k = 0; k < n + run->problem->m; k++)
        active += !is_zero(run->z[k]) || is_equality(run->problem, k);
    run->merit = distance_moved(run, state->s.p);
    run->columns = own_columns;
    run->columns[COLUMN_DELTA] = run->columns[COLUMN_RHO] = not_a_number();
    run->columns[COLUMN_ACTIVE] = whole(active);
    return outcome;
}

static Step entering_step(Run *run, State *state) {
    const InteriorOutcome outcome = find_interior_point(run, &state->s.form, state->pinned);
    if (outcome == INTERIOR_UNDEFINED)
        return run_end(run, STEP_FAILED, "at the interior point nearest the start, %s",
                       fault_text(run->problem, run->trial));
    if (outcome == INTERIOR_INFEASIBLE) {
        run_note(run, "no interior point was found, so every step is sqp's");
        run->own_stop = false;
        state->phase = PHASE_FINISH;
        return finishing_step(run, state);
    }
    run_note(run, "the start is not an interior point: iteration 1 moves to one");
    copy(run->problem->n, run->point->x, state->s.p);
    run_accept(run);
    run->merit = distance_moved(run, state->s.p);
    begin_paper(run, state);
    return STEP_TAKEN;
}

/* (2.8), and the rules for x and Δ. Where F is undefined ρ is NaN, and the step is refused. */
static void try_step(Run *run, State *state, real psi) {
    copy(run->problem->n, run->point->x, run->trial->x);
    axpy(run->problem->n, ONE, state->s.p, run->trial->x);
    const real rho = run_try(run) ? quo(sub(run->trial->f, run->point->f), psi) : not_a_number();
    run->columns[COLUMN_RHO] = rho;
    if (!ge(rho, state->mu)) {
        state->delta = half(state->delta);
        return;
    }
    run_accept(run);
    if (ge(rho, state->eta))
        state->delta = smaller(mul(state->gamma, state->delta), state->delta_max);
    choose_active_set(state, run->point);
    update_multipliers(run, state);
}

/* i* among the bounds, by (2.13), or j* among the constraints, by (2.14); −1 for none. */
static int most_negative(const State *state, bool among_bounds) {
    const SagaraSubproblem *const s = &state->s;
    real least = neg(state->epsilon3);
    int chosen = -1;
    for (int i = 0; i < s->form.inequalities; i++) {
        const bool is_bound = s->form.rows[i].quantity < s->form.problem->n;
        const bool has_room = !state->pinned[i] && is_negative(s->h[i]);
        if (is_bound == among_bounds && has_room && lt(s->lambda[i], least)) {
            least = s->lambda[i];
            chosen = i;
        }
    }
    return chosen;
}

/* False if there is nothing to release, so that x is ε-optimal. */
static bool release(Run *run, State *state) {
    const int bound = most_negative(state, true);
    const int i = bound >= 0 ? bound : most_negative(state, false);
    if (i < 0)
        return false;
    state->s.active[i] = false;
    update_multipliers(run, state);
    return true;
}

static Step paper_step(Run *run, State *state) {
    const real psi = sagara_step(&state->s, run->problem, run->point, state->delta);
    if (!is_finite(psi))
        return run_end(run, STEP_FAILED, "subproblem (2.4) overflows");
    run->merit = two_norm(run->problem->n, state->s.p);
    run->columns[COLUMN_DELTA] = state->delta;
    run->columns[COLUMN_RHO] = not_a_number();
    /* A fall that is lost in the rounding of f leaves ρ as 0/0: x is then stationary on its face.
     */
    const bool measurable =
        gt(neg(psi), mul(epsilon(), objective_rounding(run->problem, run->point)));
    if (measurable)
        try_step(run, state, psi);
    if ((measurable && ge(run->merit, state->epsilon2)) || release(run, state))
        return STEP_TAKEN;
    if (!run->own_stop) {
        state->phase = PHASE_FINISH;
        return STEP_TAKEN;
    }
    return run_end(run, STEP_LAST,
                   lt(run->merit, state->epsilon2)
                       ? "the step is below epsilon2, and the multipliers pass (2.13) and (2.14)"
                       : "rounding hides the fall in f before the step is below epsilon2");
}

static Step step(Run *run, void *opaque) {
    State *const state = opaque;
    if (state->phase != PHASE_FINISH) {
        state->iterations++;
        return state->phase == PHASE_ENTER ? entering_step(run, state) : paper_step(run, state);
    }
    if (!state->finisher_state)
        run_note(run, "the paper's rule ends at iteration %ld; sqp goes on from there to --tol",
                 state->iterations);
    return finishing_step(run, state);
}

const Method sagara_fukushima_method = {
    .info = {.name = "sagara-fukushima",
             .summary = "Sagara and Fukushima (1995): Gauss-Newton steps in interior ellipsoids",
             .accepts = "least squares with bounds and linear constraints",
             .merit = "step",
             .from_paper = true,
             .options = options,
             .option_count = COUNT_OF(options),
             .columns = columns,
             .column_count = COUNT_OF(columns)},
    .moves_start = true,
    .iteration_limit = 10000,
    .takes = takes,
    .start = start,
    .step = step};
