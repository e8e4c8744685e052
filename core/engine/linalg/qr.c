#include "engine/linalg/qr.h"

Qr qr_new(Arena *arena, int rows, int columns) {
    return (Qr){.rows = rows,
                .columns = columns,
                .At = NEW_MATRIX(arena, columns, rows),
                .order = NEW(arena, int, columns),
                .diagonal = NEW(arena, real, columns),
                .length = NEW(arena, real, columns)};
}

/* Reflection k is I − v·vᵀ/|vₖ·Rₖₖ|. */
static void reflect(const Qr *qr, int k, real *b) {
    const real *const v = qr_column(qr, k) + k;
    const int count = qr->rows - k;
    axpy(count, quo(quo(dot(count, v, b + k), v[0]), qr->diagonal[k]), v, b + k);
}

/* Of the columns from k on, the one with the largest share of itself left; −1 if all are dependent.
 */
static int choose_pivot(const Qr *qr, int k, real tolerance) {
    int pivot = -1;
    for (int j = k; j < qr->columns; j++) {
        const real share = quo(two_norm(qr->rows - k, qr_column(qr, j) + k), qr->length[j]);
        if (gt(share, tolerance)) {
            tolerance = share;
            pivot = j;
        }
    }
    return pivot;
}

static void swap_columns(Qr *qr, int j, int k) {
    const int kept = qr->order[j];
    qr->order[j] = qr->order[k];
    qr->order[k] = kept;
    exchange(1, &qr->length[j], &qr->length[k]);
    exchange(qr->rows, qr_column(qr, j), qr_column(qr, k));
}

void qr_factor(Qr *qr, real tolerance) {
    for (int j = 0; j < qr->columns; j++) {
        qr->order[j] = j;
        qr->length[j] = two_norm(qr->rows, qr_column(qr, j));
        qr->diagonal[j] = ZERO;
    }
    for (qr->rank = 0; qr->rank < qr->columns && qr->rank < qr->rows; qr->rank++) {
        const int k = qr->rank;
        const int pivot = choose_pivot(qr, k, tolerance);
        if (pivot < 0)
            break;
        swap_columns(qr, k, pivot);
        real *const v = qr_column(qr, k) + k;
        const real length = two_norm(qr->rows - k, v);
        qr->diagonal[k] = is_negative(v[0]) ? length : neg(length);
        v[0] = sub(v[0], qr->diagonal[k]);
        for (int j = k + 1; j < qr->columns; j++)
            reflect(qr, k, qr_column(qr, j));
    }
}

void qr_apply_transposed(const Qr *qr, real *b) {
    for (int k = 0; k < qr->rank; k++)
        reflect(qr, k, b);
}

void qr_apply(const Qr *qr, real *b) {
    for (int k = qr->rank - 1; k >= 0; k--)
        reflect(qr, k, b);
}

void qr_solve(const Qr *qr, real *b, real *x) {
    qr_apply_transposed(qr, b);
    clear(qr->columns, x);
    for (int k = qr->rank - 1; k >= 0; k--) {
        x[qr->order[k]] = quo(b[k], qr->diagonal[k]);
        axpy(k, neg(x[qr->order[k]]), qr_column(qr, k), b);
    }
}

void qr_solve_transposed(const Qr *qr, const real *b, real *x) {
    clear(qr->rows, x);
    for (int k = 0; k < qr->rank; k++)
        x[k] = quo(sub(b[qr->order[k]], dot(k, qr_column(qr, k), x)), qr->diagonal[k]);
    qr_apply(qr, x);
}
