/* LDLᵀ at 100 digits against the same elimination in plain MPFR calls. The matrix is diagonally
 * dominant, so the plain loop does without the search for pivots, which kkt still pays for. */
#include "engine/linalg/ldlt.h"
#include "base/clock.h"
#include "base/random.h"
#include "bench/measure.h"

/* What --digits 100 works with. */
enum { BITS = 333 + 64 };

typedef struct {
    int n;
    long *sevenths; /* the matrix times 7, so that its entries fill the mantissa */
    Ldlt ldlt;
    mpfr_t *A;
} Matrix;

static double run_kkt(void *context) {
    Matrix *const matrix = context;
    const int n = matrix->n;
    for (int i = 0; i < n; i++)
        for (int j = i; j < n; j++)
            *ldlt_entry(&matrix->ldlt, i, j) = ratio(matrix->sevenths[i * n + j], 7);
    const double begun = clock_seconds();
    ldlt_factor(&matrix->ldlt, ZERO);
    return clock_seconds() - begun;
}

static double run_plain(void *context) {
    const Matrix *const matrix = context;
    const int n = matrix->n;
    mpfr_t *const A = matrix->A;
    mpfr_t factor;
    mpfr_t product;
    mpfr_inits2(BITS, factor, product, NULL);
    for (int k = 0; k < n * n; k++) {
        mpfr_set_si(A[k], matrix->sevenths[k], MPFR_RNDN);
        mpfr_div_ui(A[k], A[k], 7, MPFR_RNDN);
    }
    const double begun = clock_seconds();
    for (int k = 0; k < n; k++)
        for (int i = k + 1; i < n; i++) {
            mpfr_div(factor, A[k * n + i], A[k * n + k], MPFR_RNDN);
            for (int j = i; j < n; j++) {
                mpfr_mul(product, factor, A[k * n + j], MPFR_RNDN);
                mpfr_sub(A[i * n + j], A[i * n + j], product, MPFR_RNDN);
            }
        }
    const double seconds = clock_seconds() - begun;
    mpfr_clears(factor, product, NULL);
    return seconds;
}

static void compare(int n) {
    Arena arena = {0};
    Matrix matrix = {n, NEW(&arena, long, n *n), ldlt_new(&arena, n), NEW(&arena, mpfr_t, n * n)};
    Random random = {1};
    for (int k = 0; k < n * n; k++) {
        matrix.sevenths[k] = 7L * random_between(&random, 0, 99) + (k % (n + 1) ? 1 : 700 * n + 1);
        mpfr_init2(matrix.A[k], BITS);
    }
    Contender both[] = {{.run = run_kkt, .context = &matrix},
                        {.run = run_plain, .context = &matrix}};
    for (int k = 0; k < 4; k++)
        race(both, 2, 1);
    const double last_pivot = to_double(*ldlt_entry(&matrix.ldlt, n - 1, n - 1));
    if (last_pivot != mpfr_get_d(matrix.A[n * n - 1], MPFR_RNDN))
        give_up("the two factorisations differ");
    printf("order %3d: kkt %.1f µs; plain MPFR %.1f µs; ratio %.2f\n", n, 1e6 * both[0].least,
           1e6 * both[1].least, both[0].least / both[1].least);
    for (int k = 0; k < n * n; k++)
        mpfr_clear(matrix.A[k]);
    arena_release(&arena);
}

int main(void) {
#if REAL_LIMBS > 0
    use_precision(BITS);
#endif
    compare(10);
    compare(100);
    return 0;
}
