#include "engine/evaluate/constant.h"
#include "engine/evaluate/evaluator.h"
#include "engine/linalg/triangle.h"
#include "model/form.h"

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

static const Tape *problem_tape(Problem *problem, NodeList opaque, bool wants_no_slopes) {
    const Model *const model = problem->model;
    Evaluator *const evaluator = problem->evaluator;
    NodeId *const outputs =
        NEW(problem->arena, NodeId, 1 + model->constraint_count + model->residual_count);
    int count = 0;
    for (int i = 0; i < model->residual_count; i++)
        if (!model->graph.nodes[model->residuals[i]].by_row)
            outputs[count++] = model->residuals[i];
    evaluator->single_residuals = (NodeList){outputs, count};
    outputs[count++] = model->objective;
    const NodeList constraints = {outputs + count, model->constraint_count};
    for (int i = 0; i < model->constraint_count; i++)
        outputs[count++] = model->constraints[i].function;
    const Tape *const tape = (wants_no_slopes ? tape_of_values : tape_new)(
        problem->arena, &model->graph, problem->n, (NodeList){outputs, count}, opaque);
    evaluator->jacobian = jacobian_pattern(problem->arena, tape, constraints);
    return tape;
}

static void mark_fixed_variables(Problem *problem) {
    bool *const fixed = NEW(problem->arena, bool, problem->n);
    for (int j = 0; j < problem->n; j++)
        fixed[j] = is_equality(problem, j);
    problem->evaluator->machine.fixed = fixed;
    if (problem->evaluator->rows)
        problem->evaluator->rows->block.fixed = fixed;
}

static void start_evaluator(Problem *problem, Differencing differencing) {
    Arena *const arena = problem->arena;
    Evaluator *const evaluator = problem->evaluator = NEW(arena, Evaluator, 1);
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
    evaluator->arena = arena;
    machine_start(&evaluator->machine, arena,
                  problem_tape(problem, opaque, differencing.wants_no_slopes), problem->parameters);
    if (problem->box)
        black_box_connect(problem->box, &evaluator->machine);
    evaluator->rows = rows_new(arena, problem->model, problem->parameters);
    mark_fixed_variables(problem);
}

bool problem_start(Problem *problem, Arena *arena, const Model *model, const Number *parameters,
                   Differencing differencing, Error *error) {
    const int n = model->variable_count;
    const int m = model->constraint_count;
    *problem = (Problem){.arena = arena,
                         .model = model,
                         .n = n,
                         .m = m,
                         .lower = NEW(arena, real, n + m),
                         .upper = NEW(arena, real, n + m),
                         .unit = NEW(arena, real, n),
                         .parameters = parameter_values(arena, parameters, model->parameter_count),
                         .written_parameters = parameters,
                         .sense = model->goal == GOAL_FEASIBLE   ? 0
                                  : model->goal == GOAL_MAXIMIZE ? -1
                                                                 : 1};
    for (int j = 0; j < n; j++)
        if (!set_limits(problem, j, &model->variables[j].lower, &model->variables[j].upper, error))
            return false;
    for (int i = 0; i < m; i++) {
        const Constraint *const constraint = &model->constraints[i];
        if (!set_limits(problem, n + i, &constraint->lower, &constraint->upper, error))
            return false;
    }
    start_evaluator(problem, differencing);
    problem->is_qp = !problem->box && model_is_qp(model);
    return true;
}

Problem problem_linearised(const Problem *problem, const Point *point, Arena *arena) {
    Problem tangent = *problem;
    tangent.arena = arena;
    tangent.linearised_at = point;
    tangent.is_qp = !problem->box && objective_is_quadratic(problem->model);
    tangent.unit = NEW(arena, real, problem->n);
    tangent.origin = NULL;
    tangent.system = NULL;
    return tangent;
}

KktSystem *problem_system(Problem *problem) {
    if (!problem->system)
        problem->system = kkt_new(problem->arena, &problem->evaluator->jacobian);
    return problem->system;
}

