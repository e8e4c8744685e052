/* Values and sparse gradients go forward through the graph. Adjoints v̄ then go back, and the
 * Hessian is the sum over the nodes v = φ(a, b) of v̄ · Σ φ_ab ∇a ∇bᵀ. */
#include "certify/enclose.h"

#include <string.h>

#include "certify/operation.h"
#include "model/by_row.h"

typedef enum { NEED_NOTHING, NEED_VALUE, NEED_DERIVATIVES } Need;

typedef struct {
    int count;
    int *variables;
    mpfi_ptr slopes;
} Gradient;

typedef struct {
    Need need;
    Interval value;
    Partials by;
    Gradient gradient;
    const Node *fault; /* what could not be enclosed, here or in an operand; else NULL */
} Cell;

typedef struct {
    const Space *s;
    const Graph *graph;
    const Interval *parameters;
    Cell *cells;
    Enclosure *enclosure; /* this and the rest are not needed for a constant */
    Order order;
    const char **row; /* the text of each column */
    mpfi_ptr adjoints;
    int *places; /* of each variable in the gradient being built, from 1; else 0 */
} Pass;

/* An operand of a node, and the node's slope by it. */
typedef struct {
    NodeId node;
    Interval slope;
} Edge;

static Interval coefficient(const Pass *pass, const Term *term) {
    Interval factor =
        term->factor == NO_NODE ? iv_whole(pass->s, 1) : pass->cells[term->factor].value;
    return term->negative ? iv_neg(pass->s, factor) : factor;
}

static Interval sum_value(const Pass *pass, const Node *node) {
    mpfi_ptr sum = new_intervals(pass->s, 1);
    const Term *const terms = &pass->graph->terms[node->a];
    for (const Term *term = terms; term < terms + node->b; term++)
        add_product(pass->s, sum, coefficient(pass, term), pass->cells[term->node].value);
    return sum;
}

static Interval second_operand(const Pass *pass, const Node *node) {
    return node->b == NO_NODE ? NULL : pass->cells[node->b].value;
}

static Interval constant_or_inner_value(const Pass *pass, const Node *node) {
    switch (node->op) {
    case OP_LITERAL: return iv_decimal(pass->s, pass->graph->literals[node->a].text);
    case OP_PI: return iv_pi(pass->s);
    case OP_PARAMETER: return pass->parameters[node->a];
    case OP_SUM: return sum_value(pass, node);
    default:
        return node->op > OP_SUM && has_interval_rule(node->op)
                   ? enclose_operation(pass->s, node->op, pass->cells[node->a].value,
                                       second_operand(pass, node))
                   : iv_undefined(pass->s);
    }
}

static Interval node_value(const Pass *pass, const Node *node) {
    if (node->op == OP_VARIABLE)
        return &pass->enclosure->value[node->a];
    return node->op == OP_COLUMN ? iv_decimal(pass->s, pass->row[node->a])
                                 : constant_or_inner_value(pass, node);
}

Interval enclose_number(const Space *s, const Number *number, const Interval *parameters,
                        const char *absent) {
    if (!number->formula)
        return iv_decimal(s, number->text ? number->text : absent);
    const Pass pass = {.s = s,
                       .graph = number->formula,
                       .parameters = parameters,
                       .cells = NEW(s->arena, Cell, number->root + 1)};
    for (NodeId id = 0; id <= number->root; id++)
        pass.cells[id].value = constant_or_inner_value(&pass, &pass.graph->nodes[id]);
    return pass.cells[number->root].value;
}

static int edge_count(const Node *node) {
    if (node->op < OP_SUM || !has_interval_rule(node->op))
        return 0;
    return node->op == OP_SUM ? node->b : node->b == NO_NODE ? 1 : 2;
}

static bool varies(const Pass *pass, NodeId id) {
    return id != NO_NODE && pass->cells[id].gradient.count > 0;
}

