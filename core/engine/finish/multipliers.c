/* They are the multipliers of the projection of −∇f on the linearised limits, in the scaled
 * variables. With the limits at their true distances, or at 0 if violated, the projection meets
 * just those that lie in the way of a short step downhill.
 *
 * Each limit is a stiff spring, not a wall, so that dependent ones share their load. */
#include "engine/finish/multipliers.h"

#include "engine/evaluate/scale.h"

/* Changing every limit at once is quick, but may go round in a circle. */
enum { BOLD_ROUNDS = 8, MOST_ROUNDS = 60 };

typedef struct {
    Problem *problem;
    const Point *point;
    KktSystem *system;
    real *length; /* of each quantity's scaled gradient */
    real stretch; /* from a distance to a step of the projection */
    int *side;    /* of the limit that is met: −1, 1, or 0 for none */
    real *b, *p;  /* the system's right side and solution */
} Projection;

static real reach(const Projection *self, int k, int side) {
    const Problem *const problem = self->problem;
    const real x = clamp(self->point->x[k], problem->lower[k], problem->upper[k]);
    return mul(self->stretch, sub(side > 0 ? problem->upper[k] : problem->lower[k], x));
}

/* Leaves the step in p, followed by J times it. */
static void project(Projection *self, bool at_true_distances) {
    const int n = self->problem->n;
    const real softness = root(epsilon());
    for (int k = 0; k < n + self->problem->m; k++) {
        const real compliance = mul(softness, square(self->length[k]));
        const real end = self->side[k] && at_true_distances ? reach(self, k, self->side[k]) : ZERO;
        const real spring = self->side[k] ? reciprocal(compliance) : ZERO;
        if (k < n)
            kkt_select(self->system, k, ROLE_PRESENT,
                       add(reciprocal(square(self->length[k])), spring));
        else
            kkt_select(self->system, k, self->side[k] ? ROLE_PRESENT : ROLE_ABSENT, compliance);
        self->b[k] = k < n ? sub(mul(spring, end), self->point->g[k]) : end;
    }
    kkt_factor(self->system, NULL, &self->point->J);
    kkt_solve(self->system, self->b, self->p, times(64, epsilon()));
}

/* The side that limit k should have, and how strongly the step says so. */
static int wanted_side(const Projection *self, int k, real *urge) {
    const int n = self->problem->n;
    const real move = k < n ? self->p[k] : row_dot(matrix_row(&self->point->J, k - n), self->p);
    const int side = self->side[k] ? self->side[k] : is_positive(move) ? 1 : -1;
    const real past = k >= n && self->side[k] ? mul(self->p[k], self->system->diagonal[k])
                                              : sub(move, reach(self, k, side));
    *urge = quo(absolute(past), self->length[k]);
    return is_equality(self->problem, k) || is_positive(times(side, past)) ? side : 0;
}

static bool review_sides(Projection *self, bool bold) {
    int chosen = -1;
    real most = ZERO;
    for (int k = 0; k < self->problem->n + self->problem->m; k++) {
        real urge;
        const int side = wanted_side(self, k, &urge);
        if (side == self->side[k] || !is_positive(urge))
            continue;
        if (gt(urge, most)) {
            most = urge;
            chosen = k;
        }
        if (bold)
            self->side[k] = side;
    }
    if (chosen >= 0 && !bold)
        self->side[chosen] = wanted_side(self, chosen, &most);
    return chosen >= 0;
}

/* Takes the springs' forces, and corrects them to those of walls. */
static void take_multipliers(Projection *self, real *z) {
    const Problem *const problem = self->problem;
    const int n = problem->n;
    project(self, false);
    copy(problem->m, self->p + n, z + n);
    lagrangian_gradient(problem, self->point, z + n, self->b);
    clear(problem->m, self->b + n);
    for (int k = 0; k < n + problem->m; k++)
        kkt_select(self->system, k, (self->side[k] != 0) == (k >= n) ? ROLE_PRESENT : ROLE_ABSENT,
                   k < n ? quo(root(epsilon()), square(self->length[k])) : ZERO);
    kkt_factor(self->system, NULL, &self->point->J);
    kkt_solve(self->system, self->b, self->p, times(64, epsilon()));
    axpy(problem->m, whole(-1), self->p + n, z + n);
    lagrangian_gradient(problem, self->point, z + n, z);
    rescale(n, whole(-1), z);
    for (int k = 0; k < n + problem->m; k++)
        if (!is_equality(problem, k) && !is_positive(times(self->side[k], z[k])))
            z[k] = ZERO;
}

void least_squares_multipliers(Problem *problem, const Point *point, real *z) {
    const int n = problem->n;
    const int count = n + problem->m;
    clear(count, z);
    if (!problem->sense || is_zero(max_norm(n, point->g)))
        return;
    Arena *const arena = problem->arena;
    Projection self = {problem,
                       point,
                       problem_system(problem),
                       NEW(arena, real, count),
                       ZERO,
                       NEW(arena, int, count),
                       NEW(arena, real, count),
                       NEW(arena, real, count)};
    variable_scales(problem, point, NULL, self.length);
    kkt_measure(self.system, &point->J, self.length, ONE);
    for (int k = 0; k < count; k++) {
        if (k >= n)
            self.length[k] = reciprocal(self.system->scale[k]);
        self.side[k] = is_equality(problem, k);
        self.b[k] = k < n ? mul(point->g[k], self.length[k]) : ZERO;
    }
    self.stretch = times(2, two_norm(n, self.b));
    int round = 0;
    do
        project(&self, true);
    while (++round < MOST_ROUNDS && review_sides(&self, round < BOLD_ROUNDS));
    take_multipliers(&self, z);
}
