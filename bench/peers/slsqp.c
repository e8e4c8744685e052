#include "bench/peers/slsqp.h"

#include <dlfcn.h>
#include <math.h>
#include <nlopt.h>
#include <string.h>

#include "bench/compile.h"
#include "model/by_row.h"

/* On the step and the constraints. A test on the fall in f would end some good runs early. */
static const double TOLERANCE = 1e-8;
enum { MOST_EVALUATIONS = 3000 };

/* NLopt takes constraints as h(x) = 0 and h(x) ≤ 0. Each h is ±(c − limit). */
typedef struct {
    Nlp *nlp;
    Term *sides;
    int *rows; /* which c */
    double *limits;
    int count;
    Slopes *slopes;
} Group;

struct Compiled {
    void *library;
    Values *values;
    double *x, *v; /* the last point, and the nodes' values there */
    Term objective;
    Slopes *gradient;
    Group equal, unequal;
    double *tolerances;
};

static const double *values_at(Nlp *nlp, const double *x) {
    const struct Compiled *const compiled = nlp->compiled;
    bool is_new = nlp->evaluations == 0;
    for (int j = 0; j < nlp->n; j++) {
        is_new |= compiled->x[j] != x[j];
        compiled->x[j] = x[j];
    }
    if (is_new) {
        compiled->values(x, NULL, 0, compiled->v);
        nlp->evaluations++;
    }
    return compiled->v;
}

static double objective(unsigned n, const double *x, double *gradient, void *context) {
    (void)n;
    Nlp *const nlp = context;
    const Term *const f = &nlp->compiled->objective;
    const double *const v = values_at(nlp, x);
    if (gradient)
        nlp->compiled->gradient(v, gradient);
    return f->negative ? -v[f->node] : v[f->node];
}

static void constraints(unsigned m, double *h, unsigned n, const double *x, double *jacobian,
                        void *context) {
    (void)n;
    const Group *const group = context;
    const double *const v = values_at(group->nlp, x);
    for (unsigned i = 0; i < m; i++) {
        const double over = v[group->sides[i].node] - group->limits[i];
        h[i] = group->sides[i].negative ? -over : over;
    }
    if (jacobian)
        group->slopes(v, jacobian);
}

bool run_slsqp(Nlp *nlp, double *x) {
    struct Compiled *const compiled = nlp->compiled;
    nlopt_opt solver = nlopt_create(NLOPT_LD_SLSQP, nlp->n);
    if (!solver)
        give_up("out of memory");
    nlopt_set_min_objective(solver, objective, nlp);
    nlopt_set_lower_bounds(solver, nlp->lower);
    nlopt_set_upper_bounds(solver, nlp->upper);
    nlopt_set_xtol_rel(solver, TOLERANCE);
    nlopt_set_maxeval(solver, MOST_EVALUATIONS);
    nlopt_set_maxtime(solver, nlp->time_limit);
    nlopt_result end = nlopt_add_equality_mconstraint(solver, compiled->equal.count, constraints,
                                                      &compiled->equal, compiled->tolerances);
    if (end > 0)
        end = nlopt_add_inequality_mconstraint(solver, compiled->unequal.count, constraints,
                                               &compiled->unequal, compiled->tolerances);
    double f;
    if (end > 0)
        end = nlopt_optimize(solver, x, &f);
    nlopt_destroy(solver);
    /* NLopt's manual says that a run halted by rounding is typically still of use. */
    return end == NLOPT_ROUNDOFF_LIMITED || (end >= NLOPT_SUCCESS && end <= NLOPT_XTOL_REACHED);
}

static Group group_of(Case *c, Nlp *nlp, bool of_equalities) {
    Group group = {.nlp = nlp,
                   .sides = NEW(&c->arena, Term, 2 * nlp->m),
                   .rows = NEW(&c->arena, int, 2 * nlp->m),
                   .limits = NEW(&c->arena, double, 2 * nlp->m)};
    for (int i = 0; i < nlp->m; i++) {
        const double limits[] = {nlp->lower[nlp->n + i], nlp->upper[nlp->n + i]};
        if ((limits[0] == limits[1]) != of_equalities)
            continue;
        for (int side = of_equalities; side < 2; side++)
            if (isfinite(limits[side])) {
                group.sides[group.count] =
                    (Term){c->model->constraints[i].function, NO_NODE, side == 0};
                group.rows[group.count] = i;
                group.limits[group.count++] = limits[side];
            }
    }
    return group;
}

