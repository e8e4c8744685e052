#include "engine/sensitivity/active_system.h"

#include "base/random.h"
#include "engine/evaluate/evaluator.h"

enum { MOST_STEPS = 24, MOST_SLOW_STEPS = 4, ERROR_SAMPLES = 3, INVERSE_ITERATIONS = 2 };

static real *new_vector(const ActiveSystem *self) {
    return NEW(self->job->scratch, real, self->count);
}

static real draw(Random *random) {
    return ratio(random_between(random, -100000, 100000), 100000);
}

int limit_row(const ActiveSystem *self, int k, Side side) {
    const LimitRows rows =
        self->derivation->varied->limit_rows[k < self->n ? k : k - self->problem.n + self->n];
    return side == SIDE_LOWER ? rows.lower : side == SIDE_UPPER ? rows.upper : NO_ROW;
}

static void take_quantity(ActiveSystem *self, int k, const Quantity *quantity) {
    const bool is_lower = is_equality(&self->problem, k) || quantity->standing == STANDING_FIXED ||
                          quantity->standing == STANDING_AT_LOWER;
    self->side[k] = is_lower                                  ? SIDE_LOWER
                    : quantity->standing == STANDING_AT_UPPER ? SIDE_UPPER
                                                              : SIDE_NONE;
    self->point->x[k] = from_value(quantity->value);
    self->z[k] = value_is_finite(quantity->multiplier) ? from_value(quantity->multiplier) : ZERO;
    self->error[k] = k < self->n ? epsilon() : ZERO;
}

/* A slope of a row that is not active plays no part, and must not spoil a product. */
static void visit(ActiveSystem *self, Point *point) {
    Problem *const problem = &self->problem;
    evaluate(problem, point);
    if (differentiate(problem, point))
        return;
    for (int i = 0; i < self->m; i++) {
        const MatrixRow row = matrix_row(&point->J, i);
        for (int p = 0; p < row.count && !is_unknown(self, problem->n + i); p++)
            row.value[p] = is_finite(row.value[p]) ? row.value[p] : ZERO;
    }
}

static bool has_still_limits(const ActiveSystem *self, int k, Side side) {
    return limit_row(self, k, side) == NO_ROW &&
           (!is_equality(&self->problem, k) || limit_row(self, k, (Side)-side) == NO_ROW);
}

/* As with v ≥ 0 and v[0] = 0. No parameter can part the two, so all that is in doubt is how they
 * share their multiplier. */
static void release_doubled_bounds(ActiveSystem *self) {
    for (int i = 0, k = self->problem.n; i < self->m; i++, k++) {
        const MatrixRow row = matrix_row(&self->point->J, i);
        if (row.count != 1 || !is_equality(&self->problem, k) ||
            !has_still_limits(self, k, SIDE_LOWER))
            continue;
        const int j = row.column[0];
        if (self->side[j] && has_still_limits(self, j, self->side[j])) {
            self->side[j] = SIDE_NONE;
            self->doubled[j] = self->doubled[k] = true;
        }
    }
}

bool active_system_start(ActiveSystem *self, const Job *job, Derivation *derivation) {
    Arena *const arena = job->workspace;
    Problem *const problem = &self->problem;
    *self = (ActiveSystem){job, derivation, .n = job->model->variable_count,
                           .m = job->model->constraint_count};
    if (!problem_start(problem, arena, &derivation->varied->model, job->settings->parameters,
                       (Differencing){0}, job->error))
        return false;
    self->count = problem->n + problem->m;
    self->side = NEW(arena, Side, self->count);
    self->idle = NEW(arena, bool, self->count);
    self->doubled = NEW(arena, bool, self->count);
    self->point = point_new(problem);
    self->z = NEW(arena, real, self->count);
    self->error = NEW(arena, real, self->count);
    self->z_error = NEW(arena, real, self->count);
    self->sample = NEW(arena, real, self->count);
    for (int j = 0; j < self->n; j++)
        take_quantity(self, j, &job->result->variables[j]);
    for (int i = 0; i < self->m; i++)
        take_quantity(self, problem->n + i, &job->result->constraints[i]);
    active_system_hold(self);
    release_doubled_bounds(self);
    return true;
}

/* A tie is its variable less a function: see lifting_tie. */
static int tied_variable(const Model *model, int i) {
    const Graph *const graph = &model->graph;
    return graph->nodes[graph_operand(graph, model->constraints[i].function, 0)].a;
}

