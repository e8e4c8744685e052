#include "engine/sensitivity/derive.h"

#include "engine/evaluate/evaluator.h"
#include "engine/finish/export.h"
#include "engine/sensitivity/breaks.h"

enum { MOST_ACTIVE_SETS = 8, FARTHEST_PERCENT = 1 };

static const char unsettled[] = "it could not be settled which limits the solution meets";

static const char *naming(ActiveSystem *self, const char *before, const bool *chosen,
                          const char *after) {
    return arena_format(self->derivation->arena, "%s%s%s", before,
                        list_names(&self->problem, chosen), after);
}

static const char *explain_singularity(ActiveSystem *self) {
    const int n = self->problem.n;
    if (!all_finite(n, self->point->g) ||
        (self->problem.evaluator->rows && !hessian_is_finite(&self->problem)))
        return "a derivative of the functions is not finite at the solution";
    const bool *const loose = active_system_loose_unknowns(self);
    bool *const variables = NEW(self->job->scratch, bool, self->count);
    bool any_variable = false, any_row = false;
    for (int k = 0; k < self->count; k++)
        *(k < n ? &any_variable : &any_row) |= loose[k];
    memcpy(variables, loose, (size_t)n * sizeof(bool));
    if (any_variable)
        return self->problem.sense
                   ? naming(self, "the curvature is singular along ", variables,
                            ", so the solution is not unique or does not move smoothly")
                   : naming(self, "the equations are singular or too few, and do not determine ",
                            variables, "");
    return any_row ? naming(self, "the active constraints and bounds are dependent, at ", loose,
                            ", so the multipliers are not unique")
                   : "the KKT matrix is singular";
}

static real value_error(ActiveSystem *self, int k) {
    const int i = k - self->problem.n;
    return i < 0 ? self->error[k]
                 : add(row_absolute_dot(matrix_row(&self->point->J, i), self->error),
                       mul(epsilon(), constraint_rounding(&self->problem, self->point, i)));
}

/* How firmly an inequality is on its side of the active set: its multiplier or its slack, in units
 * of the least that is not 0. It is negative on the wrong side. */
static real firmness(ActiveSystem *self, int k, Side *other) {
    const Problem *const problem = &self->problem;
    *other = SIDE_NONE;
    if (self->side[k])
        return quo(times(self->side[k], self->z[k]),
                   mul(error_margin(), k < self->n ? self->z_error[k] : self->error[k]));
    const real above = sub(self->point->x[k], problem->lower[k]);
    const real below = sub(problem->upper[k], self->point->x[k]);
    *other = lt(below, above) ? SIDE_UPPER : SIDE_LOWER;
    return quo(smaller(above, below), mul(error_margin(), larger(value_error(self, k), epsilon())));
}

/* Moves those on the wrong side, and returns whether there were any. If not, those that are on
 * neither are the obstacle. */
static bool revise_sides(ActiveSystem *self) {
    bool *const weak = NEW(self->job->scratch, bool, self->count);
    bool changed = false, any_weak = false;
    for (int k = 0; k < self->count; k++) {
        if (!is_written(self, k) || self->idle[k] || self->doubled[k] ||
            is_equality(&self->problem, k))
            continue;
        Side other;
        const real firm = firmness(self, k, &other);
        any_weak |= weak[k] = !gt(absolute(firm), ONE);
        if (lt(firm, whole(-1))) {
            self->side[k] = other;
            changed = true;
        }
    }
    if (any_weak && !changed)
        self->derivation->obstacle =
            naming(self, "the active set is degenerate: at ", weak,
                   ", a limit is met with a multiplier of 0, so the two directions of a change "
                   "may differ");
    return changed;
}

static bool has_strayed(const ActiveSystem *self) {
    const real reach =
        mul(ratio(FARTHEST_PERCENT, 100), larger(ONE, max_norm(self->n, self->point->x)));
    for (int j = 0; j < self->n; j++)
        if (gt(absolute(sub(self->point->x[j], from_value(self->job->result->variables[j].value))),
               reach))
            return true;
    return false;
}

/* The result's active set is only a first guess, as its point may lie on the central path. */
static bool settle(ActiveSystem *self) {
    Derivation *const derivation = self->derivation;
    for (int round = 0; round < MOST_ACTIVE_SETS; round++) {
        if (find_breaks(self))
            return false;
        if (!active_system_converge(self)) {
            derivation->obstacle =
                round == 0 && !self->job->result->caveat ? explain_singularity(self) : unsettled;
            return false;
        }
        if (has_strayed(self))
            break;
        if (!revise_sides(self))
            return !derivation->obstacle && !find_breaks(self);
        active_system_hold(self);
    }
    derivation->obstacle = unsettled;
    return false;
}

