#include "engine/linalg/front.h"

#include "base/watch.h"
#include "engine/number/share.h"
#include "sparse/pattern.h"

/* A smaller front is eliminated entry by entry, and gives sparse columns. A larger one goes by way
 * of the backlog, and keeps its columns of L in its own rows until it is done. */
enum { LARGE_FRONT = 25 };

/* A diagonal entry is taken without looking further if it is this fraction of its row. */
enum { GOOD_PIVOT_SHIFT = 3 };

typedef enum { PIVOT_DELAYED, PIVOT_ZERO, PIVOT_SINGLE, PIVOT_PAIR } PivotKind;

static bool is_large(const Front *self) {
    return self->order >= LARGE_FRONT;
}

/* The rows of a small front are padded with zeros to whole packs, which are updated as vectors. */
enum { PACK = 4 };

static int padded(int count) {
    return (count + PACK - 1) & -PACK;
}

void front_reserve(Front *self, Arena *arena, int order) {
    if (order <= self->room)
        return;
    self->room = padded(order + order / 4);
    self->A = NEW_MATRIX(arena, self->room, self->room);
    self->place = NEW(arena, int, self->room);
    self->touched = NEW(arena, int, 2 * self->room);
    self->lines = NEW(arena, real, 2 * self->room);
    if (self->room >= LARGE_FRONT)
        self->backlog = backlog_new(arena, self->room);
}

static void clear_rows(void *front, int first, int end) {
    const Front *const self = front;
    for (int i = first; i < end; i++)
        clear(self->order - i, front_row(self, i) + i);
}

void front_start(Front *self, Arena *arena, int order) {
    front_reserve(self, arena, order);
    self->order = self->backlog.n = order;
    self->stride = is_large(self) ? order : padded(order);
    self->backlog.A = self->A;
    self->backlog.count = 0;
    if (is_large(self))
        share_triangle(order, clear_rows, self);
    else
        clear(area(order, self->stride), self->A);
}

void front_interchange(Front *self, int k, int p, int q) {
    if (p == q)
        return;
    const int place = self->place[p];
    self->place[p] = self->place[q];
    self->place[q] = place;
    if (self->backlog.count > 0)
        backlog_interchange(&self->backlog, p, q);
    interchange_symmetric(self->stride, self->A, is_large(self) ? 0 : k, p, q);
}

static void settle_line(Front *self, int k, int r) {
    if (self->backlog.count > 0)
        backlog_settle_line(&self->backlog, k, r);
}

/* The candidate that row k is most strongly tied to. There must be another. */
static int strongest_candidate(const Front *self, int k) {
    const real *const row = front_row(self, k);
    int r = k + 1;
    for (int j = k + 2; j < self->candidates; j++)
        if (gt(absolute(row[j]), absolute(row[r])))
            r = j;
    return r;
}

/* The largest entry of row r off the diagonal, in the columns after k. */
static real largest_beyond(const Front *self, int k, int r) {
    real largest = max_norm(self->order - r - 1, front_row(self, r) + r + 1);
    for (int i = k + 1; i < r; i++)
        largest = larger(largest, absolute(front_row(self, i)[r]));
    return largest;
}

/* Whether the block of rows k and r has a negative determinant that is free of cancellation, and
 * gives entries of L within the threshold. `rest` is the largest entry of row r outside it. */
static bool is_safe_pair(const Front *self, int k, int r, real rest) {
    const real *const row = front_row(self, k);
    const real a = absolute(row[k]), b = absolute(row[r]), c = absolute(front_row(self, r)[r]);
    const real determinant = sub(square(b), mul(a, c));
    if (!gt(determinant, mul(a, c)) || !gt(determinant, mul(self->negligible, larger(b, c))))
        return false;
    const real own =
        larger(max_norm(r - k - 1, row + k + 1), max_norm(self->order - r - 1, row + r + 1));
    const real growth = larger(add(mul(c, own), mul(b, rest)), add(mul(b, own), mul(a, rest)));
    return le(mul(self->threshold, growth), determinant);
}

static bool is_safe_single(const Front *self, real diagonal, real largest, real fraction) {
    return gt(absolute(diagonal), self->negligible) &&
           ge(absolute(diagonal), mul(fraction, largest));
}

