#include "engine/evaluate/scale.h"

#include "engine/evaluate/structure.h"

/* A start by formula has zeros such as sin π, which come out as rounding error. Among many values
 * they can be told from small ones: all the others are far larger. Returns the size of that error,
 * or 0 if there is no such gap. */
static real start_noise(const Problem *problem, const real *x) {
    if (!problem_is_large(problem))
        return ZERO;
    const real noise = mul(two_to(-46), smaller(max_norm(problem->n, x), ONE));
    for (int j = 0; j < problem->n; j++)
        if (gt(absolute(x[j]), noise) && lt(absolute(x[j]), times(1000, noise)))
            return ZERO;
    return noise;
}

void units_start(Problem *problem, const real *x) {
    const real noise = start_noise(problem, x);
    problem->origin = NULL;
    for (int j = 0; j < problem->n; j++) {
        const real width = sub(problem->upper[j], problem->lower[j]);
        const real unit = gt(absolute(x[j]), noise) ? absolute(x[j])
                          : is_positive(width)      ? width
                                                    : ONE;
        problem->unit[j] = smaller(unit, ONE);
    }
}

void units_update(Problem *problem, const real *x) {
    for (int j = 0; j < problem->n && !problem->origin; j++)
        if (lt(problem->unit[j], ONE))
            problem->unit[j] = clamp(absolute(x[j]), problem->unit[j], ONE);
}

/* The change in f over a move of each variable by its own size. */
static real objective_variation(const Problem *problem, const Point *point, const Matrix *H) {
    real variation = ZERO;
    for (int j = 0; j < problem->n; j++) {
        const real size = variable_size(problem, point, j);
        const real bend = H ? mul(absolute(matrix_diagonal(H, j)), size) : ZERO;
        variation = add(variation, mul(size, add(absolute(point->g[j]), bend)));
    }
    return variation;
}

/* A small variable may be small by nature or merely start near 0. It is taken to be the first to
 * the extent that a move of 1 would change some function far more than all the variables do over
 * their own sizes. */
void variable_scales(const Problem *problem, const Point *point, const Matrix *H, real *scale) {
    const int n = problem->n;
    if (problem->origin) {
        for (int j = 0; j < n; j++)
            scale[j] = variable_size(problem, point, j);
        return;
    }
    const real spare = whole(100);
    bool any_small = false;
    for (int j = 0; j < n; j++)
        any_small |= lt(problem->unit[j], reciprocal(spare));
    const real variation = any_small ? mul(spare, objective_variation(problem, point, H)) : ZERO;
    for (int j = 0; j < n; j++) {
        scale[j] = ONE;
        if (lt(problem->unit[j], reciprocal(spare))) {
            scale[j] = smaller(ONE, quo(variation, absolute(point->g[j])));
            if (H)
                scale[j] = smaller(scale[j], root(quo(variation, absolute(matrix_diagonal(H, j)))));
        }
    }
    for (int i = 0; i < problem->m && any_small; i++) {
        const real terms = add(constraint_terms(point, i), absolute(point->c[i]));
        const MatrixRow row = matrix_row(&point->J, i);
        for (int k = 0; k < row.count && is_positive(terms); k++) {
            const int j = row.column[k];
            if (lt(problem->unit[j], reciprocal(spare)))
                scale[j] = smaller(scale[j], quo(mul(spare, terms), absolute(row.value[k])));
        }
    }
    for (int j = 0; j < n; j++)
        scale[j] = larger(scale[j], variable_size(problem, point, j));
}

real largest_curvature(const Matrix *H, const real *scale) {
    real largest = ZERO;
    for (int j = 0; j < H->pattern->rows; j++)
        largest = larger(largest, mul(scale[j], row_largest_term(matrix_row(H, j), scale)));
    return largest;
}

real with_additions(real noise, int terms) {
    return terms > 64 ? mul(noise, over(root(whole(terms)), 8)) : noise;
}

real constraint_noise(Problem *problem, const Point *point, int i) {
    const int count = point->J.pattern ? matrix_row(&point->J, i).count : 0;
    const real noise = mul(rounding_unit(), constraint_rounding(problem, point, i));
    return with_additions(noise, count);
}

bool is_nearly_feasible(Problem *problem, const Point *point, real tol) {
    for (int i = 0, k = problem->n; i < problem->m; i++, k++) {
        const real violation = excess(problem, k, point->c[i]);
        if (is_zero(violation))
            continue;
        real size = constraint_size(problem, i, sub(point->c[i], violation));
        const MatrixRow row = matrix_row(&point->J, i);
        real reach = ZERO;
        for (int p = 0; p < row.count; p++)
            reach = add(reach,
                        absolute(mul(row.value[p], variable_size(problem, point, row.column[p]))));
        if (is_zero(size))
            size = reach;
        if (!le(absolute(violation), mul(tol, smaller(size, reach))) &&
            (gt(absolute(violation),
                mul(root(root(epsilon())), add(size, constraint_terms(point, i)))) ||
             !le(absolute(violation), constraint_noise(problem, point, i))))
            return false;
    }
    return true;
}

bool gap_is_negligible(Problem *problem, const Point *point, int k, real gap, real tol,
                       bool thorough) {
    gap = absolute(gap);
    if (is_zero(gap) || !is_finite(gap))
        return is_zero(gap);
    if (k < problem->n)
        return le(gap, mul(tol, variable_size(problem, point, k)));
    const int i = k - problem->n;
    const real terms = larger(absolute(point->c[i]), constraint_terms(point, i));
    /* Where the terms vanish, the length of the Newton step to the limit serves. */
    const real slope = row_absolute_dot(matrix_row(&point->J, i), problem->unit);
    if (le(gap, mul(tol, larger(terms, smaller(slope, ONE)))))
        return true;
    return thorough &&
           le(gap, mul(rounding_allowance(tol), constraint_rounding(problem, point, i)));
}

int first_violated(Problem *problem, const Point *point, real tol, bool thorough) {
    for (int k = 0; k < problem->n + problem->m; k++) {
        const real gap = excess(problem, k, point->x[k]);
        if (!is_zero(gap) && !gap_is_negligible(problem, point, k, gap, tol, thorough))
            return k;
    }
    return -1;
}
