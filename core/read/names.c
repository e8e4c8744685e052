#include "read/names.h"

#include "base/hash.h"

#include <string.h>

enum { FIRST_TABLE_SIZE = 16 };

static int *probe(const Names *names, const char *text, size_t length) {
    const uint64_t mask = (uint64_t)names->table_size - 1;
    for (uint64_t i = hash_text(text, length);; i++) {
        int *const slot = &names->table[i & mask];
        if (*slot == NO_NAME)
            return slot;
        const char *const name = names->items[*slot];
        if (strncmp(name, text, length) == 0 && name[length] == '\0')
            return slot;
    }
}

static void grow_table(Names *names) {
    names->table_size = names->table_size ? 2 * names->table_size : FIRST_TABLE_SIZE;
    names->table = NEW(names->arena, int, names->table_size);
    for (int i = 0; i < names->table_size; i++)
        names->table[i] = NO_NAME;
    for (int i = 0; i < names->count; i++)
        *probe(names, names->items[i], strlen(names->items[i])) = i;
}

int names_find(const Names *names, const char *text, size_t length) {
    return names->count ? *probe(names, text, length) : NO_NAME;
}

int names_add(Names *names, const char *name) {
    if (2 * names->count >= names->table_size)
        grow_table(names);
    int *const slot = probe(names, name, strlen(name));
    if (*slot != NO_NAME)
        return *slot;
    *slot = names->count;
    APPEND(names->arena, names->items, names->count, name);
    return NO_NAME;
}

const char *suggestion(Arena *arena, const char *name) {
    return name ? arena_format(arena, "; did you mean \"%.80s\"?", name) : "";
}

const char *numbered_name(Arena *arena, char letter, int number) {
    char room[sizeof "x2147483647"], *const end = room + sizeof room, *first = end;
    for (; number > 0; number /= 10)
        *--first = (char)('0' + number % 10);
    *--first = letter;
    return arena_copy_text(arena, first, (size_t)(end - first));
}
