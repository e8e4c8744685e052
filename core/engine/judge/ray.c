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

/* A limit that the run is closing in on, at a speed that is not rounding, and by more than
 * `growth` times the value that its constraint had. */
static bool limit_lies_ahead(Problem *problem, const Point *earlier, const Point *point,
                             real growth) {
    for (int i = 0, k = problem->n; i < problem->m; i++, k++) {
        const MatrixRow row = matrix_row(&point->J, i);
        /* A huge constant hides the change in a value, and the slopes must tell. */
        const bool is_hidden = le(absolute(sub(point->c[i], earlier->c[i])),
                                  times(1000, constraint_noise(problem, point, i)));
        const real before = is_hidden ? row_dot(row, earlier->x) : earlier->c[i];
        const real change = sub(is_hidden ? row_dot(row, point->x) : point->c[i], before);
        const real limit = is_positive(change) ? problem->upper[k] : problem->lower[k];
        if (is_finite(limit) && gt(absolute(change), mul(growth, absolute(before))) &&
            gt(absolute(sub(limit, point->c[i])), over(absolute(change), 10)) &&
            gt(absolute(change), over(constraint_terms(point, i), 1000)))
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
    /* Beside a variable that has gone so far, a constraint that has hardly moved is only settling.
     */
    const real growth = is_far ? ten_to(SUSPECT_DECADES) : ZERO;
    const real noise = mul(rounding_unit(), objective_rounding(problem, point));
    return gt(fall, times(1000, noise)) &&
           gt(fall_ahead(problem, start, point, is_deep ? ZERO : ten_to(FAR_DECADES / 4)),
              over(fall, 1000)) &&
           is_feasible(problem, point) && !limit_lies_ahead(problem, earlier, point, growth) &&
           !(problem->sense > 0 && objective_is_nonnegative(problem->arena, problem->model));
}