/* Row k is weak on the diagonal: tries the candidate that it is most tied to, alone or with it. */
static PivotKind choose_with_partner(Front *self, int k, real good) {
    const int r = strongest_candidate(self, k);
    const real tie = absolute(front_row(self, k)[r]);
    if (!gt(tie, absolute(front_row(self, k)[k])))
        return PIVOT_DELAYED;
    settle_line(self, k, r);
    const real rest = largest_beyond(self, k, r);
    if (is_safe_single(self, front_row(self, r)[r], larger(rest, tie), good)) {
        front_interchange(self, k, k, r);
        return PIVOT_SINGLE;
    }
    if (!is_safe_pair(self, k, r, rest))
        return PIVOT_DELAYED;
    front_interchange(self, k, k + 1, r);
    return PIVOT_PAIR;
}

/* Looks for a pivot by way of row k, and brings it there. */
static PivotKind choose_pivot(Front *self, int k, real good) {
    settle_line(self, k, k);
    const real *const row = front_row(self, k);
    const real largest = max_norm(self->order - k - 1, row + k + 1);
    if (is_safe_single(self, row[k], largest, good))
        return PIVOT_SINGLE;
    if (!gt(largest, self->negligible) || is_nan(row[k]))
        return PIVOT_ZERO;
    const PivotKind kind =
        k + 1 < self->candidates ? choose_with_partner(self, k, good) : PIVOT_DELAYED;
    if (kind == PIVOT_DELAYED && is_safe_single(self, row[k], largest, self->threshold))
        return PIVOT_SINGLE;
    return kind;
}

/* Appends the pivot at row k to D⁻¹, and counts its signs. */
static Pivot *invert_pivot(Front *self, int k, PivotKind kind, Factors *factors) {
    Pivot *const pivot = &factors->pivot[factors->pivots++];
    real *const row = front_row(self, k);
    *pivot = (Pivot){.place = self->place[k]};
    if (kind == PIVOT_ZERO) {
        factors->inertia.zero++;
        clear(self->order - k, row + k);
    } else if (kind == PIVOT_SINGLE) {
        factors->inertia.positive += is_positive(row[k]);
        factors->inertia.negative += is_negative(row[k]);
        pivot->diagonal = reciprocal(row[k]);
    } else {
        const real last = front_row(self, k + 1)[k + 1];
        const real inverse = reciprocal(sub(mul(row[k], last), square(row[k + 1])));
        factors->inertia.positive++;
        factors->inertia.negative++;
        pivot->diagonal = mul(last, inverse);
        pivot->coupling = neg(mul(row[k + 1], inverse));
        factors->pivot[factors->pivots++] =
            (Pivot){.diagonal = mul(row[k], inverse), .place = self->place[k + 1]};
        row[k + 1] = ZERO; /* as it is in L */
    }
    return pivot;
}

/* Row i, less u·first + v·second; `second` may be NULL. In double it is quicker to take whole
 * packs, with their zeros and workspace, than to pick the entries out. */
static inline void subtract_rows(const Front *self, int i, real u, const real *restrict first,
                                 real v, const real *restrict second) {
    real *restrict const target = front_row(self, i);
#if REAL_LIMBS == 0
    typedef real Pair __attribute__((vector_size(2 * sizeof(real)), aligned(8), may_alias));
    for (int pack = i & -PACK; pack < self->stride; pack += PACK) {
        const Pair *const a = (const Pair *)(first + pack);
        for (int l = 0; l < PACK / 2; l++)
            ((Pair *)(target + pack))[l] -=
                second ? u * a[l] + v * ((const Pair *)(second + pack))[l] : u * a[l];
    }
#else
    for (int j = i; j < self->order; j++)
        if (!is_zero(first[j]) || (second && !is_zero(second[j])))
            target[j] = sub(target[j],
                            second ? add(mul(u, first[j]), mul(v, second[j])) : mul(u, first[j]));
#endif
}

static void eliminate_single(Front *self, int k, Pivot *pivot, Panel *panel) {
    const real *const row = front_row(self, k);
    int *const touched = self->touched;
    int count = 0;
    for (int j = k + 1; j < self->order; j++) {
        touched[count] = j;
        count += !is_zero(row[j]);
    }
    for (int s = 0; s < count; s++) {
        const real l = mul(row[touched[s]], pivot->diagonal);
        panel->place_end[s] = self->place[touched[s]];
        panel->value_end[s] = l;
        subtract_rows(self, touched[s], l, row, ZERO, NULL);
    }
    pivot->length = count;
    panel->place_end += count;
    panel->value_end += count;
}

/* Appends to L a column over the touched rows. A zero in the block leaves many entries 0. */
static int append_column(const Front *self, int count, const real *column, Panel *panel) {
    int length = 0;
    for (int s = 0; s < count; s++) {
        panel->place_end[length] = self->place[self->touched[s]];
        panel->value_end[length] = column[s];
        length += !is_zero(column[s]);
    }
    panel->place_end += length;
    panel->value_end += length;
    return length;
}

