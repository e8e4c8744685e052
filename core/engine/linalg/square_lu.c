#include "engine/linalg/square_lu.h"

#include "base/watch.h"
#include "engine/linalg/lu_front.h"
#include "engine/linalg/scatter.h"

/* The rows or the columns that a front leaves to its parent. The first are delayed. */
typedef struct {
    int count, delayed;
} Leftover;

/* Those of all the fronts that wait, with their places. */
typedef struct {
    Leftover *front;
    int *place;
    int fronts;
    size_t places, room;
} Leftovers;

struct SquareLu {
    Arena *arena;
    int n;
    LuFront front;
    int *line_of; /* each place in the present front */
    Leftovers rows, columns;
    Pile pile;
};

static Lines lines_new(Arena *arena, int count) {
    return (Lines){.place = NEW(arena, int, count), .factors = factors_new(arena, count)};
}

SquareLu *square_lu_new(Arena *arena, int n, int m) {
    SquareLu *const self = NEW(arena, SquareLu, 1);
    *self = (SquareLu){.arena = arena,
                       .n = n,
                       .front = {.rows = lines_new(arena, m), .columns = lines_new(arena, n)},
                       .line_of = NEW(arena, int, n + m),
                       .rows.front = NEW(arena, Leftover, n + m),
                       .columns.front = NEW(arena, Leftover, n + m)};
    return self;
}

static void add_line(SquareLu *self, Lines *lines, int place) {
    self->line_of[place] = lines->count;
    lines->place[lines->count++] = place;
}

static void list_delayed(SquareLu *self, Lines *lines, const Leftovers *left, int children) {
    size_t first = left->places;
    lines->count = 0;
    for (int c = 1; c <= children; c++) {
        const Leftover child = left->front[left->fronts - c];
        first -= (size_t)child.count;
        for (int k = 0; k < child.delayed; k++)
            add_line(self, lines, left->place[first + (size_t)k]);
    }
}

static void list_place(SquareLu *self, const PlacedMatrix *K, int place) {
    if (!is_zero(K->scale[place]))
        add_line(self, K->plan.unknown[place] < self->n ? &self->front.columns : &self->front.rows,
                 place);
}

static void list_lines(SquareLu *self, const PlacedMatrix *K, int first, FrontShape shape,
                       const int *border) {
    Lines *const rows = &self->front.rows, *const columns = &self->front.columns;
    list_delayed(self, rows, &self->rows, shape.children);
    list_delayed(self, columns, &self->columns, shape.children);
    for (int p = first; p < first + shape.pivots; p++)
        list_place(self, K, p);
    rows->candidates = rows->count;
    columns->candidates = columns->count;
    for (int k = 0; k < shape.border; k++)
        list_place(self, K, border[k]);
}

static void add_entries(SquareLu *self, const PlacedMatrix *K, int first, int end) {
    for (int p = first; p < end; p++) {
        const bool is_column = K->plan.unknown[p] < self->n;
        for (int e = K->plan.start[p]; e < K->plan.start[p + 1]; e++) {
            const int own = self->line_of[p], other = self->line_of[K->plan.other[e]];
            if (!is_zero(K->value[e]))
                lu_front_row(&self->front, is_column ? other : own)[is_column ? own : other] =
                    K->value[e];
        }
    }
}

/* Takes the top lines off the stack, and returns where they are in the present front. */
static const int *take_lines(const SquareLu *self, Leftovers *left, int *count) {
    *count = left->front[--left->fronts].count;
    left->places -= (size_t)*count;
    int *const line = left->place + left->places;
    for (int k = 0; k < *count; k++)
        line[k] = self->line_of[line[k]];
    return line;
}

static void add_contribution(SquareLu *self) {
    int rows = 0, columns = 0;
    const int *const row = take_lines(self, &self->rows, &rows);
    const int *const column = take_lines(self, &self->columns, &columns);
    const real *from = pile_pop(&self->pile, area(rows, columns));
    const Scatter scatter = scatter_new(columns, column, self->front.touched);
    for (int i = 0; i < rows; i++)
        scatter_add(&scatter, 0, ROW(from, i, columns), lu_front_row(&self->front, row[i]));
    watch_count(area(rows, columns));
}

