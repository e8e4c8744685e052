#include "base/hash_table.h"

enum { FIRST_SIZE = 16, GROWTH = 4 };

static bool never(const void *key, int item) {
    (void)key;
    (void)item;
    return false;
}

void table_grow(Arena *arena, HashTable *table) {
    const HashTable old = *table;
    if (old.size > INT_MAX / GROWTH)
        arena_abandon();
    table->size = old.size ? GROWTH * old.size : FIRST_SIZE;
    table->slots = NEW(arena, HashSlot, table->size);
    for (int i = 0; i < table->size; i++)
        table->slots[i].item = NO_ITEM;
    for (int i = 0; i < old.size; i++)
        if (old.slots[i].item != NO_ITEM)
            *table_probe(table, old.slots[i].hash, never, NULL) = old.slots[i];
}