long problem_evaluations(const Problem *problem) {
    return problem->box ? problem->box->oracle->calls : problem->evaluator->serials;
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

void evaluator_recall(Problem *problem, const Point *point, Swept wanted) {
    Evaluator *const self = problem->evaluator;
    if (self->held != point->serial) {
        if (problem->box)
            oracle_ask(problem->box->oracle, point->x, problem->box->values);
        machine_values(&self->machine, point->x);
        self->held = point->serial;
        self->swept = SWEPT_VALUES;
    }
    /* For a point that is only tried, the slopes of the last one serve to bound the rounding. */
    if (problem->box && point->has_slopes && wanted >= SWEPT_GRADIENTS &&
        black_box_differentiate(problem->box, point->x))
        self->swept = SWEPT_VALUES;
    if (self->swept < SWEPT_GRADIENTS && wanted >= SWEPT_GRADIENTS)
        machine_gradients(&self->machine);
    if (self->swept < SWEPT_SIZES && wanted >= SWEPT_SIZES) {
        if (!self->rounding.size)
            rounding_start(&self->rounding, self->arena, &self->machine);
        rounding_of_values(&self->rounding, &self->machine);
    }
    if (self->swept < wanted)
        self->swept = wanted;
}

static real tangent_value(const Problem *problem, const real *x, int i) {
    const Point *const base = problem->linearised_at;
    real change = ZERO;
    const MatrixRow row = matrix_row(&base->J, i);
    for (int k = 0; k < row.count; k++)
        change = add(change, mul(row.value[k], sub(x[row.column[k]], base->x[row.column[k]])));
    return add(base->c[i], change);
}

bool evaluate(Problem *problem, Point *point) {
    const Model *const model = problem->model;
    const real *const value = problem->evaluator->machine.value;
    point->serial = ++problem->evaluator->serials;
    point->has_slopes = false;
    evaluator_recall(problem, point, SWEPT_VALUES);
    point->f = problem->sense ? times(problem->sense, value[model->objective]) : ZERO;
    if (has_rows(problem))
        point->f = add(point->f, rows_value(problem->evaluator->rows, point->x));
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
        point->J = matrix_new(problem->arena, &problem->evaluator->jacobian);
    }
    const Model *const model = problem->model;
    const Machine *const machine = &problem->evaluator->machine;
    point->has_slopes = true;
    evaluator_recall(problem, point, SWEPT_GRADIENTS);
    if (has_rows(problem))
        clear(problem->n, point->g);
    bool finite = !problem->sense ||
                  machine_scatter(machine, model->objective, whole(problem->sense), point->g);
    if (has_rows(problem)) {
        finite &= rows_differentiate(problem->evaluator->rows, point->x);
        axpy(problem->n, ONE, problem->evaluator->rows->g, point->g);
    }
    if (problem->linearised_at)
        matrix_copy(&problem->linearised_at->J, &point->J);
    for (int i = 0; i < problem->m && !problem->linearised_at; i++)
        finite &= machine_gather(machine, model->constraints[i].function, matrix_row(&point->J, i));
    point->has_slopes = finite;
    return finite;
}

bool slopes_underflow(Problem *problem, const Point *point) {
    problem->evaluator->held = 0;
    forget_underflow();
    if (problem->box)
        oracle_exact_slopes(problem->box->oracle, point->x);
    evaluator_recall(problem, point, SWEPT_GRADIENTS);
    if (has_rows(problem)) {
        problem->evaluator->rows->has_point = false;
        rows_differentiate(problem->evaluator->rows, point->x);
    }
    return has_underflowed();
}

bool sharpen(Problem *problem, Point *point) {
    BlackBox *const box = problem->box;
    if (!box || !point->has_slopes)
        return false;
    evaluator_recall(problem, point, SWEPT_GRADIENTS);
    if (box->measured)
        return false;
    problem->evaluator->H_serial = 0;
    if (box->differences.central) {
        if (differences_fit_steps(&box->differences)) {
            problem->evaluator->swept = SWEPT_VALUES;
            point->has_slopes = false;
            differentiate(problem, point);
        }
        black_box_measure(box);
        return true;
    }
    box->central = true;
    point->has_slopes = false;
    return differentiate(problem, point);
}

void lagrangian_gradient(const Problem *problem, const Point *point, const real *y,
                         real *gradient) {
    copy(problem->n, point->g, gradient);
    matrix_add_transposed(&point->J, y, gradient);
}

real objective_rounding(Problem *problem, const Point *point) {
    evaluator_recall(problem, point, SWEPT_SIZES);
    const real size =
        problem->sense ? problem->evaluator->rounding.size[problem->model->objective] : ZERO;
    /* For a point that is only tried, the last triangle serves. */
    return has_rows(problem)
               ? add(size, mul(root(times(2, point->f)), rows_rounding(problem->evaluator->rows)))
               : size;
}

real constraint_rounding(Problem *problem, const Point *point, int i) {
    if (problem->linearised_at)
        return add(absolute(problem->linearised_at->c[i]),
                   row_absolute_dot(matrix_row(&problem->linearised_at->J, i), point->x));
    evaluator_recall(problem, point, SWEPT_SIZES);
    return problem->evaluator->rounding.size[problem->model->constraints[i].function];
}

void gradient_rounding(Problem *problem, const Point *point, const real *y, real *terms,
                       real *error) {
    evaluator_recall(problem, point, SWEPT_SIZES);
    seed(problem->evaluator->rounding.paths, problem->model->objective, whole(problem->sense != 0));
    for (int i = 0; i < problem->m && !problem->linearised_at; i++)
        seed(problem->evaluator->rounding.paths, problem->model->constraints[i].function,
             absolute(y[i]));
    clear(problem->n, terms);
    clear(problem->n, error);
    rounding_of_gradient(&problem->evaluator->rounding, &problem->evaluator->machine, terms, error);
    if (!has_rows(problem))
        return;
    rows_differentiate(problem->evaluator->rows, point->x);
    const real *const R = problem->evaluator->rows->R;
    for (int j = 0, n = problem->n; j < n; j++) {
        const real column = triangle_column_norm(n + 1, R, j);
        terms[j] = add(terms[j], mul(column, triangle_column_norm(n + 1, R, n)));
        error[j] = add(error[j], mul(column, rows_rounding(problem->evaluator->rows)));
    }
}
