#include "evaluate/problem.h"

#include "evaluate/constant.h"
#include "linalg/triangle.h"

static bool set_limits(Problem *problem, int k, const Number *lower, const Number *upper,
                       Error *error) {
    const real low = number_value(problem->arena, lower, problem->parameters, neg(infinite()));
    const real high = number_value(problem->arena, upper, problem->parameters, infinite());
    problem->lower[k] = low;
    problem->upper[k] = high;
    if (le(low, high) && lt(low, infinite()) && lt(neg(infinite()), high))
        return true;
    return refuse_at(error, problem->model->file, lower->text ? lower->line : upper->line,
                     "the limits of %s admit no value: the lower is %g and the upper %g",
                     quantity_name(problem, k), to_double(low), to_double(high));
}

static const Tape *problem_tape(Problem *problem, NodeList opaque) {
    const Model *const model = problem->model;
    NodeId *const outputs =
        NEW(problem->arena, NodeId, 1 + model->constraint_count + model->residual_count);
    int count = 0;
    for (int i = 0; i < model->residual_count; i++)
        if (!model->graph.nodes[model->residuals[i]].by_row)
            outputs[count++] = model->residuals[i];
    problem->single_residuals = (NodeList){outputs, count};
    outputs[count++] = model->objective;
    for (int i = 0; i < model->constraint_count; i++)
        outputs[count++] = model->constraints[i].function;
    return tape_new(problem->arena, &model->graph, problem->n, (NodeList){outputs, count}, opaque);
}

static void start_machine(Problem *problem, Differencing differencing) {
    Arena *const arena = problem->arena;
    NodeList opaque = {0};
    if (differencing.hook || differencing.whole_functions) {
        Oracle *const oracle = oracle_new(arena, problem->model, problem->parameters,
                                          differencing.hook, differencing.whole_functions);
        const real noise =
            number_value(arena, &differencing.noise, problem->parameters, not_a_number());
        opaque = (NodeList){oracle->nodes, oracle->count};
        if (oracle->count > 0)
            problem->box =
                black_box_new(oracle, problem->lower, problem->upper, problem->unit, noise);
    }
    machine_start(&problem->machine, arena, problem_tape(problem, opaque), problem->parameters);
    if (problem->box) {
        black_box_connect(problem->box, &problem->machine);
        problem->H_is_constant = false;
    }
}

bool problem_start(Problem *problem, Arena *arena, const Model *model, const Number *parameters,
                   Differencing differencing, Error *error) {
    const int n = model->variable_count;
    const int m = model->constraint_count;
    *problem =
        (Problem){.arena = arena,
                  .model = model,
                  .n = n,
                  .m = m,
                  .lower = NEW(arena, real, n + m),
                  .upper = NEW(arena, real, n + m),
                  .unit = NEW(arena, real, n),
                  .parameters = parameter_values(arena, parameters, model->parameter_count),
                  .sense = model->goal == GOAL_FEASIBLE   ? 0
                           : model->goal == GOAL_MAXIMIZE ? -1
                                                          : 1,
                  .H_is_constant = model->graph.nodes[model->objective].degree <= DEGREE_QUADRATIC};
    for (int j = 0; j < n; j++)
        if (!set_limits(problem, j, &model->variables[j].lower, &model->variables[j].upper, error))
            return false;
    for (int i = 0; i < m; i++) {
        const Constraint *const constraint = &model->constraints[i];
        if (!set_limits(problem, n + i, &constraint->lower, &constraint->upper, error))
            return false;
        problem->H_is_constant &= constraint_is_linear(problem, i);
    }
    start_machine(problem, differencing);
    problem->rows = rows_new(arena, model, problem->parameters);
    problem->H_is_constant &= !problem->rows || problem->rows->is_linear;
    return true;
}

Point *point_new(const Problem *problem) {
    Point *const point = NEW(problem->arena, Point, 1);
    point->x = NEW(problem->arena, real, problem->n + problem->m);
    point->c = point->x + problem->n;
    return point;
}

/* The slopes are not copied: they are large, and a copy is seldom differentiated. */
void point_copy(const Problem *problem, const Point *from, Point *to) {
    copy(problem->n + problem->m, from->x, to->x);
    to->f = from->f;
    to->serial = from->serial;
    to->has_slopes = false;
}

