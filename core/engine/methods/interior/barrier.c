#include "engine/methods/interior/barrier.h"

#include "engine/evaluate/scale.h"
#include "engine/methods/parts/violation.h"

Barrier barrier_new(Run *run) {
    const Problem *const problem = run->problem;
    const int count = problem->n + problem->m;
    Barrier self = {.run = run,
                    .walls = NEW(run->arena, Wall, 2 * count),
                    .held = NEW(run->arena, int, count),
                    .s = NEW(run->arena, real, problem->m),
                    .jump = NEW(run->arena, real, count),
                    .scale = NEW(run->arena, real, count),
                    .f_scale = ONE};
    for (int k = 0; k < count; k++)
        for (int sense = -1; sense <= 1 && !is_equality(problem, k); sense += 2) {
            const Wall wall = {.k = k, .sense = sense};
            if (is_finite(wall_limit(problem, &wall)))
                self.walls[self.wall_count++] = wall;
        }
    return self;
}

void barrier_measure(Barrier *self, bool constraints_too) {
    Problem *const problem = self->run->problem;
    const Point *const point = self->run->point;
    const int n = problem->n;
    const Matrix *const H = self->H = model_hessian(&self->hessian, self->run);
    variable_scales(problem, point, H, self->scale);
    for (int i = 0; i < problem->m && constraints_too; i++)
        self->scale[n + i] = reciprocal(constraint_weight(problem, point, self->scale, i));
    real variation = ZERO;
    for (int j = 0; j < n; j++) {
        const real bend = over(mul(absolute(matrix_diagonal(H, j)), self->scale[j]), 100);
        variation = larger(variation, mul(larger(absolute(point->g[j]), bend), self->scale[j]));
    }
    if (is_positive(variation) && is_finite(variation))
        self->f_scale = over(variation, 10);
}

real barrier_total_pull(const Barrier *self) {
    return absolute_dot(self->run->problem->n, self->run->point->g, self->scale);
}

static real pushed_inside(const Barrier *self, int k, real value, real push) {
    const Problem *const problem = self->run->problem;
    if (self->held[k])
        return self->held[k] > 0 ? problem->upper[k] : problem->lower[k];
    const real width = sub(problem->upper[k], problem->lower[k]);
    const real margin = mul(push, smaller(self->scale[k], width));
    return clamp(value, add(problem->lower[k], margin), sub(problem->upper[k], margin));
}

static void push_variables(Barrier *self, real push) {
    Run *const run = self->run;
    for (int tries = 0; tries < 4; tries++) {
        for (int j = 0; j < run->problem->n; j++)
            run->trial->x[j] =
                pushed_inside(self, j, run->point->x[j], mul(push, ten_to(-2 * tries)));
        if (all_equal(run->problem->n, run->trial->x, run->point->x))
            return;
        if (run_try(run)) {
            run_accept(run);
            return;
        }
    }
}

/* A held row takes the least multiplier that gives each of its variables' the right sign. */
static void take_up_pull(const Barrier *self, int i) {
    Run *const run = self->run;
    const MatrixRow row = matrix_row(&run->point->J, i);
    const int sense = self->held[run->problem->n + i];
    real force = ZERO;
    for (int p = 0; p < row.count; p++)
        if (self->held[row.column[p]] && !is_zero(row.value[p]))
            force = larger(force, times(sense, quo(run->z[row.column[p]], row.value[p])));
    run->y[i] = times(sense, force);
    for (int p = 0; p < row.count; p++)
        run->z[row.column[p]] = sub(run->z[row.column[p]], mul(run->y[i], row.value[p]));
}

static void report_multipliers(const Barrier *self) {
    const int n = self->run->problem->n, m = self->run->problem->m;
    real *const z = self->run->z;
    for (int k = n; k < n + m; k++)
        if (self->held[k])
            z[k] = ZERO;
    lagrangian_gradient(self->run->problem, self->run->point, self->run->y, z);
    for (int j = 0; j < n; j++)
        z[j] = barrier_is_fixed(self, j) ? neg(z[j]) : ZERO;
    for (int i = 0; i < m; i++)
        if (self->held[n + i])
            take_up_pull(self, i);
    for (const Wall *wall = self->walls; wall < self->walls + self->wall_count && wall->k < n;
         wall++)
        z[wall->k] = add(z[wall->k], times(wall->sense, wall->z));
}

void barrier_enter(Barrier *self, real push) {
    Run *const run = self->run;
    const Problem *const problem = run->problem;
    const int n = problem->n;
    push_variables(self, push);
    for (int i = 0; i < problem->m; i++)
        self->s[i] = pushed_inside(self, n + i, run->point->c[i], push);
    for (Wall *wall = self->walls; wall < self->walls + self->wall_count; wall++) {
        const int k = wall->k;
        const real v = k < n ? run->point->x[k] : self->s[k - n];
        const bool alone = !is_finite(sub(problem->upper[k], problem->lower[k]));
        wall->gap = larger(times(wall->sense, sub(wall_limit(problem, wall), v)),
                           mul(epsilon(), self->scale[k]));
        wall->z = quo(self->mu, wall->gap);
        wall->d_gap = wall->d_z = ZERO;
        wall->damping = alone ? quo(ten_to(-5), self->scale[k]) : ZERO;
    }
    report_multipliers(self);
}

