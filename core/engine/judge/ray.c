#include "engine/judge/ray.h"

#include "engine/evaluate/scale.h"
#include "model/form.h"

/* Nothing that people measure is 10¹⁰⁰, and products of three such numbers overflow a double. */
enum { SUSPECT_DECADES = 8, FAR_DECADES = 100, DEEP_DECADES = 200 };

/* The most that a variable has grown, or that its gap to a bound has shrunk. */
static real travel(const Problem *problem, const Point *start, const Point *point, int j) {
    const real x = point->x[j], from = start->x[j];
    const real bound = lt(x, from) ? problem->lower[j] : problem->upper[j];
    if (!is_finite(bound))
        return quo(absolute(x), larger(absolute(from), ONE));
    return eq(x, bound) ? ZERO : quo(sub(from, bound), sub(x, bound));
}

static bool has_gone(const Problem *problem, const Point *start, const Point *point, int decades) {
    const real far = ten_to(decades);
    for (int j = 0; j < problem->n; j++)
        if (gt(travel(problem, start, point, j), far))
            return true;
    return false;
}

bool is_running_away(const Problem *problem, const Point *start, const Point *point) {
    const real fall = sub(start->f, point->f);
    if (!is_positive(fall))
        return false;
    const real far = ten_to(SUSPECT_DECADES);
    return gt(max_norm(problem->n, point->x),
              mul(far, larger(max_norm(problem->n, start->x), ONE))) ||
           gt(fall, mul(far, larger(absolute(start->f), ONE))) ||
           has_gone(problem, start, point, FAR_DECADES);
}

/* The fall in f if each variable that has run far went on by a factor e. */
static real fall_ahead(const Problem *problem, const Point *start, const Point *point,
                       real least_travel) {
    real fall = ZERO;
    for (int j = 0; j < problem->n; j++) {
        const real x = point->x[j];
        const real bound = lt(x, start->x[j]) ? problem->lower[j] : problem->upper[j];
        if (!is_finite(bound) && gt(travel(problem, start, point, j), least_travel))
            fall = sub(fall, mul(point->g[j], sub(x, start->x[j])));
        else if (is_finite(bound) && gt(travel(problem, start, point, j), ten_to(FAR_DECADES)))
            fall = sub(fall, mul(point->g[j], sub(bound, x)));
    }
    return fall;
}

/* The rate at which the variables that have run far change constraint i. */
static real far_rate(const Problem *problem, const Point *start, const Point *point, int i,
                     real least_travel) {
    const MatrixRow row = matrix_row(&point->J, i);
    real rate = ZERO, terms = ZERO;
    for (int p = 0; p < row.count; p++) {
        const int j = row.column[p];
        const real term = gt(travel(problem, start, point, j), least_travel)
                              ? mul(row.value[p], sub(point->x[j], start->x[j]))
                              : ZERO;
        rate = add(rate, term);
        terms = add(terms, absolute(term));
    }
    return gt(absolute(rate), over(terms, 1000)) ? rate : ZERO;
}

/* A limit that those variables are closing in on, and have not reached. */
static bool limit_lies_ahead(Problem *problem, const Point *start, const Point *earlier,
                             const Point *point, real least_travel) {
    for (int i = 0, k = problem->n; i < problem->m; i++, k++) {
        const real rate = far_rate(problem, start, point, i, least_travel);
        const real change = sub(point->c[i], earlier->c[i]);
        const real gap = sub(limit_ahead(problem, k, rate), point->c[i]);
        if (!is_zero(rate) && is_finite(gap) && !is_negative(mul(sign(rate), change)) &&
            gt(absolute(gap), over(absolute(rate), 10)))
            return true;
    }
    return false;
}

static bool is_feasible(Problem *problem, const Point *point) {
    for (int i = 0, k = problem->n; i < problem->m; i++, k++)
        if (gt(absolute(excess(problem, k, point->c[i])), constraint_noise(problem, point, i)))
            return false;
    return true;
}

bool judge_ray(Problem *problem, const Point *start, const Point *earlier, const Point *point) {
    const real fall = sub(start->f, point->f);
    const bool is_deep = gt(fall, mul(ten_to(DEEP_DECADES), larger(absolute(start->f), ONE)));
    const bool is_far = has_gone(problem, start, point, FAR_DECADES);
    if (!is_deep && !is_far)
        return false;
    const real least_travel = is_deep ? ZERO : ten_to(FAR_DECADES / 4);
    const real noise = mul(rounding_unit(), objective_rounding(problem, point));
    return gt(fall, times(1000, noise)) &&
           gt(fall_ahead(problem, start, point, least_travel), over(fall, 1000)) &&
           is_feasible(problem, point) &&
           !limit_lies_ahead(problem, start, earlier, point, least_travel) &&
           !(problem->sense > 0 && objective_is_nonnegative(problem->arena, problem->model));
}
