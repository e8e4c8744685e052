/* Levenberg-Marquardt in a scaled trust region, after J. J. Moré, "The Levenberg-Marquardt
 * algorithm: implementation and theory" (1978). With the QR factorisation (J r) = Q·(R q), each
 * step minimises
 *
 *     ‖Rp + q‖²  subject to  ‖Dp‖ ≤ Δ,
 *
 * over the variables that no bound holds, where D has the largest norms that J's columns have had.
 * Near the solution S = Σ rᵢ∇²rᵢ joins the model. That makes the last steps Newton's, whose rate
 * does not hang on the residuals being small. */
#include "engine/evaluate/residuals.h"
#include "engine/evaluate/scale.h"
#include "engine/linalg/triangle.h"
#include "engine/methods/parts/damped_step.h"

enum { STEP_LENGTH, RADIUS, LAMBDA };
enum { MOST_IDLE_STEPS = 3, MOST_GROWTH = 100 };

static const Column columns[] = {
    [STEP_LENGTH] = {"step", false}, [RADIUS] = {"radius", false}, [LAMBDA] = {"lambda", false}};

typedef struct {
    Run *run;
    DampedStep step; /* the next one, found as soon as a point is accepted */
    real *R, *S, *D;
    real *longest; /* that each column has been */
    Matrix sparse_S;
    real Delta;
    real length, last_length; /* of steps, each variable against its size */
    real f_noise;
    int idle_steps;
} State;

static bool takes(const Problem *problem, Error *error) {
    if (problem->model->goal != GOAL_RESIDUALS)
        return refuse(
            error, "least-squares needs a problem with \"residuals\"; --method sqp takes this one");
    return problem->m == 0 ||
           refuse(
               error,
               "least-squares takes bounds, but no constraints; --method sqp takes this problem");
}

static void find_step(State *self) {
    const Run *const run = self->run;
    damped_step_find(&self->step, self->Delta);
    self->length = ZERO;
    for (int j = 0; j < run->problem->n; j++)
        self->length = larger(self->length, quo(absolute(self->step.p[j]),
                                                variable_size(run->problem, run->point, j)));
}

/* Gauss-Newton promises little more, but will be slow to get it if the residuals bend. */
static bool wants_curvature(const State *self) {
    const Run *const run = self->run;
    return lt(self->step.promise, over(run->point->f, 1000)) && gt(self->length, run->tol) &&
           gt(self->length, over(self->last_length, 100)) && !run->problem->is_qp;
}

/* Digits past the tolerance are cheap, so the steps go on for as long as they shrink quickly. */
static bool has_more_to_gain(const State *self) {
    const real tol = self->run->tol;
    if (self->idle_steps > 0 || le(self->length, mul(tol, root(tol))))
        return false;
    return gt(self->length, root(tol)) ||
           (lt(self->length, half(self->last_length)) && !self->run->problem->box);
}

static void build_model(State *self) {
    Run *const run = self->run;
    Problem *const problem = run->problem;
    const int n = problem->n;
    residual_triangle(problem, run->point, self->R);
    real x_norm = ZERO;
    for (int j = 0; j < n; j++) {
        self->D[j] = self->longest[j] =
            larger(self->longest[j], triangle_column_norm(n + 1, self->R, j));
        x_norm = add(x_norm, square(mul(self->D[j], run->point->x[j])));
        run->z[j] = is_held_by_bound(problem, run->point, j) ? neg(run->point->g[j]) : ZERO;
    }
    run->merit = root(times(2, run->point->f));
    if (is_zero(self->Delta))
        self->Delta = is_zero(x_norm) ? run->merit : root(x_norm);
    /* A variable whose column is faint would be thrown so far that it stops mattering for good. */
    for (int j = 0; j < n; j++)
        if (is_positive(self->D[j]))
            self->D[j] =
                larger(self->D[j], quo(smaller(self->Delta, run->merit),
                                       times(MOST_GROWTH, variable_size(problem, run->point, j))));
    self->f_noise = mul(times(4, epsilon()), objective_rounding(problem, run->point));
    damped_step_pose(&self->step, self->R, NULL, self->D);
    find_step(self);
    if (wants_curvature(self)) {
        residual_curvature(problem, run->point, &self->sparse_S);
        matrix_to_dense(&self->sparse_S, NULL, self->S);
        damped_step_pose(&self->step, self->R, self->S, self->D);
        find_step(self);
    }
    run->is_under_way = has_more_to_gain(self);
}