void barrier_raise_multipliers(Barrier *self, const real *z) {
    for (Wall *wall = self->walls; wall < self->walls + self->wall_count; wall++)
        wall->z = larger(wall->z, times(wall->sense, z[wall->k]));
    report_multipliers(self);
}

/* The walls of one quantity are neighbours. Returns the first of the next quantity's. */
static const Wall *next_quantity(const Barrier *self, const Wall *wall) {
    return wall + (wall + 1 < self->walls + self->wall_count && wall[1].k == wall->k ? 2 : 1);
}

void barrier_mend_signs(Barrier *self) {
    for (const Wall *wall = self->walls; wall < self->walls + self->wall_count;) {
        const int k = wall->k;
        real force = ZERO;
        for (const Wall *const next = next_quantity(self, wall); wall < next; wall++)
            force = add(force, times(wall->sense, wall->z));
        if (k >= self->run->problem->n && is_negative(mul(force, self->run->z[k])))
            self->run->z[k] = force;
    }
}

/* A jump that is near rounding would only spoil the gap's digits. */
static void reset_slacks(Barrier *self, const Point *point, real alpha, const real *d) {
    const int n = self->run->problem->n;
    const real least = root(epsilon());
    for (const Wall *wall = self->walls, *next; wall < self->walls + self->wall_count;
         wall = next) {
        const int k = wall->k;
        next = next_quantity(self, wall);
        if (k < n)
            continue;
        const real jump = sub(point->x[k], add(self->s[k - n], mul(alpha, d[k])));
        real growth = ONE; /* of the product of its gaps */
        for (; wall < next; wall++)
            growth = mul(growth, sub(ONE, quo(times(wall->sense, jump),
                                              add(wall->gap, mul(alpha, wall->d_gap)))));
        self->jump[k] = gt(growth, ratio(1, 10)) && gt(absolute(jump), mul(least, self->scale[k]))
                            ? jump
                            : ZERO;
    }
}

bool barrier_evaluate_trial(Barrier *self, real alpha, const real *d) {
    Run *const run = self->run;
    copy(run->problem->n, run->point->x, run->trial->x);
    axpy(run->problem->n, alpha, d, run->trial->x);
    keep_within_bounds(run->problem, run->trial->x);
    if (!evaluate(run->problem, run->trial))
        return false;
    if (has_many_variables(run->problem))
        reset_slacks(self, run->trial, alpha, d);
    return true;
}

static real gap_after(const Barrier *self, const Wall *wall, real alpha) {
    if (is_zero(alpha))
        return wall->gap;
    return sub(add(wall->gap, mul(alpha, wall->d_gap)), times(wall->sense, self->jump[wall->k]));
}

real barrier_slack(const Barrier *self, int i, real alpha, const real *d) {
    const int k = self->run->problem->n + i;
    return is_zero(alpha) ? self->s[i] : add(add(self->s[i], mul(alpha, d[k])), self->jump[k]);
}

/* Logarithms are dear, so the gaps are multiplied for as long as their product is of fair size. */
real barrier_walls(const Barrier *self, real alpha) {
    const real large = two_to(400), small = two_to(-400);
    real sum = ZERO, product = ONE;
    for (const Wall *wall = self->walls; wall < self->walls + self->wall_count; wall++) {
        const real gap = gap_after(self, wall, alpha);
        sum = add(sum, mul(wall->damping, gap));
        product = mul(product, gap);
        if (!(gt(product, small) && lt(product, large))) {
            sum = sub(sum, real_log(product));
            product = ONE;
        }
    }
    return mul(self->mu, sub(sum, real_log(product)));
}

Pair barrier_pair(const Barrier *self, const Point *point, real alpha, const real *d) {
    const int n = self->run->problem->n;
    real theta = ZERO;
    for (int i = 0; i < self->run->problem->m; i++) {
        const real s = barrier_slack(self, i, alpha, d);
        theta = add(theta, quo(absolute(sub(point->c[i], s)), self->scale[n + i]));
    }
    return (Pair){theta, add(point->f, barrier_walls(self, alpha))};
}

void barrier_stiffness(const Barrier *self, real *sigma) {
    clear(self->run->problem->n + self->run->problem->m, sigma);
    for (const Wall *wall = self->walls; wall < self->walls + self->wall_count; wall++)
        sigma[wall->k] = add(sigma[wall->k], quo(wall->z, wall->gap));
}

void barrier_aim(Barrier *self, real aim) {
    for (Wall *wall = self->walls; wall < self->walls + self->wall_count; wall++)
        wall->aim = aim;
}

