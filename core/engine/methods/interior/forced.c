#include "engine/methods/interior/forced.h"

#include "base/random.h"
#include "engine/evaluate/scale.h"
#include "engine/evaluate/structure.h"

enum { MOST_SWEEPS = 4, MOST_TANGENTS = 3 };

/* A quantity's value wherever the equalities hold. */
typedef struct {
    bool is_known;
    real value;
    real terms; /* the size of what it was computed from */
} Forced;

/* A row's tangent with the known values put in. */
typedef struct {
    real value, terms;
    bool has_moved; /* some known value is not the point's */
    int unknowns;
    int j;      /* the last unknown, */
    real slope; /* and its coefficient */
} Remainder;

static Remainder substitute(const Point *point, int i, const Forced *forced) {
    const MatrixRow row = matrix_row(&point->J, i);
    Remainder rest = {.value = point->c[i],
                      .terms = add(absolute(point->c[i]), constraint_terms(point, i))};
    for (int p = 0; p < row.count; p++) {
        const int j = row.column[p];
        if (forced[j].is_known) {
            const real change = mul(row.value[p], sub(forced[j].value, point->x[j]));
            rest.has_moved |= !eq(forced[j].value, point->x[j]);
            rest.value = add(rest.value, change);
            rest.terms = add(rest.terms, absolute(change));
        } else if (!is_zero(row.value[p])) {
            rest.unknowns++;
            rest.j = j;
            rest.slope = row.value[p];
        }
    }
    return rest;
}

/* Returns whether row i has settled a variable. */
static bool learn_from_row(const Problem *problem, const Point *point, int i, Forced *forced) {
    const int k = problem->n + i;
    const Remainder rest = substitute(point, i, forced);
    if (rest.has_moved && !constraint_is_linear(problem, i))
        return false;
    if (rest.unknowns == 0)
        forced[k] = (Forced){true, rest.value, rest.terms};
    if (rest.unknowns != 1 || !is_equality(problem, k))
        return false;
    const real move = quo(sub(problem->lower[k], rest.value), rest.slope);
    forced[rest.j] = (Forced){true, add(point->x[rest.j], move),
                              add(absolute(move), quo(rest.terms, absolute(rest.slope)))};
    return true;
}

/* Returns whether any variable has been settled. */
static bool learn_from_rows(const Problem *problem, const Point *point, bool nonlinear_too,
                            Forced *forced) {
    int learnt = 0;
    for (int sweep = 0, before = -1; sweep < MOST_SWEEPS && learnt > before; sweep++) {
        before = learnt;
        for (int p = 0; p < problem->m; p++) {
            const int i = sweep % 2 ? problem->m - 1 - p : p;
            if (!forced[problem->n + i].is_known &&
                (nonlinear_too || constraint_is_linear(problem, i)))
                learnt += learn_from_row(problem, point, i, forced);
        }
    }
    return learnt > 0;
}

/* The known values, with the others at random, so that no slope there is 0 by chance. */
static bool try_known_values(Run *run, const Forced *forced) {
    Problem *const problem = run->problem;
    Random random = {1};
    for (int j = 0; j < problem->n; j++) {
        const real x = run->point->x[j], span = over(variable_size(problem, run->point, j), 1000);
        const real low = larger(sub(x, span), problem->lower[j]);
        const real high = smaller(add(x, span), problem->upper[j]);
        const real share = ratio(random_between(&random, 1, 999), 1000);
        run->trial->x[j] =
            forced[j].is_known ? forced[j].value : add(low, mul(share, sub(high, low)));
    }
    keep_within_bounds(problem, run->trial->x);
    return run_try(run) && !slopes_underflow(problem, run->trial);
}

