/* The expressions of an .nl file, which are in prefix order. Depth costs no stack. */
#ifndef KKT_READ_NL_EXPRESSION_H
#define KKT_READ_NL_EXPRESSION_H

#include "model/graph.h"
#include "read/nl/scanner.h"

typedef struct Pending Pending;

/* Start with the first four, and zeros. */
typedef struct {
    Scanner *in;
    Graph *graph;
    NodeId *variables; /* and then the defined ones, each NO_NODE until it is read */
    int variable_count;
    Pending *spare; /* for reuse */
    Term *stack;    /* the operands of the operations that are pending */
    int height, most_height;
} Expressions;

/* Each gives NO_NODE if the file is refused. */
NodeId nl_read_expression(Expressions *from);
NodeId nl_read_variable(const Expressions *from);

#endif
