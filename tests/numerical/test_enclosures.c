/* The proof's enclosures against the evaluator, on random problems with branches and rows of data.
 * The two share nothing but the graph. */
#include <math.h>

#include "certify/enclose.h"
#include "tests/support/formulas.h"
#include "tests/support/numerical.h"

enum { N = 3, M = 2, ROWS = 4, TRIALS = 1500, POINTS = 3, ENCLOSURE_BITS = 128 };

/* The branches come first. */
enum { BRANCHES = 10 };
static const char *const forms[] = {"if(%s > %s, %s, %s)",
                                    "if(%s <= 0.1, %s, 0)",
                                    "if(%s > 0, 0.4, %s)",
                                    "if(x1 > 0, log(x1), %s)",
                                    "if(and(%s < 0.5, not(%s < 0)), %s, %s)",
                                    "min(%s, %s)",
                                    "max(%s, %s)",
                                    "max(0, %s)",
                                    "abs(%s)",
                                    "(floor(%s) + ceil(%s)*%s)",
                                    "%s^2",
                                    "%s^3",
                                    "sin(3*%s)",
                                    "cos(3*%s)",
                                    "atan2(%s, 0.2 + %s)",
                                    SMOOTH_FORMS};

/* Only residuals may name the columns, which come last. */
enum { PLAIN_LEAVES = 6, ROW_LEAVES = 10 };
static const char *const leaves[] = {"x1",  "x2", "x3", "x1*x2", "x2 - x3",
                                     "0.7", "t",  "u",  "t",     "t*x3"};

static const char *formula_of(Arena *arena, Random *random, int leaf_count, long depth) {
    const Grammar grammar = {forms,    leaves,     sizeof forms / sizeof *forms,
                             BRANCHES, leaf_count, true};
    return random_formula(arena, random, &grammar, depth);
}

static const char *random_column(Arena *arena, Random *random) {
    const char *text = "";
    for (int r = 0; r < ROWS; r++)
        text = arena_format(arena, "%s%s%lde-3", text, r ? ", " : "",
                            random_between(random, -1000, 1000));
    return text;
}

/* A residual that stands once, one that stands for each row, and one that may be either. */
static const char *random_fit(Arena *arena, Random *random) {
    const char *const once = formula_of(arena, random, PLAIN_LEAVES, 2);
    const char *const by_row = formula_of(arena, random, ROW_LEAVES, 3);
    const char *const either = formula_of(arena, random, ROW_LEAVES, 2);
    const char *const t = random_column(arena, random), *const u = random_column(arena, random);
    return arena_format(arena,
                        "\"residuals\": [\"%s\", \"%s - t*u\", \"%s\"],"
                        "\"data\": {\"t\": [%s], \"u\": [%s]}",
                        once, by_row, either, t, u);
}

static const char *random_problem(Arena *arena, Random *random) {
    const long kind = random_between(random, 0, 5);
    const char *const goal =
        kind > 1 ? random_fit(arena, random)
                 : arena_format(arena, "\"%s\": \"%s\"", kind ? "maximize" : "minimize",
                                formula_of(arena, random, PLAIN_LEAVES, 3));
    const char *const first = formula_of(arena, random, PLAIN_LEAVES, 2);
    const char *const second = formula_of(arena, random, PLAIN_LEAVES, 3);
    return arena_format(arena,
                        "{\"variables\": 3, %s, \"constraints\": [{\"formula\": \"%s\", "
                        "\"upper\": 0}, {\"formula\": \"%s\", \"upper\": 0}]}",
                        goal, first, second);
}

/* Some variables are fixed, and some constraints inactive. A wide box straddles kinks and extremes;
 * a narrow one leaves an error no room to hide. Its ends are short enough to be exact in double. */
static Enclosure random_box(const Space *s, const Model *model, Random *random) {
    Hold *const sides = NEW(s->arena, Hold, N + M);
    const Enclosure box = {.space = s,
                           .model = model,
                           .sides = sides,
                           .value = new_intervals(s, N + M),
                           .y = new_intervals(s, M),
                           .g = new_intervals(s, N),
                           .H = new_intervals(s, N * N),
                           .J = new_intervals(s, M * N)};
    const int narrowness = random_between(random, 0, 1) ? (int)random_between(random, 0, 6) : 40;
    for (int j = 0; j < N; j++) {
        sides[j] = random_between(random, 0, 4) ? HOLD_NONE : HOLD_BOTH;
        const double low = ldexp((double)random_between(random, -4096, 4096), -12);
        mpfi_interv_d(&box.value[j], low, sides[j] ? low : low + ldexp(1, -narrowness));
    }
    for (int i = 0; i < M; i++) {
        sides[N + i] = random_between(random, 0, 1) ? HOLD_NONE : HOLD_UPPER;
        mpfi_set_si(&box.y[i], sides[N + i] ? random_between(random, -3, 3) : 0);
    }
    return box;
}

