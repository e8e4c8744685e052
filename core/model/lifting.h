/* A model in which new variables stand in for some nodes, and new constraints tie them to what they
 * replace. What is replaced, and how it is tied, is the caller's choice.
 *
 * The written variables, constraints and nodes keep their numbers, and the new ones follow them. */
#ifndef KKT_MODEL_LIFTING_H
#define KKT_MODEL_LIFTING_H

#include "model/model.h"

typedef struct {
    const Model *written;
    Model lifted;
    NodeId *image;    /* for each written node, what takes its place */
    NodeId *replaced; /* for each new variable, the written node */
    int count;        /* of the new variables */
} Lifting;

/* The steps come in this order. Each takes time in proportion to what it adds. */
Lifting *lifting_new(Arena *arena, const Model *written);

/* Returns the number of the new variable, which is free. Messages may show its name. */
int lifting_replace(Lifting *lifting, NodeId node, const char *name);

/* Completes `image`, and writes the objective and the constraints in the new variables. */
void lifting_substitute(Lifting *lifting);

/* Adds the constraint lower ≤ variable − function ≤ upper, for a node of the lifted graph. */
void lifting_tie(Lifting *lifting, int variable, NodeId function, Number lower, Number upper);

/* All those steps, for new variables that equal the `chosen` nodes. Each is named `noun` and a
 * number. */
Lifting *lifting_by_equalities(Arena *arena, const Model *written, const bool *chosen,
                               const char *noun);

/* Last, turns the written nodes that others have replaced into constants, so that a census does not
 * count them. The model must have no statistics, which would still name them. */
void lifting_prune(Lifting *lifting);

/* The nodes on which the problem's functions depend at every point. One in a branch of an `if` may
 * be undefined where that is not taken, which a tie would forbid. */
const bool *find_unconditional(Arena *arena, const Model *model);

#endif