static real repulsion(const Barrier *self, const Wall *wall, real aim) {
    return times(wall->sense, sub(quo(aim, wall->gap), mul(self->mu, wall->damping)));
}

void barrier_repulsion(const Barrier *self, real *gradient) {
    clear(self->run->problem->n + self->run->problem->m, gradient);
    for (const Wall *wall = self->walls; wall < self->walls + self->wall_count; wall++)
        gradient[wall->k] = add(gradient[wall->k], repulsion(self, wall, wall->aim));
}

real barrier_slope(const Barrier *self, const real *d) {
    real slope = ZERO;
    for (const Wall *wall = self->walls; wall < self->walls + self->wall_count; wall++)
        slope = add(slope, mul(repulsion(self, wall, self->mu), d[wall->k]));
    return slope;
}

real barrier_mean_product(const Barrier *self, real alpha, real alpha_z) {
    real sum = ZERO;
    for (const Wall *wall = self->walls; wall < self->walls + self->wall_count; wall++)
        sum = add(sum, mul(add(wall->gap, mul(alpha, wall->d_gap)),
                           add(wall->z, mul(alpha_z, wall->d_z))));
    return over(sum, self->wall_count);
}

real barrier_error(const Barrier *self, real *work) {
    const Run *const run = self->run;
    const Problem *const problem = run->problem;
    const int n = problem->n;
    real forces = ZERO;
    real infeasibility = ZERO;
    real error = ZERO;
    lagrangian_gradient(problem, run->point, run->y, work);
    for (int i = 0; i < problem->m; i++) {
        work[n + i] = neg(run->y[i]);
        forces = add(forces, mul(absolute(run->y[i]), self->scale[n + i]));
        infeasibility = larger(
            infeasibility, quo(absolute(sub(run->point->c[i], self->s[i])), self->scale[n + i]));
    }
    for (const Wall *wall = self->walls; wall < self->walls + self->wall_count; wall++) {
        work[wall->k] = add(work[wall->k], times(wall->sense, wall->z));
        forces = add(forces, mul(wall->z, self->scale[wall->k]));
        error = larger(error, absolute(sub(mul(wall->z, wall->gap), self->mu)));
    }
    for (int k = 0; k < n + problem->m; k++)
        if (!barrier_is_fixed(self, k))
            error = larger(error, mul(absolute(work[k]), self->scale[k]));
    /* Large multipliers excuse a large residual, as s_d does in (5). */
    const real mean_force = over(forces, 1 + problem->m + self->wall_count);
    error = quo(error, larger(ONE, quo(mean_force, times(100, self->f_scale))));
    return larger(error, mul(infeasibility, self->f_scale));
}

/* τ of (8), short enough of 1 that what is left of a gap is not rounding. */
static real fraction_to_boundary(const Barrier *self) {
    return sub(ONE, clamp(quo(self->mu, self->f_scale), times(256, epsilon()), ratio(1, 100)));
}

real barrier_complete_step(Barrier *self, const real *d) {
    const real tau = fraction_to_boundary(self);
    real alpha = ONE;
    for (Wall *wall = self->walls; wall < self->walls + self->wall_count; wall++) {
        wall->d_gap = times(-wall->sense, d[wall->k]);
        wall->d_z = sub(quo(sub(wall->aim, mul(wall->z, wall->d_gap)), wall->gap), wall->z);
        if (is_negative(wall->d_gap))
            alpha = smaller(alpha, quo(mul(tau, wall->gap), neg(wall->d_gap)));
    }
    /* A wall that cuts the step well short may not be met in the end, and is hard to leave from
     * so near. */
    const bool is_blocked = lt(alpha, ratio(9, 10)) && has_many_variables(self->run->problem);
    return is_blocked ? mul(alpha, quo(ratio(99, 100), tau)) : alpha;
}

real barrier_alpha_z(const Barrier *self) {
    const real tau = fraction_to_boundary(self);
    real alpha_z = ONE;
    for (const Wall *wall = self->walls; wall < self->walls + self->wall_count; wall++)
        if (is_negative(wall->d_z))
            alpha_z = smaller(alpha_z, quo(mul(tau, wall->z), neg(wall->d_z)));
    return alpha_z;
}

void barrier_advance(Barrier *self, real alpha, const real *d, const real *dy) {
    const Problem *const problem = self->run->problem;
    const real kappa_sigma = ten_to(10);
    const real alpha_z = barrier_alpha_z(self);
    for (int i = 0; i < problem->m; i++)
        self->s[i] = barrier_slack(self, i, alpha, d);
    axpy(problem->m, alpha, dy, self->run->y);
    for (Wall *wall = self->walls; wall < self->walls + self->wall_count; wall++) {
        wall->gap = gap_after(self, wall, alpha);
        const real central = quo(self->mu, wall->gap);
        wall->z = clamp(add(wall->z, mul(alpha_z, wall->d_z)), quo(central, kappa_sigma),
                        mul(central, kappa_sigma)); /* (16) */
        wall->d_gap = wall->d_z = ZERO;
    }
    report_multipliers(self);
}
