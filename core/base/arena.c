#include "base/arena.h"

#include "base/pages.h"

#include <setjmp.h>
#include <stdalign.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef __has_feature
#if __has_feature(address_sanitizer)
#define ADDRESSES_ARE_CHECKED
#endif
#endif

#if defined __SANITIZE_ADDRESS__ || defined ADDRESSES_ARE_CHECKED
static const size_t BLOCK_BYTES = 0; /* a block for each piece, so that an overrun is seen */
#else
static const size_t BLOCK_BYTES = 32 * 1024;
#endif
enum { FIRST_CAPACITY = 8, LONG_ARRAY = 1 << 20, BYTES_AHEAD = 1024 };

struct ArenaBlock {
    ArenaBlock *older;
    size_t capacity;
    alignas(max_align_t) unsigned char bytes[];
};

static _Thread_local jmp_buf *innermost_guard;

_Noreturn void arena_abandon(void) {
    if (innermost_guard)
        longjmp(*innermost_guard, 1);
    abort();
}

bool arena_guard(void (*job)(void *context), void *context) {
    jmp_buf *const outer = innermost_guard;
    jmp_buf guard;
    if (setjmp(guard)) {
        innermost_guard = outer;
        return false;
    }
    innermost_guard = &guard;
    job(context);
    innermost_guard = outer;
    return true;
}

static void add_block(Arena *arena, size_t capacity, bool zeroed) {
    ArenaBlock *const block = pages_take(sizeof(ArenaBlock) + capacity, zeroed);
    if (!block)
        arena_abandon();
    block->older = arena->newest;
    block->capacity = capacity;
    arena->newest = block;
    arena->next = block->bytes;
    arena->ready = 0;
}

static size_t room_left(const Arena *arena) {
    return arena->newest->capacity - (size_t)(arena->next - arena->newest->bytes);
}

void *arena_take_more(Arena *arena, size_t count, size_t size) {
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 2)
        arena_abandon();
    if (bytes >= BLOCK_BYTES) { /* calloc's pages cost nothing until they are touched */
        add_block(arena, bytes, true);
        arena->next += bytes;
        return arena->newest->bytes;
    }
    bytes = arena_aligned(bytes);
    if (!arena->newest || !arena->next || bytes > room_left(arena))
        add_block(arena, BLOCK_BYTES, false);
    unsigned char *const piece = arena->next;
    arena->next += bytes;
    arena->ready = room_left(arena) < BYTES_AHEAD ? room_left(arena) : BYTES_AHEAD;
    return memset(piece, 0, bytes + arena->ready);
}

/* The pages of a long array cost nothing until they are filled, and each copy that it leaves
 * behind does, so it grows in fewer steps. */
static size_t capacity_for(size_t count) {
    size_t capacity = FIRST_CAPACITY;
    while (capacity < count)
        capacity *= capacity < LONG_ARRAY ? 2 : 4;
    return capacity;
}

void *arena_grow_more(Arena *arena, void *items, size_t count, size_t size) {
    if (!items)
        return arena_take(arena, FIRST_CAPACITY, size);
    return count < capacity_for(count)
               ? items
               : memcpy(arena_take(arena, capacity_for(count + 1), size), items, count * size);
}

char *arena_copy_text(Arena *arena, const char *text, size_t length) {
    return memcpy(NEW(arena, char, length + 1), text, length);
}

/* Most texts are short, and are formatted only once. */
char *arena_vformat(Arena *arena, const char *format, va_list arguments) {
    char line[256];
    va_list again;
    va_copy(again, arguments);
    const size_t length = (size_t)vsnprintf(line, sizeof line, format, again);
    va_end(again);
    if (length < sizeof line)
        return arena_copy_text(arena, line, length);
    char *const text = NEW(arena, char, length + 1);
    vsnprintf(text, length + 1, format, arguments);
    return text;
}

char *arena_format(Arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *const text = arena_vformat(arena, format, arguments);
    va_end(arguments);
    return text;
}

void arena_rewind(Arena *arena, Arena mark) {
    for (ArenaBlock *block = arena->newest; block != mark.newest;) {
        ArenaBlock *const older = block->older;
        free(block);
        block = older;
    }
    *arena = (Arena){mark.newest, mark.next, 0};
}

void arena_release(Arena *arena) {
    arena_rewind(arena, (Arena){0});
}

void arena_adopt(Arena *arena, Arena *other) {
    ArenaBlock *oldest = other->newest;
    if (!oldest)
        return;
    while (oldest->older)
        oldest = oldest->older;
    oldest->older = arena->newest;
    *arena = *other;
    *other = (Arena){0};
}
