#include "engine/evaluate/special_calculus.h"

#include "engine/number/special.h"
#include "tape/tape.h"

real special_function_value(int code, real a) {
    switch (code) {
    case OP_ERF: return error_function(a);
    case OP_LGAMMA: return real_lgamma(a);
    case OP_GAMMA: return real_gamma(a);
    case OP_ERFC: return complement_of_erf(a);
    case OP_NORMCDF: return normal_cdf(a);
    case OP_LOGNORMCDF: return log_normal_cdf(a);
    case OP_LOG1P: return real_log1p(a);
    case OP_EXPM1: return real_expm1(a);
    case OP_LOGISTIC: return logistic(a);
    case OP_CBRT: return real_cbrt(a);
    case OP_LAMBERTW: return lambert_w(a);
    case CODE_SOFTPLUS: return softplus(a);
    default: return not_a_number();
    }
}

static real erf_slope(real a) {
    return quo(times(2, gaussian(a)), root(real_pi()));
}

real special_function_slope(int code, real a, real v) {
    switch (code) {
    case OP_ERF: return erf_slope(a);
    case OP_LGAMMA: return real_digamma(a);
    case OP_GAMMA: return mul(v, real_digamma(a));
    case OP_ERFC: return neg(erf_slope(a));
    case OP_NORMCDF: return normal_density(a);
    case OP_LOGNORMCDF: return log_normal_cdf_slope(a);
    case OP_LOG1P: return reciprocal(add(ONE, a));
    case OP_EXPM1: return real_exp(a); /* v + 1 would cancel */
    case OP_LOGISTIC: return logistic_slope(a);
    case OP_CBRT: return reciprocal(times(3, square(v)));
    case OP_LAMBERTW: return lambert_w_slope(a, v);
    case CODE_SOFTPLUS: return logistic(a);
    default: return not_a_number();
    }
}

real special_function_curvature(int code, real a, real v, real d) {
    switch (code) {
    case OP_ERF:
    case OP_ERFC: return times(-2, mul(a, d));
    case OP_LGAMMA: return trigamma(a);
    case OP_GAMMA: return is_zero(v) ? v : add(mul(d, quo(d, v)), mul(v, trigamma(a)));
    case OP_NORMCDF: return neg(mul(a, d));
    case OP_LOGNORMCDF: return log_normal_cdf_curvature(a, d);
    case OP_LOG1P: return neg(square(d));
    case OP_EXPM1: return d;
    case OP_LOGISTIC: return neg(mul(d, real_tanh(half(a))));
    case OP_CBRT: return quo(times(-2, d), times(3, a));
    case OP_LAMBERTW: return lambert_w_curvature(a, v, d);
    case CODE_SOFTPLUS: return logistic_slope(a);
    default: return not_a_number();
    }
}