/* The slope is NULL if the operand does not vary. */
static Edge edge_of(const Pass *pass, NodeId id, int k) {
    const Node *const node = &pass->graph->nodes[id];
    const NodeId to = graph_operand(pass->graph, id, k);
    if (!varies(pass, to))
        return (Edge){to, NULL};
    if (node->op == OP_SUM)
        return (Edge){to, coefficient(pass, &pass->graph->terms[node->a + k])};
    return (Edge){to, k == 0 ? pass->cells[id].by.a : pass->cells[id].by.b};
}

static void require(const Pass *pass, NodeId id, Need need) {
    if (pass->order == ORDER_VALUES && need > NEED_VALUE)
        need = NEED_VALUE;
    if (id != NO_NODE && pass->cells[id].need < need)
        pass->cells[id].need = need;
}

static bool is_active(const Enclosure *enclosure, int i) {
    return enclosure->sides[enclosure->model->variable_count + i] != HOLD_NONE;
}

static void mark_needs(const Pass *pass) {
    const Model *const model = pass->enclosure->model;
    require(pass, model->objective, NEED_DERIVATIVES);
    for (int i = 0; i < model->residual_count; i++)
        require(pass, model->residuals[i], NEED_DERIVATIVES);
    for (int i = 0; i < model->constraint_count; i++)
        require(pass, model->constraints[i].function,
                is_active(pass->enclosure, i) ? NEED_DERIVATIVES : NEED_VALUE);
    for (NodeId id = pass->graph->node_count - 1; id >= 0; id--) {
        const Node *const node = &pass->graph->nodes[id];
        for (int k = 0; k < edge_count(node); k++) {
            require(pass, graph_operand(pass->graph, id, k), pass->cells[id].need);
            if (node->op == OP_SUM)
                require(pass, pass->graph->terms[node->a + k].factor, pass->cells[id].need);
        }
    }
}

static Gradient variable_gradient(const Pass *pass, int j) {
    const Gradient unit = {pass->enclosure->sides[j] != HOLD_BOTH, NEW(pass->s->arena, int, 1),
                           new_intervals(pass->s, 1)};
    unit.variables[0] = j;
    mpfi_set_si(unit.slopes, 1);
    return unit;
}

static Gradient chained_gradient(const Pass *pass, NodeId id) {
    const Node *const node = &pass->graph->nodes[id];
    Gradient sum = {0};
    for (int k = 0; k < edge_count(node); k++) {
        const Edge edge = edge_of(pass, id, k);
        const Gradient *const part = &pass->cells[edge.node].gradient;
        for (const int *j = part->variables; edge.slope && j < part->variables + part->count; j++)
            if (!pass->places[*j]) {
                APPEND(pass->s->arena, sum.variables, sum.count, *j);
                pass->places[*j] = sum.count;
            }
    }
    sum.slopes = new_intervals(pass->s, sum.count);
    for (int k = 0; k < edge_count(node); k++) {
        const Edge edge = edge_of(pass, id, k);
        const Gradient *const part = &pass->cells[edge.node].gradient;
        for (int p = 0; edge.slope && p < part->count; p++)
            add_product(pass->s, &sum.slopes[pass->places[part->variables[p]] - 1], edge.slope,
                        &part->slopes[p]);
    }
    for (int p = 0; p < sum.count; p++)
        pass->places[sum.variables[p]] = 0;
    return sum;
}

static bool are_bounded(Partials by) {
    const Interval all[] = {by.a, by.b, by.aa, by.ab, by.bb};
    for (size_t k = 0; k < sizeof all / sizeof(Interval); k++)
        if (all[k] && !iv_is_bounded(all[k]))
            return false;
    return true;
}

static bool enclose_node(const Pass *pass, NodeId id) {
    const Node *const node = &pass->graph->nodes[id];
    Cell *const cell = &pass->cells[id];
    cell->value = node_value(pass, node);
    if (!iv_is_bounded(cell->value))
        return false;
    if (cell->need < NEED_DERIVATIVES)
        return true;
    if (node->op > OP_SUM && (varies(pass, node->a) || varies(pass, node->b)))
        cell->by = enclose_partials(pass->s, node->op, pass->cells[node->a].value,
                                    second_operand(pass, node), cell->value, varies(pass, node->b));
    cell->gradient =
        node->op == OP_VARIABLE ? variable_gradient(pass, node->a) : chained_gradient(pass, id);
    return are_bounded(cell->by);
}

