/* The inertia of the KKT system says whether H is convex along the limits that are held. Curvatures
 * here are those of the scaled variables. */
#include "engine/judge/curvature.h"

#include "base/random.h"
#include "engine/evaluate/scale.h"

/* Each shift is a quarter of the last, so each step of inverse iteration gains a third or more. */
enum { MOST_SHIFTS = 30, INVERSE_ITERATIONS = 12, MOST_CONE_ROUNDS = 12 };

typedef enum { HOLD_NONE, HOLD_WEAK, HOLD_WEAK_NOW, HOLD_STRONG } Hold;

struct Tangent {
    Problem *problem;
    KktSystem *system;
    real tol;
    const Point *point;
    const Matrix *H;
    real *scale;
    real largest; /* of H's entries */
    real *doubt;  /* the curvature, along each variable, that errors could explain */
    Hold *hold;   /* a weak limit is active, with a negligible multiplier */
    real *direction, *work;
};

Tangent *tangent_new(Problem *problem, real tol) {
    Arena *const arena = problem->arena;
    const int count = problem->n + problem->m;
    Tangent *const self = NEW(arena, Tangent, 1);
    *self = (Tangent){.problem = problem,
                      .system = problem_system(problem),
                      .tol = tol,
                      .scale = NEW(arena, real, problem->n),
                      .doubt = NEW(arena, real, problem->n),
                      .hold = NEW(arena, Hold, count),
                      .direction = NEW(arena, real, count),
                      .work = NEW(arena, real, count)};
    return self;
}

/* Whether the force of limit k is within the doubt of the variables that it acts on. */
static bool is_weak(const Tangent *self, const KktPoint *kkt, int k) {
    const int n = self->problem->n;
    if (k < n)
        return le(mul(absolute(kkt->z[k]), self->scale[k]), self->doubt[k]);
    const MatrixRow row = matrix_row(&self->point->J, k - n);
    const real length = row_largest_term(row, self->scale);
    real doubt = ZERO;
    for (int p = 0; p < row.count; p++)
        doubt = add(doubt, mul(absolute(mul(row.value[p], self->scale[row.column[p]])),
                               self->doubt[row.column[p]]));
    return le(mul(absolute(kkt->z[k]), square(length)), doubt);
}

static void hold_strong_limits(Tangent *self, const KktPoint *kkt) {
    for (int k = 0; k < self->problem->n + self->problem->m; k++)
        self->hold[k] = kkt->standing[k] == STANDING_INSIDE && is_zero(kkt->z[k])     ? HOLD_NONE
                        : kkt->standing[k] != STANDING_FIXED && is_weak(self, kkt, k) ? HOLD_WEAK
                                                                                      : HOLD_STRONG;
}

static void find_doubt(Tangent *self, const KktPoint *kkt) {
    const int n = self->problem->n;
    real *const row_size = self->work;
    real residual = ZERO;
    matrix_multiply_sizes(self->H, self->scale, row_size);
    for (int j = 0; j < n; j++)
        residual = larger(residual, mul(absolute(kkt->residual[j]), self->scale[j]));
    const real least = mul(square(epsilon()), self->largest);
    /* Second differences have the slopes' noise over their relative step h, and truncation. */
    const real h = self->problem->box ? power(problem_noise(self->problem), ratio(1, 3)) : ZERO;
    for (int j = 0; j < n; j++) {
        const real slope = add(mul(self->tol, kkt->terms[j]), kkt->noise[j]);
        const real rounding = mul(epsilon(), row_size[j]);
        self->doubt[j] =
            times(10, add(add(residual, least), mul(add(slope, rounding), self->scale[j])));
        if (self->problem->box)
            self->doubt[j] =
                add(self->doubt[j],
                    mul(add(quo(kkt->noise[j], h), mul(h, row_size[j])), self->scale[j]));
    }
}

/* Whether H + diag(sense·doubt + relative·|diagonal| + shift) is positive definite on the null
 * space of the limits that are held. */
static bool is_convex(Tangent *self, int sense, real relative, real shift) {
    const int n = self->problem->n;
    for (int k = 0; k < n + self->problem->m; k++) {
        const bool held = self->hold[k] >= HOLD_WEAK_NOW;
        const real diagonal =
            k >= n ? ZERO
                   : add(quo(add(times(sense, self->doubt[k]), shift), square(self->scale[k])),
                         mul(relative, absolute(matrix_diagonal(self->H, k))));
        kkt_select(self->system, k, held == (k >= n) ? ROLE_PRESENT : ROLE_ABSENT, diagonal);
    }
    kkt_factor(self->system, self->H, &self->point->J);
    return kkt_is_convex(self->system);
}

/* A curvature that the factorisation would take for 0 is raised above that. */
static bool is_not_concave(Tangent *self, real shift) {
    return is_convex(self, 1, self->tol, shift) ||
           (is_zero(shift) && self->system->inertia.zero > 0 &&
            is_convex(self, 1, self->tol, mul(times(1000, epsilon()), self->largest)));
}