static real end_of(mpfr_srcptr end) {
    return from_value((Value){mpfr_get_d(end, MPFR_RNDN), end});
}

static real random_member(Interval range, Random *random) {
    const real low = end_of(&range->left), width = sub(end_of(&range->right), low);
    return add(low, mul(width, ratio(random_between(random, 0, 8), 8)));
}

/* The constraints and their slopes; the Lagrangian's gradient and Hessian. */
typedef struct {
    real x[N], y[M];
    real c[M], J[M][N], g[N], H[N][N];
} Sample;

static void evaluate_sample(Problem *problem, Sample *sample) {
    Point *const point = point_new(problem);
    copy(N, sample->x, point->x);
    assert_true(evaluate(problem, point));
    (void)differentiate(problem, point); /* an inactive constraint need have no slope */
    copy(M, point->c, sample->c);
    lagrangian_gradient(problem, point, sample->y, sample->g);
    const real *const H = dense_copy(problem->arena, hessian(problem, point, ONE, sample->y));
    const real *const J = dense_copy(problem->arena, &point->J);
    for (int i = 0; i < M; i++)
        copy(N, J + i * N, sample->J[i]);
    for (int j = 0; j < N; j++)
        copy(N, H + j * N, sample->H[j]);
}

/* The evaluator rounds, and is allowed half of its digits for that. */
static void assert_inside(real value, Interval range, const char *what, const char *problem) {
    const real slack = mul(root(epsilon()), add(ONE, absolute(value)));
    const real low = end_of(&range->left), high = end_of(&range->right);
    if (!le(sub(low, slack), value) || !le(value, add(high, slack)))
        fail_msg("%s = %.17g is outside [%.17g, %.17g] in %s", what, to_double(value),
                 to_double(low), to_double(high), problem);
}

/* Nothing is enclosed about the slopes by a fixed variable, or those of an inactive constraint. */
static void assert_enclosed(const Sample *sample, const Enclosure *box, const char *problem) {
    for (int i = 0; i < M; i++)
        assert_inside(sample->c[i], &box->value[N + i], "c", problem);
    for (int j = 0; j < N; j++) {
        if (box->sides[j] == HOLD_BOTH)
            continue;
        assert_inside(sample->g[j], &box->g[j], "g", problem);
        for (int i = 0; i < M; i++)
            if (box->sides[N + i] != HOLD_NONE)
                assert_inside(sample->J[i][j], &box->J[i * N + j], "J", problem);
        for (int k = 0; k < N; k++)
            if (box->sides[k] != HOLD_BOTH)
                assert_inside(sample->H[j][k], &box->H[j * N + k], "H", problem);
    }
}

/* False if the box holds a kink or a jump, so that there is no enclosure to test. */
static bool try_random_box(Arena *arena, Random *random) {
    const Space s = {arena, .bits = ENCLOSURE_BITS};
    const char *const text = random_problem(arena, random);
    Problem *const problem = problem_from(arena, text);
    Enclosure box = random_box(&s, problem->model, random);
    if (!enclose_model(&box, ORDER_HESSIAN))
        return false;
    Sample *const sample = NEW(arena, Sample, 1);
    for (int i = 0; i < M; i++)
        sample->y[i] = end_of(&box.y[i].left);
    for (int k = 0; k < POINTS; k++) {
        for (int j = 0; j < N; j++)
            sample->x[j] = random_member(&box.value[j], random);
        evaluate_sample(problem, sample);
        assert_enclosed(sample, &box, text);
    }
    return true;
}

static void enclosures_hold_what_the_evaluator_gives_in_the_box(void **state) {
    Random random = {1};
    int enclosed = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        enclosed += try_random_box(*state, &random);
        arena_release(*state);
    }
    assert_in_range(enclosed, TRIALS / 3, TRIALS - 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(enclosures_hold_what_the_evaluator_gives_in_the_box)};
    return cmocka_run_group_tests(tests, open_numerical, close_numerical);
}
