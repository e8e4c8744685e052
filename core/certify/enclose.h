/* The functions of a model and their derivatives, enclosed over a box. Variables and constraints
 * are numbered together: the n variables, and then the m constraints. */
#ifndef KKT_CERTIFY_ENCLOSE_H
#define KKT_CERTIFY_ENCLOSE_H

#include "certify/interval.h"
#include "model/model.h"

/* Which limit is taken to hold with equality. */
typedef enum { HOLD_NONE, HOLD_LOWER, HOLD_UPPER, HOLD_BOTH } Hold;

typedef enum { ORDER_VALUES, ORDER_GRADIENTS, ORDER_HESSIAN } Order;

typedef struct {
    const Space *space;
    const Model *model;
    const Interval *parameters;
    const Hold *sides; /* only active constraints need be smooth; a fixed variable is a constant */
    mpfi_ptr value;    /* in: the box of x; out: after it, the constraints */
    mpfi_ptr y;        /* in: a multiplier for each constraint */
    mpfi_ptr g, H;     /* of the Lagrangian, with the objective negated for `maximize` */
    mpfi_ptr J;        /* m by n; the rows of active constraints only */
    Op fault;          /* the operation that was not defined, or not smooth, on the whole box */
} Enclosure;

/* `absent` is the text that stands for a number that is not given. */
Interval enclose_number(const Space *s, const Number *number, const Interval *parameters,
                        const char *absent);

/* False if there was a fault. */
bool enclose_model(Enclosure *enclosure, Order order);

#endif
