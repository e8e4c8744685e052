#include "engine/evaluate/differences.h"

enum { MOST_SHORTENINGS = 4, CHECK_FACTOR = 8, MOST_CHECKS = 40, MOST_ROUGHNESS = 10000 };

Differences differences_new(Oracle *oracle, const real *lower, const real *upper,
                            const real *unit) {
    Arena *const arena = oracle->arena;
    const int n = oracle->n;
    const int count = oracle->count;
    return (Differences){.oracle = oracle,
                         .lower = lower,
                         .upper = upper,
                         .unit = unit,
                         .noise = epsilon(),
                         .x = NEW(arena, real, n),
                         .u = NEW(arena, real, count),
                         .slopes = NEW_MATRIX(arena, count, n),
                         .value_error = NEW(arena, real, count),
                         .slope_error = NEW_MATRIX(arena, count, n),
                         .bends = NEW_MATRIX(arena, count, n),
                         .roughness = NEW(arena, real, count),
                         .step = NEW(arena, real, n),
                         .neighbour = NEW_MATRIX(arena, n, count),
                         .least_size = NEW(arena, real, n),
                         .most_size = NEW(arena, real, n),
                         .probe = NEW(arena, real, n),
                         .probed = NEW(arena, real, 2 * count),
                         .extrapolated = NEW(arena, bool, n)};
}

real differences_size(const Differences *self, int j) {
    const real size = larger(absolute(self->x[j]), larger(self->unit[j], self->least_size[j]));
    return is_positive(self->most_size[j]) ? self->most_size[j] : is_zero(size) ? ONE : size;
}

/* A paper's method may stray outside the bounds, which then do not count. */
static bool is_within(const Differences *self, int j, real value) {
    return le(self->lower[j], value) && le(value, self->upper[j]);
}

static bool may_go(const Differences *self, int j, real h) {
    return is_within(self, j, add(self->x[j], h)) || !is_within(self, j, self->x[j]);
}

/* No longer than lets two steps fit on one side. */
static real fitting_step(const Differences *self, int j, real h) {
    if (!is_within(self, j, self->x[j]))
        return h;
    const real room = larger(sub(self->upper[j], self->x[j]), sub(self->x[j], self->lower[j]));
    return smaller(h, over(room, 3));
}

/* Asks for u at x + h·eⱼ; returns the step as rounded, or 0 if it is barred or u is undefined. */
static real try_step(Differences *self, int j, real h, real *u) {
    if (!may_go(self, j, h))
        return ZERO;
    self->probe[j] = add(self->x[j], h);
    const real step = sub(self->probe[j], self->x[j]);
    oracle_ask(self->oracle, self->probe, u);
    self->probe[j] = self->x[j];
    for (int k = 0; k < self->oracle->count; k++)
        if (!is_finite(u[k]) && self->oracle->nodes[k] != NO_NODE)
            return ZERO;
    return step;
}

static bool is_lost_in_noise(const Differences *self, const real *u) {
    for (int k = 0; k < self->oracle->count; k++)
        if (gt(absolute(sub(u[k], self->u[k])),
               mul(mul(self->noise, whole(100)), absolute(self->u[k]))))
            return false;
    return true;
}

/* Finds a first neighbour, on either side. A variable that merely starts near 0 shows itself by a
 * step that changes nothing, and is then taken to be larger. */
static real find_neighbour(Differences *self, int j, real relative_step) {
    real *const u = ROW(self->neighbour, j, self->oracle->count);
    for (int shortenings = 0; shortenings < MOST_SHORTENINGS;) {
        const real size = differences_size(self, j);
        const real h = mul(fitting_step(self, j, mul(relative_step, size)), ten_to(-shortenings));
        real step = try_step(self, j, h, u);
        if (is_zero(step))
            step = try_step(self, j, neg(h), u);
        if (is_zero(step))
            shortenings++;
        else if (lt(size, ONE) && is_zero(self->most_size[j]) && is_lost_in_noise(self, u))
            self->least_size[j] = smaller(times(1000, size), ONE);
        else
            return step;
    }
    return ZERO;
}

