#include "engine/linalg/shear.h"

#include "base/watch.h"

enum { FEW_DELAYS = 8 };

static real *entry(const Front *front, int i, int j) {
    return i < j ? front_row(front, i) + j : front_row(front, j) + i;
}

/* Row and column i, less t times row and column r, from `first` on. */
static void subtract_line(Front *front, int first, int i, real t, int r) {
    const real tie = *entry(front, i, r);
    for (int j = first; j < front->order; j++)
        if (j != i)
            *entry(front, i, j) = sub(*entry(front, i, j), mul(t, *entry(front, r, j)));
    *entry(front, i, i) = sub(*entry(front, i, i), mul(t, add(tie, *entry(front, i, r))));
    watch_count(4 * (size_t)front->order);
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
    for (int i = first; i < r; i++) {
        if (is_zero(front_row(front, i)[j]))
            continue;
        const real t = quo(front_row(front, i)[j], front_row(front, r)[j]);
        subtract_line(front, first, i, t, r);
        front_row(front, i)[j] = ZERO;
        *panel->place_end++ = front->place[i];
        *panel->value_end++ = t;
    }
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
