/* A hash table of the numbers of items that are kept elsewhere. It holds each one's hash too, so
 * that neither a search nor growth looks at an item that is not wanted. */
#ifndef KKT_BASE_HASH_TABLE_H
#define KKT_BASE_HASH_TABLE_H

#include "base/arena.h"

enum { NO_ITEM = -1 };

typedef struct {
    int item;
    uint32_t hash;
} HashSlot;

/* Zeroed, it is empty. */
typedef struct {
    HashSlot *slots;
    int size, count;
} HashTable;

/* Whether item number `item` is the one that `key` describes. */
typedef bool (*HashMatch)(const void *key, int item);

void table_grow(Arena *arena, HashTable *table);

/* The slot that holds the item, or the empty one where it belongs. */
static inline HashSlot *table_probe(const HashTable *table, uint32_t hash, HashMatch match,
                                    const void *key) {
    for (uint32_t i = hash;; i++) {
        HashSlot *const slot = &table->slots[i & (uint32_t)(table->size - 1)];
        if (slot->item == NO_ITEM || (slot->hash == hash && match(key, slot->item)))
            return slot;
    }
}

/* The item's number, or NO_ITEM. */
static inline int table_find(const HashTable *table, uint64_t hash, HashMatch match,
                             const void *key) {
    return table->count ? table_probe(table, (uint32_t)hash, match, key)->item : NO_ITEM;
}

/* Where the item's number is kept. If that has NO_ITEM, the caller must write the number there. */
static inline int *table_claim(Arena *arena, HashTable *table, uint64_t hash, HashMatch match,
                               const void *key) {
    if (2 * table->count >= table->size)
        table_grow(arena, table);
    HashSlot *const slot = table_probe(table, (uint32_t)hash, match, key);
    slot->hash = (uint32_t)hash;
    table->count += slot->item == NO_ITEM;
    return &slot->item;
}

#endif
