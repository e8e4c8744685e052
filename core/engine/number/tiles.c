#include "engine/number/tiles.h"

#if REAL_LIMBS == 0

/* Left to itself the compiler reaches half the speed, and a vector type that is wider than the
 * processor's goes through memory. So there is a function for each width. */
#define DEFINE_KERNEL(name, WIDTH)                                                                 \
    static void name(const Strip *strip, const TileVectors *vectors, int tiles, double *corner,    \
                     size_t stride) {                                                              \
        typedef double Lanes __attribute__((vector_size(8 * (WIDTH)), aligned(8), may_alias));     \
        enum { PARTS = TILE_COLUMNS / (WIDTH) };                                                   \
        for (int t = 0; t < tiles; t++, corner += TILE_COLUMNS) {                                  \
            const double *const entries = (const double *)&vectors[t];                             \
            Lanes tile[TILE_ROWS][PARTS];                                                          \
            for (size_t i = 0; i < TILE_ROWS; i++) {                                               \
                __builtin_prefetch(corner + (TILE_ROWS + i) * stride, 1, 2);                       \
                for (int l = 0; l < PARTS; l++)                                                    \
                    tile[i][l] = ((const Lanes *)(corner + i * stride))[l];                        \
            }                                                                                      \
            for (int p = 0; p < strip->count; p++) {                                               \
                const Lanes *const v = (const Lanes *)(entries + strip->start[p]);                 \
                for (int i = 0; i < TILE_ROWS; i++)                                                \
                    for (int l = 0; l < PARTS; l++)                                                \
                        tile[i][l] += strip->u[p][i] * v[l];                                       \
            }                                                                                      \
            for (size_t i = 0; i < TILE_ROWS; i++)                                                 \
                for (int l = 0; l < PARTS; l++)                                                    \
                    ((Lanes *)(corner + i * stride))[l] = tile[i][l];                              \
        }                                                                                          \
    }

typedef void Kernel(const Strip *strip, const TileVectors *vectors, int tiles, double *corner,
                    size_t stride);

DEFINE_KERNEL(add_by_twos, 2)

#ifdef __x86_64__
static Kernel add_by_fours __attribute__((target("avx2")));
DEFINE_KERNEL(add_by_fours, 4)

static Kernel add_by_eights __attribute__((target("avx512f")));
DEFINE_KERNEL(add_by_eights, 8)
#endif

static Kernel *widest_kernel(void) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f"))
        return add_by_eights;
    if (__builtin_cpu_supports("avx2"))
        return add_by_fours;
#endif
    return add_by_twos;
}

void add_to_tiles(const Strip *strip, const TileVectors *vectors, int tiles, double *corner,
                  size_t stride) {
    widest_kernel()(strip, vectors, tiles, corner, stride);
}

#endif
