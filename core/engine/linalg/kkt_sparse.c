/* Chooses the plan and the pivot threshold, which is 2 to the minus a shift. Soft rows are rows
 * like any other here: the ordering decides when they go. */
#include "engine/linalg/kkt_sparse.h"

#include <math.h>

#include "engine/linalg/square_lu.h"

enum { CAREFUL_SHIFT = 5, HASTY_SHIFT = 26, MOST_DOUBLINGS = 2 };

/* Delays may multiply the planned work by so much, and add a few times what each unknown costs
 * in any case. */
enum { MOST_SLOWING = 8, FREE_WORK_EACH = 8000 };

/* A plan that is replaced keeps its memory. */
enum { MOST_PLANS = 4 };

/* A plan is made for as many factorisations as there have been, or at first for so many. */
enum { USUAL_USES = 15 };

typedef struct {
    AssemblyPlan plan;
    const Pattern *H;
    int count; /* of plans made */
    int uses;
} Analysis;

struct SparseKkt {
    Arena *arena;
    Analysis without_H, with_H;
    PlacedMatrix matrix;
    int value_room;
    Multifrontal fronts;
    SquareLu *lu; /* made when first used */
    real *work;
    int hasty_shift; /* falls for good when refinement stalls */

    /* About the last factorisation. */
    FactorLimits limits;
    int shift, absent;
    bool hasty, complete, by_lu;
};

SparseKkt *sparse_kkt_new(Arena *arena, int n, int m) {
    SparseKkt *const self = NEW(arena, SparseKkt, 1);
    self->arena = arena;
    self->matrix.diagonal = NEW(arena, real, n + m);
    self->matrix.scale = NEW(arena, real, n + m);
    self->fronts = multifrontal_new(arena, n + m);
    self->work = NEW_MATRIX(arena, 2, n + m);
    self->hasty_shift = working_bits() < 2 * HASTY_SHIFT ? working_bits() / 2 : HASTY_SHIFT;
    return self;
}

static void make_plan(SparseKkt *self, Analysis *analysis, const KktSystem *system) {
    const int uses = analysis->uses > USUAL_USES ? analysis->uses : USUAL_USES;
    analysis->plan = plan_for_system(self->arena, system, uses);
    analysis->H = system->H ? system->H->pattern : NULL;
    analysis->count++;
}

static void load_matrix(SparseKkt *self, const AssemblyPlan *plan, const KktSystem *system) {
    if (plan->start[plan->order] > self->value_room) {
        self->value_room = plan->start[plan->order];
        self->matrix.value = NEW(self->arena, real, self->value_room);
    }
    self->matrix.plan = *plan;
    self->limits.most_work = MOST_SLOWING * plan->work + (double)FREE_WORK_EACH * plan->order;
    placed_matrix_fill(&self->matrix, system, self->work);
}

/* Returns false if delays swamp it. */
static bool try_factoring(SparseKkt *self) {
    self->limits.threshold = two_to(-self->shift);
    Factoring outcome = FACTORING_CUT;
    if (self->by_lu)
        outcome = square_lu_factor(self->lu, &self->matrix, self->limits);
    if (outcome == FACTORING_CUT) {
        self->by_lu = false;
        outcome = multifrontal_factor(&self->fronts, &self->matrix, self->limits);
    }
    self->complete = outcome == FACTORED;
    return outcome != FACTORING_SWAMPED;
}

/* Weak diagonals beside many dense rows may all wait for them. If a lower threshold does not stop
 * that, the work must be borne. */
static void factor_despite_delays(SparseKkt *self) {
    const int first = self->shift;
    for (int k = 0; k < MOST_DOUBLINGS && 2 * self->shift < working_bits(); k++) {
        self->shift *= 2;
        if (try_factoring(self))
            return;
    }
    self->shift = first;
    self->limits.most_work = HUGE_VAL;
    try_factoring(self);
}

static void factor_to_the_end(SparseKkt *self) {
    self->limits.most_positive = self->limits.most_negative = INT_MAX;
    if (!try_factoring(self))
        factor_despite_delays(self);
}

static bool is_square(const KktSystem *system) {
    if (system->H || system->variables != system->rows)
        return false;
    for (int k = 0; k < system->n + system->m; k++)
        if (system->role[k] &&
            !(k < system->n ? is_finite(system->diagonal[k]) : is_zero(system->diagonal[k])))
            return false;
    return true;
}

Inertia sparse_kkt_factor(SparseKkt *self, const KktSystem *system, bool hasty) {
    Analysis *const analysis = system->H ? &self->with_H : &self->without_H;
    analysis->uses += analysis->uses < INT_MAX;
    const bool is_new = analysis->count == 0 || (system->H && system->H->pattern != analysis->H) ||
                        (analysis->uses > analysis->plan.most_uses && analysis->count < MOST_PLANS);
    self->hasty = hasty;
    self->shift = hasty ? self->hasty_shift : CAREFUL_SHIFT;
    self->absent = system->n + system->m - system->variables - system->rows;
    self->limits = (FactorLimits){.negligible = system->negligible,
                                  .most_positive = hasty ? system->variables : INT_MAX,
                                  .most_negative = hasty ? system->rows : INT_MAX};
    self->by_lu = is_square(system);
    if (self->by_lu && !self->lu)
        self->lu = square_lu_new(self->arena, system->n, system->m);
    if (is_new)
        make_plan(self, analysis, system);
    load_matrix(self, &analysis->plan, system);
    bool done = try_factoring(self);
    if (!done && !is_new && analysis->count < MOST_PLANS) { /* the pairs may be out of date */
        make_plan(self, analysis, system);
        load_matrix(self, &analysis->plan, system);
        done = try_factoring(self);
    }
    if (!done)
        factor_despite_delays(self);
    if (self->by_lu)
        return (Inertia){system->variables, system->rows, 0};
    Inertia inertia = self->fronts.inertia;
    inertia.zero = self->complete ? inertia.zero - self->absent : 0;
    return inertia;
}

bool sparse_kkt_take_care(SparseKkt *self) {
    if (!self->hasty || self->hasty_shift <= CAREFUL_SHIFT ||
        (!self->by_lu && self->fronts.inertia.zero > self->absent))
        return false;
    self->shift = self->hasty_shift = (self->hasty_shift + CAREFUL_SHIFT) / 2;
    factor_to_the_end(self);
    return true;
}

void sparse_kkt_solve(SparseKkt *self, real *b) {
    const int order = self->matrix.plan.order, *const unknown = self->matrix.plan.unknown;
    const real *const scale = self->matrix.scale;
    real *const x = self->work;
    if (!self->complete)
        factor_to_the_end(self);
    for (int p = 0; p < order; p++)
        x[p] = is_zero(scale[p]) ? ZERO : mul(b[unknown[p]], scale[p]);
    if (self->by_lu)
        square_lu_solve(self->lu, &self->matrix, x, self->work + order);
    else
        multifrontal_solve(&self->fronts, x);
    for (int p = 0; p < order; p++)
        b[unknown[p]] = mul(x[p], scale[p]);
}
