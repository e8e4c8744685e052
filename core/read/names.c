#include "read/names.h"

#include "base/hash.h"
#include "read/literal.h"

#include <string.h>

typedef struct {
    const Names *names;
    const char *text;
    size_t length;
} Sought;

static bool is_sought(const void *key, int item) {
    const Sought *const sought = key;
    return text_is(sought->names->items[item], sought->text, sought->length);
}

int names_find(const Names *names, const char *text, size_t length) {
    return table_find(&names->table, hash_text(text, length), is_sought,
                      &(Sought){names, text, length});
}

int names_add(Names *names, const char *name) {
    const Sought sought = {names, name, strlen(name)};
    int *const slot = table_claim(names->arena, &names->table, hash_text(name, sought.length),
                                  is_sought, &sought);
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
    char room[1 + WHOLE_ROOM], *const end = room + sizeof room, *first = write_whole(number, end);
    *--first = letter;
    return arena_copy_text(arena, first, (size_t)(end - first));
}
