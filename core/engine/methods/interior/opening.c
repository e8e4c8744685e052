#include "engine/methods/interior/opening.h"

/* `f_scale` is of the stiffest variable, which on a fine mesh far outweighs the objective's share
 * of each. A barrier so strong would throw the whole curve away from its bounds. */
static real first_mu(const Barrier *barrier, bool warm) {
    const Run *const run = barrier->run;
    const real mu = mul(barrier->f_scale, ten_to(warm ? -5 : -1));
    int sharers = 0;
    for (int j = 0; j < run->problem->n; j++)
        sharers += !is_zero(run->point->g[j]);
    if (!has_many_variables(run->problem) || 2 * sharers < run->problem->n)
        return mu;
    const real share = over(larger(barrier_total_pull(barrier), absolute(run->point->f)), sharers);
    return clamp(over(share, 100), over(mu, 1000000), mu);
}

/* An earlier answer is disturbed in proportion to how far it is from being this one's. Any less,
 * and the steps jam against the limits that must change. */
static Opening reopening(const Barrier *barrier) {
    const Run *const run = barrier->run;
    const real error = run->warm_start->error;
    const real gap = over(run->warm_start->duality_gap, 1L + barrier->wall_count);
    const real share = clamp(over(error, 10), times(1000, epsilon()), ONE);
    return (Opening){.mu = larger(gap, mul(share, first_mu(barrier, false))),
                     .push = clamp(error, times(16, epsilon()), ten_to(-2)),
                     .keeps_z = true};
}

/* What the settings say of the start is not meant for a restart. */
Opening choose_opening(const Barrier *barrier, bool warm) {
    const Run *const run = barrier->run;
    const Settings *const settings = run->job->settings;
    Opening chosen = {.mu = first_mu(barrier, warm), .push = ten_to(warm ? -5 : -2)};
    if (run->job->from.x || !all_equal(run->problem->n, run->point->x, run->start->x))
        return chosen;
    if (warm && run->warm_start && has_many_variables(run->problem))
        chosen = reopening(barrier);
    if (settings->wishes.mu_init > 0)
        chosen.mu = mul(barrier->f_scale, from_double(settings->wishes.mu_init));
    if (settings->wishes.bound_push > 0)
        chosen.push = clamp(from_double(settings->wishes.bound_push), epsilon(), ratio(1, 4));
    return chosen;
}
