/* The dense factorisations, on seeded random matrices. */
#include "engine/linalg/eigen.h"
#include "engine/linalg/ldlt.h"
#include "engine/linalg/qr.h"
#include "tests/support/numerical.h"

enum { TRIALS = 40 };

/* About a third of the entries are 0, which calls for pivoting. */
static real *random_matrix(Arena *arena, Random *random, int rows, int columns) {
    real *const A = NEW_MATRIX(arena, rows, columns);
    for (int k = 0; k < rows * columns; k++)
        A[k] = random_between(random, 0, 2) ? random_real(random) : ZERO;
    return A;
}

static real *random_symmetric(Arena *arena, Random *random, int n) {
    real *const A = random_matrix(arena, random, n, n);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < i; j++)
            ROW(A, i, n)[j] = ROW(A, j, n)[i];
    return A;
}

static real *duplicate(Arena *arena, int count, const real *x) {
    real *const twin = NEW(arena, real, count);
    copy(count, x, twin);
    return twin;
}

static void ldlt_solves_and_has_the_inertia_of_the_eigenvalues(void **state) {
    Arena *const arena = *state;
    Random random = {1};
    for (int trial = 0; trial < TRIALS; trial++) {
        const int n = trial % 8 ? (int)random_between(&random, 4, 12) : 30 + trial;
        const real *const A = random_symmetric(arena, &random, n);
        const real *const b = random_matrix(arena, &random, 1, n);
        real *const x = duplicate(arena, n, b);
        real *const values = NEW(arena, real, n);
        Ldlt ldlt = ldlt_new(arena, n);
        copy(n * n, A, ldlt.A);
        const Inertia inertia = ldlt_factor(&ldlt, times(100, epsilon()));
        ldlt_solve(&ldlt, x);
        for (int i = 0; i < n && inertia.zero == 0; i++)
            assert_near(dot(n, ROW(A, i, n), x), b[i], mul(times(999, epsilon()), max_norm(n, x)));
        if (n > 12)
            continue;
        symmetric_eigen(n, duplicate(arena, n * n, A), values, NULL);
        int negative = 0;
        for (int i = 0; i < n; i++)
            negative += lt(values[i], times(-100, epsilon()));
        assert_int_equal(inertia.negative, negative);
        assert_int_equal(inertia.positive + inertia.negative + inertia.zero, n);
    }
}

/* Large enough for the eliminations to be put off. Signs that alternate on a dominant diagonal fix
 * the inertia; without one, nearly every step interchanges. */
static void large_ldlt_solves_whether_dense_or_banded(void **state) {
    Arena *const arena = *state;
    Random random = {4};
    for (int trial = 0; trial < 8; trial++) {
        const int n = 64 + 7 * trial;
        const int band = trial & 1 ? 5 : n;
        const bool dominant = trial & 2;
        real *const A = random_symmetric(arena, &random, n);
        for (int k = 0; k < n * n; k++)
            if (k / n - k % n > band || k % n - k / n > band)
                A[k] = ZERO;
        for (int i = 0; i < n; i++)
            ROW(A, i, n)[i] = dominant ? whole(i % 2 ? -9 * n : 9 * n) : ZERO;
        const real *const b = random_matrix(arena, &random, 1, n);
        real *const x = duplicate(arena, n, b);
        Ldlt ldlt = ldlt_new(arena, n);
        copy(n * n, A, ldlt.A);
        ldlt_balance(&ldlt);
        const Inertia inertia = ldlt_factor(&ldlt, times(100, epsilon()));
        ldlt_solve(&ldlt, x);
        assert_int_equal(inertia.zero, 0);
        if (dominant)
            assert_int_equal(inertia.negative, n / 2);
        for (int i = 0; i < n; i++)
            assert_near(dot(n, ROW(A, i, n), x), b[i],
                        mul(times(99 * n, epsilon()), max_norm(n, x)));
    }
}