/* Returns whether any variable of the function was idle. */
static bool wake_variables(ActiveSystem *self, NodeId function) {
    const Tape *const tape = self->problem.evaluator->machine.tape;
    const Span span = tape->spans[function];
    bool any = false;
    for (int p = span.first; p < span.first + span.count; p++) {
        any |= self->idle[tape->pattern[p]];
        self->idle[tape->pattern[p]] = false;
    }
    return any;
}

/* The variable for a kink in a slack constraint is loose, though the solution is not. */
static void find_idle(ActiveSystem *self) {
    const Model *const model = self->problem.model;
    const int first = self->job->written_variables ? self->job->written_variables : self->n;
    for (int j = first; j < self->n; j++)
        self->idle[j] = true;
    wake_variables(self, model->objective);
    for (bool woken = first < self->n; woken;) {
        woken = false;
        for (int i = 0, k = self->problem.n; i < self->m; i++, k++) {
            self->idle[k] = i >= self->derivation->written_constraints &&
                            self->idle[tied_variable(self->job->model, i)];
            if (is_unknown(self, k))
                woken |= wake_variables(self, model->constraints[i].function);
        }
    }
}

void active_system_hold(ActiveSystem *self) {
    find_idle(self);
    for (int j = 0; j < self->n; j++)
        if (self->side[j])
            self->point->x[j] = side_limit(&self->problem, j, self->side[j]);
    for (int k = self->problem.n; k < self->count; k++)
        if (!is_unknown(self, k))
            self->z[k] = ZERO;
    visit(self, self->point);
}

static void find_residual(const ActiveSystem *self, const Point *point, const real *z,
                          real *residual) {
    const Problem *const problem = &self->problem;
    lagrangian_gradient(problem, point, z + problem->n, residual);
    for (int k = problem->n; k < self->count; k++)
        residual[k] =
            is_unknown(self, k) ? sub(point->x[k], side_limit(problem, k, self->side[k])) : ZERO;
}

static Inertia factor(ActiveSystem *self, real shift) {
    KktSystem *const system = problem_system(&self->problem);
    for (int k = 0; k < self->count; k++)
        kkt_select(system, k, is_unknown(self, k) ? ROLE_PRESENT : ROLE_ABSENT, shift);
    system->negligible = times(100, epsilon());
    return kkt_factor(system, self->H, &self->point->J);
}

void active_system_multiply(const ActiveSystem *self, const real *move, real *product) {
    const int n = self->problem.n;
    matrix_multiply(self->H, move, product);
    for (int i = 0; i < self->problem.m; i++) {
        const MatrixRow row = matrix_row(&self->point->J, i);
        product[n + i] = row_dot(row, move);
        if (is_unknown(self, n + i))
            row_add(row, move[n + i], product);
    }
}

void active_system_solve(ActiveSystem *self, real *right, real *move) {
    for (int k = 0; k < self->count; k++)
        if (!is_unknown(self, k))
            right[k] = ZERO;
    kkt_solve(self->problem.system, right, move, epsilon());
}

/* The size of each residual's rounding error. */
static const real *find_noise(ActiveSystem *self) {
    Problem *const problem = &self->problem;
    real *const noise = new_vector(self);
    gradient_rounding(problem, self->point, self->z + problem->n, new_vector(self), noise);
    for (int i = 0; i < self->m; i++)
        noise[problem->n + i] = constraint_rounding(problem, self->point, i);
    for (int k = 0; k < self->count; k++)
        noise[k] = is_finite(noise[k]) ? mul(epsilon(), noise[k]) : ZERO;
    return noise;
}

/* Solves for a few residuals of that size. No error is put below epsilon, which is harsh on small
 * numbers, but only until the caller comes back with more bits. */
static void estimate_errors(ActiveSystem *self) {
    const real *const noise = find_noise(self);
    real *const work = new_vector(self);
    Random random = {1};
    for (int k = 0; k < self->count; k++) {
        const real size = larger(ONE, absolute(k < self->n ? self->point->x[k] : self->z[k]));
        self->error[k] = is_written(self, k) ? mul(epsilon(), size) : ZERO;
        self->z_error[k] = larger(noise[k], epsilon());
    }
    for (int s = 0; s < ERROR_SAMPLES; s++) {
        for (int k = 0; k < self->count; k++)
            work[k] = mul(noise[k], draw(&random));
        active_system_solve(self, work, self->sample);
        active_system_multiply(self, self->sample, work);
        for (int k = 0; k < self->count; k++) {
            self->error[k] = larger(self->error[k], absolute(self->sample[k]));
            self->z_error[k] = larger(self->z_error[k], absolute(work[k]));
        }
    }
}

