#include "certify/interval.h"

#include "base/clock.h"

enum { NUMBERS_BETWEEN_LOOKS = 1024 }; /* at the clock, in a long array */

void give_up_if_late(const Space *s) {
    if (time_is_up(s->interrupted, s->deadline))
        longjmp(*s->way_out, 1);
}

static void place_zero(const Space *s, mpfr_ptr number) {
    void *const limbs = arena_take(s->arena, 1, mpfr_custom_get_size(s->bits));
    (mpfr_custom_init_set)(number, MPFR_ZERO_KIND, 0, s->bits, limbs);
}

mpfr_ptr new_numbers(const Space *s, int count) {
    mpfr_ptr numbers = arena_take(s->arena, (size_t)count, sizeof(mpfr_t));
    for (int i = 0; i < count; i++) {
        if (i % NUMBERS_BETWEEN_LOOKS == 0)
            give_up_if_late(s);
        place_zero(s, &numbers[i]);
    }
    return numbers;
}

mpfi_ptr new_intervals(const Space *s, int count) {
    mpfi_ptr intervals = arena_take(s->arena, (size_t)count, sizeof(mpfi_t));
    for (int i = 0; i < count; i++) {
        if (i % NUMBERS_BETWEEN_LOOKS == 0)
            give_up_if_late(s);
        place_zero(s, &intervals[i].left);
        place_zero(s, &intervals[i].right);
        mpfr_set_zero(&intervals[i].right, -1); /* as MPFI keeps it */
    }
    return intervals;
}

void set_to_value(mpfi_ptr to, Value value) {
    if (value.exact)
        mpfi_set_fr(to, value.exact);
    else
        mpfi_set_d(to, value.nearest);
}

Interval iv_whole(const Space *s, long integer) {
    mpfi_ptr v = new_intervals(s, 1);
    mpfi_set_si(v, integer);
    return v;
}

Interval iv_decimal(const Space *s, const char *text) {
    mpfi_ptr v = new_intervals(s, 1);
    if (mpfr_set_str(&v->left, text, 10, MPFR_RNDD) != 0 ||
        mpfr_set_str(&v->right, text, 10, MPFR_RNDU) != 0)
        return iv_undefined(s);
    mpfi_set(v, v); /* gives zeros their signs */
    return v;
}

Interval iv_undefined(const Space *s) {
    mpfi_ptr v = new_intervals(s, 1);
    mpfr_set_nan(&v->left);
    mpfr_set_nan(&v->right);
    return v;
}

Interval iv_pi(const Space *s) {
    mpfi_ptr v = new_intervals(s, 1);
    mpfi_const_pi(v);
    return v;
}

static Interval combine(const Space *s, int (*function)(mpfi_ptr, mpfi_srcptr, mpfi_srcptr),
                        Interval a, Interval b) {
    if (mpfi_nan_p(a) || mpfi_nan_p(b))
        return iv_undefined(s);
    mpfi_ptr v = new_intervals(s, 1);
    function(v, a, b);
    return mpfi_nan_p(v) ? iv_undefined(s) : v;
}

Interval iv_neg(const Space *s, Interval a) {
    mpfi_ptr v = new_intervals(s, 1);
    mpfi_neg(v, a);
    return v;
}

Interval iv_add(const Space *s, Interval a, Interval b) {
    return combine(s, mpfi_add, a, b);
}

Interval iv_sub(const Space *s, Interval a, Interval b) {
    return combine(s, mpfi_sub, a, b);
}

Interval iv_mul(const Space *s, Interval a, Interval b) {
    return combine(s, mpfi_mul, a, b);
}

Interval iv_div(const Space *s, Interval a, Interval b) {
    return iv_is_positive(b) || iv_is_negative(b) ? combine(s, mpfi_div, a, b) : iv_undefined(s);
}

Interval iv_inverse(const Space *s, Interval a) {
    return iv_div(s, iv_whole(s, 1), a);
}

Interval iv_square(const Space *s, Interval a) {
    return iv_apply(s, mpfi_sqr, a);
}

