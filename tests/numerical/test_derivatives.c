/* Exact derivatives against central differences, on random expressions. */
#include <math.h>

#include "tests/support/formulas.h"
#include "tests/support/graph_value.h"
#include "tests/support/numerical.h"

enum { N = 3, M = 2, TRIALS = 300 };

static const char *const forms[] = {SMOOTH_FORMS,
                                    "2^atan(%s)",
                                    "(1 + %s^2)^-0.75",
                                    "tanh(%s)^5",
                                    "abs(sin(%s) - 2)",
                                    "atan2(%s, 2 + sin(%s))",
                                    "atan2(1.5, %s)",
                                    "atan2(%s, 2)",
                                    "min(%s, 0.1 + %s)",
                                    "max(%s, 0.3, %s - 0.1)",
                                    "(floor(0.37 + %s) + ceil(0.21 + %s))",
                                    "if(%s > 0.11, %s, %s)",
                                    "if(x1 > x2, log(1 + sqrt(x1 - x2 + 0.3)*x3^2), %s)",
                                    "if(and(x3 > -0.4, log(x3 + 0.4) > -1), sqrt(x3 + 0.4)*x1, %s)",
                                    "if(or(1 < 2, x1 = 0), %s, sqrt(-1 - x1^2 - x2^2))"};
static const char *const leaves[] = {"x1", "x2", "x3", "x1", "(x2 - x3)", "0.7", "pi"};
static const Grammar grammar = {forms, leaves, sizeof forms / sizeof *forms, .favoured = 5,
                                .leaf_count = sizeof leaves / sizeof *leaves};

static Problem *random_problem(Arena *arena, Random *random, Point **point) {
    const char *formula[1 + M];
    for (int k = 0; k <= M; k++)
        formula[k] = random_formula(arena, random, &grammar, random_between(random, 1, 3));
    Problem *const problem = problem_from(
        arena,
        arena_format(arena,
                     "{\"variables\": 3, \"minimize\": \"%s\", \"constraints\": ["
                     "{\"formula\": \"%s\", \"upper\": 0}, {\"formula\": \"%s\", \"equals\": 0}]}",
                     formula[0], formula[1], formula[2]));
    *point = point_new(problem);
    for (int j = 0; j < N; j++)
        (*point)->x[j] = random_real(random);
    assert_true(evaluate(problem, *point) && differentiate(problem, *point));
    return problem;
}

static real entry(Arena *arena, const Matrix *A, int i, int j) {
    return ROW(dense_copy(arena, A), i, A->pattern->columns)[j];
}

static real step(void) {
    return power(epsilon(), ratio(1, 3));
}

static Point *shifted(Problem *problem, const Point *point, int j, int side) {
    Point *const moved = point_new(problem);
    copy(N, point->x, moved->x);
    moved->x[j] = add(moved->x[j], times(side, step()));
    assert_true(evaluate(problem, moved) && differentiate(problem, moved));
    return moved;
}

#define assert_slope(exact, above, below)                                                          \
    assert_near(exact, quo(sub(above, below), times(2, step())),                                   \
                mul(times(20000, square(step())), add(ONE, absolute(exact))))

static void values_match_an_independent_evaluator(void **state) {
    Random random = {1};
    for (int trial = 0; trial < TRIALS; trial++) {
        Point *point;
        const Model *const model = random_problem(*state, &random, &point)->model;
        const double x[N] = {to_double(point->x[0]), to_double(point->x[1]),
                             to_double(point->x[2])};
        const double f = graph_value(&model->graph, model->objective, x, NULL);
        assert_true(fabs(to_double(point->f) - f) <= 1e-12 * (1 + fabs(f)));
    }
}

static void gradients_match_differences_of_values(void **state) {
    Random random = {2};
    for (int trial = 0; trial < TRIALS; trial++) {
        Point *point;
        Problem *const problem = random_problem(*state, &random, &point);
        for (int j = 0; j < N; j++) {
            const Point *const above = shifted(problem, point, j, 1);
            const Point *const below = shifted(problem, point, j, -1);
            assert_slope(point->g[j], above->f, below->f);
            for (int i = 0; i < M; i++)
                assert_slope(entry(*state, &point->J, i, j), above->c[i], below->c[i]);
        }
    }
}

static void hessians_match_differences_of_gradients(void **state) {
    Random random = {3};
    real *const y = NEW(*state, real, M);
    real *const above = NEW(*state, real, N);
    real *const below = NEW(*state, real, N);
    for (int trial = 0; trial < TRIALS; trial++) {
        Point *point;
        Problem *const problem = random_problem(*state, &random, &point);
        for (int i = 0; i < M; i++)
            y[i] = random_real(&random);
        for (int j = 0; j < N; j++) {
            lagrangian_gradient(problem, shifted(problem, point, j, 1), y, above);
            lagrangian_gradient(problem, shifted(problem, point, j, -1), y, below);
            const Matrix *const H = hessian(problem, point, ONE, y);
            for (int k = 0; k < N; k++)
                assert_slope(entry(*state, H, j, k), above[k], below[k]);
        }
    }
}

/* The same formulas among so many idle variables that the pattern is not full. */
static void sparse_hessians_match_full_ones(void **state) {
    enum { MANY = 60 };
    Random random = {4};
    for (int trial = 0; trial < TRIALS; trial++) {
        const char *const formula = random_formula(*state, &random, &grammar, 2);
        const real *H[2];
        for (int padded = 0; padded <= 1; padded++) {
            Problem *const problem = problem_from(
                *state, arena_format(*state, "{\"variables\": %d, \"minimize\": \"%s\"}",
                                     padded ? MANY : N, formula));
            Point *const point = point_new(problem);
            for (int j = 0; j < N; j++)
                point->x[j] = ratio(3 * j - 2, 7);
            assert_true(evaluate(problem, point) && differentiate(problem, point));
            H[padded] = dense_copy(*state, hessian(problem, point, ONE, point->c));
            assert_true(!padded || pattern_size(hessian_pattern(problem)) <= MANY + N);
        }
        for (int j = 0; j < N; j++)
            assert_true(all_equal(N, ROW(H[0], j, N), ROW(H[1], j, MANY)));
    }
}

static void powers_have_derivatives_at_zero(void **state) {
    Problem *const problem = problem_from(
        *state, "{\"variables\": 2, \"minimize\": \"x1^2.0000 + x1^2.5 + x2^3 + x2^(3 - 2)\"}");
    Point *const point = point_new(problem);
    assert_true(evaluate(problem, point) && differentiate(problem, point));
    assert_true(is_zero(point->g[0]) && eq(point->g[1], ONE));
    const Matrix *const H = hessian(problem, point, ONE, point->c);
    assert_true(hessian_is_finite(problem) && eq(matrix_diagonal(H, 0), whole(2)) &&
                is_zero(matrix_diagonal(H, 1)));
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(values_match_an_independent_evaluator),
                                       cmocka_unit_test(gradients_match_differences_of_values),
                                       cmocka_unit_test(hessians_match_differences_of_gradients),
                                       cmocka_unit_test(sparse_hessians_match_full_ones),
                                       cmocka_unit_test(powers_have_derivatives_at_zero)};
    return cmocka_run_group_tests(tests, open_numerical, close_numerical);
}
