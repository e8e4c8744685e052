/* `real` as a hardware double. Include real.h, not this. */
#ifndef KKT_NUMBER_REAL_DOUBLE_H
#define KKT_NUMBER_REAL_DOUBLE_H

#include <fenv.h>
#include <float.h>
#include <math.h>

typedef double real;

// clang-format off
/* Told this, the compiler takes the larger of two numbers without a branch on which it is. */
static inline bool is_rare_nan(real a) { return __builtin_expect(isnan(a), 0); }

static inline real add(real a, real b) { return a + b; }
static inline real sub(real a, real b) { return a - b; }
static inline real mul(real a, real b) { return a * b; }
static inline real quo(real a, real b) { return a / b; }
static inline real neg(real a) { return -a; }
static inline real absolute(real a) { return fabs(a); }
static inline real root(real a) { return sqrt(a); }
static inline real power(real a, real b) { return pow(a, b); }
static inline real angle(real y, real x) { return atan2(y, x); }
static inline real hypotenuse(real a, real b) { return hypot(a, b); }
static inline real real_gamma(real a) { return tgamma(a); }
static inline real round_down(real a) { return floor(a); }
static inline real round_up(real a) { return ceil(a); }
static inline real larger(real a, real b) { return is_rare_nan(a) ? b : b > a ? b : a; }
static inline real smaller(real a, real b) { return is_rare_nan(a) ? b : b < a ? b : a; }
static inline real sign(real a) { return (a > 0) - (a < 0); }

static inline bool lt(real a, real b) { return a < b; }
static inline bool le(real a, real b) { return a <= b; }
static inline bool eq(real a, real b) { return a == b; }
static inline bool is_zero(real a) { return a == 0; }
static inline bool is_positive(real a) { return a > 0; }
static inline bool is_negative(real a) { return a < 0; }
static inline bool is_finite(real a) { return isfinite(a); }
static inline bool is_nan(real a) { return isnan(a); }

static inline real whole(long k) { return (real)k; }
static inline real two_to(int k) { return ldexp(1, k); }
static inline int binary_exponent(real a) { return a != 0 && isfinite(a) ? ilogb(a) : 0; }
static inline real infinite(void) { return HUGE_VAL; }
static inline real not_a_number(void) { return (real)NAN; }
static inline real real_pi(void) { return M_PI; }
static inline real epsilon(void) { return DBL_EPSILON; }
static inline void forget_underflow(void) { feclearexcept(FE_UNDERFLOW); }
static inline bool has_underflowed(void) { return fetestexcept(FE_UNDERFLOW) != 0; }
static inline int working_bits(void) { return DOUBLE_BITS; }
static inline void use_precision(int bits) { (void)bits; }

static inline double to_double(real a) { return a; }
static inline real from_value(Value value) { return value.nearest; }
static inline Value to_value(Arena *arena, real a) { (void)arena; return (Value){a, NULL}; }
static inline real from_text(const char *text, double nearest) { (void)text; return nearest; }

static inline real from_next_text(const char **texts, double nearest) { (void)texts; return nearest; }

#define DEFINE_FUNCTION(name) static inline real real_##name(real a) { return name(a); }
ELEMENTARY_FUNCTIONS(DEFINE_FUNCTION)
#undef DEFINE_FUNCTION
// clang-format on

/* Multiplying is far quicker than pow, but its error grows with the exponent. */
static inline real power_whole(real a, int k) {
    enum { MOST_BY_MULTIPLYING = 16 };
    if (k > MOST_BY_MULTIPLYING || k < -MOST_BY_MULTIPLYING)
        return pow(a, k);
    real product = 1;
    for (int rest = k < 0 ? -k : k; rest > 0; rest /= 2) {
        if (rest % 2)
            product *= a;
        a *= a;
    }
    return k < 0 ? 1 / product : product;
}

#endif
