#include "engine/linalg/multifrontal.h"

#include "base/watch.h"
#include "engine/linalg/scatter.h"
#include "engine/linalg/shear.h"

Multifrontal multifrontal_new(Arena *arena, int order) {
    return (Multifrontal){.arena = arena,
                          .factors = factors_new(arena, order),
                          .row_of = NEW(arena, int, order),
                          .waiting = NEW(arena, Contribution, order),
                          .delayed = NEW(arena, int, order)};
}

static int count_delayed(const Multifrontal *self, int children) {
    int count = 0;
    for (int c = 1; c <= children; c++)
        count += self->waiting[self->waiting_count - c].delayed;
    return count;
}

/* The delayed places come first, so every contribution keeps its order, and its upper triangle. */
static void list_rows(Multifrontal *self, int delayed, int first, FrontShape shape,
                      const int *border) {
    Front *const front = &self->front;
    front_start(front, self->arena, delayed + shape.pivots + shape.border);
    front->candidates = delayed + shape.pivots;
    int *const place = front->place, *const row_of = self->row_of;
    int i = 0;
    for (int k = 0; k < delayed; k++)
        place[i++] = self->delayed[self->delayed_count - delayed + k];
    for (int p = first; p < first + shape.pivots; p++, i++)
        row_of[place[i] = p] = i;
    for (int k = 0; k < shape.border; k++, i++)
        row_of[place[i] = border[k]] = i;
}

static void add_entries(Multifrontal *self, const PlacedMatrix *K, int first, int end) {
    const int *const start = K->plan.start, *const other = K->plan.other;
    for (int p = first; p < end; p++) {
        real *const row = front_row(&self->front, self->row_of[p]);
        row[self->row_of[p]] = K->diagonal[p];
        for (int e = start[p]; e < start[p + 1]; e++)
            row[self->row_of[other[e]]] = K->value[e];
    }
}

/* Takes the top contribution off the stacks. The delayed places below `base` are not this
 * front's. */
static void add_contribution(Multifrontal *self, int base) {
    const Contribution child = self->waiting[--self->waiting_count];
    const int order = child.delayed + child.border;
    int *const row = self->front.touched;
    self->delayed_count -= child.delayed;
    for (int k = 0; k < child.delayed; k++)
        row[k] = self->delayed_count - base + k;
    for (int k = 0; k < child.border; k++)
        row[child.delayed + k] = self->row_of[child.border_place[k]];
    const real *from = pile_pop(&self->pile, triangle_size(order));
    const Scatter scatter = scatter_new(order, row, row + order);
    for (int i = 0; i < order; from += order - i++)
        scatter_add(&scatter, i, from, front_row(&self->front, row[i]));
    watch_count(triangle_size(order));
}

static void leave_contribution(Multifrontal *self, int pivots, const int *border) {
    const Front *const front = &self->front;
    self->waiting[self->waiting_count++] =
        (Contribution){front->candidates - pivots, front->order - front->candidates, border};
    for (int i = pivots; i < front->candidates; i++)
        self->delayed[self->delayed_count++] = front->place[i];
    real *to = pile_push(&self->pile, self->arena, triangle_size(front->order - pivots));
    for (int i = pivots; i < front->order; to += front->order - i++)
        copy(front->order - i, front_row(front, i) + i, to);
}

static void restart(Multifrontal *self, const AssemblyPlan *plan, const FactorLimits *limits) {
    factors_restart(&self->factors, plan->factor_size);
    self->front.threshold = limits->threshold;
    self->front.negligible = limits->negligible;
    self->waiting_count = self->delayed_count = 0;
    self->pile.size = 0;
    pile_reserve(&self->pile, self->arena, plan->largest_pile);
    front_reserve(&self->front, self->arena, plan->largest_front);
}

Factoring multifrontal_factor(Multifrontal *self, const PlacedMatrix *K, FactorLimits limits) {
    const AssemblyPlan *const plan = &K->plan;
    const Inertia *const inertia = &self->factors.inertia;
    const int *border = plan->borders;
    double work = 0;
    restart(self, plan, &limits);
    for (int f = 0, first = 0; f < plan->fronts; f++) {
        const FrontShape shape = plan->shape[f];
        const int delayed = count_delayed(self, shape.children);
        const int base = self->delayed_count - delayed;
        const double order = delayed + shape.pivots + shape.border;
        work += (delayed + shape.pivots) * order * order / 2;
        if (work > limits.most_work)
            return FACTORING_SWAMPED;
        list_rows(self, delayed, first, shape, border);
        add_entries(self, K, first, first + shape.pivots);
        for (int child = 0; child < shape.children; child++)
            add_contribution(self, base);
        const int pivots = front_eliminate(&self->front, &self->factors);
        shear_delayed(&self->front, pivots, &self->factors);
        leave_contribution(self, pivots, border);
        if (inertia->positive > limits.most_positive || inertia->negative > limits.most_negative)
            return FACTORING_CUT;
        first += shape.pivots;
        border += shape.border;
    }
    return FACTORED;
}

void multifrontal_solve(const Multifrontal *self, real *x) {
    factors_forward(&self->factors, x, self->front.A);
    factors_divide(&self->factors, x);
    factors_backward(&self->factors, x, self->front.A);
}
