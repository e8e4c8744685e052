/* What the tests that are written on `real` share. */
#ifndef KKT_TESTS_NUMERICAL_H
#define KKT_TESTS_NUMERICAL_H

#include "base/random.h"
#include "engine/evaluate/problem.h"
#include "read/read.h"
#include "tests/support/reading.h"

enum { TEST_BITS = 400 };

#define assert_near(a, b, tolerance)                                                               \
    do {                                                                                           \
        if (!le(absolute(sub(a, b)), tolerance))                                                   \
            fail_msg("%s = %.17g, but %s = %.17g", #a, to_double(a), #b, to_double(b));            \
    } while (0)

static inline int open_numerical(void **state) {
    use_precision(TEST_BITS);
    return open_arena(state);
}

static inline int close_numerical(void **state) {
    mpfr_free_cache();
    return close_arena(state);
}

/* Uniform on [−1, 1]. */
static inline real random_real(Random *random) {
    return ratio(random_between(random, -10007, 10007), 10007);
}

static inline real *dense_copy(Arena *arena, const Matrix *A) {
    real *const dense = NEW_MATRIX(arena, A->pattern->rows, A->pattern->columns);
    matrix_to_dense(A, NULL, dense);
    return dense;
}

static inline Problem *problem_from(Arena *arena, const char *json) {
    Error error;
    Problem *const problem = NEW(arena, Problem, 1);
    const Model *const model = read_problem_text(arena, "test", json, strlen(json), &error);
    if (!model || !problem_start(problem, arena, model, NULL, (Differencing){0}, &error))
        fail_msg("%s", error.message);
    return problem;
}

#endif
