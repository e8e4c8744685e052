#include "solve/curvature.h"

#include "evaluate/scale.h"
#include "linalg/qp.h"

/* Everything here is in the scaled variables. */
struct Tangent {
    Problem *problem;
    real tol;
    WorkingSet set;
    real *scale;
    real *H, *diagonal; /* H's diagonal is shifted to and fro; this is the true one */
    real *doubt;        /* the curvature, along each variable, that errors could explain */
    real *normal, *w;
    real *direction;
    bool *weak; /* active, with a negligible multiplier */
    Qp *cone;   /* made when first needed */
};

Tangent *tangent_new(Problem *problem, real tol) {
    Arena *const arena = problem->arena;
    const int n = problem->n;
    Tangent *const self = NEW(arena, Tangent, 1);
    *self = (Tangent){.problem = problem,
                      .tol = tol,
                      .scale = NEW(arena, real, n),
                      .H = NEW_MATRIX(arena, n, n),
                      .diagonal = NEW(arena, real, n),
                      .doubt = NEW(arena, real, n),
                      .normal = NEW(arena, real, n),
                      .w = NEW(arena, real, n),
                      .direction = NEW(arena, real, n),
                      .weak = NEW(arena, bool, n + problem->m)};
    working_set_start(&self->set, arena, n);
    return self;
}

/* Writes the unit normal of quantity k, and returns the length that it had. */
static real unit_normal(const Tangent *self, const Point *point, int k, real *normal) {
    const int n = self->problem->n;
    for (int j = 0; j < n; j++)
        normal[j] = k >= n   ? mul(ROW(point->J, k - n, n)[j], self->scale[j])
                    : j == k ? self->scale[j]
                             : ZERO;
    const real length = two_norm(n, normal);
    if (is_finite(reciprocal(length)))
        rescale(n, reciprocal(length), normal);
    return length;
}

static void hold_normal(Tangent *self, int k) {
    working_set_express(&self->set, self->normal, self->w);
    if (gt(working_set_independence(&self->set, self->w), working_set_tolerance()))
        working_set_add(&self->set, k, self->w);
}

/* Holds the equalities and the limits that have a multiplier; returns whether others are active. */
static bool hold_strong_limits(Tangent *self, const Point *point, const KktPoint *kkt) {
    const int n = self->problem->n;
    bool any_weak = false;
    working_set_clear(&self->set);
    for (int k = 0; k < n + self->problem->m; k++) {
        self->weak[k] = false;
        if (kkt->standing[k] == STANDING_INSIDE && is_zero(kkt->z[k]))
            continue;
        const real force = mul(absolute(kkt->z[k]), unit_normal(self, point, k, self->normal));
        self->weak[k] = kkt->standing[k] != STANDING_FIXED &&
                        le(force, absolute_dot(n, self->normal, self->doubt));
        any_weak |= self->weak[k];
        if (!self->weak[k])
            hold_normal(self, k);
    }
    return any_weak;
}

/* Second differences, with their relative step h: the slopes' noise over h, and truncation. */
static real differencing_doubt(const Tangent *self, const KktPoint *kkt, int j) {
    const int n = self->problem->n;
    const real h = power(problem_noise(self->problem), ratio(1, 3));
    return add(quo(mul(kkt->noise[j], self->scale[j]), h), mul(h, max_norm(n, ROW(self->H, j, n))));
}

static void find_doubt(Tangent *self, const KktPoint *kkt) {
    const int n = self->problem->n;
    real residual = ZERO;
    for (int j = 0; j < n; j++)
        residual = larger(residual, mul(absolute(kkt->residual[j]), self->scale[j]));
    const real least = mul(square(epsilon()), max_norm(n * n, self->H));
    for (int j = 0; j < n; j++) {
        const real slope = add(mul(self->tol, kkt->terms[j]), kkt->noise[j]);
        const real rounding = mul(epsilon(), max_norm(n, ROW(self->H, j, n)));
        self->diagonal[j] = ROW(self->H, j, n)[j];
        self->doubt[j] =
            times(10, add(add(residual, mul(slope, self->scale[j])), add(rounding, least)));
        if (self->problem->box)
            self->doubt[j] = add(self->doubt[j], differencing_doubt(self, kkt, j));
    }
}

/* Whether H + diag(sense·doubt + relative·|diagonal| + shift) is positive definite on the null
 * space. If not, the working set is left at the row that shows it. */
static bool is_convex(Tangent *self, int sense, real relative, real shift) {
    const int n = self->problem->n;
    for (int j = 0; j < n; j++)
        self->H[(size_t)j * (size_t)(n + 1)] =
            add(add(self->diagonal[j], times(sense, self->doubt[j])),
                add(mul(relative, absolute(self->diagonal[j])), shift));
    for (self->set.convex = 0; self->set.convex < self->set.free;) {
        real removed;
        const real curvature = working_set_curvature(&self->set, self->H, &removed);
        if (!is_positive(curvature))
            return false;
        working_set_admit(&self->set, curvature);
    }
    return true;
}

