/* A graph's functions and their gradients as straight-line C, compiled and loaded: what another
 * solver's users write by hand. The values are kept in an array v, by node, for the slopes. */
#ifndef KKT_BENCH_COMPILE_H
#define KKT_BENCH_COMPILE_H

#include <stdio.h>

#include "model/model.h"

typedef struct {
    FILE *out; /* for any C that the caller adds */

    /* Its own. */
    Arena *arena;
    const Graph *graph;
    int n;
    double *constants;
    bool has_branches;
    int pieces, statements; /* the latter in the last piece */
    char *text;
    size_t length;
} Source;

Source *source_new(Arena *arena, const Graph *graph, int n, const double *parameters);

/* Defines `values`, which computes the nodes of these functions. A node that is by row reads
 * columns[k][row]. */
typedef void Values(const double *x, const double *const *columns, int row, double *v);
void source_add_values(Source *source, const NodeId *functions, int count);

/* Defines `name`, which writes the gradients of some of those functions, each with its sign and by
 * a reverse sweep of its own, as the rows of a dense matrix. */
typedef void Slopes(const double *v, double *matrix);
void source_add_slopes(Source *source, const char *name, const Term *functions, int count);

/* For dlsym and dlclose. Libraries are kept beside this program, and made again only when their
 * source has changed. */
void *source_load(Source *source);

#endif
