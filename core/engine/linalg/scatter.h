/* Adds the rows of a contribution to a front, where their entries are spread out. In a large one
 * most stay side by side, and are added as vectors. */
#ifndef KKT_LINALG_SCATTER_H
#define KKT_LINALG_SCATTER_H

#include "engine/number/vector.h"

typedef struct {
    int count;
    const int *column;  /* in the front, of each entry */
    const int *stretch; /* how many from each on stay side by side; NULL if too few do */
} Scatter;

/* `work` is as long as `column`, and is kept. */
static inline Scatter scatter_new(int count, const int *column, int *work) {
    enum { LONG_STRETCH = 8 };
    int stretches = 0;
    if (count < 2 * LONG_STRETCH)
        return (Scatter){count, column, NULL};
    for (int j = count - 1; j >= 0; j--) {
        work[j] = j + 1 < count && column[j + 1] == column[j] + 1 ? work[j + 1] + 1 : 1;
        stretches += work[j] == 1;
    }
    return (Scatter){count, column, stretches <= count / LONG_STRETCH ? work : NULL};
}

void scatter_add_stretches(const Scatter *self, int first, const real *restrict from,
                           real *restrict to);

/* `from` has the entries from number `first` on. */
static inline void scatter_add(const Scatter *self, int first, const real *from, real *to) {
    if (self->stretch) {
        scatter_add_stretches(self, first, from, to);
        return;
    }
    for (int j = first; j < self->count; j++)
        to[self->column[j]] = add(to[self->column[j]], from[j - first]);
}

#endif
