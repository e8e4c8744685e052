/* Enclosures of each operation of the graph, and of its first and second derivatives. An operation
 * that has no rule here is undefined, so nothing is proved about it. */
#ifndef KKT_CERTIFY_OPERATION_H
#define KKT_CERTIFY_OPERATION_H

#include "certify/interval.h"
#include "model/graph.h"

/* Partial derivatives by the operands a and b. NULL is zero. */
typedef struct {
    Interval a, b, aa, ab, bb;
} Partials;

bool has_interval_rule(Op op);

/* For any operation but a leaf or a sum. With one operand, b is NULL. */
Interval enclose_operation(const Space *s, Op op, Interval a, Interval b);

/* Given the value v. Where all are bounded, the operation is smooth around every member of its
 * operands. */
Partials enclose_partials(const Space *s, Op op, Interval a, Interval b, Interval v, bool b_varies);

#endif
