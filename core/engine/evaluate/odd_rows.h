/* The slow path of a Block, for rows in which a zero of the data has led to 0·∞. It takes them one
 * at a time, by the rules of log_limit.h and pinned.h. Rows are counted within the block. */
#ifndef KKT_EVALUATE_ODD_ROWS_H
#define KKT_EVALUATE_ODD_ROWS_H

#include "engine/evaluate/block.h"

/* True if an entry is not finite, and seldom else. The product is the quickest pass there is. */
static inline bool may_be_undefined(int count, const real *vector) {
    return !is_finite(dot(count, vector, vector));
}

/* Mends the NaNs among the values of an instruction, a sum or a product, that have a limit. */
void mend_values(Block *block, int index, int count);

/* Takes the chain rule again in the rows where a residual's gradient is not finite. */
void mend_gradients(Block *block);

/* The partial derivative along an edge, or 0 if it is not finite and plays no part. */
real mended_partial(Block *block, const Instruction *it, int e, int row);

/* For each node. */
const bool *pinned_in_row(Block *block, int row);

#endif
