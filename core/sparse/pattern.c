#include "sparse/pattern.h"

Pattern pattern_full_symmetric(Arena *arena, int n) {
    size_t *const start = NEW(arena, size_t, (size_t)n + 1);
    int *const column = NEW(arena, int, triangle_size(n));
    for (int i = 0; i < n; i++) {
        start[i + 1] = triangle_size(i + 1);
        for (int j = 0; j <= i; j++)
            column[start[i] + (size_t)j] = j;
    }
    return (Pattern){n, n, start, column, true};
}

/* The pairs' numbers, by rising row. */
static const int *sort_by_row(Arena *arena, int n, size_t count, const int *row) {
    int *const sorted = NEW(arena, int, count);
    size_t *const next = NEW(arena, size_t, (size_t)n + 1);
    for (size_t t = 0; t < count; t++)
        next[row[t] + 1]++;
    for (int i = 0; i < n; i++)
        next[i + 1] += next[i];
    for (size_t t = 0; t < count; t++)
        sorted[next[row[t]]++] = (int)t;
    return sorted;
}

Pattern pattern_of_pairs(Arena *arena, int n, size_t count, const int *row, int *column) {
    size_t *const start = NEW(arena, size_t, (size_t)n + 1);
    int *const listed = NEW(arena, int, countable(count + (size_t)n));
    const Arena mark = *arena;
    const int *const sorted = sort_by_row(arena, n, count, row);
    size_t *const after = NEW(arena, size_t, n); /* each column's latest entry */
    size_t size = 0;
    for (size_t i = 0, first = 0, end = 0; i < (size_t)n; i++, first = end) {
        for (; end < count && row[sorted[end]] == (int)i; end++) {
            const int j = column[sorted[end]];
            if (j != (int)i && after[j] <= start[i]) {
                listed[size] = j;
                after[j] = ++size;
            }
        }
        listed[size] = (int)i;
        start[i + 1] = after[i] = ++size;
        for (size_t t = first; t < end; t++)
            column[sorted[t]] = (int)after[column[sorted[t]]] - 1;
    }
    arena_rewind(arena, mark);
    return (Pattern){n, n, start, listed, true};
}