void problem_recall(Problem *problem, const Point *point, Swept wanted) {
    if (problem->held != point->serial) {
        if (problem->box)
            oracle_ask(problem->box->oracle, point->x, problem->box->values);
        machine_values(&problem->machine, point->x);
        problem->held = point->serial;
        problem->swept = SWEPT_VALUES;
    }
    /* For a point that is only tried, the slopes of the last one serve to bound the rounding. */
    if (problem->box && point->has_slopes && wanted >= SWEPT_GRADIENTS &&
        black_box_differentiate(problem->box, point->x))
        problem->swept = SWEPT_VALUES;
    if (problem->swept < SWEPT_GRADIENTS && wanted >= SWEPT_GRADIENTS)
        machine_gradients(&problem->machine);
    if (problem->swept < SWEPT_SIZES && wanted >= SWEPT_SIZES) {
        if (!problem->rounding.size)
            rounding_start(&problem->rounding, problem->arena, problem->machine.tape);
        rounding_of_values(&problem->rounding, &problem->machine);
    }
    if (problem->swept < wanted)
        problem->swept = wanted;
}

static bool has_rows(const Problem *problem) {
    return problem->rows && problem->sense;
}

static real tangent_value(const Problem *problem, const real *x, int i) {
    const Point *const base = problem->linearised_at;
    real change = ZERO;
    for (int j = 0; j < problem->n; j++)
        change = add(change, mul(ROW(base->J, i, problem->n)[j], sub(x[j], base->x[j])));
    return add(base->c[i], change);
}

bool evaluate(Problem *problem, Point *point) {
    const Model *const model = problem->model;
    const real *const value = problem->machine.value;
    point->serial = ++problem->serials;
    point->has_slopes = false;
    problem_recall(problem, point, SWEPT_VALUES);
    point->f = problem->sense ? times(problem->sense, value[model->objective]) : ZERO;
    if (has_rows(problem))
        point->f = add(point->f, rows_value(problem->rows, point->x));
    for (int i = 0; i < problem->m; i++)
        point->c[i] = problem->linearised_at ? tangent_value(problem, point->x, i)
                                             : value[model->constraints[i].function];
    return is_finite(point->f) && all_finite(problem->n + problem->m, point->x);
}

bool differentiate(Problem *problem, Point *point) {
    if (point->has_slopes)
        return true;
    if (!point->g) {
        point->g = NEW(problem->arena, real, problem->n);
        point->J = NEW_MATRIX(problem->arena, problem->m, problem->n);
    }
    const Model *const model = problem->model;
    const Machine *const machine = &problem->machine;
    point->has_slopes = true;
    problem_recall(problem, point, SWEPT_GRADIENTS);
    if (has_rows(problem))
        clear(problem->n, point->g);
    bool finite = !problem->sense ||
                  machine_scatter(machine, model->objective, whole(problem->sense), point->g);
    if (has_rows(problem)) {
        finite &= rows_differentiate(problem->rows, point->x);
        axpy(problem->n, ONE, problem->rows->g, point->g);
    }
    if (problem->linearised_at)
        copy(problem->m * problem->n, problem->linearised_at->J, point->J);
    for (int i = 0; i < problem->m && !problem->linearised_at; i++)
        finite &= machine_scatter(machine, model->constraints[i].function, ONE,
                                  ROW(point->J, i, problem->n));
    point->has_slopes = finite;
    return finite;
}

bool slopes_underflow(Problem *problem, const Point *point) {
    problem->held = 0;
    forget_underflow();
    problem_recall(problem, point, SWEPT_GRADIENTS);
    if (has_rows(problem)) {
        problem->rows->has_point = false;
        rows_differentiate(problem->rows, point->x);
    }
    return has_underflowed();
}

bool sharpen(Problem *problem, Point *point) {
    BlackBox *const box = problem->box;
    if (!box || !point->has_slopes)
        return false;
    problem_recall(problem, point, SWEPT_GRADIENTS);
    if (box->measured)
        return false;
    problem->H_serial = 0;
    if (box->differences.central) {
        black_box_measure(box);
        return true;
    }
    box->central = true;
    point->has_slopes = false;
    return differentiate(problem, point);
}

static bool hessian_is_at_hand(const Problem *problem, const Point *point, real sigma,
                               const real *y) {
    if (!problem->H || !eq(problem->H_weights[problem->m], sigma))
        return false;
    return problem->H_is_constant ||
           (problem->H_serial == point->serial && all_equal(problem->m, problem->H_weights, y));
}

