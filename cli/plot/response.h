/* Tells, by a residual's form, which column is predicted from which. */
#ifndef KKT_CLI_PLOT_RESPONSE_H
#define KKT_CLI_PLOT_RESPONSE_H

#include "model/model.h"

/* The residual is ±(f(x) - y), perhaps weighted; a function of y, such as log(y), may stand for y.
 */
typedef struct {
    int x, y;          /* columns */
    NodeId observed;   /* y, or that function of it */
    NodeId difference; /* the residual without its weight */
    int sign;          /* of `observed` in `difference` */
} Response;

/* False if the residual has another form, or can be read in two ways. */
bool find_response(Arena *arena, const Graph *graph, NodeId residual, Response *response);

#endif
