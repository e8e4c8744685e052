/* Hashing for tables whose size is a power of two. */
#ifndef KKT_BASE_HASH_H
#define KKT_BASE_HASH_H

#include <stddef.h>
#include <stdint.h>

/* Folds `word` into `hash`. The shift brings the product's well-mixed high bits down. */
static inline uint64_t hash_word(uint64_t hash, int word) {
    hash = (hash + (uint32_t)word + 1) * UINT64_C(0x9e3779b97f4a7c15);
    return hash ^ hash >> 32;
}

static inline uint64_t hash_text(const char *text, size_t length) {
    uint64_t hash = 0;
    for (size_t i = 0; i < length; i++)
        hash = hash_word(hash, (unsigned char)text[i]);
    return hash;
}

#endif