static real limit_slope(const ActiveSystem *self, int k, Side side, int parameter) {
    const int i = limit_row(self, k, side);
    const MatrixRow row = i == NO_ROW ? (MatrixRow){0} : matrix_row(&self->point->J, i);
    for (int p = 0; p < row.count; p++)
        if (row.column[p] == self->n + parameter)
            return row.value[p];
    return ZERO;
}

/* Limits that are equal by chance cross when one of them moves. */
static void check_equalities(ActiveSystem *self, int parameter) {
    for (int k = 0; k < self->count; k++) {
        if (!is_written(self, k) || !is_equality(&self->problem, k))
            continue;
        const real lower = limit_slope(self, k, SIDE_LOWER, parameter);
        const real upper = limit_slope(self, k, SIDE_UPPER, parameter);
        if (gt(absolute(sub(lower, upper)), mul(mul(error_margin(), epsilon()), absolute(lower)))) {
            blame_parameter(self, parameter,
                            arena_format(self->derivation->arena,
                                         "the limits of %s are equal, and it moves them apart",
                                         quantity_name(&self->problem, k)));
            return;
        }
    }
}

/* Writes the slopes of x, z, y and the objective. The last is the Lagrangian's own slope. */
static void find_slopes(ActiveSystem *self, int parameter, real *slopes) {
    Arena *const arena = self->job->scratch;
    const int n = self->n, first_row = self->problem.n;
    real *const move = NEW(arena, real, self->count), *const right = NEW(arena, real, self->count);
    real *const limits = NEW(arena, real, self->count);
    real *const response = NEW(arena, real, self->count);
    for (int k = 0; k < self->count; k++)
        if (self->side[k] && !self->idle[k])
            limits[k] = limit_slope(self, k, self->side[k], parameter);
    copy(n, limits, move);
    move[n + parameter] = ONE;
    active_system_multiply(self, move, right);
    for (int k = 0; k < self->count; k++)
        right[k] = sub(limits[k], right[k]);
    active_system_solve(self, right, response);
    axpy(self->count, ONE, response, move);
    active_system_multiply(self, move, right);
    for (int j = 0; j < n; j++) {
        slopes[j] = move[j];
        slopes[n + j] = self->side[j] ? neg(right[j]) : ZERO;
    }
    copy(self->m, move + first_row, slopes + n + n);
    lagrangian_gradient(&self->problem, self->point, self->z + first_row, right);
    slopes[n + n + self->m] =
        times(self->problem.sense, sub(right[n + parameter], dot(self->count, self->z, limits)));
}

static const Value *slopes_by(ActiveSystem *self, int parameter) {
    const Arena mark = *self->job->scratch;
    const int count = 2 * self->n + self->m + 1;
    real *const slopes = NEW(self->job->scratch, real, count);
    check_equalities(self, parameter);
    find_slopes(self, parameter, slopes);
    if (!all_finite(count, slopes))
        blame_parameter(self, parameter, "a derivative by it is not finite");
    for (int k = 0; k < self->count; k++)
        if (self->doubled[k])
            slopes[self->n + (k < self->n ? k : k - self->problem.n + self->n)] = not_a_number();
    const Value *const values = to_values(self->derivation->arena, count, slopes);
    arena_rewind(self->job->scratch, mark);
    return values;
}

void derive(const Job *job, Derivation *derivation) {
    use_precision(job->bits);
    const int count = job->model->parameter_count;
    ActiveSystem *const self = NEW(job->workspace, ActiveSystem, 1);
    if (!active_system_start(self, job, derivation)) {
        derivation->obstacle = "a pair of limits crosses at a higher precision";
        return;
    }
    derivation->values = to_values(derivation->arena, count, self->problem.parameters);
    for (int p = 0; p < count; p++)
        if (derivation->varies[p] && !is_finite(self->problem.parameters[p]))
            blame_parameter(self, p, "it is not finite");
    if (derivation->faults || !settle(self))
        return;
    if (self->problem.evaluator->rows && !hessian_is_finite(&self->problem)) {
        derivation->obstacle = explain_singularity(self);
        return;
    }
    if (memchr(self->doubled, true, (size_t)self->count))
        derivation->remark =
            naming(self, "the multipliers of ", self->doubled,
                   " have no derivatives: a bound repeats an equation, so they are not unique");
    derivation->slopes = NEW(derivation->arena, const Value *, count);
    for (int p = 0; p < count; p++)
        if (derivation->varies[p])
            derivation->slopes[p] = slopes_by(self, p);
}