Interval iv_times(const Space *s, long factor, Interval a) {
    return iv_mul(s, iv_whole(s, factor), a);
}

Interval iv_apply(const Space *s, int (*function)(mpfi_ptr, mpfi_srcptr), Interval a) {
    if (!iv_is_bounded(a))
        return iv_undefined(s);
    mpfi_ptr v = new_intervals(s, 1);
    function(v, a);
    return iv_is_bounded(v) ? v : iv_undefined(s);
}

/* Where a function is monotone in each operand, its extremes are at the corners. */
static Interval power_by_corners(const Space *s, Interval a, Interval b) {
    mpfi_ptr v = new_intervals(s, 1);
    mpfr_ptr corner = new_numbers(s, 1);
    mpfr_set_inf(&v->left, 1);
    mpfr_set_inf(&v->right, -1);
    const int corners = mpfr_equal_p(&b->left, &b->right) ? 2 : 4;
    for (int k = 0; k < corners; k++) {
        mpfr_srcptr base = k % 2 ? &a->right : &a->left, exponent = k / 2 ? &b->right : &b->left;
        const int excess = mpfr_pow(corner, base, exponent, MPFR_RNDD);
        mpfr_min(&v->left, &v->left, corner, MPFR_RNDD);
        if (excess != 0)
            mpfr_nextabove(corner);
        mpfr_max(&v->right, &v->right, corner, MPFR_RNDU);
    }
    mpfi_set(v, v);
    return v;
}

Interval iv_power(const Space *s, Interval a, Interval b) {
    if (!iv_is_bounded(a) || !iv_is_bounded(b))
        return iv_undefined(s);
    if (iv_is_zero(b))
        return iv_whole(s, 1);
    if (iv_is_positive(a) || (mpfr_sgn(&a->left) == 0 && iv_is_positive(b)))
        return power_by_corners(s, a, b);
    if (!mpfr_equal_p(&b->left, &b->right) || !mpfr_integer_p(&b->left) ||
        (iv_is_negative(b) && !iv_is_negative(a)))
        return iv_undefined(s);
    mpfr_ptr half = new_numbers(s, 1);
    mpfr_div_2ui(half, &b->left, 1, MPFR_RNDN);
    return power_by_corners(s, mpfr_integer_p(half) ? iv_apply(s, mpfi_abs, a) : a, b);
}

void add_product(const Space *s, mpfi_ptr sum, Interval a, Interval b) {
    const Arena mark = *s->arena;
    mpfi_add(sum, sum, iv_mul(s, a, b));
    arena_rewind(s->arena, mark);
}

void add_multiple(mpfi_ptr sum, mpfr_srcptr a, Interval b) {
    if (mpfr_zero_p(a))
        return;
    const bool flips = mpfr_signbit(a);
    mpfr_fma(&sum->left, a, flips ? &b->right : &b->left, &sum->left, MPFR_RNDD);
    mpfr_fma(&sum->right, a, flips ? &b->left : &b->right, &sum->right, MPFR_RNDU);
}

bool iv_is_bounded(Interval a) {
    return mpfr_number_p(&a->left) && mpfr_number_p(&a->right);
}

bool iv_is_zero(Interval a) {
    return mpfr_zero_p(&a->left) && mpfr_zero_p(&a->right);
}

bool iv_is_positive(Interval a) {
    return !mpfi_nan_p(a) && mpfr_sgn(&a->left) > 0;
}

bool iv_is_negative(Interval a) {
    return !mpfi_nan_p(a) && mpfr_sgn(&a->right) < 0;
}

bool iv_is_below(Interval a, Interval b) {
    return mpfr_less_p(&a->right, &b->left);
}

bool iv_is_at_most(Interval a, Interval b) {
    return mpfr_lessequal_p(&a->right, &b->left);
}

long iv_exponent(Interval a) {
    mpfr_srcptr larger = mpfr_cmpabs(&a->left, &a->right) > 0 ? &a->left : &a->right;
    return mpfr_regular_p(larger) ? mpfr_get_exp(larger) : NO_EXPONENT;
}
