#include "engine/linalg/contribution.h"

#include "base/watch.h"
#include "engine/linalg/scatter.h"
#include "engine/number/share.h"
#include "sparse/pattern.h"

/* Between a front and a contribution of this order. */
typedef struct {
    const Front *front;
    int order;
    const real *from;
    real *to;
    Scatter scatter;
} Transfer;

static size_t row_start(const Transfer *transfer, int i) {
    return triangle_size(transfer->order) - triangle_size(transfer->order - i);
}

/* Scattered rows go two at a time, as most of their time is spent in leaving the loop. */
static inline void add_rows(void *context, int first, int end) {
    const Transfer *const self = context;
    const int *const row = self->scatter.column, order = self->order;
    const real *from = self->from + row_start(self, first);
    int i = first;
    for (; !self->scatter.stretch && i + 1 < end; from += 2 * (order - i) - 1, i += 2) {
        real *const upper = front_row(self->front, row[i]);
        real *const lower = front_row(self->front, row[i + 1]);
        const real *const next = from + order - i;
        upper[row[i]] = add(upper[row[i]], from[0]);
        for (int j = i + 1; j < order; j++) {
            upper[row[j]] = add(upper[row[j]], from[j - i]);
            lower[row[j]] = add(lower[row[j]], next[j - i - 1]);
        }
    }
    for (; i < end; from += order - i++)
        scatter_add(&self->scatter, i, from, front_row(self->front, row[i]));
}

static inline void copy_rows(void *context, int first, int end) {
    const Transfer *const self = context;
    const int pivots = self->front->order - self->order;
    real *to = self->to + row_start(self, first);
    for (int i = first; i < end; to += self->order - i++)
        copy(self->order - i, front_row(self->front, pivots + i) + pivots + i, to);
}

void contribution_copy(const Front *front, int pivots, real *to) {
    const int order = front->order - pivots;
    share_triangle(order, copy_rows, &(Transfer){front, order, .to = to});
}

void contribution_add(const Front *front, int order, const real *from) {
    const Scatter scatter = scatter_new(order, front->touched, front->touched + order);
    share_triangle(order, add_rows, &(Transfer){front, order, from, .scatter = scatter});
    watch_count(triangle_size(order));
}