static int leave_lines(Arena *arena, Leftovers *left, const Lines *lines, int pivots) {
    const int count = lines->count - pivots;
    if (left->places + (size_t)count >= left->room) {
        left->room = 2 * (left->places + (size_t)count + 1);
        int *const place = NEW(arena, int, left->room);
        left->place = left->place ? memcpy(place, left->place, left->places * sizeof(int)) : place;
    }
    left->front[left->fronts++] = (Leftover){count, lines->candidates - pivots};
    for (int k = pivots; k < lines->count; k++)
        left->place[left->places++] = lines->place[k];
    return count;
}

static void leave_contribution(SquareLu *self, int pivots) {
    const LuFront *const front = &self->front;
    const int rows = leave_lines(self->arena, &self->rows, &front->rows, pivots);
    const int columns = leave_lines(self->arena, &self->columns, &front->columns, pivots);
    real *const block = pile_push(&self->pile, self->arena, area(rows, columns));
    for (int i = 0; i < rows; i++)
        copy(columns, lu_front_row(front, pivots + i) + pivots, ROW(block, i, columns));
}

/* A pivot d of J stands for one of about d²/Dx in K, where Dx is at most about 1. */
static void restart(SquareLu *self, const AssemblyPlan *plan, const FactorLimits *limits) {
    factors_restart(&self->front.rows.factors, plan->factor_size / 4);
    factors_restart(&self->front.columns.factors, plan->factor_size / 4);
    self->front.threshold = limits->threshold;
    self->front.negligible = root(limits->negligible);
    self->rows.fronts = self->columns.fronts = 0;
    self->rows.places = self->columns.places = self->pile.size = 0;
    pile_reserve(&self->pile, self->arena, plan->largest_pile / 2);
    lu_front_reserve(&self->front, self->arena, plan->limb->largest_front / 2);
}

Factoring square_lu_factor(SquareLu *self, const PlacedMatrix *K, FactorLimits limits) {
    const AssemblyPlan *const plan = &K->plan;
    const Lines *const rows = &self->front.rows, *const columns = &self->front.columns;
    const int *border = plan->borders;
    double work = 0;
    int left = 0; /* rows with no pivot yet */
    restart(self, plan, &limits);
    for (int p = 0; p < plan->order; p++)
        left += plan->unknown[p] >= self->n && !is_zero(K->scale[p]);
    for (int f = 0, first = 0; f < plan->fronts; f++) {
        const FrontShape shape = plan->shape[f];
        list_lines(self, K, first, shape, border);
        const double order = rows->count + columns->count; /* as the plan counts it */
        work += (rows->candidates + columns->candidates) * order * order / 2;
        if (work > limits.most_work)
            return FACTORING_SWAMPED;
        lu_front_start(&self->front, self->arena);
        add_entries(self, K, first, first + shape.pivots);
        for (int child = 0; child < shape.children; child++)
            add_contribution(self);
        const int pivots = lu_front_eliminate(&self->front);
        leave_contribution(self, pivots);
        left -= pivots;
        first += shape.pivots;
        border += shape.border;
    }
    return left == 0 ? FACTORED : FACTORING_CUT;
}

/* Solves with first·D·secondᵀ. The right side is at the first's places in `b`, which is spoilt,
 * and the solution goes to the second's places in `x`. */
static void substitute(const Factors *first, const Factors *second, real *b, real *x, real *work) {
    factors_forward(first, factors_since(first, (Columns){0}), b, work);
    for (int k = 0; k < first->pivots; k++)
        x[second->pivot[k].place] = mul(b[first->pivot[k].place], first->pivot[k].diagonal);
    factors_backward(second, factors_since(second, (Columns){0}), x, work);
}

void square_lu_solve(const SquareLu *self, const PlacedMatrix *K, real *x, real *work) {
    const Factors *const lower = &self->front.rows.factors;
    const Factors *const upper = &self->front.columns.factors;
    copy(K->plan.order, x, work);
    substitute(lower, upper, work, x, self->front.A);
    for (int k = 0; k < upper->pivots; k++) {
        const int p = upper->pivot[k].place;
        work[p] = sub(work[p], mul(K->diagonal[p], x[p]));
    }
    substitute(upper, lower, work, x, self->front.A);
}
