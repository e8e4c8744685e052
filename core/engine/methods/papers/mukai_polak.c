/* H. Mukai and E. Polak, "A second order method for the general nonlinear programming problem",
 * Memorandum ERL-M562, University of California, Berkeley (1975). It minimises θ = ψc of
 * exact_penalty.h:
 *
 *     Steps 1, 11:  raise c while t(z) of (28) is positive
 *     Steps 2-7:    u = −H⁻¹∇θ if H is safely positive definite, else u = −∇θ + v with v from (30)
 *     Steps 8-10:   z ← z + λ₀βˡu, by (32) and (33). */
#include "engine/linalg/eigen.h"
#include "engine/linalg/ldlt.h"
#include "engine/methods/papers/exact_penalty.h"

enum { ALPHA, BETA, GAMMA, EPSILON0, C0 };

static const Option options[] = {
    [ALPHA] = {"alpha", OPTION_NUMBER, "0.25", 0, 1, NULL,
               "the share of the predicted fall that a step must achieve"},
    [BETA] = {"beta", OPTION_NUMBER, "0.5", 0, 0.999, NULL, "the factor by which a step is cut"},
    [GAMMA] = {"gamma", OPTION_NUMBER, "0.1", 0, HUGE_VAL, NULL,
               "the margin in the test that raises the penalty c"},
    [EPSILON0] = {"epsilon0", OPTION_NUMBER, "1e-20", 0, 1, NULL,
                  "the least det H for a Newton step"},
    [C0] = {"c0", OPTION_NUMBER, "1", 0, HUGE_VAL, NULL,
            "the first penalty c, which doubles as needed"}};

enum { COLUMN_C, COLUMN_PHI, COLUMN_LENGTH, COLUMN_KIND };

static const Column columns[] = {[COLUMN_C] = {"c", false},
                                 [COLUMN_PHI] = {"phi", false},
                                 [COLUMN_LENGTH] = {"length", false},
                                 [COLUMN_KIND] = {"kind", true}};

/* The trace shows these numbers. */
typedef enum { KIND_GRADIENT = 1, KIND_NEWTON, KIND_CURVATURE } Kind;

/* So many steps in a row that lower neither θ nor ‖∇θ‖ are only rounding. */
enum { MOST_IDLE_STEPS = 50 };

typedef struct {
    Penalty here, trial;
    bool is_regular; /* the start is; a step goes to no point that is not */
    real alpha, beta, gamma, epsilon0, c;

    real *gradient, *H, *u; /* ∇θ, (31) and the direction */
    Kind kind;
    real phi;              /* (30) */
    real slope, curvature; /* ⟨∇θ, u⟩ and ⟨u, Hu⟩ */

    real least_theta, least_gradient; /* since c last rose */
    int idle_steps;

    Ldlt ldlt;
    real *eigenvalues, *eigenvectors, *work;
} State;

static bool takes(const Problem *problem, Error *error) {
    int equalities = 0;
    for (int k = 0; k < problem->n + problem->m; k++)
        equalities += is_equality(problem, k);
    return equalities <= problem->n ||
           refuse(error, "mukai-polak takes no more equalities than variables; try --method sqp");
}

static void report_iterate(Run *run, const State *state) {
    form_report_multipliers(&state->here.form, state->here.lambda, run->z);
    run->merit = state->is_regular ? penalty_value(&state->here, state->c) : not_a_number();
    run->columns[COLUMN_C] = state->c;
}

static void *start(Run *run) {
    Arena *const arena = run->arena;
    const Penalty here = penalty_new(run->problem);
    const int size = here.size;
    State *const state = NEW(arena, State, 1);
    *state = (State){.here = here,
                     .trial = penalty_new(run->problem),
                     .alpha = run_option(run, ALPHA),
                     .beta = run_option(run, BETA),
                     .gamma = run_option(run, GAMMA),
                     .epsilon0 = run_option(run, EPSILON0),
                     .c = run_option(run, C0),
                     .gradient = NEW(arena, real, size),
                     .H = NEW_MATRIX(arena, size, size),
                     .u = NEW(arena, real, size),
                     .least_theta = infinite(),
                     .least_gradient = infinite(),
                     .ldlt = ldlt_new(arena, size),
                     .eigenvalues = NEW(arena, real, size),
                     .eigenvectors = NEW_MATRIX(arena, size, size),
                     .work = NEW(arena, real, size)};
    penalty_start_slacks(&state->here, run->point, state->work);
    state->is_regular = penalty_evaluate(&state->here, run->point, state->work);
    report_iterate(run, state);
    return state;
}