static const Node *operand_fault(const Pass *pass, NodeId id) {
    const Node *const node = &pass->graph->nodes[id];
    const Node *fault = NULL;
    for (int k = 0; k < edge_count(node) && !fault; k++) {
        const NodeId factor = node->op == OP_SUM ? pass->graph->terms[node->a + k].factor : NO_NODE;
        fault = pass->cells[graph_operand(pass->graph, id, k)].fault;
        if (!fault && factor != NO_NODE)
            fault = pass->cells[factor].fault;
    }
    return fault;
}

static bool is_branch_not_taken(const Pass *pass, const Node *node) {
    return node->op == OP_WHEN && !pass->cells[node->a].fault &&
           iv_is_zero(pass->cells[node->a].value);
}

/* A fault is handed on, as it does no harm in a branch that is not taken. */
static void visit(const Pass *pass, NodeId id) {
    const Node *const node = &pass->graph->nodes[id];
    Cell *const cell = &pass->cells[id];
    if (is_branch_not_taken(pass, node)) {
        *cell = (Cell){.need = cell->need, .value = iv_whole(pass->s, 0)};
        return;
    }
    *cell = (Cell){.need = cell->need, .fault = operand_fault(pass, id)};
    if (!cell->fault && !enclose_node(pass, id))
        cell->fault = node;
}

static bool is_enclosed(const Pass *pass, NodeId id) {
    if (pass->cells[id].fault)
        pass->enclosure->fault = pass->cells[id].fault->op;
    return !pass->cells[id].fault;
}

static bool go_forward(const Pass *pass, bool by_row) {
    const Model *const model = pass->enclosure->model;
    for (NodeId id = 0; id < pass->graph->node_count; id++)
        if (pass->cells[id].need && pass->graph->nodes[id].by_row == by_row)
            visit(pass, id);
    bool enclosed = is_enclosed(pass, model->objective);
    for (int i = 0; enclosed && i < model->residual_count; i++)
        enclosed = is_enclosed(pass, model->residuals[i]);
    for (int i = 0; enclosed && !by_row && i < model->constraint_count; i++)
        enclosed = is_enclosed(pass, model->constraints[i].function);
    return enclosed;
}

/* dense += weight · ∇node */
static void scatter(const Pass *pass, Interval weight, NodeId id, mpfi_ptr dense) {
    const Gradient *const gradient = &pass->cells[id].gradient;
    for (int p = 0; p < gradient->count; p++)
        add_product(pass->s, &dense[gradient->variables[p]], weight, &gradient->slopes[p]);
}

/* H += weight · second · ∇a ∇bᵀ */
static void add_outer(const Pass *pass, Interval weight, Interval second, NodeId a, NodeId b) {
    if (!second || !varies(pass, a) || !varies(pass, b))
        return;
    const Arena mark = *pass->s->arena;
    const Gradient *const gradient = &pass->cells[a].gradient;
    const long n = pass->enclosure->model->variable_count;
    Interval factor = iv_mul(pass->s, weight, second);
    for (int p = 0; p < gradient->count; p++)
        scatter(pass, iv_mul(pass->s, factor, &gradient->slopes[p]), b,
                &pass->enclosure->H[gradient->variables[p] * n]);
    arena_rewind(pass->s->arena, mark);
}

/* A node that does not vary takes no adjoint. It may vary in the next row of the data, where a
 * branch goes the other way, and would then hand on what belongs to this row. */
static void add_to_adjoint(const Pass *pass, NodeId id, Interval weight, Interval slope) {
    if (slope && varies(pass, id))
        add_product(pass->s, &pass->adjoints[id], weight, slope);
}

