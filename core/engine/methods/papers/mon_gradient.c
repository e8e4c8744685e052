/* H. Mine, K. Ohno and T. Noda, "An iteration method for nonlinear programming problems: II",
 * J. Operations Res. Soc. Japan 20 (1977) 132-138. With y, A and E as in mon_system.h,
 *
 *     Step 2:  z ← z − α ‖A(z)‖⁻² y(z) A(z)
 *     Step 3:  stop if no component of z has moved by ε or more. */
#include "engine/evaluate/fault.h"
#include "engine/linalg/eigen.h"
#include "engine/methods/papers/mon_system.h"

enum { ALPHA, EPSILON };

static const Option options[] = {
    [ALPHA] = {"alpha", OPTION_NUMBER, "1.9", 0, HUGE_VAL,
               .help = "the step factor; the paper proves convergence below 2"},
    [EPSILON] = {"epsilon", OPTION_NUMBER, NULL, 0, HUGE_VAL,
                 .help = "stop when no component of z moves by this much, instead of at --tol"}};

static const Column columns[] = {{"move", false}};

typedef struct {
    MonSystem system;
    real alpha, epsilon;
    real move, rate; /* the last move, and its ratio to the one before */
    real judged_E;   /* at the last iterate that was judged */
    int unjudged;    /* iterates since then */
} State;

static void *start(Run *run) {
    State *const state = NEW(run->arena, State, 1);
    *state = (State){mon_system_new(run),
                     run_option(run, ALPHA),
                     run_option(run, EPSILON),
                     not_a_number(),
                     not_a_number(),
                     not_a_number(),
                     0};
    run->own_stop = run->options[EPSILON].given;
    mon_note_alpha(run, state->alpha);
    form_start_multipliers(&state->system.form, run, state->system.w);
    mon_evaluate(&state->system, run);
    return state;
}

/* Judging an iterate costs as much as finding it, and while E falls by under 1% the verdict will
 * hardly change. */
static bool is_worth_judging(State *state, real E) {
    enum { MOST_UNJUDGED = 30 };
    if (le(E, state->judged_E) && gt(E, mul(ratio(99, 100), state->judged_E)) &&
        state->unjudged++ < MOST_UNJUDGED)
        return false;
    state->judged_E = E;
    state->unjudged = 0;
    return true;
}

static Step step(Run *run, void *opaque) {
    State *const state = opaque;
    MonSystem *const system = &state->system;
    const int n = run->problem->n;

    mon_differentiate(system, run);
    const real t = quo(state->alpha, add(system->A1_norm2, system->A2_norm2));
    if (!is_finite(t))
        return run_end(run, STEP_NONE_LEFT, "A(z) is 0, so Step 2 is undefined");
    if (is_zero(t) || !all_finite(n + system->form.count, system->yA))
        return run_end(run, STEP_FAILED, "the iteration diverges: A(z) overflows");
    const real x_move = mon_displace(n, run->point->x, t, system->yA, run->trial->x);
    if (!run_try(run))
        return run_end(run, STEP_FAILED, "at the next iterate, %s",
                       fault_text(run->problem, run->trial));
    const real w_move = mon_displace(system->form.count, system->w, t, system->yA + n, system->w);
    const real move = larger(x_move, w_move);
    run_accept(run);
    mon_evaluate(system, run);
    run->columns[0] = move;
    state->rate = quo(move, state->move);
    state->move = move;
    run->is_under_way = !is_worth_judging(state, run->merit);

    if (run->own_stop && lt(move, state->epsilon))
        return run_end(run, STEP_LAST, "no component of z moved by epsilon");
    return is_zero(move) ? run_end(run, STEP_STALLED, "z no longer moves") : STEP_TAKEN;
}

/* Remark 1, at the point reached: r = σmin(A)²/‖A‖², and R(α) = max(|αr − 1|, |α − 1|). */
static void finish(Run *run, void *opaque) {
    State *const state = opaque;
    const int order = run->problem->n + state->system.form.count;
    real *const A = mon_matrix(&state->system, run);
    const real A_norm2 = dot(area(order, order), A, A);
    if (!is_finite(A_norm2) || is_zero(A_norm2))
        return;
    real *const sigma = NEW(run->arena, real, order);
    singular_values(order, order, A, sigma, NULL);
    const real r = quo(square(sigma[0]), A_norm2);
    const real alpha = state->alpha;
    run_figure(run, "r", "r of Remark 1", r);
    run_figure(run, "best_alpha", "its best alpha, 2/(1 + r)", quo(whole(2), add(ONE, r)));
    run_figure(run, "predicted_rate", "its rate for this alpha",
               larger(absolute(sub(mul(alpha, r), ONE)), absolute(sub(alpha, ONE))));
    run_figure(run, "observed_rate", "rate observed, the ratio of the last two moves", state->rate);
    run_figure(run, "alpha_limit", "alpha at which the iteration ceases to contract here",
               quo(times(2, A_norm2), square(sigma[order - 1])));
}

const Method mon_gradient_method = {
    .info = {.name = "mon-gradient",
             .summary = "Mine, Ohno and Noda (1976): gradient steps on the squared KKT equations",
             .accepts = "any problem",
             .merit = "E",
             .from_paper = true,
             .options = options,
             .option_count = COUNT_OF(options),
             .columns = columns,
             .column_count = COUNT_OF(columns)},
    .iteration_limit = 1000000,
    .start = start,
    .step = step,
    .finish = finish};
