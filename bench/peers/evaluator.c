#include "bench/peers/evaluator.h"

#include "engine/evaluate/constant.h"
#include "engine/evaluate/evaluator.h"
#include "engine/evaluate/scale.h"
#include "engine/finish/multipliers.h"

static const double FEASIBLE = 1e-6, STATIONARY = 1e-4, NUDGE = 1e-10;

struct Visitor {
    Problem problem;
    Point *point;
    bool finite;
};

static Sparsity sparsity_of(Arena *arena, const Pattern *pattern) {
    const Sparsity sparsity = {NEW(arena, int, pattern_size(pattern)), pattern->column,
                               pattern->start, (int)pattern_size(pattern)};
    for (int i = 0; i < pattern->rows; i++)
        for (size_t k = pattern->start[i]; k < pattern->start[i + 1]; k++)
            sparsity.row[k] = i;
    return sparsity;
}

Nlp nlp_new(Case *c) {
    struct Visitor *const evaluator = NEW(&c->arena, struct Visitor, 1);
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
                 .jacobian = sparsity_of(&c->arena, &problem->evaluator->jacobian),
                 .hessian = sparsity_of(&c->arena, hessian_pattern(problem)),
                 .parameters = problem->parameters,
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
    struct Visitor *const evaluator = nlp->evaluator;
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
    nlp->J = point->J.values;
    return has_values && has_slopes;
}

bool nlp_hessian(Nlp *nlp, const double *x, double sigma, const double *y, double *entries) {
    if (!nlp_slopes(nlp, x))
        return false;
    copy(nlp->hessian.count,
         hessian(&nlp->evaluator->problem, nlp->evaluator->point, sigma, y)->values, entries);
    return true;
}

static bool is_feasible(const Problem *problem, const Point *point, bool has_slopes) {
    const int n = problem->n;
    for (int k = 0; k < n + problem->m; k++) {
        const double terms = k >= n && has_slopes ? constraint_terms(point, k - n) : 0;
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
    double *const stiffness = NEW(problem->arena, double, n);
    matrix_multiply_sizes(hessian(problem, point, 1, z + n), point->x, stiffness);
    const double size = fmax(1, max_norm(n, point->g));
    for (int j = 0; j < n; j++) {
        /* Under strong curvature no double is stationary. */
        const double unavoidable = NUDGE * stiffness[j];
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
