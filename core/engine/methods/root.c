/* Newton's method on the constraints alone, for a system of equations: the shortest step that meets
 * their linearisation, damped by P. Deuflhard's natural monotonicity test (Newton Methods for
 * Nonlinear Problems, 2004), which does not depend on the units of the equations. */
#include "engine/evaluate/scale.h"
#include "engine/evaluate/structure.h"
#include "engine/methods/method.h"

enum { MOST_SHORT_STEPS = 8, MOST_TRIES = 60, MOST_HOLDING_ROUNDS = 3 };
enum { STEP_LENGTH, LAMBDA };

static const Column columns[] = {[STEP_LENGTH] = {"step", false}, [LAMBDA] = {"lambda", false}};

typedef struct {
    Run *run;
    KktSystem *system;
    real *scale;
    real *d, *next_d, *right_side;
    real *weight; /* turns each residual into a scaled distance */
    int short_steps;
} Root;

static bool takes(const Problem *problem, Error *error) {
    return problem_seeks_root(problem) ||
           refuse(error, "newton needs as many equalities as free variables, or no objective; "
                         "--method sqp takes this problem");
}

/* Sets the right side to the residuals at a point, and returns their weighted norm. */
static real find_residuals(Root *self, const Point *point) {
    const Problem *const problem = self->run->problem;
    real *const weighted = self->next_d;
    clear(problem->n, self->right_side);
    for (int i = 0, k = problem->n; i < problem->m; i++, k++) {
        self->right_side[k] = neg(excess(problem, k, point->c[i]));
        weighted[i] = mul(self->weight[i], self->right_side[k]);
    }
    return two_norm(problem->m, weighted);
}

/* Solves for the right side in hand, and returns the step's scaled length. */
static real solve(Root *self, real *d, real accuracy) {
    const int n = self->run->problem->n;
    kkt_solve(self->system, self->right_side, d, accuracy);
    for (int j = 0; j < n; j++)
        self->right_side[j] = quo(d[j], self->scale[j]);
    return two_norm(n, self->right_side);
}

/* Where there are variables to spare, those that the step would take across their bounds stay, and
 * inequalities that it would violate are kept as they are. */
static bool hold_blocked(Root *self) {
    const Problem *const problem = self->run->problem;
    const Point *const point = self->run->point;
    const int n = problem->n;
    int spare = self->system->variables - self->system->rows;
    bool any = false;
    for (int k = 0; k < n + problem->m && spare > 0; k++) {
        if ((self->system->role[k] == ROLE_PRESENT) != (k < n))
            continue;
        const real move = k < n ? self->d[k] : row_dot(matrix_row(&point->J, k - n), self->d);
        if (gt(absolute(excess(problem, k, add(point->x[k], move))),
               mul(ratio(9, 10), absolute(move)))) {
            self->system->role[k] = k < n ? ROLE_ABSENT : ROLE_PRESENT;
            any = true;
            spare--;
        }
    }
    return any;
}

/* The metric is small, so that the pivots are those of J and not of J·Jᵀ. */
static real find_step(Root *self) {
    Problem *const problem = self->run->problem;
    const Point *const point = self->run->point;
    const int n = problem->n;
    variable_scales(problem, point, NULL, self->scale);
    kkt_measure(self->system, &point->J, self->scale, ONE);
    copy(problem->m, self->system->scale + n, self->weight);
    for (int k = 0; k < n + problem->m; k++) {
        const bool present =
            k < n ? !is_equality(problem, k)
                  : is_equality(problem, k) || !is_zero(excess(problem, k, point->x[k]));
        kkt_select(self->system, k, present ? ROLE_PRESENT : ROLE_ABSENT,
                   k < n ? quo(root(epsilon()), square(self->scale[k])) : ZERO);
    }
    real length;
    int round = 0;
    do {
        kkt_factor_hastily(self->system, NULL, &point->J);
        find_residuals(self, point);
        length = solve(self, self->d, times(64, epsilon()));
    } while (++round < MOST_HOLDING_ROUNDS && hold_blocked(self));
    return length;
}

