#include "engine/linalg/scatter.h"

#include "engine/number/wide.h"

/* Static, as the clones of a function cannot be hidden from the other engines. */
static WIDE void add_stretches(const Scatter *self, int first, const real *restrict from,
                               real *restrict to) {
    for (int j = first; j < self->count;) {
        real *const target = to + self->column[j];
        const int length = self->stretch[j];
        for (int k = 0; k < length; k++)
            target[k] = add(target[k], from[k]);
        from += length;
        j += length;
    }
}

void scatter_add_stretches(const Scatter *self, int first, const real *restrict from,
                           real *restrict to) {
    add_stretches(self, first, from, to);
}
