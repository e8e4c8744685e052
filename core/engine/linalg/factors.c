#include "engine/linalg/factors.h"

#include "base/watch.h"

struct Shelf {
    Shelf *next;
    int *place, *place_end;
    real *value, *value_end;
};

Factors factors_new(Arena *arena, int order) {
    return (Factors){.arena = arena,
                     .order = order,
                     .room = (size_t)order,
                     .pivot = NEW(arena, Pivot, order),
                     .panel = NEW(arena, Panel, order + 1),
                     .first_shelf = NEW(arena, Shelf, 1)};
}

static void turn_to(Factors *self, Shelf *shelf) {
    self->shelf = shelf;
    self->free_place = shelf->place;
    self->free_value = shelf->value;
}

void factors_restart(Factors *self, size_t size) {
    self->pivots = self->panels = self->sealed = 0;
    self->needed = (size_t)self->order;
    self->inertia = (Inertia){0};
    self->shelf_size = size / 4;
    turn_to(self, self->first_shelf);
}

void factors_make_room(Factors *self, int columns) {
    self->needed += (size_t)columns;
    if (self->needed <= self->room)
        return;
    self->room = self->needed + self->needed / 2;
    self->pivot = memcpy(NEW(self->arena, Pivot, countable(self->room)), self->pivot,
                         (size_t)self->pivots * sizeof(Pivot));
    self->panel = memcpy(NEW(self->arena, Panel, self->room + 1), self->panel,
                         (size_t)self->panels * sizeof(Panel));
}

static Shelf *shelf_new(Arena *arena, size_t size) {
    Shelf *const shelf = NEW(arena, Shelf, 1);
    shelf->place = NEW(arena, int, size);
    shelf->value = NEW(arena, real, size);
    shelf->place_end = shelf->place + size;
    shelf->value_end = shelf->value + size;
    return shelf;
}

static bool has_room(const Factors *self, size_t places, size_t values) {
    return self->shelf->place && places <= (size_t)(self->shelf->place_end - self->free_place) &&
           values <= (size_t)(self->shelf->value_end - self->free_value);
}

Panel *factors_open(Factors *self, bool is_dense, size_t places, size_t values) {
    while (!has_room(self, places, values)) {
        if (!self->shelf->next)
            self->shelf->next = shelf_new(self->arena, self->shelf_size + places + values);
        turn_to(self, self->shelf->next);
    }
    Panel *const panel = &self->panel[self->panels];
    *panel = (Panel){is_dense,        0, self->free_place, self->free_place, self->free_value,
                     self->free_value};
    return panel;
}

/* Sparse panels that adjoin become one, so a banded matrix is solved in one loop. */
void factors_close(Factors *self) {
    Panel *const panel = &self->panel[self->panels];
    if (panel->pivots == 0)
        return;
    self->free_place = panel->place_end;
    self->free_value = panel->value_end;
    if (self->panels > self->sealed && !panel->is_dense && !panel[-1].is_dense &&
        panel[-1].value_end == panel->value) {
        panel[-1].pivots += panel->pivots;
        panel[-1].place_end = panel->place_end;
        panel[-1].value_end = panel->value_end;
    } else {
        self->panels++;
    }
}

Columns factors_seal(Factors *self) {
    self->sealed = self->panels;
    return (Columns){self->pivots, self->pivots, self->panels, self->panels};
}

Columns factors_since(const Factors *self, Columns mark) {
    return (Columns){mark.first_pivot, self->pivots, mark.first_panel, self->panels};
}

static void forward_sparse(const Panel *panel, const Pivot *pivot, real *x) {
    const int *place = panel->place;
    const real *value = panel->value;
    for (int k = 0; k < panel->pivots; k++) {
        const real known = x[pivot[k].place];
        const int length = pivot[k].length;
        for (int i = 0; i < length && !is_zero(known); i++)
            x[place[i]] = sub(x[place[i]], mul(value[i], known));
        place += length;
        value += length;
    }
}

static void backward_sparse(const Panel *panel, const Pivot *pivot, real *x) {
    const int *place = panel->place_end;
    const real *value = panel->value_end;
    for (int k = panel->pivots - 1; k >= 0; k--) {
        const int length = pivot[k].length;
        real sum = x[pivot[k].place];
        place -= length;
        value -= length;
        /* The nearest unknown was found last, so the sum waits for it least at the end. */
        for (int i = length - 1; i >= 0; i--)
            sum = sub(sum, mul(value[i], x[place[i]]));
        x[pivot[k].place] = sum;
    }
}

static int gather(const Panel *panel, const real *x, real *work) {
    const int order = (int)(panel->place_end - panel->place);
    for (int i = 0; i < order; i++)
        work[i] = x[panel->place[i]];
    return order;
}

static void forward_dense(const Panel *panel, real *x, real *work) {
    const int order = gather(panel, x, work);
    const real *value = panel->value;
    for (int k = 0; k < panel->pivots; value += order - ++k)
        if (!is_zero(work[k]))
            axpy(order - k - 1, neg(work[k]), value, work + k + 1);
    for (int i = 0; i < order; i++)
        x[panel->place[i]] = work[i];
}

static void backward_dense(const Panel *panel, real *x, real *work) {
    const int order = gather(panel, x, work);
    const real *value = panel->value_end;
    for (int k = panel->pivots - 1; k >= 0; k--) {
        value -= order - k - 1;
        x[panel->place[k]] = work[k] = sub(work[k], dot(order - k - 1, value, work + k + 1));
    }
}

void factors_divide(const Factors *self, Columns columns, real *x) {
    const Pivot *const end = self->pivot + columns.end_pivot;
    for (const Pivot *pivot = self->pivot + columns.first_pivot; pivot < end; pivot++) {
        const real first = x[pivot->place];
        if (is_zero(pivot->coupling)) {
            x[pivot->place] = is_zero(pivot->diagonal) ? ZERO : mul(pivot->diagonal, first);
            continue;
        }
        const real second = x[pivot[1].place];
        x[pivot[0].place] = add(mul(pivot[0].diagonal, first), mul(pivot->coupling, second));
        x[pivot[1].place] = add(mul(pivot[1].diagonal, second), mul(pivot->coupling, first));
        pivot++;
    }
}

void factors_forward(const Factors *self, Columns columns, real *x, real *work) {
    const Pivot *pivot = self->pivot + columns.first_pivot;
    for (int k = columns.first_panel; k < columns.end_panel; k++) {
        const Panel *const panel = &self->panel[k];
        watch_count(2 * (size_t)(panel->value_end - panel->value));
        if (panel->is_dense)
            forward_dense(panel, x, work);
        else
            forward_sparse(panel, pivot, x);
        pivot += panel->pivots;
    }
}

void factors_backward(const Factors *self, Columns columns, real *x, real *work) {
    const Pivot *pivot = self->pivot + columns.end_pivot;
    for (int k = columns.end_panel - 1; k >= columns.first_panel; k--) {
        pivot -= self->panel[k].pivots;
        if (self->panel[k].is_dense)
            backward_dense(&self->panel[k], x, work);
        else
            backward_sparse(&self->panel[k], pivot, x);
    }
}
