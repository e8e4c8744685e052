/* Arithmetic on cells, each viewed in place through MPFR's custom interface. */
#include "base/bernoulli.h"
#include "base/watch.h"
#include "engine/number/vector.h"

#if REAL_LIMBS > 0

static _Thread_local int precision;

void use_precision(int bits) {
    precision = bits;
}

int working_bits(void) {
    return precision;
}

static inline mpfr_ptr view(mpfr_ptr number, const Cell *cell) {
    mpfr_custom_init_set(number, cell->kind + MPFR_ZERO_KIND, cell->exponent, precision,
                         (mp_limb_t *)cell->limbs);
    return number;
}

/* The same number without the zero limbs at its end. Many factors are whole numbers, powers of two
 * or doubles, and a product's time goes by their lengths. MPFR has quicker ways still with short
 * numbers of equal length. */
static inline mpfr_ptr trimmed_view(mpfr_ptr number, const Cell *cell) {
    if (precision <= 3 * GMP_NUMB_BITS || cell_kind(cell) != MPFR_REGULAR_KIND || cell->limbs[0])
        return view(number, cell);
    const int limbs = (precision + GMP_NUMB_BITS - 1) / GMP_NUMB_BITS;
    int zeros = 1;
    while (!cell->limbs[zeros])
        zeros++;
    mpfr_custom_init_set(number, cell->kind + MPFR_ZERO_KIND, cell->exponent,
                         (limbs - zeros) * GMP_NUMB_BITS, (mp_limb_t *)cell->limbs + zeros);
    return number;
}

/* A number whose limbs are the cell's, for MPFR to write into. */
static inline mpfr_ptr blank(mpfr_ptr number, Cell *cell) {
    mpfr_custom_init_set(number, MPFR_ZERO_KIND, 0, precision, cell->limbs);
    return number;
}

static inline void settle(Cell *cell, mpfr_srcptr number) {
    cell->kind = mpfr_custom_get_kind(number) - MPFR_ZERO_KIND;
    cell->exponent = number->_mpfr_exp;
}

/* The body of a function that returns what an MPFR call writes to `out`. */
#define RETURN_RESULT_OF(call)                                                                     \
    watch_count((size_t)precision);                                                                \
    real result;                                                                                   \
    mpfr_t out;                                                                                    \
    blank(out, result.cell);                                                                       \
    (void)(call);                                                                                  \
    settle(result.cell, out);                                                                      \
    return result

real cell_unary(Unary *function, const Cell *a) {
    mpfr_t x;
    RETURN_RESULT_OF(function(out, view(x, a), MPFR_RNDN));
}

real cell_binary(Binary *function, const Cell *a, const Cell *b) {
    mpfr_t x;
    mpfr_t y;
    RETURN_RESULT_OF(function(out, view(x, a), view(y, b), MPFR_RNDN));
}

real cell_product(Binary *function, const Cell *a, const Cell *b) {
    mpfr_t x;
    mpfr_t y;
    RETURN_RESULT_OF(function(out, trimmed_view(x, a), trimmed_view(y, b), MPFR_RNDN));
}

bool cell_relation(Relation *relation, const Cell *a, const Cell *b) {
    mpfr_t x;
    mpfr_t y;
    return relation(view(x, a), view(y, b)) != 0;
}

#define DEFINE_FUNCTION(name)                                                                      \
    real real_##name(real a) {                                                                     \
        return cell_unary(mpfr_##name, a.cell);                                                    \
    }
ELEMENTARY_FUNCTIONS(DEFINE_FUNCTION)

/* One such call is worth thousands of the operations that the watch counts. */
static real gamma_family(Unary *function, const Cell *a) {
    do
        watch_look();
    while (extend_bernoulli_table(precision));
    return cell_unary(function, a);
}

static int log_of_absolute_gamma(mpfr_ptr out, mpfr_srcptr x, mpfr_rnd_t rounding) {
    int sign_of_gamma;
    return mpfr_lgamma(out, &sign_of_gamma, x, rounding);
}

real real_gamma(real a) {
    return gamma_family(mpfr_gamma, a.cell);
}

real real_lgamma(real a) {
    return gamma_family(log_of_absolute_gamma, a.cell);
}

real real_digamma(real a) {
    return gamma_family(mpfr_digamma, a.cell);
}

static int one_plus_e_times_long(mpfr_ptr out, mpfr_srcptr x, mpfr_rnd_t rounding) {
    mpfr_t e;
    mpfr_init2(e, 2 * precision + DOUBLE_BITS);
    mpfr_set_ui(e, 1, rounding);
    mpfr_exp(e, e, rounding);
    mpfr_mul(e, e, x, rounding);
    const int excess = mpfr_add_ui(out, e, 1, rounding);
    mpfr_clear(e);
    return excess;
}

