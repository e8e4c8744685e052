#include "bench/peers/evaluator.h"

#include "evaluate/constant.h"
#include "solve/multipliers.h"

static const double FEASIBLE = 1e-6, STATIONARY = 1e-4, NUDGE = 1e-10;

struct Evaluator {
    Problem problem;
    Point *point;
    bool finite;
};

static void add_entry(Arena *arena, Sparsity *sparsity, int row, int column) {
    int count = sparsity->count;
    APPEND(arena, sparsity->row, count, row);
    APPEND(arena, sparsity->column, sparsity->count, column);
}

static Sparsity jacobian_sparsity(const Problem *problem) {
    Sparsity sparsity = {0};
    for (int i = 0, count; i < problem->m; i++) {
        const int *const variable = constraint_pattern(problem, i, &count);
        for (int k = 0; k < count; k++)
            add_entry(problem->arena, &sparsity, i, variable[k]);
    }
    return sparsity;
}

static void couple(const Tape *tape, NodeId a, NodeId b, bool *coupled) {
    const Node *const nodes = tape->graph->nodes;
    if (nodes[a].degree == DEGREE_CONSTANT || nodes[b].degree == DEGREE_CONSTANT)
        return;
    const Span p = tape->spans[a];
    const Span q = tape->spans[b];
    for (int i = p.first; i < p.first + p.count; i++)
        for (int j = q.first; j < q.first + q.count; j++)
            coupled[tape->pattern[i] * tape->variable_count + tape->pattern[j]] = true;
}

static Sparsity hessian_sparsity(const Problem *problem) {
    const int n = problem->n;
    const Tape *const tape = problem->machine.tape;
    bool *const coupled = NEW(problem->arena, bool, n *n);
    for (int k = 0; k < tape->instruction_count; k++) {
        const NodeId id = tape->instructions[k].node;
        const Node node = tape->graph->nodes[id];
        if (node.op == OP_MUL)
            couple(tape, node.a, node.b, coupled);
        else if (node.op == OP_DIV)
            couple(tape, id, node.b, coupled);
        else if (node.op != OP_SUM)
            couple(tape, id, id, coupled);
    }
    Sparsity sparsity = {0};
    for (int i = 0; i < n; i++)
        for (int j = 0; j <= i; j++)
            if (problem->rows || coupled[i * n + j] || coupled[j * n + i])
                add_entry(problem->arena, &sparsity, i, j);
    return sparsity;
}

Nlp nlp_new(Case *c) {
    struct Evaluator *const evaluator = NEW(&c->arena, struct Evaluator, 1);
    Problem *const problem = &evaluator->problem;
    Error error;
    if (!problem_start(problem, &c->arena, c->model, c->settings.parameters, (Differencing){0},
                       &error))
        give_up("%s", error.message);
    for (int j = 0; j < problem->n; j++)
        problem->unit[j] = 1; /* the audit takes no hint from the start */
    evaluator->point = point_new(problem);
    return (Nlp){.n = problem->n,
                 .m = problem->m,
                 .lower = problem->lower,
                 .upper = problem->upper,
                 .jacobian = jacobian_sparsity(problem),
                 .hessian = hessian_sparsity(problem),
                 .time_limit = c->settings.time_limit,
                 .c = evaluator->point->c,
                 .evaluator = evaluator};
}

const double *nlp_start(const Nlp *nlp) {
    const Problem *const problem = &nlp->evaluator->problem;
    double *const x = NEW(problem->arena, double, nlp->n);
    for (int j = 0; j < nlp->n; j++)
        x[j] = number_value(problem->arena, &problem->model->variables[j].start,
                            problem->parameters, 0);
    keep_within_bounds(problem, x);
    return x;
}

bool nlp_values(Nlp *nlp, const double *x) {
    struct Evaluator *const evaluator = nlp->evaluator;
    Point *const point = evaluator->point;
    if (nlp->evaluations == 0 || !all_equal(nlp->n, x, point->x)) {
        copy(nlp->n, x, point->x);
        evaluator->finite = evaluate(&evaluator->problem, point);
        nlp->f = point->f;
        nlp->evaluations++;
    }
    return evaluator->finite;
}

bool nlp_slopes(Nlp *nlp, const double *x) {
    Point *const point = nlp->evaluator->point;
    const bool has_values = nlp_values(nlp, x);
    const bool has_slopes = differentiate(&nlp->evaluator->problem, point);
    nlp->g = point->g;
    nlp->J = point->J;
    return has_values && has_slopes;
}

bool nlp_hessian(Nlp *nlp, const double *x, double sigma, const double *y, double *entries) {
    if (!nlp_slopes(nlp, x))
        return false;
    const double *const H = hessian(&nlp->evaluator->problem, nlp->evaluator->point, sigma, y);
    for (int k = 0; k < nlp->hessian.count; k++)
        entries[k] = H[nlp->hessian.row[k] * nlp->n + nlp->hessian.column[k]];
    return true;
}

static bool is_feasible(const Problem *problem, const Point *point, bool has_slopes) {
    const int n = problem->n;
    for (int k = 0; k < n + problem->m; k++) {
        const double terms =
            k >= n && has_slopes ? absolute_dot(n, ROW(point->J, k - n, n), point->x) : 0;
        const double size = fmax(1, fmax(fabs(point->x[k]), terms / 100));
        if (!(fabs(excess(problem, k, point->x[k])) <= FEASIBLE * size))
            return false;
    }
    return true;
}

static bool is_stationary(Problem *problem, const Point *point) {
    const int n = problem->n;
    double *const z = NEW(problem->arena, double, n + problem->m);
    double *const residual = NEW(problem->arena, double, n);
    least_squares_multipliers(problem, point, z);
    lagrangian_gradient(problem, point, z + n, residual);
    const double *const H = hessian(problem, point, 1, z + n);
    const double size = fmax(1, max_norm(n, point->g));
    for (int j = 0; j < n; j++) {
        /* Under strong curvature no double is stationary. */
        const double unavoidable = NUDGE * absolute_dot(n, ROW(H, j, n), point->x);
        if (!(fabs(residual[j] + z[j]) <= STATIONARY * size + unavoidable))
            return false;
    }
    for (int k = 0; k < n + problem->m; k++) {
        const double limit = z[k] > 0 ? problem->upper[k] : problem->lower[k];
        if (z[k] != 0 && !(z[k] * (limit - point->x[k]) <= STATIONARY * fmax(1, fabs(point->f))))
            return false;
    }
    return true;
}

Audit nlp_audit(Nlp *nlp, const double *x) {
    Problem *const problem = &nlp->evaluator->problem;
    const Point *const point = nlp->evaluator->point;
    if (!nlp_values(nlp, x))
        return (Audit){.objective = NAN};
    const bool has_slopes = nlp_slopes(nlp, x);
    const bool feasible = is_feasible(problem, point, has_slopes);
    return (Audit){point->f, feasible, feasible && has_slopes && is_stationary(problem, point)};
}
