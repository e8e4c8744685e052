/* cmocka, with what the tests of models and their readers share. */
#ifndef KKT_TESTS_READING_H
#define KKT_TESTS_READING_H

#include "base/arena.h"

#include <setjmp.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#define EACH_CASE(c, cases)                                                                        \
    for (__typeof__ (&*(cases))(c) = (cases); (c) < (cases) + sizeof(cases) / sizeof *(cases);     \
         (c)++)

#define assert_contains(text, part)                                                                \
    do {                                                                                           \
        if (!strstr(text, part))                                                                   \
            fail_msg("expected <%s> in <%s>", part, text);                                         \
    } while (0)

/* A group's setup and teardown, which make each test's `*state` an Arena. */
static inline int open_arena(void **state) {
    static Arena arena;
    *state = &arena;
    return 0;
}

static inline int close_arena(void **state) {
    arena_release(*state);
    return 0;
}

/* `piece`, `count` times over. */
static inline const char *repeated(Arena *arena, const char *piece, int count) {
    char *const text = NEW(arena, char, strlen(piece) * (size_t)count + 1);
    for (char *end = text; count > 0; count--)
        end = stpcpy(end, piece);
    return text;
}

#endif