/* The model's objective, and half the square of each residual in each row of the data. */
static NodeId whole_objective(Arena *arena, Graph *graph, const Model *model) {
    NodeId total = model->objective;
    for (int i = 0; i < model->residual_count; i++) {
        const NodeId r = model->residuals[i];
        if (!graph_is_by_row(graph, r))
            continue;
        const NodeId squares =
            graph_sum_over_rows(arena, graph, &model->data, graph_binary(graph, OP_MUL, r, r));
        const Term terms[] = {{total, NO_NODE, false},
                              {squares, graph_literal(graph, "0.5", strlen("0.5")), false}};
        total = graph_sum(graph, terms, 2);
    }
    return total;
}

static bool all_agree(int n, const double *ours, const double *theirs) {
    static const double AGREEMENT = 1e-9;
    double size = 1;
    for (int j = 0; j < n; j++)
        size = fmax(size, fabs(ours[j]));
    for (int j = 0; j < n; j++)
        if (isfinite(ours[j]) && !(fabs(theirs[j] - ours[j]) <= AGREEMENT * size))
            return false;
    return true;
}

/* With what kkt's evaluator has left in the Nlp. */
static bool group_agrees(Arena *arena, Group *group, const double *x) {
    const Nlp *const nlp = group->nlp;
    const int n = nlp->n;
    double *const h = NEW(arena, double, group->count);
    double *const jacobian = NEW(arena, double, (size_t)group->count *n);
    constraints(group->count, h, n, x, jacobian, group);
    for (int i = 0; i < group->count; i++) {
        const int row = group->rows[i];
        const double sign = group->sides[i].negative ? -1 : 1;
        const double value = sign * h[i] + group->limits[i];
        double *const gradient = NEW(arena, double, n);
        for (size_t k = nlp->jacobian.start[row]; k < nlp->jacobian.start[row + 1]; k++)
            gradient[nlp->jacobian.column[k]] = sign * nlp->J[k];
        if (!all_agree(1, &nlp->c[row], &value) ||
            !all_agree(n, gradient, jacobian + (size_t)i * n))
            return false;
    }
    return true;
}

static bool agrees_with_evaluator(Arena *arena, Nlp *nlp, const double *x) {
    nlp_slopes(nlp, x);
    nlp->evaluations = 0;
    double *const gradient = NEW(arena, double, nlp->n);
    const double f = objective(nlp->n, x, gradient, nlp);
    return all_agree(1, &nlp->f, &f) && all_agree(nlp->n, nlp->g, gradient) &&
           group_agrees(arena, &nlp->compiled->equal, x) &&
           group_agrees(arena, &nlp->compiled->unequal, x);
}

static void *compile_problem(Case *c, const Nlp *nlp, const Graph *graph) {
    const struct Compiled *const compiled = nlp->compiled;
    NodeId *const functions = NEW(&c->arena, NodeId, nlp->m + 1);
    for (int i = 0; i < nlp->m; i++)
        functions[i] = c->model->constraints[i].function;
    functions[nlp->m] = compiled->objective.node;
    Source *const source = source_new(&c->arena, graph, nlp->n, nlp->parameters);
    source_add_values(source, functions, nlp->m + 1);
    source_add_slopes(source, "gradient", &compiled->objective, 1);
    source_add_slopes(source, "equal", compiled->equal.sides, compiled->equal.count);
    source_add_slopes(source, "unequal", compiled->unequal.sides, compiled->unequal.count);
    return source_load(source);
}

bool slsqp_prepare(Case *c, Nlp *nlp, const double *start) {
    Arena *const arena = &c->arena;
    Graph graph = graph_copy(arena, &c->model->graph);
    const NodeId f = whole_objective(arena, &graph, c->model);
    struct Compiled *const compiled = nlp->compiled = NEW(arena, struct Compiled, 1);
    *compiled = (struct Compiled){.x = NEW(arena, double, nlp->n),
                                  .v = NEW(arena, double, graph.node_count),
                                  .objective = {f, NO_NODE, c->model->goal == GOAL_MAXIMIZE},
                                  .equal = group_of(c, nlp, true),
                                  .unequal = group_of(c, nlp, false),
                                  .tolerances = NEW(arena, double, 2 * nlp->m)};
    for (int i = 0; i < 2 * nlp->m; i++)
        compiled->tolerances[i] = TOLERANCE;
    compiled->library = compile_problem(c, nlp, &graph);
    *(void **)&compiled->values = dlsym(compiled->library, "values");
    *(void **)&compiled->gradient = dlsym(compiled->library, "gradient");
    *(void **)&compiled->equal.slopes = dlsym(compiled->library, "equal");
    *(void **)&compiled->unequal.slopes = dlsym(compiled->library, "unequal");
    return agrees_with_evaluator(arena, nlp, start);
}

void slsqp_release(Nlp *nlp) {
    dlclose(nlp->compiled->library);
}
