/* The innermost loop of the factorisations in double: many updates of rank one are added to a tile
 * of a matrix while it stays in registers. Each entry takes them in turn, at any vector width. */
#ifndef KKT_NUMBER_TILES_H
#define KKT_NUMBER_TILES_H

#include <stddef.h>

enum { TILE_ROWS = 6, TILE_COLUMNS = 8, MOST_UPDATES = 64 };

/* The vectors of the updates, in the columns of one tile. The spare row keeps those of neighbouring
 * tiles from competing for a place in the cache. */
typedef struct {
    _Alignas(64) double v[MOST_UPDATES + 1][TILE_COLUMNS];
} TileVectors;

/* The updates that reach a strip of TILE_ROWS rows: few, if the matrix is sparse. */
typedef struct {
    int count;
    int start[MOST_UPDATES]; /* of its vector, among the entries of a TileVectors */
    double u[MOST_UPDATES][TILE_ROWS];
} Strip;

/* For so many tiles side by side, the first of which is at `corner`. Rows are `stride` apart. */
void add_to_tiles(const Strip *strip, const TileVectors *vectors, int tiles, double *corner,
                  size_t stride);

#endif
