/* H. Mine, K. Ohno and T. Noda, "An iteration method for nonlinear programming problems: II",
 * J. Operations Res. Soc. Japan 20 (1977) 132-138. With y, A and E as in mon_system.h,
 *
 *     Step 2:  z ← z − α ‖A(z)‖⁻² y(z) A(z)
 *     Step 3:  stop if no component of z has moved by ε or more. */
#include "evaluate/fault.h"
#include "methods/papers/mon_system.h"

enum { ALPHA, EPSILON };

static const Option options[] = {
    [ALPHA] = {"alpha", OPTION_NUMBER, "1.9", 0, HUGE_VAL, NULL,
               "the step factor; the paper proves convergence below 2"},
    [EPSILON] = {"epsilon", OPTION_NUMBER, NULL, 0, HUGE_VAL, NULL,
                 "stop when no component of z moves by this much, instead of at --tol"}};

static const Column columns[] = {{"move", false}};

typedef struct {
    MonSystem system;
    real alpha, epsilon;
} State;

static void *start(Run *run) {
    State *const state = NEW(run->arena, State, 1);
    *state = (State){mon_system_new(run), run_option(run, ALPHA), run_option(run, EPSILON)};
    run->own_stop = run->options[EPSILON].given;
    if (ge(state->alpha, whole(2)))
        run_note(run, "alpha is 2 or more: the paper's theorem covers only 0 < alpha < 2");
    form_start_multipliers(&state->system.form, run, state->system.w);
    mon_evaluate(&state->system, run);
    return state;
}

/* to = from − t·direction; returns the largest change in a component, as rounded. */
static real displace(int count, const real *from, real t, const real *direction, real *to) {
    real largest = ZERO;
    for (int j = 0; j < count; j++) {
        const real moved = sub(from[j], mul(t, direction[j]));
        largest = larger(largest, absolute(sub(moved, from[j])));
        to[j] = moved;
    }
    return largest;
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
    const real x_move = displace(n, run->point->x, t, system->yA, run->trial->x);
    if (!run_try(run))
        return run_end(run, STEP_FAILED, "at the next iterate, %s",
                       fault_text(run->problem, run->trial));
    const real w_move = displace(system->form.count, system->w, t, system->yA + n, system->w);
    const real move = larger(x_move, w_move);
    run_accept(run);
    mon_evaluate(system, run);
    run->columns[0] = move;

    if (run->own_stop && lt(move, state->epsilon))
        return run_end(run, STEP_LAST, "no component of z moved by epsilon");
    return is_zero(move) ? run_end(run, STEP_STALLED, "z no longer moves") : STEP_TAKEN;
}

const Method mon_gradient_method = {
    .info = {.name = "mon-gradient",
             .summary = "Mine, Ohno and Noda (1976): gradient steps on the squared KKT equations",
             .accepts = "any problem",
             .merit = "E",
             .options = options,
             .option_count = COUNT_OF(options),
             .columns = columns,
             .column_count = COUNT_OF(columns)},
    .from_paper = true,
    .iteration_limit = 1000000,
    .start = start,
    .step = step};