/* By the parabola through x and its neighbours at steps a and b; by the line, if b is 0. */
static void difference_along(Differences *self, int j, real a, real b) {
    const int n = self->oracle->n;
    const real *const at_a = ROW(self->neighbour, j, self->oracle->count);
    for (int k = 0; k < self->oracle->count; k++) {
        const real to_a = quo(sub(at_a[k], self->u[k]), a);
        const real half_bend =
            is_zero(b) ? ZERO : quo(sub(quo(sub(self->probed[k], self->u[k]), b), to_a), sub(b, a));
        ROW(self->slopes, k, n)[j] = sub(to_a, mul(half_bend, a));
        ROW(self->bends, k, n)[j] = times(2, half_bend);
    }
}

/* Noisy values need so long a step that its truncation error matters. */
static bool is_coarse(const Differences *self) {
    return gt(self->noise, times(1000, epsilon()));
}

/* Richardson's: a central difference over twice the step has four times the truncation error. */
static void extrapolate(Differences *self, int j, real h) {
    const real ahead = try_step(self, j, times(2, h), self->probed);
    const real behind =
        is_zero(ahead) ? ZERO : try_step(self, j, times(-2, h), self->probed + self->oracle->count);
    self->extrapolated[j] = !is_zero(behind);
    for (int k = 0; k < self->oracle->count && self->extrapolated[j]; k++) {
        real *const slope = &ROW(self->slopes, k, self->oracle->n)[j];
        const real wide =
            quo(sub(self->probed[k], self->probed[self->oracle->count + k]), sub(ahead, behind));
        *slope = add(*slope, over(sub(*slope, wide), 3));
    }
}

static void difference_variable(Differences *self, int j, real relative_step) {
    self->extrapolated[j] = false;
    const real a = self->step[j] = find_neighbour(self, j, relative_step);
    if (is_zero(a)) {
        for (int k = 0; k < self->oracle->count; k++)
            ROW(self->slopes, k, self->oracle->n)[j] = not_a_number();
        return;
    }
    static const int second_steps[] = {-2, 4, 1}; /* in halves of the first */
    real b = ZERO;
    for (int k = 0; k < 3 && self->central && is_zero(b); k++)
        b = try_step(self, j, half(times(second_steps[k], a)), self->probed);
    difference_along(self, j, a, b);
    if (is_coarse(self) && is_negative(mul(a, b)))
        extrapolate(self, j, a);
}

static bool is_pinned(const Differences *self, int j) {
    return eq(self->lower[j], self->x[j]) && eq(self->upper[j], self->x[j]);
}

/* Equal bounds leave no room for a difference. Only their multiplier needs the slope. */
static void fill_in_pinned(Differences *self) {
    const int n = self->oracle->n;
    const real *exact = NULL;
    for (int j = 0; j < n; j++) {
        if (!is_pinned(self, j))
            continue;
        exact = exact ? exact : oracle_exact_slopes(self->oracle, self->x);
        self->step[j] = ZERO;
        for (int k = 0; k < self->oracle->count; k++)
            ROW(self->slopes, k, n)[j] = exact ? ROW(exact, k, n)[j] : ZERO;
    }
}

/* Truncation is gauged as if each derivative were the one before it over the variable's size. */
static void estimate_errors(Differences *self) {
    const int n = self->oracle->n;
    for (int k = 0; k < self->oracle->count; k++) {
        const real terms = absolute_dot(n, ROW(self->slopes, k, n), self->x);
        self->value_error[k] = add(mul(quo(self->noise, epsilon()), absolute(self->u[k])), terms);
        self->value_error[k] = mul(self->value_error[k], larger(self->roughness[k], ONE));
        for (int j = 0; j < n; j++) {
            const real h = absolute(self->step[j]);
            const real size = differences_size(self, j);
            const real order = power_whole(quo(h, size), self->extrapolated[j] ? 4 : 2);
            const real truncation =
                quo(mul(mul(absolute(ROW(self->bends, k, n)[j]), size), order), epsilon());
            const real error = add(quo(self->value_error[k], h), truncation);
            ROW(self->slope_error, k, n)[j] = is_zero(h) ? ZERO : error;
        }
    }
}

void differences_slopes(Differences *self, const real *x, bool central) {
    const int n = self->oracle->n;
    const real relative_step = central ? power(self->noise, ratio(1, 3)) : root(self->noise);
    self->central = central;
    copy(n, x, self->x);
    copy(n, x, self->probe);
    oracle_ask(self->oracle, x, self->u);
    for (int j = 0; j < n; j++)
        if (!is_pinned(self, j))
            difference_variable(self, j, relative_step);
    fill_in_pinned(self);
    estimate_errors(self);
}