static void eliminate_pair(Front *self, int k, Pivot *pivot, Panel *panel) {
    const real *const first = front_row(self, k), *const second = front_row(self, k + 1);
    real *const u = self->lines, *const v = u + self->order;
    int *const touched = self->touched;
    int count = 0;
    for (int j = k + 2; j < self->order; j++) {
        touched[count] = j;
        count += !is_zero(first[j]) || !is_zero(second[j]);
    }
    for (int s = 0; s < count; s++) {
        const int i = touched[s];
        u[s] = add(mul(first[i], pivot[0].diagonal), mul(second[i], pivot->coupling));
        v[s] = add(mul(second[i], pivot[1].diagonal), mul(first[i], pivot->coupling));
        subtract_rows(self, i, u[s], first, v[s], second);
    }
    pivot[0].length = append_column(self, count, u, panel);
    pivot[1].length = append_column(self, count, v, panel);
}

static void eliminate_single_later(Front *self, int k, const Pivot *pivot) {
    real *const row = front_row(self, k);
    real *const u = backlog_add(&self->backlog, k + 1, row);
    const real inverse = pivot->diagonal;
    for (int j = k + 1; j < self->order; j++) {
        row[j] = mul(row[j], inverse);
        u[j] = neg(row[j]);
    }
}

static void eliminate_pair_later(Front *self, int k, const Pivot *pivot) {
    real *const first = front_row(self, k), *const second = front_row(self, k + 1);
    real *const u = backlog_add(&self->backlog, k + 2, first);
    real *const v = backlog_add(&self->backlog, k + 2, second);
    const real a = pivot[0].diagonal, b = pivot->coupling, c = pivot[1].diagonal;
    for (int j = k + 2; j < self->order; j++) {
        const real p = first[j], q = second[j];
        first[j] = add(mul(p, a), mul(q, b));
        second[j] = add(mul(q, c), mul(p, b));
        u[j] = neg(first[j]);
        v[j] = neg(second[j]);
    }
}

static void take_pivot(Front *self, PivotKind kind, Factors *factors, Panel *panel) {
    const int k = panel->pivots;
    Pivot *const pivot = invert_pivot(self, k, kind, factors);
    panel->pivots += kind == PIVOT_PAIR ? 2 : 1;
    if (kind == PIVOT_ZERO)
        return;
    if (!is_large(self)) {
        if (kind == PIVOT_SINGLE)
            eliminate_single(self, k, pivot, panel);
        else
            eliminate_pair(self, k, pivot, panel);
        return;
    }
    if (kind == PIVOT_SINGLE)
        eliminate_single_later(self, k, pivot);
    else
        eliminate_pair_later(self, k, pivot);
    if (self->backlog.count + 2 > BACKLOG_ROOM)
        backlog_settle(&self->backlog, panel->pivots);
}

/* Tries each candidate that is left, and puts those that fail behind the others. */
static void try_candidates(Front *self, Factors *factors, Panel *panel) {
    const real good = larger(self->threshold, ratio(1, 1 << GOOD_PIVOT_SHIFT));
    for (int untried = self->candidates; panel->pivots < untried;) {
        const PivotKind kind = choose_pivot(self, panel->pivots, good);
        if (kind == PIVOT_DELAYED)
            front_interchange(self, panel->pivots, panel->pivots, --untried);
        else
            take_pivot(self, kind, factors, panel);
    }
}

static void fill_dense_panel(const Front *self, Panel *panel) {
    memcpy(panel->place, self->place, (size_t)self->order * sizeof(int));
    panel->place_end += self->order;
    for (int k = 0; k < panel->pivots; k++) {
        copy(self->order - k - 1, front_row(self, k) + k + 1, panel->value_end);
        panel->value_end += self->order - k - 1;
    }
}

int front_eliminate(Front *self, Factors *factors) {
    const size_t size = triangle_size(self->order) - triangle_size(self->order - self->candidates);
    Panel *const panel =
        factors_open(factors, is_large(self), is_large(self) ? (size_t)self->order : size, size);
    for (int before = -1; before < panel->pivots && panel->pivots < self->candidates;) {
        before = panel->pivots;
        try_candidates(self, factors, panel);
        watch_count(8 * size);
    }
    /* With no border, the largest entry gives a pivot unless it is next to negligible. */
    while (self->candidates == self->order && panel->pivots < self->order)
        take_pivot(self, PIVOT_ZERO, factors, panel);
    const int pivots = panel->pivots;
    if (is_large(self)) {
        backlog_settle(&self->backlog, pivots);
        fill_dense_panel(self, panel);
    }
    factors_close(factors);
    return pivots;
}