/* Steps 1 and 11. As in (29), t(z) = (γ − c)‖ḡ‖² − ⟨Gᵀ(G Gᵀ)⁻¹ḡ, (∂λ/∂z)ᵀḡ⟩. Its sign hangs on the
 * direction of ḡ alone, so a ḡ that is all rounding counts as 0, lest noise should choose c. */
static void raise_penalty(State *state) {
    const Penalty *const here = &state->here;
    const int size = here->size, count = here->form.count;
    if (penalty_is_feasible(here))
        return;
    qr_solve_transposed(&here->qr, here->g, state->u);
    multiply(size, count, here->lambda_z, here->g, state->work);
    const real coupling = dot(size, state->u, state->work), g2 = dot(count, here->g, here->g);
    while (is_positive(state->c) && gt(mul(sub(state->gamma, state->c), g2), coupling)) {
        state->c = times(2, state->c);
        state->least_theta = state->least_gradient = infinite();
    }
}

static void copy_hessian(const State *state, real *to) {
    const int size = state->here.size;
    for (int j = 0; j < size; j++)
        copy(size, ROW(state->H, j, size), ROW(to, j, size));
}

/* Step 5, for a positive definite H, whose pivots are all of order 1. A sum of logarithms neither
 * overflows nor underflows. */
static bool determinant_is_small(const State *state) {
    real logarithm = ZERO;
    for (int j = 0; j < state->here.size; j++)
        logarithm = add(logarithm, real_log(*ldlt_entry(&state->ldlt, j, j)));
    return lt(logarithm, real_log(state->epsilon0));
}

/* Step 2, and the v of Step 7. The minimiser of (30) is 0, or the unit eigenvector of a negative
 * least eigenvalue, signed to go downhill. */
static void add_negative_curvature(State *state) {
    const int size = state->here.size;
    copy_hessian(state, state->ldlt.A);
    symmetric_eigen(size, state->ldlt.A, state->eigenvalues, state->eigenvectors);
    if (ge(state->eigenvalues[0], neg(mul(epsilon(), max_norm(size, state->eigenvalues)))))
        return;
    const real *const v = state->eigenvectors;
    axpy(size, whole(is_positive(dot(size, state->gradient, v)) ? -1 : 1), v, state->u);
    state->phi = half(state->eigenvalues[0]);
    state->kind = KIND_CURVATURE;
}

/* Steps 2 to 7. */
static void find_direction(State *state) {
    const int size = state->here.size;
    copy(size, state->gradient, state->u);
    rescale(size, neg(ONE), state->u);
    state->phi = ZERO;
    state->kind = KIND_GRADIENT;
    copy_hessian(state, state->ldlt.A);
    if (ldlt_factor(&state->ldlt, ZERO).positive < size) {
        add_negative_curvature(state);
    } else if (!determinant_is_small(state)) {
        ldlt_solve(&state->ldlt, state->u);
        state->kind = KIND_NEWTON;
    }
    multiply(size, size, state->H, state->u, state->work);
    state->slope = dot(size, state->gradient, state->u);
    state->curvature = dot(size, state->u, state->work);
}

/* λ₀ of Step 8. For Newton's step the ratio in (32) is exactly 1. Computed, it would often round
 * below 1, which would cut the step to β and lose the quadratic rate. */
static real first_length(const State *state) {
    if (state->kind == KIND_NEWTON || !is_positive(state->curvature))
        return ONE;
    const real bound = quo(neg(state->slope), state->curvature);
    if (ge(bound, ONE))
        return ONE;
    real length = ONE;
    while (gt(length, bound) && lt(mul(length, state->beta), length))
        length = mul(length, state->beta);
    return length;
}

/* The right side of (33). */
static real required_change(const State *state, real length) {
    return mul(mul(state->alpha, length), add(state->slope, half(mul(length, state->curvature))));
}

