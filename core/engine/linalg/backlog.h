/* Updates of rank one to a square matrix, put off so that many are made in one pass over it.
 * The matrix meant is A + UᵀV, where A is in memory. */
#ifndef KKT_LINALG_BACKLOG_H
#define KKT_LINALG_BACKLOG_H

#include "engine/number/tiles.h"
#include "engine/number/vector.h"

enum { BACKLOG_ROOM = MOST_UPDATES };

typedef struct {
    int n;
    real *A;         /* n×n */
    bool is_full;    /* else it is symmetric, and what is below the diagonal is workspace */
    int count;       /* of updates */
    int count_ahead; /* what that was when lines were last settled ahead of need */
    real *U, *V;     /* a row of n for each update */
    real *column;    /* workspace */
} Backlog;

/* For matrices of order up to n. The caller sets n and A. */
Backlog backlog_new(Arena *arena, int n);

/* Puts off adding u·vᵀ to the part from row k on. Returns u, all zeros, for the caller to fill. */
real *backlog_add(Backlog *backlog, int k, const real *v);

/* Brings row r up to date, from column `first` on. */
void backlog_settle_row(Backlog *backlog, int first, int r);

/* Returns column j as it would be up to date, in the rows from `first` to below `end`. */
const real *backlog_column(Backlog *backlog, int first, int end, int j);

/* Brings row and column r of a symmetric part from row k on up to date. */
void backlog_settle_line(Backlog *backlog, int k, int r);

/* Brings all of the part from row k on up to date, which empties the backlog. */
void backlog_settle(Backlog *backlog, int k);

/* These follow an exchange in A of the rows p and q, or the columns, or both. */
void backlog_interchange_rows(Backlog *backlog, int p, int q);
void backlog_interchange_columns(Backlog *backlog, int p, int q);
void backlog_interchange(Backlog *backlog, int p, int q);

/* Exchanges rows and columns p < q of an upper triangle of order n, from row k on. */
static inline void interchange_symmetric(int n, real *A, int k, int p, int q) {
    for (int i = k; i < p; i++)
        exchange(1, ROW(A, i, n) + p, ROW(A, i, n) + q);
    exchange(1, ROW(A, p, n) + p, ROW(A, q, n) + q);
    for (int i = p + 1; i < q; i++)
        exchange(1, ROW(A, p, n) + i, ROW(A, i, n) + q);
    exchange(n - q - 1, ROW(A, p, n) + q + 1, ROW(A, q, n) + q + 1);
}

#endif
