/* What the proof needs of interval matrices. They are stored by rows. */
#ifndef KKT_CERTIFY_INTERVAL_MATRIX_H
#define KKT_CERTIFY_INTERVAL_MATRIX_H

#include "certify/interval.h"

/* Sets C to about the inverse of a member of M; no proof rests on how near it is. False if a pivot
 * is zero. */
bool approximate_inverse(const Space *s, int n, Interval M, mpfr_ptr C);

/* Chooses m columns of the m by n matrix A that seem independent, by complete pivoting on rows
 * scaled to 1. False if a pivot is below 2^least. */
bool choose_columns(const Space *s, int m, int n, Interval A, long least, bool *chosen);

/* Proves that dᵀHd > 0 for every d ≠ 0 with Ad = 0, for each symmetric member of the n by n matrix
 * H and each member of the m by n matrix A. */
bool is_positive_on_null_space(const Space *s, int m, int n, Interval H, Interval A);

#endif
