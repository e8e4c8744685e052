/* Hashing for tables whose size is a power of two. */
#ifndef KKT_BASE_HASH_H
#define KKT_BASE_HASH_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* Folds `word` into `hash`. The shift brings the product's well-mixed high bits down. */
static inline uint64_t hash_word(uint64_t hash, int word) {
    hash = (hash + (uint32_t)word + 1) * UINT64_C(0x9e3779b97f4a7c15);
    return hash ^ hash >> 32;
}

static inline uint64_t hash_text(const char *text, size_t length) {
    uint64_t hash = 0;
    int word = 0;
    for (; length >= sizeof word; text += sizeof word, length -= sizeof word) {
        memcpy(&word, text, sizeof word);
        hash = hash_word(hash, word);
    }
    for (word = 0; length > 0; length--)
        word = word << 8 | (unsigned char)*text++;
    return hash_word(hash, word);
}

/* Whether `whole`, which ends with a NUL, is just these bytes, which have none. */
static inline bool text_is(const char *whole, const char *text, size_t length) {
    size_t same = 0;
    while (same < length && whole[same] == text[same])
        same++;
    return same == length && !whole[length];
}

#endif
