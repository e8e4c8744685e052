/* Enclosures of the sine, cosine and tangent. MPFI's own never return if an end of the operand has
 * underflowed, and take minutes if it is huge: they raise the precision until they know the
 * quadrant of each end. */
#ifndef KKT_CERTIFY_PERIODIC_H
#define KKT_CERTIFY_PERIODIC_H

#include "certify/interval.h"

Interval iv_sin(const Space *s, Interval a);
Interval iv_cos(const Space *s, Interval a);
Interval iv_tan(const Space *s, Interval a);

#endif
