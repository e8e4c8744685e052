/* A model's graph evaluated on balls: what rounding, from the decimal texts on, has done to each
 * node. It works on the graph and not on a tape, as it runs only a few times in a solve. */
#ifndef KKT_EVALUATE_BALL_GRAPH_H
#define KKT_EVALUATE_BALL_GRAPH_H

#include "engine/evaluate/ball.h"
#include "model/model.h"

typedef struct {
    Arena *arena;
    const Model *model;
    const Graph *graph;
    const Ball *parameters;
    Ball *values;       /* for each node */
    bool *is_used;      /* for each node: by the objective, a residual or a constraint */
    const char **cells; /* for each column, its text in the row in hand */
    int row;
} BallGraph;

/* Works out the constants that are the same in every row. */
BallGraph ball_graph_new(Arena *arena, const Model *model, const Number *parameters);

/* Works out the other nodes that are, at a point. */
void ball_graph_set_point(BallGraph *self, const Ball *x);

/* Takes up the next row of the data, or only its constants; false after the last. */
bool ball_graph_next_row(BallGraph *self, bool constants_only);

/* The total of a sum's constant terms. */
Ball ball_graph_offset(const BallGraph *self, NodeId sum);

/* A limit; NaN if it is absent. */
Ball ball_graph_number(const BallGraph *self, const Number *number);

/* The reverse sweep, over the nodes that are by row or else over the others. It moves their
 * adjoints on to their operands, and so in the end to the variables' nodes. */
void ball_graph_pull_back(const BallGraph *self, Ball *adjoints, bool by_row);

#endif