static const Forced *find_forced(Run *run, bool nonlinear_too, Arena *arena) {
    const Problem *const problem = run->problem;
    Forced *const forced = NEW(arena, Forced, problem->n + problem->m);
    bool has_news = false;
    for (int j = 0; j < problem->n; j++)
        if (is_equality(problem, j)) {
            forced[j] = (Forced){true, problem->lower[j], ZERO};
            has_news = true;
        }
    has_news |= learn_from_rows(problem, run->point, false, forced);
    if (!nonlinear_too || constraints_are_linear(problem) || problem_has_kinks(problem))
        return forced;
    for (int k = 0; k < MOST_TANGENTS && has_news && try_known_values(run, forced); k++)
        has_news = learn_from_rows(problem, run->trial, true, forced);
    return forced;
}

/* The bound of a variable that takes the row away from this wall of the row's. */
static Wall easing_bound(const Wall *wall, int j, real slope) {
    return (Wall){.k = j, .sense = is_positive(slope) ? -wall->sense : wall->sense};
}

/* Whether a linear row is on its wall even with every variable at its easing bound. */
static bool has_no_room(const Barrier *barrier, const Wall *wall) {
    const Problem *const problem = barrier->run->problem;
    const Point *const point = barrier->run->point;
    const int i = wall->k - problem->n;
    const MatrixRow row = matrix_row(&point->J, i);
    real value = point->c[i], terms = add(absolute(value), constraint_terms(point, i));
    for (int p = 0; p < row.count; p++) {
        if (is_zero(row.value[p]))
            continue;
        const Wall bound = easing_bound(wall, row.column[p], row.value[p]);
        const real change = mul(row.value[p], sub(wall_limit(problem, &bound), point->x[bound.k]));
        if (!is_finite(change) || barrier->held[bound.k] == -bound.sense)
            return false;
        value = add(value, change);
        terms = add(terms, absolute(change));
    }
    return le(absolute(sub(value, wall_limit(problem, wall))), mul(rounding_unit(), terms));
}

static void hold_row(Barrier *barrier, const Wall *wall) {
    const Problem *const problem = barrier->run->problem;
    const MatrixRow row = matrix_row(&barrier->run->point->J, wall->k - problem->n);
    barrier->held[wall->k] = wall->sense;
    for (int p = 0; p < row.count; p++)
        if (!is_zero(row.value[p]) && !is_equality(problem, row.column[p]))
            barrier->held[row.column[p]] = easing_bound(wall, row.column[p], row.value[p]).sense;
}

/* The functions may have no slopes on those bounds, as x·log x has none. Nothing is held then. */
static void hold_cornered_rows(Barrier *barrier) {
    Run *const run = barrier->run;
    const int n = run->problem->n;
    for (const Wall *wall = barrier->walls; wall < barrier->walls + barrier->wall_count; wall++)
        if (wall->k >= n && constraint_is_linear(run->problem, wall->k - n) &&
            has_no_room(barrier, wall))
            hold_row(barrier, wall);
    for (int j = 0; j < n; j++)
        run->trial->x[j] =
            barrier->held[j] ? wall_limit(run->problem, &(Wall){.k = j, .sense = barrier->held[j]})
                             : run->point->x[j];
    if (!all_equal(n, run->trial->x, run->point->x) && !run_try(run))
        memset(barrier->held, 0, ((size_t)n + run->problem->m) * sizeof *barrier->held);
}

void drop_forced_walls(Barrier *barrier, bool thorough) {
    if (barrier->wall_count == 0)
        return;
    Run *const run = barrier->run;
    Arena *const scratch = run->job->scratch;
    const Arena mark = *scratch;
    const Forced *const forced = find_forced(run, thorough, scratch);
    if (thorough)
        hold_cornered_rows(barrier);
    int kept = 0;
    for (int w = 0; w < barrier->wall_count; w++) {
        const Wall wall = barrier->walls[w];
        const Forced *const it = &forced[wall.k];
        if (barrier->held[wall.k])
            continue;
        if (!it->is_known || !le(absolute(sub(it->value, wall_limit(run->problem, &wall))),
                                 mul(rounding_unit(), it->terms)))
            barrier->walls[kept++] = wall;
    }
    barrier->wall_count = kept;
    arena_rewind(scratch, mark);
}
