#include "certify/interval_matrix.h"

/* row −= factor · pivot_row */
static void eliminate(const Space *s, mpfr_ptr row, mpfr_srcptr factor, mpfr_srcptr pivot_row,
                      long n, mpfr_ptr product) {
    give_up_if_late(s);
    for (long j = 0; j < n && !mpfr_zero_p(factor); j++)
        if (!mpfr_zero_p(&pivot_row[j])) {
            mpfr_mul(product, factor, &pivot_row[j], MPFR_RNDN);
            mpfr_sub(&row[j], &row[j], product, MPFR_RNDN);
        }
}

static long largest_exponent(Interval items, long count) {
    long largest = NO_EXPONENT;
    for (long k = 0; k < count; k++)
        if (iv_exponent(&items[k]) > largest)
            largest = iv_exponent(&items[k]);
    return largest;
}

/* Gauss-Jordan elimination on [M I], with row pivoting. */
bool approximate_inverse(const Space *s, int n, Interval M, mpfr_ptr C) {
    const long width = 2L * n;
    mpfr_ptr W = new_numbers(s, 2 * n * n), factor = new_numbers(s, 1), spare = new_numbers(s, 1);
    for (long i = 0; i < n; i++) {
        for (long j = 0; j < n; j++)
            mpfr_set(&W[i * width + j], &M[i * n + j].left, MPFR_RNDN);
        mpfr_set_si(&W[i * width + n + i], 1, MPFR_RNDN);
    }
    for (long k = 0; k < n; k++) {
        mpfr_ptr row = &W[k * width], best = row;
        for (long i = k + 1; i < n; i++)
            if (mpfr_cmpabs(&W[i * width + k], &best[k]) > 0)
                best = &W[i * width];
        if (!mpfr_regular_p(&best[k]))
            return false;
        mpfr_set(factor, &best[k], MPFR_RNDN);
        for (long j = k; j < width; j++) {
            mpfr_swap(&row[j], &best[j]);
            mpfr_div(&row[j], &row[j], factor, MPFR_RNDN);
        }
        for (long i = 0; i < n; i++)
            if (i != k)
                eliminate(s, &W[i * width + k + 1], &W[i * width + k], &row[k + 1], width - k - 1,
                          spare);
    }
    for (long k = 0; k < (long)n * n; k++)
        mpfr_set(&C[k], &W[k / n * width + n + k % n], MPFR_RNDN);
    return true;
}

bool choose_columns(const Space *s, int m, int n, Interval A, long least, bool *chosen) {
    if (m > n)
        return false;
    mpfr_ptr W = new_numbers(s, m * n), factor = new_numbers(s, 1), spare = new_numbers(s, 1);
    for (long i = 0; i < m; i++) {
        const long scale = largest_exponent(&A[i * n], n);
        for (long j = 0; j < n; j++)
            mpfr_div_2si(&W[i * n + j], &A[i * n + j].left, scale, MPFR_RNDN);
    }
    for (long k = 0; k < m; k++) {
        long best = k * n;
        for (long p = best; p < (long)m * n; p++)
            if (mpfr_cmpabs(&W[p], &W[best]) > 0)
                best = p;
        if (!mpfr_regular_p(&W[best]) || mpfr_get_exp(&W[best]) < least)
            return false;
        const long column = best % n;
        chosen[column] = true;
        for (long j = 0; j < n; j++)
            mpfr_swap(&W[k * n + j], &W[best - column + j]);
        for (long i = k + 1; i < m; i++) {
            mpfr_div(factor, &W[i * n + column], &W[k * n + column], MPFR_RNDN);
            eliminate(s, &W[i * n], factor, &W[k * n], n, spare);
            mpfr_set_zero(&W[i * n + column], 1);
        }
    }
    return true;
}

/* Scales the lower triangle to a diagonal near 1, by a congruence. */
static bool equilibrate(const Space *s, long n, mpfi_ptr M) {
    long *const scale = NEW(s->arena, long, n);
    for (long i = 0; i < n; i++) {
        if (!iv_is_positive(&M[i * n + i]))
            return false;
        scale[i] = iv_exponent(&M[i * n + i]) / 2;
        for (long j = 0; j <= i; j++)
            mpfi_div_2si(&M[i * n + j], &M[i * n + j], scale[i] + scale[j]);
    }
    return true;
}

/* A rounded Cholesky factor L of M − δI leaves E = M − δI − LLᵀ, which is enclosed in place of M.
 * If the rows of |E| sum to less than δ, then δI + E is positive definite, and so is M. */
static bool is_positive_definite(const Space *s, long n, mpfi_ptr M) {
    mpfi_ptr L = new_intervals(s, (int)(n * n)), sums = new_intervals(s, (int)n);
    mpfi_ptr delta = new_intervals(s, 1), size = new_intervals(s, 1);
    mpfr_ptr entry = new_numbers(s, 1);
    mpfi_div_2si(delta, iv_whole(s, 1), 3 * s->bits / 4);
    for (long i = 0; i < n; i++) {
        mpfi_sub(&M[i * n + i], &M[i * n + i], delta);
        for (long j = 0; j <= i; j++) {
            give_up_if_late(s);
            mpfi_ptr E = &M[i * n + j];
            for (long k = 0; k <= j; k++) {
                if (k == j && i == j)
                    mpfr_sqrt(entry, &E->left, MPFR_RNDN);
                else if (k == j)
                    mpfr_div(entry, &E->left, &L[j * n + j].left, MPFR_RNDN);
                if (k == j)
                    mpfi_set_fr(&L[i * n + j], entry);
                mpfr_neg(entry, &L[i * n + k].left, MPFR_RNDN);
                add_multiple(E, entry, &L[j * n + k]);
            }
            if (!iv_is_bounded(E))
                return false;
            mpfi_abs(size, E);
            mpfi_add(&sums[i], &sums[i], size);
            mpfi_add(&sums[j], &sums[j], size);
        }
    }
    for (long i = 0; i < n; i++)
        if (!iv_is_below(&sums[i], delta))
            return false;
    return true;
}

/* It is enough that H + Σ ρᵢ aᵢaᵢᵀ be positive definite for some ρ, and large ones will do if any
 * will (Finsler's lemma). A third of the bits are spent on them. */
bool is_positive_on_null_space(const Space *s, int m, int n, Interval H, Interval A) {
    mpfi_ptr M = new_intervals(s, n * n), weighted = new_intervals(s, 1);
    const long size = largest_exponent(H, (long)n * n);
    for (long k = 0; k < (long)n * n; k++)
        mpfi_set(&M[k], &H[k]);
    for (long r = 0; r < m; r++) {
        give_up_if_late(s);
        Interval a = &A[r * n];
        const long rho =
            s->bits / 3 + (size == NO_EXPONENT ? 0 : size) - 2 * largest_exponent(a, n);
        for (long i = 0; i < n; i++) {
            mpfi_mul_2si(weighted, &a[i], rho);
            for (long j = 0; j <= i && !iv_is_zero(weighted); j++)
                add_product(s, &M[i * n + j], weighted, &a[j]);
        }
    }
    return equilibrate(s, n, M) && is_positive_definite(s, n, M);
}