static bool is_not_concave(Tangent *self, real shift) {
    return is_convex(self, 1, self->tol, shift);
}

/* The direction along which convexity has just failed. */
static void take_direction(Tangent *self) {
    const int n = self->problem->n;
    working_set_conjugate(&self->set, self->direction);
    rescale(n, reciprocal(max_norm(n, self->direction)), self->direction);
}

/* A direction along which H + shift·I fails to be convex has a curvature below −shift; the largest
 * shift that fails thus gives nearly the most negative. */
static void find_descent(Tangent *self) {
    const int n = self->problem->n;
    real shift = max_norm(n * n, self->H);
    const real least = mul(epsilon(), shift);
    for (int tries = 0; is_not_concave(self, shift) && !is_zero(shift); tries++)
        shift = tries < 30 && gt(shift, least) ? over(shift, 4) : ZERO;
    take_direction(self);
}

/* The directions that keep the strong limits and leave the weak ones inwards, within a unit box. */
static void pose_cone(Tangent *self, const Point *point, const KktPoint *kkt) {
    const int n = self->problem->n;
    if (!self->cone)
        self->cone = qp_new(self->problem->arena, n, self->problem->m);
    Qp *const qp = self->cone;
    is_not_concave(self, ZERO);
    copy(n * n, self->H, qp->H);
    for (int k = 0; k < n + qp->m; k++) {
        const real far = k < n ? ONE : infinite();
        const bool inside = kkt->standing[k] == STANDING_INSIDE;
        qp->lower[k] =
            inside || (self->weak[k] && kkt->standing[k] == STANDING_AT_UPPER) ? neg(far) : ZERO;
        qp->upper[k] =
            inside || (self->weak[k] && kkt->standing[k] == STANDING_AT_LOWER) ? far : ZERO;
        if (k >= n)
            unit_normal(self, point, k, ROW(qp->A, k - n, n));
    }
}

/* Deciding this for certain is NP-hard. The QP solver searches, pushed along the direction in hand
 * and then against it. */
static bool cone_has_descent(Tangent *self, const Point *point, const KktPoint *kkt) {
    const int n = self->problem->n;
    pose_cone(self, point, kkt);
    Qp *const qp = self->cone;
    for (int sense = -1; sense <= 1; sense += 2) {
        clear(n, qp->g);
        axpy(n, times(sense, over(max_norm(n * n, qp->H), 1000)), self->direction, qp->g);
        qp_forget(qp);
        if (qp_solve(qp) > QP_UNFINISHED || !gt(max_norm(n, qp->p), ratio(1, 2)))
            continue;
        multiply(n, n, qp->H, qp->p, self->w);
        if (is_negative(dot(n, qp->p, self->w))) {
            copy(n, qp->p, self->direction);
            return true;
        }
    }
    return false;
}

static void hold_weak_limits(Tangent *self, const Point *point) {
    self->set.convex = 0;
    for (int k = 0; k < self->problem->n + self->problem->m; k++)
        if (self->weak[k]) {
            unit_normal(self, point, k, self->normal);
            hold_normal(self, k);
        }
}

Curvature tangent_curvature(Tangent *self, const Point *point, const KktPoint *kkt, const real *H) {
    const int n = self->problem->n;
    variable_scales(self->problem, point, H, self->scale);
    scale_hessian(n, H, self->scale, self->H);
    find_doubt(self, kkt);
    const bool any_weak = hold_strong_limits(self, point, kkt);
    const bool is_linear = is_zero(max_norm(n * n, self->H));
    if (is_convex(self, -1, ZERO, ZERO))
        return CURVATURE_POSITIVE;
    take_direction(self);
    if (is_not_concave(self, ZERO) || is_linear)
        return CURVATURE_FLAT;
    find_descent(self);
    if (any_weak && !cone_has_descent(self, point, kkt)) {
        hold_weak_limits(self, point);
        if (is_not_concave(self, ZERO))
            return CURVATURE_FLAT;
        find_descent(self);
    }

    return CURVATURE_NEGATIVE;
}

void tangent_direction(const Tangent *self, real *direction) {
    for (int j = 0; j < self->problem->n; j++)
        direction[j] = mul(self->direction[j], self->scale[j]);
}

real tangent_newton_length(Tangent *self, const Point *point, const KktPoint *kkt) {
    const int n = self->problem->n;
    if (self->set.convex < self->set.free)
        return infinite();
    for (int j = 0; j < n; j++)
        self->w[j] = mul(kkt->residual[j], self->scale[j]);
    working_set_newton(&self->set, self->w, self->normal);
    real length = ZERO;
    for (int j = 0; j < n; j++)
        length = larger(length, quo(mul(absolute(self->normal[j]), self->scale[j]),
                                    variable_size(self->problem, point, j)));
    return all_finite(n, self->normal) ? length : infinite();
}
