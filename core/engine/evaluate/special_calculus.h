/* The part of calculus.h for the special functions: v = φ(a), d = φ′(a) and φ″(a). */
#ifndef KKT_EVALUATE_SPECIAL_CALCULUS_H
#define KKT_EVALUATE_SPECIAL_CALCULUS_H

#include "engine/number/real.h"

real special_function_value(int code, real a);
real special_function_slope(int code, real a, real v);
real special_function_curvature(int code, real a, real v, real d);

#endif
