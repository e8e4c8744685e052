#include "engine/methods/parts/faint_slope.h"

#include "engine/evaluate/scale.h"
#include "engine/methods/parts/violation.h"

enum { MOST_SEARCHES = 8 };

typedef struct {
    Run *run;
    const real *weight;
    real *slope, *terms; /* of φ, and the size of its terms */
    bool *is_in_curve;   /* of a violated constraint */
} Search;

/* φ at the iterate less φ at the trial point. It does not cancel where a target is far away. */
static real gain_at_trial(const Search *self, real *noise) {
    const Run *const run = self->run;
    real gain = ZERO;
    *noise = ZERO;
    for (int i = 0, k = run->problem->n; i < run->problem->m; i++, k++) {
        const real before = excess(run->problem, k, run->point->c[i]);
        const real after = excess(run->problem, k, run->trial->c[i]);
        const real mean = mul(square(self->weight[i]), half(add(before, after)));
        const bool same_side = is_positive(mul(sign(before), after));
        if (eq(before, after) && eq(run->point->c[i], run->trial->c[i]))
            continue;
        gain = add(gain, mul(mean, same_side ? sub(run->point->c[i], run->trial->c[i])
                                             : sub(before, after)));
        *noise = add(*noise, absolute(mul(mul(mean, rounding_unit()), run->trial->c[i])));
    }
    return gain;
}

/* Doubles the move of one variable for as long as φ does not rise, and then halves the last gap.
 * Leaves the best in the trial point. */
static bool stretch(Search *self, int j, real move) {
    enum { MOST_DOUBLINGS = 60, HALVINGS = 12 };
    Run *const run = self->run;
    real best = ZERO, best_move = ZERO, level = ZERO, too_far = ZERO;
    copy(run->problem->n, run->point->x, run->trial->x);
    for (int doublings = 0, halvings = 0; doublings < MOST_DOUBLINGS && halvings < HALVINGS;) {
        run->trial->x[j] =
            clamp(add(run->point->x[j], move), run->problem->lower[j], run->problem->upper[j]);
        real noise = ZERO;
        const real gain =
            evaluate(run->problem, run->trial) ? gain_at_trial(self, &noise) : not_a_number();
        if (gt(gain, add(best, noise))) {
            best = gain;
            best_move = move;
        }
        *(ge(gain, sub(best, noise)) ? &level : &too_far) = move;
        if (is_zero(too_far) ? !eq(run->trial->x[j], add(run->point->x[j], move)) : is_zero(level))
            break;
        move = is_zero(too_far) ? times(doublings < 20 ? 2 : 256, move)
                                : mul(level, root(quo(too_far, level)));
        ++*(is_zero(too_far) ? &doublings : &halvings);
    }
    run->trial->x[j] =
        clamp(add(run->point->x[j], best_move), run->problem->lower[j], run->problem->upper[j]);
    return gt(best,
              mul(root(epsilon()), squared_violation(run->problem, run->point, self->weight))) &&
           run_try(run);
}

static void find_slopes(Search *self) {
    const Problem *const problem = self->run->problem;
    const Point *const point = self->run->point;
    for (int i = 0; i < problem->m; i++) {
        const real y = mul(square(self->weight[i]), excess(problem, problem->n + i, point->c[i]));
        const MatrixRow row = matrix_row(&point->J, i);
        for (int p = 0; p < row.count && !is_zero(y); p++) {
            const int j = row.column[p];
            self->slope[j] = add(self->slope[j], mul(y, row.value[p]));
            self->terms[j] = add(self->terms[j], absolute(mul(y, row.value[p])));
            self->is_in_curve[j] |= !constraint_is_linear(problem, i);
        }
    }
}

/* The violated constraints all pull variable j that way, or seem not to pull at all. */
static bool is_worth_trying(const Search *self, int j, int way) {
    const Problem *const problem = self->run->problem;
    if (eq(self->run->point->x[j], way > 0 ? problem->upper[j] : problem->lower[j]))
        return false;
    return is_zero(self->terms[j]) ? self->is_in_curve[j]
                                   : gt(times(-way, self->slope[j]), half(self->terms[j]));
}

bool follow_faint_slope(Run *run, const real *weight) {
    const int n = run->problem->n;
    Search self = {run, weight, NEW(run->arena, real, n), NEW(run->arena, real, n),
                   NEW(run->arena, bool, n)};
    real *const scale = NEW(run->arena, real, n);
    variable_scales(run->problem, run->point, NULL, scale);
    find_slopes(&self);
    for (int k = 0, tried = 0; k < 2 * n && tried < MOST_SEARCHES; k++) {
        const int j = k / 2, way = k % 2 ? 1 : -1;
        if (!is_worth_trying(&self, j, way))
            continue;
        tried++;
        if (stretch(&self, j, over(scale[j], 16 * way))) {
            run_accept(run);
            return true;
        }
    }
    return false;
}
