/* Soft rows are eliminated as the matrix is built, so many inequalities that are far from their
 * limits add nothing to its order. */
#include "engine/linalg/kkt_dense.h"
#include "base/watch.h"

enum { NO_PLACE = -1 };

struct DenseKkt {
    Arena *arena;
    int *place; /* of each unknown in the matrix */
    int room;   /* for a matrix of this order */
    Ldlt matrix;
    real *packed;
};

DenseKkt *dense_kkt_new(Arena *arena, int n, int m) {
    DenseKkt *const self = NEW(arena, DenseKkt, 1);
    *self = (DenseKkt){
        .arena = arena, .place = NEW(arena, int, n + m), .packed = NEW(arena, real, n + m)};
    return self;
}

static void place_unknowns(DenseKkt *self, const KktSystem *system) {
    const int count = system->n + system->m;
    int order = 0;
    for (int k = 0; k < count; k++)
        self->place[k] = system->role[k] == ROLE_PRESENT ? order++ : NO_PLACE;
    if (order > self->room || !self->matrix.A) {
        self->room = order < count - order / 2 ? order + order / 2 : count;
        self->matrix = ldlt_new(self->arena, self->room);
    }
    self->matrix.n = order;
    clear(area(order, order), self->matrix.A);
}

static inline void add_entry(DenseKkt *self, const KktSystem *system, int k, int l, real value) {
    const int p = self->place[k];
    const int q = self->place[l];
    if (p == NO_PLACE || q == NO_PLACE)
        return;
    real *const entry = ldlt_entry(&self->matrix, p < q ? p : q, p < q ? q : p);
    *entry = add(*entry, mul(mul(value, system->scale[k]), system->scale[l]));
}

static void add_row(DenseKkt *self, const KktSystem *system, int k, MatrixRow row) {
    for (int a = 0; a < row.count; a++)
        add_entry(self, system, k, row.column[a], row.value[a]);
}

/* rowᵀ·row/Dy */
static void add_soft_row(DenseKkt *self, const KktSystem *system, MatrixRow row, real Dy) {
    watch_count(area(row.count, row.count));
    for (int a = 0; a < row.count; a++) {
        const real factor = quo(row.value[a], Dy);
        for (int b = 0; b <= a; b++)
            add_entry(self, system, row.column[a], row.column[b], mul(factor, row.value[b]));
    }
}

Inertia dense_kkt_factor(DenseKkt *self, const KktSystem *system) {
    const int n = system->n;
    int soft = 0;
    place_unknowns(self, system);
    for (int j = 0; j < n; j++) {
        if (system->H && system->role[j])
            add_row(self, system, j, matrix_row(system->H, j));
        add_entry(self, system, j, j, system->diagonal[j]);
    }
    for (int k = n; k < n + system->m; k++) {
        if (system->role[k] == ROLE_PRESENT) {
            add_row(self, system, k, matrix_row(system->J, k - n));
            add_entry(self, system, k, k, neg(system->diagonal[k]));
        } else if (system->role[k] == ROLE_SOFT) {
            add_soft_row(self, system, matrix_row(system->J, k - n), system->diagonal[k]);
            soft++;
        }
    }
    ldlt_balance(&self->matrix);
    Inertia inertia = ldlt_factor(&self->matrix, system->negligible);
    inertia.negative += soft;
    return inertia;
}

void dense_kkt_solve(const DenseKkt *self, const KktSystem *system, real *b) {
    const int n = system->n;
    const int count = n + system->m;
    for (int k = n; k < count; k++)
        if (system->role[k] == ROLE_SOFT)
            row_add(matrix_row(system->J, k - n), quo(b[k], system->diagonal[k]), b);
    for (int k = 0; k < count; k++)
        if (self->place[k] != NO_PLACE)
            self->packed[self->place[k]] = mul(b[k], system->scale[k]);
    ldlt_solve(&self->matrix, self->packed);
    for (int k = 0; k < count; k++) {
        if (system->role[k] == ROLE_SOFT)
            b[k] = quo(sub(row_dot(matrix_row(system->J, k - n), b), b[k]), system->diagonal[k]);
        else
            b[k] = system->role[k] ? mul(self->packed[self->place[k]], system->scale[k]) : ZERO;
    }
}