/* The largest part of a move, in units of its error. */
static real length_in_errors(const ActiveSystem *self, const real *move) {
    real length = ZERO;
    for (int k = 0; k < self->count; k++)
        if (is_unknown(self, k))
            length = larger(length, quo(absolute(move[k]), self->error[k]));
    return all_finite(self->count, move) ? length : infinite();
}

static void displace(ActiveSystem *self, const real *move, Point *point, real *z) {
    const int n = self->problem.n;
    axpy(n, ONE, move, point->x);
    axpy(self->problem.m, ONE, move + n, z + n);
    visit(self, point);
}

/* Pivots cannot tell a small curvature from one that is 0 at the solution, as of x⁴ or on a curved
 * ridge. So the point is moved by far more than its errors, and the factors must lead back. */
static bool factors_lead_back(ActiveSystem *self) {
    const real reach = reciprocal(root(epsilon()));
    real *const move = new_vector(self), *const z = new_vector(self);
    real *const residual = new_vector(self), *const back = new_vector(self);
    Random random = {2};
    for (int k = 0; k < self->count; k++)
        if (is_unknown(self, k))
            move[k] = mul(reach, add(self->sample[k], mul(epsilon(), draw(&random))));
    Point *const moved = point_new(&self->problem);
    point_copy(&self->problem, self->point, moved);
    copy(self->count, self->z, z);
    displace(self, move, moved, z);
    find_residual(self, moved, z, residual);
    active_system_solve(self, residual, back);
    axpy(self->count, whole(-1), move, back);
    return lt(length_in_errors(self, back), over(reach, 8));
}

static bool keeps_half_its_digits(const ActiveSystem *self) {
    const real size = larger(ONE, max_norm(self->n, self->point->x));
    return le(max_norm(self->n, self->error), mul(root(epsilon()), size));
}

/* Finds the step, and the multipliers of the bounds. Returns its length, which is infinite if the
 * inertia is not that of a strict minimum. */
static real find_step(ActiveSystem *self, real *step) {
    Problem *const problem = &self->problem;
    self->H = hessian(problem, self->point, ONE, self->z + problem->n);
    const Inertia inertia = factor(self, ZERO);
    if (inertia.positive != problem->system->variables || inertia.negative != problem->system->rows)
        return infinite();
    const Arena mark = *self->job->scratch;
    real *const residual = new_vector(self);
    find_residual(self, self->point, self->z, residual);
    rescale(self->count, whole(-1), residual);
    for (int j = 0; j < self->n; j++)
        self->z[j] = self->side[j] ? residual[j] : ZERO;
    active_system_solve(self, residual, step);
    estimate_errors(self);
    arena_rewind(self->job->scratch, mark);
    return length_in_errors(self, step);
}

bool active_system_converge(ActiveSystem *self) {
    real *const step = new_vector(self);
    real before = infinite();
    for (int k = 0, slow = 0; k < MOST_STEPS && slow < MOST_SLOW_STEPS; k++) {
        const real length = find_step(self, step);
        if (le(length, over(error_margin(), 64)))
            return keeps_half_its_digits(self) && factors_lead_back(self);
        if (!is_finite(length))
            return false;
        slow += gt(length, over(before, 8));
        before = length;
        displace(self, step, self->point, self->z);
    }
    return false;
}

const bool *active_system_loose_unknowns(ActiveSystem *self) {
    real *const right = new_vector(self), *const direction = new_vector(self);
    bool *const loose = NEW(self->job->scratch, bool, self->count);
    Random random = {3};
    factor(self, root(epsilon()));
    for (int k = 0; k < self->count; k++)
        direction[k] = draw(&random);
    for (int s = 0; s < INVERSE_ITERATIONS; s++) {
        copy(self->count, direction, right);
        active_system_solve(self, right, direction);
    }
    const real least = over(max_norm(self->count, direction), 10000);
    for (int k = 0; k < self->count; k++)
        loose[k] = gt(absolute(direction[k]), least);
    return loose;
}
