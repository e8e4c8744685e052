/* KktSystem against the eigenvalues and the product of the matrix that it stands for. */
#include "engine/linalg/eigen.h"
#include "tests/support/numerical.h"

enum { TRIALS = 200 };

typedef struct {
    int n, m;
    Matrix H, J;
    KktSystem *system;
    real *K; /* with a row of the identity for each absent unknown */
    int absent;
} Sample;

static Matrix random_matrix(Arena *arena, Random *random, int rows, int columns, bool symmetric) {
    size_t *const start = NEW(arena, size_t, rows + 1);
    int *const column = NEW(arena, int, area(rows, columns));
    for (int i = 0; i < rows; i++) {
        start[i + 1] = start[i];
        for (int j = 0; j < (symmetric ? i + 1 : columns); j++)
            if ((symmetric && j == i) || random_between(random, 0, 2) > 0)
                column[start[i + 1]++] = j;
    }
    Pattern *const pattern = NEW(arena, Pattern, 1);
    *pattern = (Pattern){rows, columns, start, column, symmetric};
    const Matrix A = matrix_new(arena, pattern);
    for (size_t k = 0; k < pattern_size(pattern); k++)
        A.values[k] = random_real(random);
    return A;
}

static void spell_out(Arena *arena, Sample *s) {
    const int n = s->n, count = n + s->m;
    const real *const H = dense_copy(arena, &s->H);
    const real *const J = dense_copy(arena, &s->J);
    s->K = NEW_MATRIX(arena, count, count);
    for (int k = 0; k < count; k++) {
        for (int j = 0; j < n; j++)
            if (s->system->role[k] && s->system->role[j])
                ROW(s->K, k, count)
        [j] = ROW(s->K, j, count)[k] = k < n ? ROW(H, k, n)[j] : ROW(J, k - n, n)[j];
        s->absent += !s->system->role[k];
    }
    for (int k = 0; k < count; k++) {
        real *const entry = &ROW(s->K, k, count)[k];
        *entry =
            s->system->role[k] ? add(*entry, times(k < n ? 1 : -1, s->system->diagonal[k])) : ONE;
    }
}

static Sample random_sample(Arena *arena, Random *random) {
    const int n = (int)random_between(random, 1, 9), m = (int)random_between(random, 0, 9);
    Sample s = {.n = n,
                .m = m,
                .H = random_matrix(arena, random, n, n, true),
                .J = random_matrix(arena, random, m, n, false),
                .system = kkt_new(arena, n, m)};
    for (int k = 0; k < n + m; k++) {
        const Role role =
            (Role)random_between(random, ROLE_ABSENT, k < n ? ROLE_PRESENT : ROLE_SOFT);
        kkt_select(s.system, k, role, ratio(random_between(random, 1, 9), 10));
        s.system->scale[k] = two_to((int)random_between(random, -3, 3));
    }
    spell_out(arena, &s);
    return s;
}

static void it_solves_and_has_the_inertia_of_the_eigenvalues(void **state) {
    Random random = {1};
    for (int trial = 0; trial < TRIALS; trial++) {
        Sample s = random_sample(*state, &random);
        const int count = s.n + s.m;
        real *const b = NEW(*state, real, count), *const x = NEW(*state, real, count);
        for (int k = 0; k < count; k++)
            b[k] = random_real(&random);
        const Inertia inertia = kkt_factor(s.system, &s.H, &s.J);
        kkt_solve(s.system, b, x, epsilon());
        for (int k = 0; k < count; k++)
            assert_near(dot(count, ROW(s.K, k, count), x), s.system->role[k] ? b[k] : ZERO,
                        mul(times(10000, epsilon()), add(ONE, max_norm(count, x))));
        symmetric_eigen(count, s.K, x, NULL);
        int negative = 0;
        for (int k = 0; k < count; k++)
            negative += is_negative(x[k]);
        assert_int_equal(inertia.negative, negative);
        assert_int_equal(inertia.positive, count - negative - s.absent);
    }
}

/* x² − y² is convex along y = 0, however often that is said, and not along x = 0. */
static void convexity_does_not_hang_on_the_rank(void **state) {
    Problem *const problem =
        problem_from(*state, "{\"variables\": [\"x\", \"y\"], \"minimize\": \"x^2 - y^2\", "
                             "\"constraints\": [\"y = 0\", \"1e9*y = 0\", \"x = 0\"]}");
    Point *const point = point_new(problem);
    assert_true(evaluate(problem, point) && differentiate(problem, point));
    KktSystem *const system = problem_system(problem);
    for (int along_x = 0; along_x <= 1; along_x++) {
        for (int k = 0; k < 5; k++)
            kkt_select(system, k, k < 2 || (k < 4) == along_x ? ROLE_PRESENT : ROLE_ABSENT, ZERO);
        kkt_factor(system, hessian(problem, point, ONE, point->c), &point->J);
        assert_int_equal(kkt_is_convex(system), along_x);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_solves_and_has_the_inertia_of_the_eigenvalues),
        cmocka_unit_test(convexity_does_not_hang_on_the_rank)};
    return cmocka_run_group_tests(tests, open_numerical, close_numerical);
}
