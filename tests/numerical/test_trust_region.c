/* The trust-region subproblem, against the conditions that characterise its global minimum. */
#include "engine/linalg/eigen.h"
#include "engine/linalg/trust_region.h"
#include "tests/support/numerical.h"

enum { MOST = 6 };

typedef enum { DEFINITE, SINGULAR, INDEFINITE, KINDS } Kind;

static real allowance(void) {
    return times(2000, epsilon());
}

/* Solves, checks the conditions of trust_region.h, and returns λ. */
static real solve_and_check(Arena *arena, const TrustRegion *region, real delta) {
    const int n = region->n;
    real *const H = NEW_MATRIX(arena, n, n);
    real *const g = NEW(arena, real, n);
    real *const values = NEW(arena, real, n);
    copy(n * n, region->H, H);
    copy(n, region->g, g);
    const real lambda = trust_region_solve(region, delta);
    const real length = two_norm(n, region->p);
    const real tolerance = mul(allowance(), mul(add(ONE, lambda), add(ONE, delta)));
    assert_true(ge(lambda, ZERO) && le(length, add(delta, tolerance)));
    assert_near(mul(lambda, length), mul(lambda, delta), tolerance);
    for (int i = 0; i < n; i++) {
        ROW(H, i, n)[i] = add(ROW(H, i, n)[i], lambda);
        assert_near(dot(n, ROW(H, i, n), region->p), neg(g[i]), tolerance);
    }
    symmetric_eigen(n, H, values, NULL);
    assert_true(ge(values[0], neg(tolerance)));
    return lambda;
}

static void random_problems_reach_the_global_minimum(void **state) {
    Random random = {1995};
    for (int trial = 0; trial < 90; trial++) {
        const Kind kind = (Kind)(trial % KINDS);
        const int n = (int)random_between(&random, 1, MOST);
        const TrustRegion region = trust_region_new(*state, n);
        real *const v = NEW(*state, real, n);
        for (int term = 0; term < (kind == SINGULAR ? n / 2 : 2 * n); term++) {
            const int weight = kind == INDEFINITE && term % 2 ? -1 : 1;
            for (int i = 0; i < n; i++)
                v[i] = random_real(&random);
            for (int i = 0; i < n; i++)
                axpy(n, times(weight, v[i]), v, ROW(region.H, i, n));
            axpy(n, random_real(&random), v, region.g);
        }
        solve_and_check(*state, &region, ten_to((int)random_between(&random, -2, 1)));
    }
}

/* H has eigenvalue 3 along (1, 1) and −1 along (1, −1); g = (4 + tilt, 4 − tilt). */
static TrustRegion saddle(Arena *arena, real tilt) {
    const TrustRegion region = trust_region_new(arena, 2);
    region.H[0] = region.H[3] = ONE;
    region.H[1] = region.H[2] = whole(2);
    region.g[0] = add(whole(4), tilt);
    region.g[1] = sub(whole(4), tilt);
    return region;
}

static void the_hard_case_moves_along_the_least_eigenvector(void **state) {
    const TrustRegion region = saddle(*state, ZERO);
    const real lambda = solve_and_check(*state, &region, whole(2));
    assert_near(lambda, ONE, allowance());
    assert_near(smaller(region.p[0], region.p[1]), whole(-2), allowance());
    assert_near(larger(region.p[0], region.p[1]), ZERO, allowance());
}

static void near_the_hard_case_the_tilt_chooses_the_side(void **state) {
    const real tilt = times(1000, epsilon());
    for (int side = 0; side < 2; side++) {
        const TrustRegion region = saddle(*state, side ? neg(tilt) : tilt);
        solve_and_check(*state, &region, whole(2));
        assert_near(region.p[side], whole(-2), allowance());
    }
}

static void a_singular_model_gives_its_shortest_minimiser(void **state) {
    const TrustRegion region = trust_region_new(*state, 2);
    region.H[0] = region.g[0] = ONE;
    region.H[1] = region.H[2] = region.g[1] = whole(3);
    region.H[3] = whole(9);
    assert_true(is_zero(solve_and_check(*state, &region, ONE)));
    assert_near(region.p[0], ratio(-1, 10), allowance());
    assert_near(region.p[1], ratio(-3, 10), allowance());
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_problems_reach_the_global_minimum),
        cmocka_unit_test(the_hard_case_moves_along_the_least_eigenvector),
        cmocka_unit_test(near_the_hard_case_the_tilt_chooses_the_side),
        cmocka_unit_test(a_singular_model_gives_its_shortest_minimiser)};
    return cmocka_run_group_tests(tests, open_numerical, close_numerical);
}
