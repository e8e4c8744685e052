/* Pairs rows of a Jacobian with variables that they involve. An equality has 0 on the diagonal of
 * the KKT matrix, so it can be a pivot only together with such a variable, or after one. */
#ifndef KKT_SPARSE_MATCHING_H
#define KKT_SPARSE_MATCHING_H

#include "sparse/pattern.h"

enum { UNMATCHED = -1 };

/* `strength` is each entry's size over the largest in its row, or 0 if it is not to be used.
 * Strong entries are preferred. Sets the partner of each unknown: the variables, then the rows. */
void match_rows(Arena *arena, const Pattern *J, const float *strength, int *partner);

#endif