/* A value that is the difference of far larger terms is noisier than its size says. A slight misfit
 * that a shorter step has not cured is taken for that: still shorter ones would only add error. */
static bool explain_as_noise(Differences *self, int j, int k, real misfit) {
    const real roughness = mul(larger(self->roughness[k], ONE),
                               quo(absolute(misfit), mul(epsilon(), self->value_error[k])));
    if (is_zero(self->most_size[j]) || is_coarse(self) || !le(roughness, whole(MOST_ROUGHNESS)))
        return false;
    self->roughness[k] = roughness;
    estimate_errors(self);
    return true;
}

/* Whether the parabola at hand foresees every value at a step h, to within the errors. */
static bool parabola_foresees(Differences *self, int j, real h) {
    const int n = self->oracle->n;
    const real step = try_step(self, j, h, self->probed);
    for (int k = 0; k < self->oracle->count && !is_zero(step); k++) {
        const real slope = ROW(self->slopes, k, n)[j];
        const real bent = half(mul(ROW(self->bends, k, n)[j], step));
        const real misfit = sub(sub(self->probed[k], self->u[k]), mul(step, add(slope, bent)));
        const real noise = mul(times(16, epsilon()), self->value_error[k]);
        if (gt(absolute(misfit),
               add(noise, mul(absolute(step),
                              mul(root(self->noise), add(absolute(slope), absolute(bent)))))) &&
            gt(absolute(misfit),
               mul(absolute(mul(step, ROW(self->slope_error, k, n)[j])), times(4, epsilon()))) &&
            !explain_as_noise(self, j, k, misfit))
            return false;
    }
    return true;
}

bool differences_fit_steps(Differences *self) {
    bool any = false;
    for (int j = 0; j < self->oracle->n; j++)
        for (int k = 0; k < MOST_CHECKS && !is_zero(self->step[j]) &&
                        !parabola_foresees(self, j, over(self->step[j], CHECK_FACTOR));
             k++) {
            self->most_size[j] = over(differences_size(self, j), CHECK_FACTOR);
            difference_variable(self, j, power(self->noise, ratio(1, 3)));
            estimate_errors(self);
            any = true;
        }
    return any;
}

void differences_second(Differences *self, int i, int j, real *second) {
    const int count = self->oracle->count;
    const real area = mul(self->step[i], self->step[j]);
    clear(count, second);
    if (is_zero(area))
        return;
    if (i != j) {
        self->probe[i] = add(self->x[i], self->step[i]);
        const bool defined = !is_zero(try_step(self, j, self->step[j], self->probed));
        self->probe[i] = self->x[i];
        if (!defined)
            return;
    }
    for (int k = 0; k < count; k++) {
        const real change = i == j ? mul(ROW(self->bends, k, self->oracle->n)[j], area)
                                   : sub(sub(self->probed[k], ROW(self->neighbour, i, count)[k]),
                                         sub(ROW(self->neighbour, j, count)[k], self->u[k]));
        if (gt(absolute(change), mul(times(4, epsilon()), self->value_error[k])))
            second[k] = quo(change, area);
    }
}

/* Answers at a round point may be short because they are exact. Those at an odd one are not. */
void differences_gauge_noise(Differences *self, const real *x) {
    enum { FEWEST_DIGITS = 3 };
    Oracle *const oracle = self->oracle;
    if (!oracle->model->hook.command || le(ten_to(-oracle->digits), epsilon()))
        return;
    copy(oracle->n, x, self->x);
    for (int j = 0; j < oracle->n; j++) {
        const real odd = mul(differences_size(self, j), quo(real_pi(), whole(3001 + 2 * j)));
        const real h = fitting_step(self, j, odd);
        self->probe[j] = add(x[j], may_go(self, j, h) ? h : neg(h));
    }
    oracle_ask(oracle, self->probe, self->probed);
    if (oracle->digits >= FEWEST_DIGITS && all_finite(oracle->count, self->probed))
        self->noise = larger(epsilon(), times(2, ten_to(-oracle->digits)));
}
