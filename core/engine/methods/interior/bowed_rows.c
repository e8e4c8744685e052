#include "engine/methods/interior/bowed_rows.h"

#include "base/random.h"

enum { PROBES = 6, MOST_TWISTED_PERCENT = 10 };

/* The ways in which a row has been seen to bend. */
enum { UPWARDS = 1, DOWNWARDS = 2, TWISTED = UPWARDS | DOWNWARDS };

static bool try_nearby(Run *run, const real *scale, Random *random) {
    for (int j = 0; j < run->problem->n; j++) {
        const real share = ratio(random_between(random, -1000, 1000), 1000000000);
        run->trial->x[j] = add(run->point->x[j], mul(share, scale[j]));
    }
    keep_within_bounds(run->problem, run->trial->x);
    return run_try(run);
}

/* By the change in its slope along the way to the trial point. */
static int bend_of_row(const Run *run, int i) {
    const MatrixRow here = matrix_row(&run->point->J, i), there = matrix_row(&run->trial->J, i);
    real bend = ZERO;
    for (int p = 0; p < here.count; p++) {
        const int j = here.column[p];
        bend = add(
            bend, mul(sub(there.value[p], here.value[p]), sub(run->trial->x[j], run->point->x[j])));
    }
    return is_positive(bend) ? UPWARDS : is_negative(bend) ? DOWNWARDS : 0;
}

static bool is_curved_equality(const Problem *problem, int i) {
    return is_equality(problem, problem->n + i) && !constraint_is_linear(problem, i);
}

/* False as soon as it is clear that too few rows are bowed. */
static bool survey_bends(Run *run, const real *scale, int *bends) {
    const Problem *const problem = run->problem;
    Random random = {1};
    long curved = 0;
    for (int i = 0; i < problem->m; i++)
        curved += is_curved_equality(problem, i);
    for (int probe = 0; probe < PROBES; probe++) {
        if (curved == 0 || !try_nearby(run, scale, &random))
            return false;
        long twisted = 0;
        for (int i = 0; i < problem->m; i++) {
            bends[i] |= is_curved_equality(problem, i) ? bend_of_row(run, i) : 0;
            twisted += bends[i] == TWISTED;
        }
        if (100 * twisted > MOST_TWISTED_PERCENT * curved)
            return false;
    }
    return true;
}

const int *find_bows(Run *run, const real *scale) {
    int *const bow = NEW(run->arena, int, run->problem->m);
    const bool are_bowed = survey_bends(run, scale, bow);
    for (int i = 0; i < run->problem->m; i++)
        bow[i] = are_bowed ? (bow[i] == UPWARDS) - (bow[i] == DOWNWARDS) : 0;
    return bow;
}

bool reflect_multipliers(int m, const int *bow, real force, const real *scale, real *y) {
    bool any = false;
    for (int i = 0; i < m; i++)
        if (bow[i] && !is_positive(times(bow[i], y[i]))) {
            y[i] = is_zero(y[i]) ? times(bow[i], quo(force, scale[i])) : neg(y[i]);
            any |= !is_zero(y[i]);
        }
    return any;
}
