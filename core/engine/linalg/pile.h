/* A stack of numbers that grows at need, and keeps its room. */
#ifndef KKT_LINALG_PILE_H
#define KKT_LINALG_PILE_H

#include "engine/number/vector.h"

typedef struct {
    real *value;
    size_t size, room;
} Pile;

static inline void pile_reserve(Pile *pile, Arena *arena, size_t size) {
    if (pile->value && size <= pile->room)
        return;
    pile->room = size + size / 2;
    real *const value = NEW(arena, real, pile->room);
    if (pile->value)
        copy(pile->size, pile->value, value);
    pile->value = value;
}

/* Returns the new top, for the caller to fill. */
static inline real *pile_push(Pile *pile, Arena *arena, size_t count) {
    pile_reserve(pile, arena, pile->size + count);
    pile->size += count;
    return pile->value + pile->size - count;
}

/* Returns the old top, which lasts until the next push. */
static inline const real *pile_pop(Pile *pile, size_t count) {
    pile->size -= count;
    return pile->value + pile->size;
}

#endif