static void assert_updates_in_turn(Arena *arena, Random *random, int n, int k, bool is_full) {
    Backlog backlog = backlog_new(arena, n);
    backlog.n = n;
    backlog.A = random_matrix(arena, random, n, n);
    backlog.is_full = is_full;
    real *const expected = duplicate(arena, n * n, backlog.A);
    for (int p = 0; p < 9; p++) {
        const real *const u = random_matrix(arena, random, 2, n), *const v = u + n;
        copy(n - k, u + k, backlog_add(&backlog, k, v) + k);
        for (int i = k; i < n; i++)
            axpy(n - k, u[i], v + k, ROW(expected, i, n) + k);
    }
    backlog_settle(&backlog, k);
    for (int i = k; i < n; i++) {
        const int j = is_full ? k : i;
        assert_true(all_equal(n - j, ROW(backlog.A, i, n) + j, ROW(expected, i, n) + j));
    }
}

/* Wherever the tiles and bands begin and end, they give the bits of plain loops. */
static void a_backlog_is_added_in_turn(void **state) {
    static const int orders[] = {7, 13, 30, 197, 401};
    Random random = {5};
    for (int trial = 0; trial < (REAL_LIMBS ? 4 : 20); trial++)
        assert_updates_in_turn(*state, &random, orders[trial / 4], trial & 2 ? 5 : 1, trial & 1);
}

static void eigenvectors_and_singular_values_agree(void **state) {
    Arena *const arena = *state;
    Random random = {2};
    const real tolerance = times(200, epsilon());
    for (int trial = 0; trial < TRIALS; trial++) {
        const int n = (int)random_between(&random, 1, 7);
        const real *const A = random_symmetric(arena, &random, n);
        real *const values = NEW(arena, real, 2 * n);
        real *const V = NEW_MATRIX(arena, n, n);
        symmetric_eigen(n, duplicate(arena, n * n, A), values, V);
        singular_values(n, n, duplicate(arena, n * n, A), values + n, NULL);
        for (int k = 0; k < n; k++) {
            const real *const v = ROW(V, k, n);
            assert_near(two_norm(n, v), ONE, tolerance);
            for (int i = 0; i < n; i++)
                assert_near(dot(n, ROW(A, i, n), v), mul(values[k], v[i]), tolerance);
        }
        assert_near(values[2 * n - 1], larger(neg(values[0]), values[n - 1]), tolerance);
    }
}

static void qr_finds_the_rank_and_the_least_squares(void **state) {
    Arena *const arena = *state;
    Random random = {3};
    const real tolerance = times(10000, epsilon());
    for (int trial = 0; trial < TRIALS; trial++) {
        const int n = (int)random_between(&random, 2, 6);
        const int m = n + 8;
        real *const At = random_matrix(arena, &random, n, m);
        copy(m, At, ROW(At, n - 1, m));
        rescale(m, whole(3), At);
        real *const b = random_matrix(arena, &random, 1, m);
        real *const x = NEW(arena, real, n);
        real *const shortest = NEW(arena, real, m);
        Qr qr = qr_new(arena, m, n);
        copy(n * m, At, qr.At);
        qr_factor(&qr, tolerance);
        assert_int_equal(qr.rank, n - 1);

        multiply(n, m, At, b, x);
        qr_solve_transposed(&qr, x, shortest);
        for (int j = 0; j < n; j++)
            assert_near(dot(m, ROW(At, j, m), shortest), x[j], tolerance);

        qr_solve(&qr, duplicate(arena, m, b), x);
        rescale(n, whole(-1), x);
        add_transposed(n, m, At, x, b);
        for (int j = 0; j < n; j++)
            assert_near(dot(m, ROW(At, j, m), b), ZERO, tolerance);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ldlt_solves_and_has_the_inertia_of_the_eigenvalues),
        cmocka_unit_test(large_ldlt_solves_whether_dense_or_banded),
        cmocka_unit_test(a_backlog_is_added_in_turn),
        cmocka_unit_test(eigenvectors_and_singular_values_agree),
        cmocka_unit_test(qr_finds_the_rank_and_the_least_squares)};
    return cmocka_run_group_tests(tests, open_numerical, close_numerical);
}
