/* Random quadratic programs, whose solutions are checked against the KKT conditions. */
#include "engine/linalg/qp.h"
#include "tests/support/numerical.h"

/* Feasible by construction, with equalities, repeated rows and limits that meet at one point. */
static Qp *random_qp(Arena *arena, Random *random, bool convex) {
    const int n = (int)random_between(random, 1, 7);
    Qp *const qp = qp_new(arena, n, (int)random_between(random, 0, 9));
    real *const inside = NEW(arena, real, n + qp->m);
    for (int i = 0; i < n; i++) {
        qp->g[i] = random_real(random);
        inside[i] = random_real(random);
        for (int j = 0; j <= i; j++) {
            const real entry = add(random_real(random), whole(convex && i == j ? n : 0));
            ROW(qp->H, i, n)[j] = ROW(qp->H, j, n)[i] = entry;
        }
    }
    for (int i = 0; i < qp->m; i++) {
        const bool repeated_row = i > 0 && random_between(random, 0, 4) == 0;
        for (int j = 0; j < n; j++)
            ROW(qp->A, i, n)[j] = repeated_row ? ROW(qp->A, i - 1, n)[j] : random_real(random);
        qp_normalise_row(qp, i);
        inside[n + i] = dot(n, ROW(qp->A, i, n), inside);
    }
    for (int k = 0; k < n + qp->m; k++) {
        qp->lower[k] = sub(inside[k], whole(random_between(random, 0, 2)));
        qp->upper[k] = add(inside[k], whole(random_between(random, 0, 2)));
        qp->slack[k] = times(8, epsilon());
    }
    return qp;
}

static void assert_kkt_point(const Qp *qp) {
    const real tolerance = root(epsilon());
    for (int k = 0; k < qp->n + qp->m; k++) {
        const real value = k < qp->n ? qp->p[k] : dot(qp->n, ROW(qp->A, k - qp->n, qp->n), qp->p);
        assert_near(value, clamp(value, qp->lower[k], qp->upper[k]), tolerance);
        if (!is_zero(qp->multiplier[k]))
            assert_near(value, is_positive(qp->multiplier[k]) ? qp->upper[k] : qp->lower[k],
                        tolerance);
    }
    for (int j = 0; j < qp->n; j++) {
        real slope = add(add(qp->g[j], qp->multiplier[j]), dot(qp->n, ROW(qp->H, j, qp->n), qp->p));
        for (int i = 0; i < qp->m; i++)
            slope = add(slope, mul(qp->multiplier[qp->n + i], ROW(qp->A, i, qp->n)[j]));
        assert_near(slope, ZERO, tolerance);
    }
}

static void solutions_meet_the_kkt_conditions(void **state) {
    Random random = {1};
    for (int trial = 0; trial < 600; trial++) {
        Qp *const qp = random_qp(*state, &random, trial % 2);
        assert_int_equal(qp_solve(qp), QP_SOLVED);
        assert_kkt_point(qp);
    }
}

static void any_warm_start_gives_the_convex_minimum(void **state) {
    Random random = {2};
    for (int trial = 0; trial < 300; trial++) {
        Qp *const qp = random_qp(*state, &random, true);
        assert_int_equal(qp_solve(qp), QP_SOLVED);
        const real cold = qp_objective(qp);
        for (int k = 0; k < qp->n + qp->m; k++)
            qp->side[k] = (Side)random_between(&random, -1, 1);
        assert_int_equal(qp_solve(qp), QP_SOLVED);
        assert_near(qp_objective(qp), cold, root(epsilon()));
    }
}

static void old_factors_serve_new_slopes_and_limits(void **state) {
    Random random = {3};
    for (int trial = 0; trial < 300; trial++) {
        Qp *const qp = random_qp(*state, &random, trial % 2);
        assert_int_equal(qp_solve(qp), QP_SOLVED);
        for (int j = 0; j < qp->n; j++)
            qp->g[j] = random_real(&random);
        for (int k = 0; k < qp->n + qp->m; k++) {
            qp->lower[k] = half(qp->lower[k]);
            qp->upper[k] = half(qp->upper[k]);
        }
        assert_int_equal(qp_solve_again(qp), QP_SOLVED);
        assert_kkt_point(qp);
    }
}

static void a_maximum_is_left_and_a_conflict_is_seen(void **state) {
    Qp *const qp = qp_new(*state, 1, 1);
    qp->H[0] = qp->lower[0] = qp->lower[1] = whole(-1);
    qp->A[0] = qp->upper[0] = ONE;
    qp->upper[1] = whole(3);
    assert_int_equal(qp_solve(qp), QP_SOLVED);
    assert_near(qp_objective(qp), ratio(-1, 2), epsilon());
    qp->lower[1] = whole(2);
    assert_int_equal(qp_solve(qp), QP_INFEASIBLE);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(solutions_meet_the_kkt_conditions),
                                       cmocka_unit_test(any_warm_start_gives_the_convex_minimum),
                                       cmocka_unit_test(old_factors_serve_new_slopes_and_limits),
                                       cmocka_unit_test(a_maximum_is_left_and_a_conflict_is_seen)};
    return cmocka_run_group_tests(tests, open_numerical, close_numerical);
}