/* After a factorisation that is convex: inverse iteration towards its least curvature. */
static void find_direction(Tangent *self) {
    const int n = self->problem->n;
    Random random = {1};
    for (int j = 0; j < n; j++)
        self->direction[j] = mul(self->scale[j], ratio(random_between(&random, -500, 1000), 1000));
    clear(self->problem->m, self->work + n);
    for (int k = 0; k < INVERSE_ITERATIONS; k++) {
        for (int j = 0; j < n; j++)
            self->work[j] = quo(self->direction[j], square(self->scale[j]));
        kkt_solve(self->system, self->work, self->direction, infinite());
        real length = ZERO;
        for (int j = 0; j < n; j++)
            length = larger(length, quo(absolute(self->direction[j]), self->scale[j]));
        if (is_positive(length))
            rescale(n, reciprocal(length), self->direction);
    }
}

/* The least shift that makes H convex is a little more than its most negative curvature. */
static void find_descent(Tangent *self) {
    real shift = self->largest;
    for (int k = 0; k < MOST_SHIFTS && !is_not_concave(self, shift); k++)
        shift = times(4, shift);
    for (int k = 0; k < MOST_SHIFTS && is_not_concave(self, over(shift, 4)); k++)
        shift = over(shift, 4);
    is_not_concave(self, shift);
    find_direction(self);
}

/* How fast the direction crosses weak limit k; 0 for any other. */
static real crossing(const Tangent *self, const KktPoint *kkt, int k) {
    const int n = self->problem->n;
    if (self->hold[k] != HOLD_WEAK)
        return ZERO;
    const real speed = k < n
                           ? quo(self->direction[k], self->scale[k])
                           : quo(row_dot(matrix_row(&self->point->J, k - n), self->direction),
                                 row_largest_term(matrix_row(&self->point->J, k - n), self->scale));
    return !gt(absolute(speed), root(epsilon()))   ? ZERO
           : kkt->standing[k] == STANDING_AT_UPPER ? speed
                                                   : neg(speed);
}

/* Turns the direction the way that crosses the weak limits less, or more if `contrary`, and holds
 * those that it still crosses. Returns whether there were any. */
static bool hold_crossed_limits(Tangent *self, const KktPoint *kkt, bool contrary) {
    const int count = self->problem->n + self->problem->m;
    real total = ZERO;
    for (int k = 0; k < count; k++)
        total = add(total, crossing(self, kkt, k));
    if (is_positive(total) != contrary)
        rescale(self->problem->n, whole(-1), self->direction);
    bool any = false;
    for (int k = 0; k < count; k++)
        if (is_positive(crossing(self, kkt, k))) {
            self->hold[k] = HOLD_WEAK_NOW;
            any = true;
        }
    return any;
}

/* Whether the curvature is negative along a direction that leaves the weak limits inwards. To
 * decide that for certain is NP-hard. This searches, from the steepest direction and its opposite.
 */
static bool cone_has_descent(Tangent *self, const KktPoint *kkt) {
    for (int contrary = 0; contrary <= 1; contrary++) {
        for (int k = 0; k < self->problem->n + self->problem->m; k++)
            if (self->hold[k] == HOLD_WEAK_NOW)
                self->hold[k] = HOLD_WEAK;
        for (int round = 0; round < MOST_CONE_ROUNDS; round++) {
            if (round > 0 && is_not_concave(self, ZERO))
                break;
            find_descent(self);
            if (!hold_crossed_limits(self, kkt, contrary && round == 0))
                return true;
        }
    }
    return false;
}

Curvature tangent_curvature(Tangent *self, const Point *point, const KktPoint *kkt,
                            const Matrix *H) {
    self->point = point;
    self->H = H;
    variable_scales(self->problem, point, H, self->scale);
    self->largest = largest_curvature(H, self->scale);
    kkt_measure(self->system, &point->J, self->scale, self->largest);
    find_doubt(self, kkt);
    hold_strong_limits(self, kkt);
    if (is_convex(self, -1, ZERO, ZERO))
        return CURVATURE_POSITIVE;
    if (is_not_concave(self, ZERO) || is_zero(self->largest))
        return CURVATURE_FLAT;
    return cone_has_descent(self, kkt) ? CURVATURE_NEGATIVE : CURVATURE_FLAT;
}

const real *tangent_direction(Tangent *self, Curvature curvature) {
    if (curvature == CURVATURE_FLAT) {
        if (!kkt_is_convex(self->system))
            is_convex(self, 1, self->tol, larger(self->largest, ONE));
        find_direction(self);
    }
    return self->direction;
}

real tangent_newton_length(Tangent *self, const KktPoint *kkt) {
    const int n = self->problem->n;
    if (!kkt_is_convex(self->system))
        return infinite();
    copy(n, kkt->residual, self->work);
    clear(self->problem->m, self->work + n);
    kkt_solve(self->system, self->work, self->direction, infinite());
    real length = ZERO;
    for (int j = 0; j < n; j++)
        length = larger(length, quo(absolute(self->direction[j]),
                                    variable_size(self->problem, self->point, j)));
    return all_finite(n, self->direction) ? length : infinite();
}
