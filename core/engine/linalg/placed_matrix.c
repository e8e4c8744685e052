#include "engine/linalg/placed_matrix.h"

#include "base/watch.h"
#include "sparse/matching.h"

/* A row whose scaled Dy is below 2 to the minus this is no pivot by itself. */
enum { STIFF_SHIFT = 13 };

static bool needs_partner(const KktSystem *system, int k) {
    return system->role[k] == ROLE_PRESENT &&
           lt(mul(system->diagonal[k], square(system->scale[k])), ratio(1, 1 << STIFF_SHIFT));
}

static real scaled_size(const KktSystem *system, MatrixRow row, int a) {
    const int j = row.column[a];
    return system->role[j] ? absolute(mul(row.value[a], system->scale[j])) : ZERO;
}

/* An entry that is 0 now may not be so later, and is better than no partner. */
static void weigh_row(const KktSystem *system, MatrixRow row, float *strength) {
    real largest = ZERO;
    for (int a = 0; a < row.count; a++)
        largest = larger(largest, scaled_size(system, row, a));
    for (int a = 0; a < row.count; a++) {
        const double share = to_double(quo(scaled_size(system, row, a), largest));
        if (system->role[row.column[a]])
            strength[a] = share > 1e-20 ? (float)share : 1e-20F;
    }
}

AssemblyPlan plan_for_system(Arena *arena, const KktSystem *system) {
    const Pattern *const J = system->J->pattern;
    int *const partner = NEW(arena, int, system->n + system->m);
    const Arena mark = *arena;
    float *const strength = NEW(arena, float, pattern_size(J));
    for (int i = 0; i < system->m; i++)
        if (needs_partner(system, system->n + i))
            weigh_row(system, matrix_row(system->J, i), strength + J->start[i]);
    match_rows(arena, J, strength, partner);
    arena_rewind(arena, mark);
    return assembly_plan(arena, system->H ? system->H->pattern : NULL, J, partner);
}

static real diagonal_entry(const KktSystem *system, int k) {
    if (k >= system->n)
        return neg(system->diagonal[k]);
    return system->H ? add(matrix_diagonal(system->H, k), system->diagonal[k])
                     : system->diagonal[k];
}

/* Like `larger`, but quicker in double, as `largest` is never a NaN. */
static inline real at_least(real largest, real size) {
    return gt(size, largest) ? size : largest;
}

/* Both of these also find the largest entry in each row. */
static void copy_values(PlacedMatrix *self, const KktSystem *system, real *largest) {
    const AssemblyPlan *const plan = &self->plan;
    const int from_J = (int)pattern_size(system->J->pattern);
    const real *const J = system->J->values, *const H = system->H ? system->H->values : J;
    for (int p = 0; p < plan->order; p++) {
        const int k = plan->unknown[p];
        const real scale = self->scale[p] = system->role[k] ? system->scale[k] : ZERO;
        self->diagonal[p] =
            system->role[k] ? mul(mul(diagonal_entry(system, k), scale), scale) : ZERO;
        largest[p] = at_least(ZERO, absolute(self->diagonal[p]));
    }
    for (int p = 0; p < plan->order; p++) {
        for (int e = plan->start[p]; e < plan->start[p + 1]; e++) {
            const int q = plan->other[e], source = plan->source[e];
            const real *const entry = source < from_J ? &J[source] : &H[source - from_J];
            const real value = is_zero(self->scale[p]) || is_zero(self->scale[q])
                                   ? ZERO
                                   : mul(mul(*entry, self->scale[p]), self->scale[q]);
            self->value[e] = value;
            largest[p] = at_least(largest[p], absolute(value));
            largest[q] = at_least(largest[q], absolute(value));
        }
    }
}

static void apply_factors(PlacedMatrix *self, const real *factor, real *largest) {
    const AssemblyPlan *const plan = &self->plan;
    for (int p = plan->order - 1; p >= 0; p--) {
        const real own = factor[p];
        self->scale[p] = mul(self->scale[p], own);
        self->diagonal[p] = mul(mul(self->diagonal[p], own), own);
        real most = at_least(ZERO, absolute(self->diagonal[p]));
        for (int e = plan->start[p]; e < plan->start[p + 1]; e++) {
            const int q = plan->other[e];
            const real value = self->value[e] = mul(mul(self->value[e], own), factor[q]);
            most = at_least(most, absolute(value));
            largest[q] = at_least(largest[q], absolute(value));
        }
        largest[p] = most;
    }
}

/* Returns whether any factor is beyond 2 or ½. Less is not worth a pass. */
static bool find_factors(int order, const real *largest, real *factor) {
    const real low = ratio(1, 2), high = whole(2);
    bool any = false;
    for (int p = 0; p < order; p++) {
        factor[p] = balancing_factor(largest[p]);
        any |= lt(factor[p], low) || gt(factor[p], high);
    }
    return any;
}

void placed_matrix_fill(PlacedMatrix *self, const KktSystem *system, real *work) {
    enum { MOST_PASSES = 8 };
    const int order = self->plan.order;
    real *const largest = work, *const factor = work + order;
    copy_values(self, system, largest);
    for (int pass = 0; pass < MOST_PASSES && find_factors(order, largest, factor); pass++) {
        apply_factors(self, factor, largest);
        watch_count(4 * ((size_t)order + (size_t)self->plan.start[order]));
    }
}
