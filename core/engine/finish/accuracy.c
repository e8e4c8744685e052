#include "engine/finish/accuracy.h"

#include "base/random.h"
#include "engine/evaluate/ball_graph.h"

/* |K⁻¹|·radii would take the whole inverse, so K⁻¹ is applied to a few random vectors within the
 * radii. For each to fall short by the margin has a chance of about 2^-MARGIN_BITS. */
enum { PROBES = 3, MARGIN_BITS = 16, RANDOM_STEPS = 1 << 20 };

typedef struct {
    const Newton *newton;
    Problem *problem;
    BallGraph balls;
    real *radius; /* of the residuals: ∇f + Jᵀy, and then c less its limit */
    Accuracy error;
} Analysis;

/* What rounding leaves open of the gap between quantity k and a limit that it may be at. */
static real doubt_at_limit(const Analysis *self, const Ball *quantity, const Number *written,
                           bool is_active) {
    const Ball limit = ball_graph_number(&self->balls, written);
    if (!is_finite(limit.value))
        return is_zero(limit.radius) ? ZERO : infinite();
    const real doubt = add(quantity->radius, limit.radius);
    return !is_active && lt(doubt, absolute(sub(quantity->value, limit.value))) ? ZERO : doubt;
}

static real doubt_at_limits(const Analysis *self, int k, const Ball *quantity, const Number *lower,
                            const Number *upper) {
    const Side side = self->newton->side[k];
    return add(doubt_at_limit(self, quantity, lower, side == SIDE_LOWER),
               doubt_at_limit(self, quantity, upper, side == SIDE_UPPER));
}

/* A variable on a bound is as uncertain as the bound. */
static void enclose_point(Analysis *self) {
    Ball *const x = NEW(self->problem->arena, Ball, self->problem->n);
    for (int j = 0; j < self->problem->n; j++) {
        const Variable *const variable = &self->problem->model->variables[j];
        x[j] = exactly(self->newton->balance.point->x[j]);
        x[j].radius = doubt_at_limits(self, j, &x[j], &variable->lower, &variable->upper);
        self->error.x[j] = x[j].radius;
    }
    ball_graph_set_point(&self->balls, x);
}

static void enclose_constraints(Analysis *self) {
    const int n = self->problem->n;
    for (int i = 0; i < self->problem->m; i++) {
        const Constraint *const constraint = &self->problem->model->constraints[i];
        self->error.c[i] = doubt_at_limits(self, n + i, &self->balls.values[constraint->function],
                                           &constraint->lower, &constraint->upper);
        self->radius[n + i] = self->newton->side[n + i] ? self->error.c[i] : ZERO;
    }
}

/* Adds Σ r² over the data to `squares`, and pulls its half back as far as the rows reach. */
static void enclose_rows(Analysis *self, Ball *squares, Ball *adjoints) {
    const Model *const model = self->problem->model;
    while (ball_graph_next_row(&self->balls, false)) {
        for (int i = 0; i < model->residual_count; i++)
            if (graph_is_by_row(&model->graph, model->residuals[i])) {
                const Ball *const r = &self->balls.values[model->residuals[i]];
                const Ball term = ball_product(r, r);
                ball_add(squares, &term);
                ball_add(&adjoints[model->residuals[i]], r);
            }
        ball_graph_pull_back(&self->balls, adjoints, true);
    }
}

static void add_seed(Ball *adjoint, real weight) {
    const Ball seed = exactly(weight);
    ball_add(adjoint, &seed);
}

static void enclose_lagrangian(Analysis *self) {
    const Model *const model = self->problem->model;
    Ball *const adjoints = NEW(self->problem->arena, Ball, model->graph.node_count);
    Ball squares = exactly(ZERO);
    enclose_rows(self, &squares, adjoints);
    self->error.f = add(squares.radius, self->balls.values[model->objective].radius);
    add_seed(&adjoints[model->objective], whole(self->problem->sense));
    for (int i = 0; i < model->constraint_count; i++)
        add_seed(&adjoints[model->constraints[i].function],
                 self->newton->balance.z[self->problem->n + i]);
    ball_graph_pull_back(&self->balls, adjoints, false);
    for (NodeId id = 0; id < model->graph.node_count; id++)
        if (model->graph.nodes[id].op == OP_VARIABLE)
            self->radius[model->graph.nodes[id].a] = adjoints[id].radius;
}

/* Unlike `larger`, it does not pass over a NaN, which bounds nothing. */
static void raise_to(real *bound, real error) {
    *bound = is_nan(error) ? infinite() : larger(*bound, absolute(error));
}

/* Takes in a change in (x, y), and the one in the bounds' multipliers that follows from it. */
static void take_in_change(Analysis *self, const real *change, real *pull) {
    const KktSystem *const system = self->problem->system;
    const int n = self->problem->n;
    for (int j = 0; j < n; j++)
        raise_to(&self->error.x[j], change[j]);
    if (!system->H)
        return;
    matrix_multiply(system->H, change, pull);
    matrix_add_transposed(system->J, change + n, pull);
    for (int k = 0; k < n + self->problem->m; k++)
        if (self->newton->side[k])
            raise_to(&self->error.z[k],
                     k < n ? add(absolute(pull[k]), self->radius[k]) : change[k]);
}

static void propagate(Analysis *self) {
    const int count = self->problem->n + self->problem->m;
    real *const residual = NEW(self->problem->arena, real, count);
    real *const change = NEW(self->problem->arena, real, count);
    Random random = {1};
    for (int probe = 0; probe < PROBES; probe++) {
        for (int k = 0; k < count; k++) {
            const real share =
                ratio(random_between(&random, -RANDOM_STEPS, RANDOM_STEPS), RANDOM_STEPS);
            residual[k] = mul(mul(share, two_to(MARGIN_BITS)), self->radius[k]);
        }
        kkt_solve(self->problem->system, residual, change, infinite());
        take_in_change(self, change, residual);
    }
}

static void add_step(Analysis *self) {
    const Newton *const newton = self->newton;
    const Point *const point = newton->balance.point;
    const int n = self->problem->n;
    self->error.f = add(add(self->error.f, absolute_dot(n, point->g, self->error.x)),
                        absolute(dot(n, point->g, newton->d)));
    for (int j = 0; j < n; j++)
        self->error.x[j] = add(self->error.x[j], absolute(newton->d[j]));
    for (int k = 0; k < n + self->problem->m; k++)
        if (newton->side[k] && self->problem->sense)
            self->error.z[k] =
                add(self->error.z[k], absolute(sub(newton->z[k], newton->balance.z[k])));
}

Accuracy accuracy_of(const Newton *newton) {
    Problem *const problem = newton->problem;
    Arena *const arena = problem->arena;
    Analysis self = {.newton = newton,
                     .problem = problem,
                     .balls = ball_graph_new(arena, problem->model, problem->written_parameters),
                     .radius = NEW(arena, real, problem->n + problem->m),
                     .error = {.x = NEW(arena, real, problem->n),
                               .z = NEW(arena, real, problem->n + problem->m),
                               .c = NEW(arena, real, problem->m)}};
    enclose_point(&self);
    enclose_constraints(&self);
    if (problem->sense)
        enclose_lagrangian(&self);
    propagate(&self);
    add_step(&self);
    return self.error;
}
