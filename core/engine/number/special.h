/* The special functions that libm and MPFR lack. Each is right to a few roundings of its own size,
 * far into the tails, unless it says otherwise. */
#ifndef KKT_NUMBER_SPECIAL_H
#define KKT_NUMBER_SPECIAL_H

#include "engine/number/real.h"

real trigamma(real a);

real error_function(real z);
real complement_of_erf(real z);

/* exp(−a²) */
real gaussian(real a);

/* The standard normal density φ, its integral Φ, and log Φ. */
real normal_density(real a);
real normal_cdf(real a);
real log_normal_cdf(real a);

/* The curvature is given the slope. Near a = −4 it loses a digit or two. */
real log_normal_cdf_slope(real a);
real log_normal_cdf_curvature(real a, real slope);

/* 1/(1 + exp(−a)), which is the slope of softplus, log(1 + exp a). */
real logistic(real a);
real logistic_slope(real a);
real softplus(real a);

/* The w ≥ −1 with w·exp w = a, for a ≥ −1/e. */
real lambert_w(real a);
real lambert_w_slope(real a, real w);
real lambert_w_curvature(real a, real w, real slope);

#endif