real one_plus_e_times(real a) {
    return cell_unary(one_plus_e_times_long, a.cell);
}

real sign(real a) {
    return whole(is_positive(a) - is_negative(a));
}

real from_next_text(const char **texts, double nearest) {
    const char *const text = *texts;
    *texts += strlen(text) + 1;
    return from_text(text, nearest);
}

real two_to(int k) {
    RETURN_RESULT_OF(mpfr_set_ui_2exp(out, 1, k, MPFR_RNDN));
}

int binary_exponent(real a) {
    return cell_kind(a.cell) == MPFR_REGULAR_KIND ? (int)a.cell->exponent - 1 : 0;
}

real power_whole(real a, int k) {
    mpfr_t x;
    RETURN_RESULT_OF(mpfr_pow_si(out, view(x, a.cell), k, MPFR_RNDN));
}

real whole(long k) {
    RETURN_RESULT_OF(k == 0 ? 0 : mpfr_set_si(out, k, MPFR_RNDN));
}

real infinite(void) {
    RETURN_RESULT_OF(mpfr_set_inf(out, 1));
}

real not_a_number(void) {
    RETURN_RESULT_OF(mpfr_set_nan(out));
}

real real_pi(void) {
    RETURN_RESULT_OF(mpfr_const_pi(out, MPFR_RNDN));
}

real epsilon(void) {
    RETURN_RESULT_OF(mpfr_set_si_2exp(out, 1, 1 - precision, MPFR_RNDN));
}

double to_double(real a) {
    mpfr_t x;
    return mpfr_get_d(view(x, a.cell), MPFR_RNDN);
}

real from_value(Value value) {
    RETURN_RESULT_OF(value.exact ? mpfr_set(out, value.exact, MPFR_RNDN)
                                 : mpfr_set_d(out, value.nearest, MPFR_RNDN));
}

Value to_value(Arena *arena, real a) {
    mpfr_t x;
    return value_from_mpfr(arena, view(x, a.cell));
}

real from_text(const char *text, double nearest) {
    (void)nearest;
    RETURN_RESULT_OF(mpfr_strtofr(out, text, NULL, 10, MPFR_RNDN));
}

/* sum += a·b, in place, with `product` as scratch. */
static inline void accumulate(Cell *sum, mpfr_srcptr a, const Cell *b, mpfr_ptr product) {
    mpfr_t y;
    mpfr_t total;
    watch_count((size_t)precision);
    mpfr_mul(product, a, trimmed_view(y, b), MPFR_RNDN);
    view(total, sum);
    mpfr_add(total, total, product, MPFR_RNDN);
    settle(sum, total);
}

/* sum += xᵢ·yᵢ, for every `stride`th i from `first` to below `end`. */
static void add_terms(real *sum, size_t first, size_t stride, size_t end, const real *x,
                      const real *y) {
    Cell scratch;
    mpfr_t product;
    mpfr_t factor;
    blank(product, &scratch);
    for (size_t i = first; i < end; i += stride)
        accumulate(sum->cell, trimmed_view(factor, x[i].cell), y[i].cell, product);
}

/* The total of every `stride`th lane from `first`. */
static real fold_lanes(size_t lanes, size_t first, size_t stride, size_t end, const real *x,
                       const real *y) {
    if (stride < lanes)
        return add(fold_lanes(lanes, first, 2 * stride, end, x, y),
                   fold_lanes(lanes, first + stride, 2 * stride, end, x, y));
    real sum = ZERO;
    add_terms(&sum, first, lanes, end, x, y);
    return sum;
}

real dot(size_t n, const real *x, const real *y) {
    const size_t lanes = n < MIDDLING_VECTOR ? 1 : n < LONG_VECTOR ? FEW_LANES : MOST_LANES;
    const size_t end = n - n % lanes;
    real sum = fold_lanes(lanes, 0, 1, end, x, y);
    add_terms(&sum, end, 1, n, x, y);
    return sum;
}

real max_norm(size_t n, const real *x) {
    const real zero = ZERO;
    const Cell *largest = zero.cell;
    for (size_t i = 0; i < n; i++) {
        mpfr_t entry;
        mpfr_t norm;
        if (!is_nan(x[i]) && mpfr_cmpabs(view(entry, x[i].cell), view(norm, largest)) > 0)
            largest = x[i].cell;
    }
    return cell_unary(mpfr_abs, largest);
}

void axpy(size_t n, real a, const real *restrict x, real *restrict y) {
    Cell scratch;
    mpfr_t product;
    mpfr_t factor;
    blank(product, &scratch);
    trimmed_view(factor, a.cell);
    for (size_t i = 0; i < n; i++)
        accumulate(y[i].cell, factor, x[i].cell, product);
}

#endif
