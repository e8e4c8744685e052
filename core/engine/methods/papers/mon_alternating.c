/* H. Mine, K. Ohno and T. Noda, "Iteration methods for solving nonlinear programming problems"
 * (1977). With y, A₁, A₂ and E as in mon_system.h, and η(x, w) = x − α ‖A₁‖⁻² y A₁,
 *
 *     Step 2:  w minimises E(x, w), which is (10), a linear least-squares problem
 *     Step 3:  x minimises E(x, w): by the Remark, x ← η(x, w) until it moves by less than ε₁
 *     Stop if no component of x has moved by ε or more.
 *
 * That is the method of section 2. The modified one, of section 5, takes η just once in every
 * iteration but the first. It prints the spectral norm and a return to Step 3; the tables come only
 * from the Frobenius norm and a return to Step 2. */
#include "engine/evaluate/fault.h"
#include "engine/linalg/qr.h"
#include "engine/methods/papers/mon_system.h"

enum { ALPHA, EPSILON, EPSILON1, STOP_ON };
enum { STOP_ON_X, STOP_ON_W };
enum { X_MOVE, W_MOVE, INNER };
enum { MOST_INNER_MOVES = 100000 };

static const char *const stop_rules[] = {[STOP_ON_X] = "x", [STOP_ON_W] = "w", NULL};

static const Option options[] = {
    [ALPHA] = {"alpha", OPTION_NUMBER, "1.9", 0, HUGE_VAL, .help = "the step factor"},
    [EPSILON] = {"epsilon", OPTION_NUMBER, NULL, 0, HUGE_VAL,
                 .help = "stop when no component moves by this much, instead of at --tol"},
    [EPSILON1] = {"epsilon1", OPTION_NUMBER, "1e-5", 0, HUGE_VAL,
                  .help = "ends the moves of Step 3; with neither epsilon given, it tightens "
                          "as the run converges"},
    [STOP_ON] = {"stop-on", OPTION_CHOICE, "x", .choices = stop_rules,
                 .help = "what --epsilon watches: x as printed, or w as in Table 2"}};

static const Column columns[] = {
    [X_MOVE] = {"x_move", false}, [W_MOVE] = {"w_move", false}, [INNER] = {"inner", true}};

typedef struct {
    MonSystem system;
    Qr A2;
    real *right_side, *previous; /* the latter holds w, and then x */
    real alpha, epsilon, epsilon1;
    bool modified;
    long k;
} State;

static State *start(Run *run, bool modified) {
    State *const state = NEW(run->arena, State, 1);
    const MonSystem system = mon_system_new(run);
    const int n = run->problem->n;
    *state = (State){.system = system,
                     .A2 = qr_new(run->arena, n + system.form.inequalities, system.form.count),
                     .right_side = NEW(run->arena, real, n + system.form.inequalities),
                     .previous = NEW(run->arena, real, n + system.form.count),
                     .alpha = run_option(run, ALPHA),
                     .epsilon = run_option(run, EPSILON),
                     .epsilon1 = run_option(run, EPSILON1),
                     .modified = modified};
    run->own_stop = run->options[EPSILON].given;
    mon_note_alpha(run, state->alpha);
    form_start_multipliers(&system.form, run, system.w);
    mon_evaluate(&state->system, run);
    return state;
}

static void *start_alternating(Run *run) {
    return start(run, false);
}

static void *start_modified(Run *run) {
    return start(run, true);
}

/* Step 2; returns the largest change in w. QR gives the solution of the paper's normal equations
 * with less rounding, and 0 for a multiplier that they leave open. A₂'s rows of 0 are left out. */
static real minimise_over_w(State *state, Run *run) {
    MonSystem *const system = &state->system;
    const StandardForm *const form = &system->form;
    const int n = run->problem->n;
    for (int i = 0; i < form->count; i++) {
        real *const column = qr_column(&state->A2, i);
        copy(n, ROW(system->hg_x, i, n), column);
        clear(form->inequalities, column + n);
        if (i < form->inequalities)
            column[n + i] = system->hg[i];
    }
    clear(state->A2.rows, state->right_side);
    axpy(n, whole(-1), run->point->g, state->right_side);
    copy(form->count, system->w, state->previous);
    qr_factor(&state->A2, times(16, epsilon()));
    qr_solve(&state->A2, state->right_side, system->w);
    mon_evaluate(system, run);
    return max_distance(form->count, state->previous, system->w);
}