/* Step 10. */
static Step accept(Run *run, State *state, real length) {
    const Penalty previous = state->here;
    state->here = state->trial;
    state->trial = previous;
    run_accept(run);
    report_iterate(run, state);
    run->columns[COLUMN_PHI] = state->phi;
    run->columns[COLUMN_LENGTH] = length;
    run->columns[COLUMN_KIND] = whole(state->kind);
    return STEP_TAKEN;
}

static Step end_at_dependence(Run *run, const char *where, const char *name) {
    return run_end(run, STEP_FAILED,
                   "%s the constraints' gradients are dependent (see '%s'), so lambda(z) is "
                   "undefined; try another start, or --method sqp",
                   where, name);
}

/* Step 9. A point where θ is undefined fails (33). Near a solution the fall in θ is less than its
 * rounding, for which the test allows. */
static Step search(Run *run, State *state, real theta) {
    const Penalty *const here = &state->here;
    const real allowance = penalty_rounding(here, state->c);
    const real shortest = quo(square(epsilon()), larger(max_norm(here->size, state->u), ONE));
    const char *dependent = NULL;
    real *const z = state->work;
    real length = first_length(state);
    while (gt(length, shortest)) {
        copy(here->size, here->z, z);
        axpy(here->size, length, state->u, z);
        if (all_equal(here->size, z, here->z))
            break;
        copy(run->problem->n, z, run->trial->x);
        if (run_try(run)) {
            if (penalty_evaluate(&state->trial, run->trial, z)) {
                const real change = sub(penalty_value(&state->trial, state->c), theta);
                if (is_finite(change) && le(change, add(required_change(state, length), allowance)))
                    return accept(run, state, length);
            } else {
                dependent = penalty_dependent_name(&state->trial);
            }
        }
        if (ge(mul(length, state->beta), length))
            break; /* β has rounded to 1 */
        length = mul(length, state->beta);
    }
    return dependent ? end_at_dependence(run, "just beyond this point", dependent)
                     : run_end(run, STEP_STALLED, "no step lowers theta at this precision");
}

static bool is_idling(State *state, real theta) {
    const real gradient = max_norm(state->here.size, state->gradient);
    const bool progress = lt(theta, state->least_theta) || lt(gradient, state->least_gradient);
    state->least_theta = smaller(state->least_theta, theta);
    state->least_gradient = smaller(state->least_gradient, gradient);
    state->idle_steps = progress ? 0 : state->idle_steps + 1;
    return state->idle_steps >= MOST_IDLE_STEPS;
}

static Step step(Run *run, void *opaque) {
    State *const state = opaque;
    Penalty *const here = &state->here;
    if (!state->is_regular)
        return end_at_dependence(run, "at the start", penalty_dependent_name(here));

    penalty_differentiate(here);
    raise_penalty(state);
    const real theta = penalty_value(here, state->c);
    penalty_gradient(here, state->c, state->gradient);
    penalty_hessian(here, state->c, state->H);
    bool finite = is_finite(theta) && all_finite(here->size, state->gradient);
    for (int j = 0; j < here->size; j++)
        finite = finite && all_finite(here->size, ROW(state->H, j, here->size));
    if (finite)
        find_direction(state);
    if (!finite || !is_finite(state->slope) || !is_finite(state->curvature))
        return run_end(run, STEP_FAILED, "the iteration diverges: theta or its slopes overflow");
    if (is_zero(max_norm(here->size, state->u)))
        return run_end(run, STEP_NONE_LEFT, "theta is stationary, with no negative curvature");
    if (is_idling(state, theta))
        return run_end(run, STEP_STALLED, "theta no longer falls at this precision");
    return search(run, state, theta);
}

static void finish(Run *run, void *opaque) {
    const State *const state = opaque;
    run_figure(run, "c", "final penalty c", state->c);
}

const Method mukai_polak_method = {
    .info = {.name = "mukai-polak",
             .summary = "Mukai and Polak (1975): second-order steps on an exact penalty function",
             .accepts = "any problem whose constraints have independent gradients",
             .merit = "theta",
             .from_paper = true,
             .options = options,
             .option_count = COUNT_OF(options),
             .columns = columns,
             .column_count = COUNT_OF(columns)},
    .leaves_saddles = true,
    .iteration_limit = 10000,
    .takes = takes,
    .start = start,
    .step = step,
    .finish = finish};
