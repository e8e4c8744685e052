/* KktSystem against the eigenvalues and the product of the matrix that it stands for. */
#include <math.h>

#include "engine/linalg/eigen.h"
#include "engine/linalg/multifrontal.h"
#include "tests/support/numerical.h"

enum { TRIALS = 200 };

typedef struct {
    int n, m;
    Matrix H, J;
    KktSystem *system;
    real *K; /* with a row of the identity for each absent unknown */
    int absent;
} Sample;

/* With about `per_row` entries in a row. */
static Matrix random_matrix(Arena *arena, Random *random, int rows, int columns, bool symmetric,
                            int per_row) {
    size_t *const start = NEW(arena, size_t, rows + 1);
    int *const column = NEW(arena, int, area(rows, columns));
    for (int i = 0; i < rows; i++) {
        start[i + 1] = start[i];
        for (int j = 0; j < (symmetric ? i + 1 : columns); j++)
            if ((symmetric && j == i) || random_between(random, 1, columns) <= per_row)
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

static Sample empty_sample(Arena *arena, Random *random, int n, int m, int per_row) {
    Sample s = {.n = n,
                .m = m,
                .H = random_matrix(arena, random, n, n, true, per_row),
                .J = random_matrix(arena, random, m, n, false, per_row)};
    s.system = kkt_new(arena, s.J.pattern);
    return s;
}

static Sample random_sample(Arena *arena, Random *random) {
    const int n = (int)random_between(random, 1, 9), m = (int)random_between(random, 0, 9);
    Sample s = empty_sample(arena, random, n, m, 1 + n / 2);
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
        s.system->algebra = trial % 2 ? ALGEBRA_SPARSE : ALGEBRA_DENSE;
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

/* Makes row i a multiple of the one before it, where their patterns allow, and 0 elsewhere. */
static void repeat_row(Sample *s, int i) {
    const MatrixRow above = matrix_row(&s->J, i - 1), row = matrix_row(&s->J, i);
    clear(row.count, row.value);
    for (int a = 0; a < above.count; a++) {
        int b = 0;
        while (b < row.count && row.column[b] != above.column[a])
            b++;
        if (b < row.count)
            row.value[b] = times(3, above.value[a]);
        else
            above.value[a] = ZERO;
    }
}

/* Measures each unknown in a unit from 2⁻⁴⁰ to 2⁴⁰, which `scale` undoes only roughly. */
static void change_units(Sample *s, Random *random, real *unit) {
    for (int k = 0; k < s->n + s->m; k++) {
        unit[k] = two_to((int)random_between(random, -40, 40));
        s->system->scale[k] = quo(two_to((int)random_between(random, -2, 2)), unit[k]);
        s->system->diagonal[k] = mul(s->system->diagonal[k], square(unit[k]));
        const MatrixRow row = k < s->n ? matrix_row(&s->H, k) : matrix_row(&s->J, k - s->n);
        for (int a = 0; a < row.count; a++)
            row.value[a] = mul(row.value[a], mul(unit[k], unit[row.column[a]]));
    }
}

/* Equalities, some of them dependent, among inequalities of every stiffness. */
static void choose_roles(Sample *s, Random *random, bool all_present) {
    for (int k = 0; k < s->n + s->m; k++) {
        const bool present = all_present || random_between(random, 0, 7) > 0;
        const bool zero = k >= s->n && (all_present || random_between(random, 0, 3) > 0);
        kkt_select(s->system, k, present ? ROLE_PRESENT : ROLE_ABSENT,
                   zero ? ZERO : ten_to((int)random_between(random, -2, k < s->n ? 1 : 20)));
        if (!all_present && k > s->n && random_between(random, 0, 15) == 0)
            repeat_row(s, k - s->n);
    }
}

/* A right side that can be met whatever the rank. */
static const real *right_side_in_range(Arena *arena, Sample *s, Random *random) {
    const int count = s->n + s->m;
    real *const x = NEW(arena, real, count), *const b = NEW(arena, real, count);
    spell_out(arena, s);
    for (int k = 0; k < count; k++) {
        const real scale = s->system->scale[k];
        x[k] = quo(mul(random_real(random), scale),
                   add(ONE, mul(s->system->diagonal[k], square(scale))));
    }
    multiply(count, count, s->K, x, b);
    return b;
}

static void the_sparse_algebra_agrees_with_the_dense(void **state) {
    Random random = {2};
    for (int trial = 0; trial < (REAL_LIMBS ? 24 : 2 * TRIALS); trial++) {
        const bool is_square = trial % 4 == 0, has_H = trial % 4 > 1;
        const int n = (int)random_between(&random, 1, 90);
        const int m = is_square ? n : (int)random_between(&random, 0, n + 5);
        Sample s = empty_sample(*state, &random, n, m, (int)random_between(&random, 2, 12));
        real *const x = NEW(*state, real, n + m);
        if (!has_H)
            clear(pattern_size(s.H.pattern), s.H.values);
        choose_roles(&s, &random, is_square);
        change_units(&s, &random, x);
        const real *const b = right_side_in_range(*state, &s, &random);
        s.system->negligible = times(1 << 14, epsilon());
        s.system->algebra = ALGEBRA_DENSE;
        const Inertia dense = kkt_factor(s.system, has_H ? &s.H : NULL, &s.J);
        s.system->algebra = ALGEBRA_SPARSE;
        const Inertia sparse = kkt_factor(s.system, has_H ? &s.H : NULL, &s.J);
        assert_int_equal(sparse.positive, dense.positive);
        assert_int_equal(sparse.negative, dense.negative);
        assert_int_equal(sparse.zero, dense.zero);
        assert_near(kkt_solve(s.system, b, x, epsilon()), ZERO, times(1 << 20, epsilon()));
        if (dense.zero > 0)
            continue;
        kkt_factor_hastily(s.system, has_H ? &s.H : NULL, &s.J);
        assert_near(kkt_solve(s.system, b, x, times(1 << 20, epsilon())), ZERO,
                    times(1 << 20, epsilon()));
    }
}

/* The five-point equations on a grid, whose fronts are large. A weak centre forces delays. */
static Matrix grid_matrix(Arena *arena, Random *random, int side, int n, int pieces) {
    const int steps[] = {-side, -1, 0, 1, side};
    size_t *const start = NEW(arena, size_t, n + 1);
    int *const column = NEW(arena, int, 5 * n);
    for (int i = 0; i < n; i++) {
        start[i + 1] = start[i];
        for (int s = 0; s < 5; s++)
            if (i + steps[s] >= 0 && (i + steps[s]) / (n / pieces) == i / (n / pieces))
                column[start[i + 1]++] = i + steps[s];
    }
    Pattern *const pattern = NEW(arena, Pattern, 1);
    *pattern = (Pattern){n, n, start, column, false};
    const Matrix J = matrix_new(arena, pattern);
    for (size_t k = 0; k < pattern_size(pattern); k++)
        J.values[k] = random_real(random);
    return J;
}

/* One system goes from square to soft and back, and loses unknowns, with new values each time. */
static void one_plan_serves_other_values_and_roles(void **state) {
    const int side = REAL_LIMBS ? 14 : 40, n = side * side;
    Random random = {3};
    const Matrix J = grid_matrix(*state, &random, side, n, 1);
    KktSystem *const system = kkt_new(*state, J.pattern);
    real *const b = NEW(*state, real, 2 * n), *const x = NEW(*state, real, 2 * n);
    for (int round = 0; round < 6; round++) {
        for (int k = 0; k < 2 * n; k++) {
            const bool absent = round >= 3 && (k == 5 || k == n + 6);
            kkt_select(system, k, absent ? ROLE_ABSENT : ROLE_PRESENT,
                       k < n ? ten_to(-8) : whole(round % 3 == 1));
            b[k] = random_real(&random);
        }
        const Inertia inertia = kkt_factor(system, NULL, &J);
        assert_true(system->is_sparse);
        assert_int_equal(inertia.positive, system->variables);
        assert_int_equal(inertia.negative, system->rows);
        assert_near(kkt_solve(system, b, x, epsilon()), ZERO, root(epsilon()));
        for (size_t k = 0; k < pattern_size(J.pattern); k++)
            J.values[k] = random_real(&random);
    }
}

typedef struct {
    Multifrontal fronts;
    const PlacedMatrix *K;
    FactorLimits limits;
    Factoring outcome;
    real *x;
} Trial;

static void factor_and_solve(void *context) {
    Trial *const trial = context;
    trial->outcome = multifrontal_factor(&trial->fronts, trial->K, trial->limits);
    fill(trial->K->plan.order, ratio(1, 3), trial->x);
    if (trial->outcome == FACTORED)
        multifrontal_solve(&trial->fronts, trial->x);
}

static void assert_same_for_any_team(Trial trial[3], FactorLimits limits, Factoring outcome) {
    for (int k = 0; k < 3; k++) {
        trial[k].limits = limits;
        team_lead(k + 1, factor_and_solve, &trial[k]);
        assert_int_equal(trial[k].outcome, outcome);
        assert_true(all_equal(trial->K->plan.order, trial[k].x, trial->x));
        if (outcome != FACTORING_SWAMPED)
            assert_memory_equal(&trial[k].fronts.inertia, &trial->fronts.inertia, sizeof(Inertia));
    }
}

/* On MPFR the grid is two thin strips, which make limbs of little arithmetic. */
static PlacedMatrix weak_grid(Arena *arena) {
    const int side = REAL_LIMBS ? 2 : 70, n = REAL_LIMBS ? 16000 : side * side;
    Random random = {5};
    const Matrix J = grid_matrix(arena, &random, side, n, REAL_LIMBS ? 2 : 1);
    KktSystem *const system = kkt_new(arena, J.pattern);
    system->J = &J;
    for (int k = 0; k < 2 * n; k++)
        kkt_select(system, k, ROLE_PRESENT, k < n ? ten_to(-k % 5) : ZERO);
    PlacedMatrix K = {plan_for_system(arena, system, 1), NEW(arena, real, pattern_size(J.pattern)),
                      NEW(arena, real, 2 * n), NEW(arena, real, 2 * n)};
    placed_matrix_fill(&K, system, NEW(arena, real, 4 * n));
    return K;
}

/* So high a threshold delays pivots, which takes more work than was planned. */
static void no_bit_depends_on_the_team(void **state) {
    const PlacedMatrix K = weak_grid(*state);
    const int order = K.plan.order;
    assert_true(K.plan.limbs > 2);
    Trial trial[3];
    for (int k = 0; k < 3; k++)
        trial[k] = (Trial){multifrontal_new(*state, order), &K, .x = NEW(*state, real, order)};
    const real threshold = ratio(1, 4);
    if (REAL_LIMBS == 0) {
        assert_same_for_any_team(trial, (FactorLimits){threshold, ZERO, K.plan.work, order, order},
                                 FACTORING_SWAMPED);
        assert_same_for_any_team(trial, (FactorLimits){threshold, ZERO, HUGE_VAL, order / 4, order},
                                 FACTORING_CUT);
    }
    assert_same_for_any_team(trial, (FactorLimits){threshold, ZERO, HUGE_VAL, order, order},
                             FACTORED);
    assert_int_equal(trial->fronts.inertia.negative, order / 2);
}

/* All the weak diagonals would wait for the dense rows, in a front too large to hold. */
static void dense_rows_do_not_make_a_dense_matrix(void **state) {
    const int n = REAL_LIMBS ? 1000 : 100000, m = 3;
    Random random = {4};
    const Matrix J = random_matrix(*state, &random, m, n, false, n);
    KktSystem *const system = kkt_new(*state, J.pattern);
    real *const b = NEW(*state, real, n + m), *const x = NEW(*state, real, n + m);
    for (int flat = 0; flat <= 1; flat++) {
        for (int k = 0; k < n + m; k++) {
            kkt_select(system, k, ROLE_PRESENT, k < n && !flat ? ten_to(-6 - k % 3) : ZERO);
            b[k] = k < n ? ZERO : random_real(&random);
        }
        system->negligible = times(100, epsilon());
        const Inertia inertia = kkt_factor(system, NULL, &J);
        assert_int_equal(inertia.positive, flat ? m : n);
        assert_int_equal(inertia.negative, m);
        assert_near(kkt_solve(system, b, x, root(epsilon())), ZERO, root(epsilon()));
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

/* An argument is a pattern for the tests to run. */
int main(int argc, char **argv) {
    cmocka_set_test_filter(argc > 1 ? argv[1] : "*");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_solves_and_has_the_inertia_of_the_eigenvalues),
        cmocka_unit_test(the_sparse_algebra_agrees_with_the_dense),
        cmocka_unit_test(one_plan_serves_other_values_and_roles),
        cmocka_unit_test(no_bit_depends_on_the_team),
        cmocka_unit_test(dense_rows_do_not_make_a_dense_matrix),
        cmocka_unit_test(convexity_does_not_hang_on_the_rank)};
    return cmocka_run_group_tests(tests, open_numerical, close_numerical);
}
