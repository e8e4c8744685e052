/* The values of one index, and of the indices of a family. */
#ifndef KKT_READ_EXPAND_RANGE_H
#define KKT_READ_EXPAND_RANGE_H

#include "base/arena.h"
#include "model/limits.h"

typedef struct {
    int first, step;
    long count;
} IndexRange;

typedef struct Shape {
    IndexRange ranges[MOST_SUBSCRIPTS];
    int rank;
} Shape;

enum { NOT_IN_RANGE = -1 };

static inline int range_member(IndexRange range, long position) {
    return (int)(range.first + range.step * position);
}

static inline long range_position(IndexRange range, int value) {
    const long offset = (long)value - range.first;
    const long position = range.step == 1 ? offset : offset / range.step;
    return position >= 0 && position < range.count && position * range.step == offset
               ? position
               : NOT_IN_RANGE;
}

/* The number of members, 1 for NULL; in double, which no product of ranges overflows. */
static inline double shape_size(const Shape *shape) {
    double count = 1;
    for (int k = 0; shape && k < shape->rank; k++)
        count *= (double)shape->ranges[k].count;
    return count;
}

/* As it would be written. */
static inline const char *range_text(Arena *arena, IndexRange range) {
    const long last = range.first + range.step * (range.count - 1);
    return range.step == 1 ? arena_format(arena, "%d:%ld", range.first, last)
                           : arena_format(arena, "%d:%d:%ld", range.first, range.step, last);
}

#endif
