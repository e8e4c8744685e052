#include "evaluate/scale.h"

void units_start(Problem *problem, const real *x) {
    for (int j = 0; j < problem->n; j++) {
        const real width = sub(problem->upper[j], problem->lower[j]);
        const real unit = !is_zero(x[j]) ? absolute(x[j]) : is_positive(width) ? width : ONE;
        problem->unit[j] = smaller(unit, ONE);
    }
}

void units_update(Problem *problem, const real *x) {
    for (int j = 0; j < problem->n; j++)
        if (lt(problem->unit[j], ONE))
            problem->unit[j] = clamp(absolute(x[j]), problem->unit[j], ONE);
}

/* The change in f over a move of each variable by its own size. */
static real objective_variation(const Problem *problem, const Point *point, const real *H) {
    real variation = ZERO;
    for (int j = 0; j < problem->n; j++) {
        const real size = variable_size(problem, point, j);
        const real bend = H ? mul(absolute(ROW(H, j, problem->n)[j]), size) : ZERO;
        variation = add(variation, mul(size, add(absolute(point->g[j]), bend)));
    }
    return variation;
}

/* A small variable may be small by nature or merely start near 0. It is taken to be the first to
 * the extent that a move of 1 would change some function far more than all the variables do over
 * their own sizes. */
void variable_scales(const Problem *problem, const Point *point, const real *H, real *scale) {
    const int n = problem->n;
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
                scale[j] = smaller(scale[j], root(quo(variation, absolute(ROW(H, j, n)[j]))));
        }
    }
    for (int i = 0; i < problem->m && any_small; i++) {
        const real terms = add(constraint_terms(problem, point, i), absolute(point->c[i]));
        for (int j = 0; j < n; j++)
            if (lt(problem->unit[j], reciprocal(spare)) && is_positive(terms))
                scale[j] =
                    smaller(scale[j], quo(mul(spare, terms), absolute(ROW(point->J, i, n)[j])));
    }
    for (int j = 0; j < n; j++)
        scale[j] = larger(scale[j], variable_size(problem, point, j));
}

void scale_hessian(int n, const real *H, const real *scale, real *scaled) {
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            ROW(scaled, i, n)[j] = mul(ROW(H, i, n)[j], mul(scale[i], scale[j]));
}

real constraint_terms(const Problem *problem, const Point *point, int i) {
    const real *const row = ROW(point->J, i, problem->n);
    int count;
    const int *const variable = constraint_pattern(problem, i, &count);
    real terms = ZERO;
    for (int k = 0; k < count; k++)
        terms = add(terms, absolute(mul(row[variable[k]], point->x[variable[k]])));
    return terms;
}

bool gap_is_negligible(Problem *problem, const Point *point, int k, real gap, real tol,
                       bool thorough) {
    gap = absolute(gap);
    if (is_zero(gap) || !is_finite(gap))
        return is_zero(gap);
    if (k < problem->n)
        return le(gap, mul(tol, variable_size(problem, point, k)));
    const int i = k - problem->n;
    const real terms = larger(absolute(point->c[i]), constraint_terms(problem, point, i));
    /* Where the terms vanish, the length of the Newton step to the limit serves. */
    const real slope = absolute_dot(problem->n, ROW(point->J, i, problem->n), problem->unit);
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
