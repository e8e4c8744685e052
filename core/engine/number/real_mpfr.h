/* `real` as an MPFR number held by value. Include real.h, not this. */
#ifndef KKT_NUMBER_REAL_MPFR_H
#define KKT_NUMBER_REAL_MPFR_H

typedef struct {
    mpfr_exp_t exponent;
    int kind; /* MPFR's, less MPFR_ZERO_KIND, so that zeroed memory is +0 */
    mp_limb_t limbs[REAL_LIMBS];
} Cell;

/* An array of one lets the macros pass operands by address, a call's result too (C11 6.2.4p8). */
typedef struct {
    Cell cell[1];
} real;

/* Sets the mantissa's length for this thread. Numbers made at another length must not be used. */
void use_precision(int bits);
int working_bits(void);

#define forget_underflow() mpfr_clear_underflow()
#define has_underflowed() (mpfr_underflow_p() != 0)

typedef int Unary(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t);
typedef int Binary(mpfr_ptr, mpfr_srcptr, mpfr_srcptr, mpfr_rnd_t);
typedef int Relation(mpfr_srcptr, mpfr_srcptr);

real cell_unary(Unary *function, const Cell *a);
real cell_binary(Binary *function, const Cell *a, const Cell *b);
real cell_product(Binary *function, const Cell *a, const Cell *b); /* or quotient */
bool cell_relation(Relation *relation, const Cell *a, const Cell *b);

/* MPFR's kind, without the sign that it has in a cell. */
static inline int cell_kind(const Cell *a) {
    const int kind = a->kind + MPFR_ZERO_KIND;
    return kind < 0 ? -kind : kind;
}

static inline bool cell_has_sign(const Cell *a, int sign) {
    const int kind = sign * (a->kind + MPFR_ZERO_KIND);
    return kind == MPFR_REGULAR_KIND || kind == MPFR_INF_KIND;
}

#define add(a, b) cell_binary(mpfr_add, (a).cell, (b).cell)
#define sub(a, b) cell_binary(mpfr_sub, (a).cell, (b).cell)
#define mul(a, b) cell_product(mpfr_mul, (a).cell, (b).cell)
#define quo(a, b) cell_product(mpfr_div, (a).cell, (b).cell)
#define power(a, b) cell_binary(mpfr_pow, (a).cell, (b).cell)
#define angle(y, x) cell_binary(mpfr_atan2, (y).cell, (x).cell)
#define hypotenuse(a, b) cell_binary(mpfr_hypot, (a).cell, (b).cell)
#define round_down(a) cell_unary(mpfr_rint_floor, (a).cell)
#define round_up(a) cell_unary(mpfr_rint_ceil, (a).cell)
#define larger(a, b) cell_binary(mpfr_max, (a).cell, (b).cell)
#define smaller(a, b) cell_binary(mpfr_min, (a).cell, (b).cell)
#define neg(a) cell_unary(mpfr_neg, (a).cell)
#define absolute(a) cell_unary(mpfr_abs, (a).cell)
#define root(a) cell_unary(mpfr_sqrt, (a).cell)

#define lt(a, b) cell_relation(mpfr_less_p, (a).cell, (b).cell)
#define le(a, b) cell_relation(mpfr_lessequal_p, (a).cell, (b).cell)
#define eq(a, b) cell_relation(mpfr_equal_p, (a).cell, (b).cell)
#define is_zero(a) (cell_kind((a).cell) == MPFR_ZERO_KIND)
#define is_positive(a) cell_has_sign((a).cell, 1)
#define is_negative(a) cell_has_sign((a).cell, -1)
#define is_finite(a) (cell_kind((a).cell) >= MPFR_ZERO_KIND)
#define is_nan(a) (cell_kind((a).cell) == MPFR_NAN_KIND)

#define DECLARE_FUNCTION(name) real real_##name(real a);
ELEMENTARY_FUNCTIONS(DECLARE_FUNCTION)
#undef DECLARE_FUNCTION

real real_gamma(real a);
real sign(real a);
real power_whole(real a, int k);
real whole(long k);
real two_to(int k);
int binary_exponent(real a);
real infinite(void);
real not_a_number(void);
real real_pi(void);
real epsilon(void);

double to_double(real a);
real from_value(Value value);
Value to_value(Arena *arena, real a);
real from_text(const char *text, double nearest);

/* For texts that follow one another, each with its NUL: takes the first, and moves on. */
real from_next_text(const char **texts, double nearest);

#endif
