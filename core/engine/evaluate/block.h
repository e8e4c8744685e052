/* Runs a tape over a block of the data's rows at once, so that each instruction is a tight loop.
 * The calculus is that of machine.h; every quantity is a vector, with an entry for each row. */
#ifndef KKT_EVALUATE_BLOCK_H
#define KKT_EVALUATE_BLOCK_H

#include "engine/evaluate/pinned.h"
#include "engine/evaluate/streams.h"

typedef struct {
    const Model *model;
    const Tape *tape;
    const bool *fixed; /* for each variable, whether its bounds are equal; or NULL */
    Streams streams;
    int room;         /* for so many rows */
    int first, count; /* the rows in hand */
    Stream *partial;  /* for each edge */
    real **gradient;  /* for each node, a vector for each entry of its span */
    real **adjoint;   /* for each node, once a Hessian is wanted */
    real *weights;    /* four vectors of workspace */
    Arena *arena;

    /* For odd_rows.h. */
    bool has_logarithm;
    Scalars row;
    bool *pinned;   /* for each row, and each node, */
    bool *has_pins; /* in these rows */
} Block;

Block block_new(Arena *arena, const Model *model, const Tape *tape, const real *parameters);

/* Works out what is the same in every row. */
void block_set_point(Block *block, const real *x);

/* Each sweep needs the one before it. The first takes up `count` rows. */
void block_values(Block *block, int first, int count);
void block_gradients(Block *block);

/* Adds Σ r·∇²r, over the rows and the nodes r, to the lower triangle S. */
void block_add_curvature(Block *block, NodeList residuals, real *S);

static inline const real *block_value(const Block *block, NodeId node) {
    return stream_at(block->streams.value[node], block->first);
}

#endif
