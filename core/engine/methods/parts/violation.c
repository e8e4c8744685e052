#include "engine/methods/parts/violation.h"

real constraint_weight(const Problem *problem, const Point *point, const real *scale, int i) {
    const real slope = row_largest_term(matrix_row(&point->J, i), scale);
    const int k = problem->n + i;
    const real gap = smaller(absolute(sub(point->c[i], problem->lower[k])),
                             absolute(sub(point->c[i], problem->upper[k])));
    const real weight = reciprocal(larger(slope, over(gap, 10)));
    return is_finite(weight) && is_positive(weight) ? weight : ONE;
}

real weighted_violation(const Problem *problem, const Point *point, const real *weight,
                        const real *noise) {
    real theta = ZERO;
    for (int i = 0; i < problem->m; i++) {
        const real violation = absolute(excess(problem, problem->n + i, point->c[i]));
        if (!is_zero(violation))
            theta = add(theta,
                        mul(weight[i], noise ? larger(ZERO, sub(violation, noise[i])) : violation));
    }
    return theta;
}

real squared_violation(const Problem *problem, const Point *point, const real *weight) {
    real sum = ZERO;
    for (int i = 0; i < problem->m; i++) {
        const real violation = excess(problem, problem->n + i, point->c[i]);
        sum = add(sum, square(weight ? mul(weight[i], violation) : violation));
    }
    return half(sum);
}
