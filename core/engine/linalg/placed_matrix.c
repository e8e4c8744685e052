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

AssemblyPlan plan_for_system(Arena *arena, const KktSystem *system, int uses) {
    const Pattern *const J = system->J->pattern;
    int *const partner = NEW(arena, int, system->n + system->m);
    const Arena mark = *arena;
    float *const strength = NEW(arena, float, pattern_size(J));
    for (int i = 0; i < system->m; i++)
        if (needs_partner(system, system->n + i))
            weigh_row(system, matrix_row(system->J, i), strength + J->start[i]);
    match_rows(arena, J, strength, partner);
    arena_rewind(arena, mark);
    return assembly_plan(arena, system->H ? system->H->pattern : NULL, J, partner, uses);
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

/* Whatever sets the values also finds the largest in each row. */
static inline void set_entry(PlacedMatrix *self, int e, real value, real *largest) {
    const int p = self->plan.earlier[e], q = self->plan.other[e];
    self->value[e] = value;
    largest[p] = at_least(largest[p], absolute(value));
    largest[q] = at_least(largest[q], absolute(value));
}

static void copy_values(PlacedMatrix *self, const KktSystem *system, real *largest) {
    const AssemblyPlan *const plan = &self->plan;
    const int from_J = (int)pattern_size(system->J->pattern), entries = plan->start[plan->order];
    const real *const values[] = {system->J->values,
                                  system->H ? system->H->values : system->J->values};
    for (int k = 0; k < plan->order; k++) {
        const int p = plan->place[k];
        const real scale = self->scale[p] = system->role[k] ? system->scale[k] : ZERO;
        self->diagonal[p] =
            system->role[k] ? mul(mul(diagonal_entry(system, k), scale), scale) : ZERO;
        largest[p] = at_least(ZERO, absolute(self->diagonal[p]));
    }
    for (int e = 0; e < entries; e++) {
        const real own = self->scale[plan->earlier[e]], other = self->scale[plan->other[e]];
        const int is_H = plan->source[e] >= from_J;
        const real entry = values[is_H][plan->source[e] - is_H * from_J];
        set_entry(self, e, is_zero(own) || is_zero(other) ? ZERO : mul(mul(entry, own), other),
                  largest);
    }
}

static void balance(PlacedMatrix *self, real *restrict factor, real *restrict largest) {
    const AssemblyPlan *const plan = &self->plan;
    const int order = plan->order, entries = plan->start[order];
    for (int p = 0; p < order; p++) {
        factor[p] = balancing_factor(largest[p]);
        self->scale[p] = mul(self->scale[p], factor[p]);
        self->diagonal[p] = mul(mul(self->diagonal[p], factor[p]), factor[p]);
        largest[p] = at_least(ZERO, absolute(self->diagonal[p]));
    }
    for (int e = 0; e < entries; e++)
        set_entry(self, e,
                  mul(mul(self->value[e], factor[plan->earlier[e]]), factor[plan->other[e]]),
                  largest);
}

/* A factor of 2 or ½ is not worth a pass. */
static bool is_balanced(int order, const real *largest) {
    const real low = ratio(1, 2), high = whole(2);
    for (int p = 0; p < order; p++) {
        const real factor = balancing_factor(largest[p]);
        if (lt(factor, low) || gt(factor, high))
            return false;
    }
    return true;
}

void placed_matrix_fill(PlacedMatrix *self, const KktSystem *system, real *work) {
    enum { MOST_PASSES = 8 };
    const int order = self->plan.order;
    real *const largest = work, *const factor = work + order;
    copy_values(self, system, largest);
    for (int pass = 0; pass < MOST_PASSES && !is_balanced(order, largest); pass++) {
        balance(self, factor, largest);
        watch_count(4 * ((size_t)order + (size_t)self->plan.start[order]));
    }
}
