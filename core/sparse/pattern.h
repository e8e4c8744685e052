/* Where the entries of a matrix may be other than 0, row by row.
 *
 * Rows and columns are numbered by ints. Entries are counted by size_t, as their number is a
 * product. A symmetric pattern lists the lower triangle, and each row ends with its diagonal. */
#ifndef KKT_SPARSE_PATTERN_H
#define KKT_SPARSE_PATTERN_H

#include "base/arena.h"

typedef struct {
    int rows, columns;
    const size_t *start; /* row i has the entries from start[i] to below start[i + 1] */
    const int *column;   /* of each entry */
    bool is_symmetric;
} Pattern;

static inline size_t pattern_size(const Pattern *pattern) {
    return pattern->start[pattern->rows];
}

/* The entries in the lower triangle of order n. */
static inline size_t triangle_size(int n) {
    return (size_t)n * ((size_t)n + 1) / 2;
}

/* The place of (i, j), or of its mirror image, in a full symmetric pattern. */
static inline size_t triangle_place(int i, int j) {
    return i > j ? triangle_size(i) + (size_t)j : triangle_size(j) + (size_t)i;
}

Pattern pattern_full_symmetric(Arena *arena, int n);

/* The symmetric pattern with the diagonal and these pairs, which may repeat and have row ≥ column.
 * Each pair's column is replaced by the place of its entry. */
Pattern pattern_of_pairs(Arena *arena, int n, size_t count, const int *row, int *column);

#endif
