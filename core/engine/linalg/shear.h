/* Keeps the delayed rows of a front few.
 *
 * Weak rows that are tied to the border wait for it, and beside a dense row or column they would
 * gather all the way to the root. But no more of them than the border has columns can be
 * independent there. Taking multiples of those from the others, in rows and columns alike, keeps
 * the inertia and cuts the others loose, to be pivots in the next front or to prove 0. */
#ifndef KKT_LINALG_SHEAR_H
#define KKT_LINALG_SHEAR_H

#include "engine/linalg/front.h"

/* For the candidates left after so many pivots, if they are many. Each step adds a column to L,
 * with 1 in D. */
void shear_delayed(Front *front, int pivots, Factors *factors);

#endif