/* A variable that would cross its bound stops as far short of it, or at a tenth of its gap: on the
 * bound itself a product of concentrations would lose its slopes. */
static bool place_trial(const Root *self, real lambda) {
    const Run *const run = self->run;
    for (int j = 0; j < run->problem->n; j++) {
        const real x = run->point->x[j];
        const real end = add(x, mul(lambda, self->d[j]));
        const real beyond = excess(run->problem, j, end);
        const real bound = is_positive(beyond) ? run->problem->upper[j] : run->problem->lower[j];
        run->trial->x[j] =
            is_zero(beyond)
                ? end
                : sub(bound, mul(sign(beyond),
                                 smaller(absolute(beyond), over(absolute(sub(x, bound)), 10))));
    }
    return !all_equal(run->problem->n, run->trial->x, run->point->x);
}

/* The next step, by the same factors, would be shorter; or else the residuals are smaller. Far from
 * its target a residual may not change at all, and the step is taken on trust. */
static bool trial_is_better(Root *self, real length, real residual) {
    const real next = find_residuals(self, self->run->trial);
    return le(next, residual) || lt(solve(self, self->next_d, infinite()), length);
}

static Step step(Run *run, void *state) {
    Root *const self = state;
    const real length = find_step(self);
    const real residual = find_residuals(self, run->point);
    real lambda = ONE;
    if (is_zero(residual))
        return STEP_STALLED;
    for (int tries = 0; tries < MOST_TRIES && is_finite(length) && place_trial(self, lambda);
         tries++) {
        if (evaluate(run->problem, run->trial) && trial_is_better(self, length, residual) &&
            differentiate(run->problem, run->trial)) {
            run->merit = find_residuals(self, run->trial);
            const bool is_short = gt(run->merit, mul(ratio(9, 10), residual));
            self->short_steps = is_short ? self->short_steps + 1 : 0;
            if (is_short && lt(length, root(epsilon())))
                break;
            if (self->short_steps > MOST_SHORT_STEPS)
                break;
            run->columns[STEP_LENGTH] = max_distance(run->problem->n, run->trial->x, run->point->x);
            run->columns[LAMBDA] = lambda;
            run_accept(run);
            return STEP_TAKEN;
        }
        /* A step of many times the variables' size is cut by orders of magnitude. */
        const real reach = mul(lambda, length);
        if (lt(reach, root(epsilon())))
            break;
        lambda = quo(lambda, clamp(root(root(reach)), whole(2), ten_to(10)));
    }
    return STEP_STALLED;
}

static void *start(Run *run) {
    const int n = run->problem->n, count = n + run->problem->m;
    Root *const self = NEW(run->arena, Root, 1);
    *self = (Root){.run = run,
                   .system = problem_system(run->problem),
                   .scale = NEW(run->arena, real, n),
                   .d = NEW(run->arena, real, count),
                   .next_d = NEW(run->arena, real, count),
                   .right_side = NEW(run->arena, real, count),
                   .weight = NEW(run->arena, real, run->problem->m)};
    variable_scales(run->problem, run->point, NULL, self->scale);
    kkt_measure(self->system, &run->point->J, self->scale, ONE);
    copy(run->problem->m, self->system->scale + n, self->weight);
    run->merit = find_residuals(self, run->point);
    return self;
}

const Method newton_method = {
    .info = {.name = "newton",
             .summary = "damped Newton steps on a system of equations",
             .accepts = "as many equalities as free variables, or no objective",
             .merit = "violation",
             .columns = columns,
             .column_count = COUNT_OF(columns)},
    .gives_up_early = true,
    .ends_quadratically = true,
    .iteration_limit = 500,
    .takes = takes,
    .start = start,
    .step = step};
