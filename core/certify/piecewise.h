/* Enclosures of the piecewise operations. They have derivatives only strictly inside one piece. */
#ifndef KKT_CERTIFY_PIECEWISE_H
#define KKT_CERTIFY_PIECEWISE_H

#include "certify/operation.h"

Interval enclose_piecewise(const Space *s, Op op, Interval a, Interval b);
Partials piecewise_partials(const Space *s, Op op, Interval a, Interval b, Interval v);

#endif