static void seed(real *seeds, NodeId node, real weight) {
    seeds[node] = add(seeds[node], weight);
}

void seeded_hessian(Problem *problem, const Point *point, real row_weight, real *H) {
    const int n = problem->n;
    BlackBox *const box = problem->box;
    clear(n * n, H);
    if (has_rows(problem) && !is_zero(row_weight)) {
        rows_add_curvature(problem->rows, point->x, H);
        rescale(n * n, row_weight, H);
    }
    if (box)
        clear(box->oracle->count, box->weights);
    machine_add_hessian(&problem->machine, H);
    machine_symmetrise(n, H);
    if (box && box->always_measures)
        black_box_measure(box);
    if (box)
        black_box_add_hessian(box, H);
}

const real *hessian(Problem *problem, const Point *point, real sigma, const real *y) {
    const int n = problem->n;
    const int m = problem->m;
    if (hessian_is_at_hand(problem, point, sigma, y))
        return problem->H;
    if (!problem->H) {
        problem->H = NEW_MATRIX(problem->arena, n, n);
        problem->H_weights = NEW(problem->arena, real, m + 1);
    }
    problem->H_serial = point->serial;
    copy(m, y, problem->H_weights);
    problem->H_weights[m] = sigma;

    Machine *const machine = &problem->machine;
    problem_recall(problem, point, SWEPT_GRADIENTS);
    seed(machine->adjoint, problem->model->objective, times(problem->sense, sigma));
    for (int i = 0; i < m && !problem->linearised_at; i++)
        seed(machine->adjoint, problem->model->constraints[i].function, y[i]);
    seeded_hessian(problem, point, sigma, problem->H);
    if (has_rows(problem) && !is_zero(sigma)) {
        rows_differentiate(problem->rows, point->x);
        triangle_add_gram(n, problem->rows->R, sigma, problem->H);
    }
    problem->H_is_finite = all_finite(n * n, problem->H);
    for (int k = 0; k < n * n && !problem->H_is_finite; k++)
        if (!is_finite(problem->H[k]))
            problem->H[k] = ZERO;
    return problem->H;
}

void lagrangian_gradient(const Problem *problem, const Point *point, const real *y,
                         real *gradient) {
    copy(problem->n, point->g, gradient);
    add_transposed(problem->m, problem->n, point->J, y, gradient);
}

real objective_rounding(Problem *problem, const Point *point) {
    problem_recall(problem, point, SWEPT_SIZES);
    const real size = problem->sense ? problem->rounding.size[problem->model->objective] : ZERO;
    /* For a point that is only tried, the last triangle serves. */
    return has_rows(problem)
               ? add(size, mul(root(times(2, point->f)), rows_rounding(problem->rows)))
               : size;
}

real constraint_rounding(Problem *problem, const Point *point, int i) {
    if (problem->linearised_at)
        return add(
            absolute(problem->linearised_at->c[i]),
            absolute_dot(problem->n, ROW(problem->linearised_at->J, i, problem->n), point->x));
    problem_recall(problem, point, SWEPT_SIZES);
    return problem->rounding.size[problem->model->constraints[i].function];
}

void gradient_rounding(Problem *problem, const Point *point, const real *y, real *terms,
                       real *error) {
    problem_recall(problem, point, SWEPT_SIZES);
    seed(problem->rounding.paths, problem->model->objective, whole(problem->sense != 0));
    for (int i = 0; i < problem->m && !problem->linearised_at; i++)
        seed(problem->rounding.paths, problem->model->constraints[i].function, absolute(y[i]));
    clear(problem->n, terms);
    clear(problem->n, error);
    rounding_of_gradient(&problem->rounding, &problem->machine, terms, error);
    if (!has_rows(problem))
        return;
    rows_differentiate(problem->rows, point->x);
    const real *const R = problem->rows->R;
    for (int j = 0, n = problem->n; j < n; j++) {
        const real column = triangle_column_norm(n + 1, R, j);
        terms[j] = add(terms[j], mul(column, triangle_column_norm(n + 1, R, n)));
        error[j] = add(error[j], mul(column, rows_rounding(problem->rows)));
    }
}

const int *constraint_pattern(const Problem *problem, int i, int *count) {
    const Tape *const tape = problem->machine.tape;
    const Span span = tape->spans[problem->model->constraints[i].function];
    *count = span.count;
    return &tape->pattern[span.first];
}
