/* The solves with the factors, limb by limb: forward from the tips, and backward from the root. */
#include "engine/linalg/multifrontal.h"
#include "engine/number/share.h"

typedef struct {
    const Multifrontal *fronts;
    real *x;
    int limb;
} Sweep;

typedef struct {
    int count;
    const int *place;
} Border;

static Border border_of(const AssemblyPlan *plan, int limb) {
    const Milestone end = plan->limb[limb].end;
    const int count = plan->shape[end.front - 1].border;
    return (Border){count, plan->borders + end.border - count};
}

/* A member has room for a front's unknowns, and then for a copy of all. */
static real *workspace(const Multifrontal *self) {
    return ROW(self->work.value, 2 * team_member(), self->plan->order);
}

static Sweep lesser_sweep(const Sweep *parent, int child) {
    const int limb = parent->fronts->plan->limb[parent->limb].first_child + child;
    return (Sweep){parent->fronts, parent->x, limb};
}

/* Once the lesser limbs are done. */
static void forward_own(const Multifrontal *self, int number, real *x) {
    const Limb *const limb = &self->plan->limb[number];
    for (int child = limb->first_child; child < limb->first_child + limb->children; child++) {
        const Border border = border_of(self->plan, child);
        for (int k = 0; k < border.count; k++)
            x[border.place[k]] = add(x[border.place[k]], self->limb[child].spill.value[k]);
    }
    const LimbState *const state = &self->limb[number];
    factors_forward(&state->desk->factors, state->columns, x, workspace(self));
}

/* Limbs share their borders, so each works on a copy, and leaves its parent to add the change. */
static void forward_lesser(void *sweep_of_parent, int child) {
    Sweep sweep = lesser_sweep(sweep_of_parent, child);
    const Multifrontal *const self = sweep.fronts;
    const Limb *const limb = &self->plan->limb[sweep.limb];
    const Border border = border_of(self->plan, sweep.limb);
    const int first = limb->first.place, count = limb->end.place - first;
    share_tasks(limb->children, forward_lesser, &sweep);
    real *const x = workspace(self) + self->plan->order;
    copy(count, sweep.x + first, x + first);
    for (int k = 0; k < border.count; k++)
        x[border.place[k]] = ZERO;
    forward_own(self, sweep.limb, x);
    copy(count, x + first, sweep.x + first);
    for (int k = 0; k < border.count; k++)
        self->limb[sweep.limb].spill.value[k] = x[border.place[k]];
}

static void backward_lesser(void *sweep_of_parent, int child);

static void backward(Sweep sweep) {
    const LimbState *const state = &sweep.fronts->limb[sweep.limb];
    factors_divide(&state->desk->factors, state->columns, sweep.x);
    factors_backward(&state->desk->factors, state->columns, sweep.x, workspace(sweep.fronts));
    share_tasks(sweep.fronts->plan->limb[sweep.limb].children, backward_lesser, &sweep);
}

static void backward_lesser(void *sweep_of_parent, int child) {
    backward(lesser_sweep(sweep_of_parent, child));
}

void multifrontal_solve(Multifrontal *self, real *x) {
    const AssemblyPlan *const plan = self->plan;
    const int members = plan->limbs > 1 ? team_size() : team_member() + 1;
    pile_reserve(&self->work, self->arena, area(2 * (size_t)members, plan->order));
    for (int limb = 1; limb < plan->limbs; limb++)
        pile_reserve(&self->limb[limb].spill, self->arena, border_of(plan, limb).count);
    Sweep whole = {self, x, 0};
    share_tasks(plan->limb->children, forward_lesser, &whole);
    forward_own(self, 0, x);
    backward(whole);
}
