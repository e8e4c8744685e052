/* Memory that is taken piece by piece and released at once. */
#ifndef KKT_BASE_ARENA_H
#define KKT_BASE_ARENA_H

#include <limits.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct ArenaBlock ArenaBlock;

static inline size_t arena_aligned(size_t bytes) {
    return (bytes + _Alignof(max_align_t) - 1) & ~(_Alignof(max_align_t) - 1);
}

/* A zeroed Arena is empty and ready for use. */
typedef struct {
    ArenaBlock *newest;
    unsigned char *next; /* the newest block is free from here, */
    size_t ready;        /* and this many bytes are zeroed already */
} Arena;

/* What arena_take does when too few bytes are ready. */
void *arena_take_more(Arena *arena, size_t count, size_t size) __attribute__((returns_nonnull));

/* Zeroed room for `count` items. It never returns NULL: see arena_guard. */
static inline void *arena_take(Arena *arena, size_t count, size_t size) {
    size_t bytes = 0;
    if (!arena->next || __builtin_mul_overflow(count, size, &bytes) || bytes >= arena->ready)
        return arena_take_more(arena, count, size);
    bytes = arena_aligned(bytes);
    arena->next += bytes;
    arena->ready -= bytes;
    return arena->next - bytes;
}

#define NEW(arena, Type, count) ((Type *)arena_take(arena, (size_t)(count), sizeof(Type)))

/* For NEW, of items that ints are to number: more than those can are more than memory holds. */
static inline size_t countable(size_t count) {
    return count <= INT_MAX ? count : SIZE_MAX;
}

/* What arena_grow does when the array may be full. */
void *arena_grow_more(Arena *arena, void *items, size_t count, size_t size);

/* Makes room for item number `count` of an array that is only ever grown by this call, one item
 * at a time. The capacity, a power of two, follows from the count, so the caller keeps none. */
static inline void *arena_grow(Arena *arena, void *items, size_t count, size_t size) {
    return items && (count & (count - 1)) ? items : arena_grow_more(arena, items, count, size);
}

#define APPEND(arena, items, count, ...)                                                           \
    ((items) = arena_grow(arena, (void *)(items), (size_t)(count), sizeof(__typeof__(*(items)))),  \
     (items)[count] = (__VA_ARGS__), (count)++)

char *arena_copy_text(Arena *arena, const char *text, size_t length);
char *arena_format(Arena *arena, const char *format, ...) __attribute__((format(printf, 2, 3)));
char *arena_vformat(Arena *arena, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));

/* Gives back all that was taken since `mark`, an earlier copy of the arena. */
void arena_rewind(Arena *arena, Arena mark);
void arena_release(Arena *arena);

/* Takes over all that `other` holds, and leaves it empty. */
void arena_adopt(Arena *arena, Arena *other);

/* Runs `job`, and abandons it, returning false, if any arena of this thread runs out of memory.
 * That spares a check after each allocation. The job should hold nothing but arenas that the
 * caller can release. Guards nest; running out under none aborts. */
bool arena_guard(void (*job)(void *context), void *context);

/* Leaves for the innermost guard, as running out does. */
_Noreturn void arena_abandon(void);

#endif