static bool place_trial(const State *self) {
    const Run *const run = self->run;
    copy(run->problem->n, self->step.x, run->trial->x);
    return !all_equal(run->problem->n, run->trial->x, run->point->x);
}

/* Moré's rules, by ρ, the ratio of the gain to the one predicted. */
static void update_radius(State *self, real rho) {
    const real norm = self->step.norm;
    if (!gt(rho, ratio(1, 4))) {
        const real shrink =
            gt(rho, whole(-8)) ? reciprocal(sub(whole(2), smaller(rho, ZERO))) : ratio(1, 10);
        self->Delta = mul(shrink, smaller(self->Delta, times(2, norm)));
    } else if (is_zero(self->step.lambda) || ge(rho, ratio(3, 4))) {
        self->Delta = larger(times(2, norm), is_zero(self->step.lambda) ? half(self->Delta) : ZERO);
    }
}

static Step step(Run *run, void *state) {
    State *const self = state;
    while (self->idle_steps < MOST_IDLE_STEPS && place_trial(self) && !run_cut_short(run)) {
        const real predicted = self->step.predicted;
        const bool defined = evaluate(run->problem, run->trial);
        const real gain = defined ? sub(run->point->f, run->trial->f) : neg(infinite());
        /* A gain that rounding hides cannot be checked, and the model is then the better guide. */
        const bool hidden = le(absolute(predicted), self->f_noise) && ge(gain, neg(self->f_noise));
        const real rho = hidden ? ONE : is_positive(predicted) ? quo(gain, predicted) : whole(-1);
        const bool accepted = gt(rho, ten_to(-4)) && differentiate(run->problem, run->trial);
        run->columns[RADIUS] = self->Delta;
        run->columns[LAMBDA] = self->step.lambda;
        update_radius(self, accepted || !is_positive(rho) ? rho : whole(-1));
        if (accepted) {
            const bool idle = hidden && !lt(self->length, mul(ratio(9, 10), self->last_length));
            self->idle_steps = idle ? self->idle_steps + 1 : 0;
            self->last_length = self->length;
            run->columns[STEP_LENGTH] = max_distance(run->problem->n, run->trial->x, run->point->x);
            run_accept(run);
            build_model(self);
            return STEP_TAKEN;
        }
        find_step(self);
    }
    return STEP_STALLED;
}

static void *start(Run *run) {
    const int n = run->problem->n;
    State *const self = NEW(run->arena, State, 1);
    *self = (State){.run = run,
                    .step = damped_step_new(run),
                    .R = NEW_MATRIX(run->arena, n + 1, n + 1),
                    .S = NEW_MATRIX(run->arena, n, n),
                    .sparse_S = matrix_new(run->arena, hessian_pattern(run->problem)),
                    .longest = NEW(run->arena, real, n),
                    .D = NEW(run->arena, real, n),
                    .last_length = infinite()};
    build_model(self);
    return self;
}

const Method least_squares_method = {
    .info = {.name = "least-squares",
             .summary = "Levenberg-Marquardt in a scaled trust region, ending with Newton steps",
             .accepts = "residuals, with bounds but no constraints",
             .merit = "norm",
             .columns = columns,
             .column_count = COUNT_OF(columns)},
    .iteration_limit = 5000,
    .takes = takes,
    .start = start,
    .step = step};
