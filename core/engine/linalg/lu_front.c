#include "engine/linalg/lu_front.h"

#include "base/watch.h"

/* A smaller front is eliminated entry by entry, and a larger one by way of the backlog. */
enum { LARGE_FRONT = 24, NO_COLUMN = -1 };

static bool is_large(const LuFront *self) {
    return self->order >= LARGE_FRONT;
}

void lu_front_reserve(LuFront *self, Arena *arena, int order) {
    if (order <= self->room)
        return;
    self->room = order + order / 4;
    self->A = NEW_MATRIX(arena, self->room, self->room);
    self->touched = NEW(arena, int, self->room);
    if (self->room >= LARGE_FRONT)
        self->backlog = backlog_new(arena, self->room);
    self->backlog.is_full = true;
}

void lu_front_start(LuFront *self, Arena *arena) {
    self->order = self->rows.count > self->columns.count ? self->rows.count : self->columns.count;
    lu_front_reserve(self, arena, self->order + 1);
    self->backlog.n = self->order;
    self->backlog.A = self->A;
    self->backlog.count = 0;
    clear(area(self->order, self->order), self->A);
}

/* Follows an exchange of lines p and q in their list, and in what is kept of the factor. */
static void exchange_lines(Lines *lines, int p, int q) {
    const int place = lines->place[p];
    lines->place[p] = lines->place[q];
    lines->place[q] = place;
    real *value = lines->panel->value;
    for (int k = 0; lines->panel->is_dense && k < lines->panel->pivots; value += lines->count - ++k)
        exchange(1, value + p - k - 1, value + q - k - 1);
}

static void exchange_rows(LuFront *self, int k, int q) {
    exchange_lines(&self->rows, k, q);
    exchange(self->order - k, lu_front_row(self, k) + k, lu_front_row(self, q) + k);
    backlog_interchange_rows(&self->backlog, k, q);
}

static void exchange_columns(LuFront *self, int k, int q) {
    exchange_lines(&self->columns, k, q);
    for (int i = k; i < self->rows.count; i++)
        exchange(1, lu_front_row(self, i) + k, lu_front_row(self, i) + q);
    backlog_interchange_columns(&self->backlog, k, q);
}

/* The candidate with the largest entry in row k, if that is safe. */
static int choose_column(LuFront *self, int k) {
    if (self->backlog.count > 0)
        backlog_settle_row(&self->backlog, k, k);
    const real *const row = lu_front_row(self, k);
    const int candidates = self->columns.candidates;
    const real size = max_norm(candidates - k, row + k);
    const real beyond = max_norm(self->columns.count - candidates, row + candidates);
    if (!gt(size, self->negligible) || lt(size, mul(self->threshold, beyond)))
        return NO_COLUMN;
    int j = k;
    while (!eq(absolute(row[j]), size))
        j++;
    return j;
}

static Pivot *add_pivot(Lines *lines, int k, real inverse) {
    Pivot *const pivot = &lines->factors.pivot[lines->factors.pivots++];
    *pivot = (Pivot){.diagonal = inverse, .place = lines->place[k]};
    lines->panel->pivots++;
    return pivot;
}

static void append_entry(Lines *lines, Pivot *pivot, int line, real value) {
    *lines->panel->place_end++ = lines->place[line];
    *lines->panel->value_end++ = value;
    pivot->length++;
}

static void eliminate(LuFront *self, int k) {
    const real *const row = lu_front_row(self, k);
    const real inverse = reciprocal(row[k]);
    Pivot *const lower = add_pivot(&self->rows, k, inverse);
    Pivot *const upper = add_pivot(&self->columns, k, inverse);
    int *const touched = self->touched;
    int count = 0;
    for (int j = k + 1; j < self->columns.count; j++) {
        touched[count] = j;
        count += !is_zero(row[j]);
    }
    for (int t = 0; t < count; t++)
        append_entry(&self->columns, upper, touched[t], mul(row[touched[t]], inverse));
    for (int i = k + 1; i < self->rows.count; i++) {
        real *const target = lu_front_row(self, i);
        if (is_zero(target[k]))
            continue;
        const real l = mul(target[k], inverse);
        append_entry(&self->rows, lower, i, l);
        for (int t = 0; t < count; t++)
            target[touched[t]] = sub(target[touched[t]], mul(l, row[touched[t]]));
    }
}

static void append_dense(Lines *lines, int k, const real *line, real inverse) {
    real *const value = lines->panel->value_end;
    const int length = lines->count - k - 1;
    add_pivot(lines, k, inverse);
    for (int i = 0; i < length; i++)
        value[i] = mul(line[k + 1 + i], inverse);
    lines->panel->value_end += length;
}

static void eliminate_later(LuFront *self, int k) {
    const real *const row = lu_front_row(self, k);
    const real *const column = backlog_column(&self->backlog, k + 1, self->order, k);
    const real inverse = reciprocal(row[k]);
    append_dense(&self->rows, k, column, inverse);
    append_dense(&self->columns, k, row, inverse);
    real *const u = backlog_add(&self->backlog, k + 1, row);
    for (int i = k + 1; i < self->rows.count; i++)
        u[i] = neg(mul(column[i], inverse));
    if (self->backlog.count == BACKLOG_ROOM)
        backlog_settle(&self->backlog, k + 1);
}

/* Tries each candidate row that is left, and puts those that fail behind the others. */
static int try_rows(LuFront *self, int k) {
    for (int untried = self->rows.candidates; k < untried && k < self->columns.candidates;) {
        const int j = choose_column(self, k);
        if (j == NO_COLUMN) {
            exchange_rows(self, k, --untried);
            continue;
        }
        if (j != k)
            exchange_columns(self, k, j);
        if (is_large(self))
            eliminate_later(self, k++);
        else
            eliminate(self, k++);
    }
    return k;
}

static void open_panel(Lines *lines, bool is_dense) {
    const size_t size = area(lines->candidates, lines->count);
    lines->panel =
        factors_open(&lines->factors, is_dense, is_dense ? (size_t)lines->count : size, size);
}

static void close_panel(Lines *lines) {
    if (lines->panel->is_dense) {
        memcpy(lines->panel->place, lines->place, (size_t)lines->count * sizeof(int));
        lines->panel->place_end += lines->count;
    }
    factors_close(&lines->factors);
}

int lu_front_eliminate(LuFront *self) {
    open_panel(&self->rows, is_large(self));
    open_panel(&self->columns, is_large(self));
    int pivots = 0;
    for (int before = -1; before < pivots;) {
        before = pivots;
        pivots = try_rows(self, pivots);
    }
    watch_count(8 * area(self->order, self->order));
    if (is_large(self))
        backlog_settle(&self->backlog, pivots);
    close_panel(&self->rows);
    close_panel(&self->columns);
    return pivots;
}
