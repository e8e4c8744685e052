#include "base/pages.h"

#include <malloc.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

enum {
    LARGE_PIECE = 64 << 10, /* a solve with none is too small to fill a huge page */
    HUGE_PAGE = 2 << 20,
    HEAP_STEP = 32 << 20,
    FEWEST_STEPS = 32,
    MAPPED_PIECE = 16 << 20, /* from this size on, a piece is not in the heap */
    KEPT_BYTES = 96 << 20
};

/* malloc fails if a whole step does not fit, however little is asked for. */
static bool has_room_for_steps(int resource) {
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur / HEAP_STEP >= FEWEST_STEPS;
}

void pages_tune_heap(void) {
#ifdef M_TOP_PAD
    if (has_room_for_steps(RLIMIT_AS) && has_room_for_steps(RLIMIT_DATA))
        mallopt(M_TOP_PAD, HEAP_STEP);
    mallopt(M_MMAP_THRESHOLD, MAPPED_PIECE);
    mallopt(M_TRIM_THRESHOLD, KEPT_BYTES);
#endif
}

/* It is only advice, so a refusal does not matter. */
static void ask_for_huge_pages(char *start, const char *end) {
    char *const first = start + (-(uintptr_t)start & (HUGE_PAGE - 1));
    if (end - first >= HUGE_PAGE)
        madvise(first, (size_t)(end - first), MADV_HUGEPAGE);
}

void *pages_take(size_t bytes, bool zeroed) {
    static _Thread_local const char *advised_heap_end;
    char *const piece = zeroed ? calloc(1, bytes) : malloc(bytes);
    if (!piece || (bytes < LARGE_PIECE && !advised_heap_end))
        return piece;
    const char *const heap_end = sbrk(0);
    if ((uintptr_t)piece > (uintptr_t)heap_end) {
        ask_for_huge_pages(piece, piece + bytes);
    } else if (heap_end != advised_heap_end) {
        ask_for_huge_pages(piece, heap_end);
        advised_heap_end = heap_end;
    }
    return piece;
}
