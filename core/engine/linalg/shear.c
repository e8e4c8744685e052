#include "engine/linalg/shear.h"

enum { FEW_DELAYS = 8 };

/* From each row and column i above r, takes t[i] times row and column r. That is A − t·wᵀ − w·tᵀ,
 * where w is line r less half its diagonal times t. */
static void subtract_lines(Front *front, int first, int r, const real *t) {
    real *const w = front->lines + front->order;
    const real half_diagonal = half(front_row(front, r)[r]);
    for (int i = first; i < r; i++)
        w[i] = sub(front_row(front, i)[r], mul(half_diagonal, t[i]));
    copy(front->order - r, front_row(front, r) + r, w + r);
    for (int i = first; i < r; i++) {
        real *const row = front_row(front, i);
        if (!is_zero(t[i]))
            axpy(front->order - i, neg(t[i]), w + i, row + i);
        if (!is_zero(w[i]))
            axpy(r - i, neg(w[i]), t + i, row + i);
    }
}

static int largest_in_column(const Front *front, int first, int end, int j) {
    int r = first;
    for (int i = first + 1; i < end; i++)
        if (gt(absolute(front_row(front, i)[j]), absolute(front_row(front, r)[j])))
            r = i;
    return r;
}

/* Clears column j in the rows from `first` to below r, by means of row r. */
static void clear_column(Front *front, int first, int r, int j, Factors *factors) {
    Panel *const panel = factors_open(factors, false, (size_t)(r - first), (size_t)(r - first));
    real *const t = front->lines;
    for (int i = first; i < r; i++) {
        t[i] = quo(front_row(front, i)[j], front_row(front, r)[j]);
        if (!is_zero(t[i])) {
            *panel->place_end++ = front->place[i];
            *panel->value_end++ = t[i];
        }
    }
    subtract_lines(front, first, r, t);
    for (int i = first; i < r; i++)
        front_row(front, i)[j] = ZERO;
    const int length = (int)(panel->place_end - panel->place);
    if (length > 0) {
        factors->pivot[factors->pivots++] =
            (Pivot){.diagonal = ONE, .place = front->place[r], .length = length};
        panel->pivots = 1;
    }
    factors_close(factors);
}

void shear_delayed(Front *front, int pivots, Factors *factors) {
    const int border = front->order - front->candidates;
    if (front->candidates - pivots < 2 * border + FEW_DELAYS)
        return;
    factors_make_room(factors, border);
    for (int j = front->candidates, end = front->candidates; j < front->order; j++) {
        const int r = largest_in_column(front, pivots, end, j);
        if (gt(absolute(front_row(front, r)[j]), front->negligible)) {
            front_interchange(front, pivots, r, --end);
            clear_column(front, pivots, end, j, factors);
        }
    }
}