/* Leaves the adjoint of each node that it passes at zero. */
static void go_back(const Pass *pass, bool by_row) {
    for (NodeId id = pass->graph->node_count - 1; pass->order == ORDER_HESSIAN && id >= 0; id--) {
        const Node *const node = &pass->graph->nodes[id];
        mpfi_ptr adjoint = &pass->adjoints[id];
        if (node->by_row != by_row || !varies(pass, id) || iv_is_zero(adjoint))
            continue;
        for (int k = 0; k < edge_count(node); k++) {
            const Edge edge = edge_of(pass, id, k);
            add_to_adjoint(pass, edge.node, adjoint, edge.slope);
        }
        const Partials by = pass->cells[id].by;
        add_outer(pass, adjoint, by.aa, node->a, node->a);
        add_outer(pass, adjoint, by.ab, node->a, node->b);
        add_outer(pass, adjoint, by.ab, node->b, node->a);
        add_outer(pass, adjoint, by.bb, node->b, node->b);
        mpfi_set_si(adjoint, 0);
    }
}

/* Adds weight · node to the Lagrangian. */
static void seed(const Pass *pass, Interval weight, NodeId id) {
    scatter(pass, weight, id, pass->enclosure->g);
    add_to_adjoint(pass, id, weight, iv_whole(pass->s, 1));
}

/* Adds ½r² for each residual r of one row of the data. */
static bool add_row(const Pass *pass) {
    const Model *const model = pass->enclosure->model;
    if (!go_forward(pass, true))
        return false;
    for (int i = 0; i < model->residual_count; i++) {
        const NodeId r = model->residuals[i];
        if (!pass->graph->nodes[r].by_row)
            continue;
        seed(pass, pass->cells[r].value, r);
        if (pass->order == ORDER_HESSIAN)
            add_outer(pass, iv_whole(pass->s, 1), iv_whole(pass->s, 1), r, r);
    }
    go_back(pass, true);
    return true;
}

static bool add_rows(const Pass *pass) {
    const Data *const data = &pass->enclosure->model->data;
    if (!has_residuals_by_row(pass->enclosure->model))
        return true;
    for (int c = 0; c < data->column_count; c++)
        pass->row[c] = data->columns[c].texts;
    const Arena mark = *pass->s->arena;
    for (int r = 0; r < data->row_count; r++) {
        if (!add_row(pass))
            return false;
        arena_rewind(pass->s->arena, mark);
        for (int c = 0; c < data->column_count; c++)
            if (pass->row[c])
                pass->row[c] += strlen(pass->row[c]) + 1;
    }
    return true;
}

static void clear(mpfi_ptr intervals, long count) {
    for (long k = 0; k < count; k++)
        mpfi_set_si(&intervals[k], 0);
}

static bool run_pass(const Pass *pass) {
    const Enclosure *const enclosure = pass->enclosure;
    const Model *const model = enclosure->model;
    const long n = model->variable_count;
    mark_needs(pass);
    if (!go_forward(pass, false))
        return false;
    clear(enclosure->g, n);
    clear(enclosure->H, pass->order == ORDER_HESSIAN ? n * n : 0);
    seed(pass, iv_whole(pass->s, model->goal == GOAL_MAXIMIZE ? -1 : 1), model->objective);
    for (int i = 0; i < model->constraint_count; i++) {
        const NodeId c = model->constraints[i].function;
        mpfi_set(&enclosure->value[n + i], pass->cells[c].value);
        if (!is_active(enclosure, i))
            continue;
        clear(&enclosure->J[i * n], n);
        scatter(pass, iv_whole(pass->s, 1), c, &enclosure->J[i * n]);
        seed(pass, &enclosure->y[i], c);
    }
    if (!add_rows(pass))
        return false;
    go_back(pass, false);
    return true;
}

bool enclose_model(Enclosure *enclosure, Order order) {
    const Space *const s = enclosure->space;
    const Model *const model = enclosure->model;
    const Arena mark = *s->arena;
    const Pass pass = {.s = s,
                       .graph = &model->graph,
                       .parameters = enclosure->parameters,
                       .cells = NEW(s->arena, Cell, model->graph.node_count),
                       .enclosure = enclosure,
                       .order = order,
                       .row = NEW(s->arena, const char *, model->data.column_count),
                       .adjoints = new_intervals(s, model->graph.node_count),
                       .places = NEW(s->arena, int, model->variable_count)};
    const bool enclosed = run_pass(&pass);
    arena_rewind(s->arena, mark);
    return enclosed;
}