/* x ← η(x, w) */
static Step move_x(State *state, Run *run, real *move) {
    MonSystem *const system = &state->system;
    const int n = run->problem->n;
    mon_differentiate(system, run);
    const real t = quo(state->alpha, system->A1_norm2);
    if (!is_finite(t))
        return run_end(run, STEP_NONE_LEFT, "A1 is 0, so Step 3 is undefined");
    if (is_zero(t) || !all_finite(n, system->yA))
        return run_end(run, STEP_FAILED, "the iteration diverges: A1 overflows");
    *move = mon_displace(n, run->point->x, t, system->yA, run->trial->x);
    if (!run_try(run))
        return run_end(run, STEP_FAILED, "at the next iterate, %s",
                       fault_text(run->problem, run->trial));
    run_accept(run);
    mon_evaluate(system, run);
    return STEP_TAKEN;
}

/* Step 3. A move at the level of rounding ends it too, since none can be smaller but 0. */
static Step minimise_over_x(State *state, Run *run) {
    const bool once = state->modified && state->k > 0;
    for (long p = 1; p <= MOST_INNER_MOVES; p++) {
        real move = ZERO;
        const Step step = move_x(state, run, &move);
        const real rounding = mul(times(4, epsilon()), max_norm(run->problem->n, run->point->x));
        run->columns[INNER] = whole(p);
        if (step != STEP_TAKEN || once || lt(move, larger(state->epsilon1, rounding)) ||
            run_cut_short(run))
            return step;
    }
    return run_end(run, STEP_FAILED, "Step 3 has not settled to epsilon1 after %d moves",
                   MOST_INNER_MOVES);
}

static Step step(Run *run, void *opaque) {
    State *const state = opaque;
    const int n = run->problem->n;
    const bool watches_w = run->options[STOP_ON].integer == STOP_ON_W;

    const real w_move = run->columns[W_MOVE] = minimise_over_w(state, run);
    run->columns[X_MOVE] = run->columns[INNER] = ZERO;
    if (run->own_stop && watches_w && state->k > 0 && lt(w_move, state->epsilon))
        return run_end(run, STEP_NONE_LEFT, "no component of w moved by epsilon");

    copy(n, run->point->x, state->previous);
    const Step outcome = minimise_over_x(state, run);
    if (outcome != STEP_TAKEN)
        return outcome;
    const real x_move = run->columns[X_MOVE] = max_distance(n, state->previous, run->point->x);
    state->k++;
    if (run->own_stop && !watches_w && lt(x_move, state->epsilon))
        return run_end(run, STEP_LAST, "no component of x moved by epsilon");

    /* The Remark lets ε₁ suit each x. On the way to --tol, Step 3 must outdo the outer moves. */
    if (!run->own_stop && !run->options[EPSILON1].given)
        state->epsilon1 = smaller(state->epsilon1, over(x_move, 100));
    const bool at_rest = le(x_move, mul(times(4, epsilon()), max_norm(n, run->point->x)));
    return at_rest ? run_end(run, STEP_NONE_LEFT, "x no longer moves") : STEP_TAKEN;
}

#define METHOD(its_name, its_summary, its_start)                                                   \
    {                                                                                              \
        .info = {.name = (its_name),                                                               \
                 .summary = "Mine, Ohno and Noda (1977): " its_summary,                            \
                 .accepts = "any problem",                                                         \
                 .merit = "E",                                                                     \
                 .from_paper = true,                                                               \
                 .options = options,                                                               \
                 .option_count = COUNT_OF(options),                                                \
                 .columns = columns,                                                               \
                 .column_count = COUNT_OF(columns)},                                               \
        .iteration_limit = 100000, .start = (its_start), .step = step                              \
    }

const Method mon_alternating_method =
    METHOD("mon-alternating", "minimises E over w and over x in turn", start_alternating);
const Method mon_modified_method =
    METHOD("mon-modified", "least squares for w, then one move of x", start_modified);
