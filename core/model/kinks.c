#include "model/kinks.h"

#include "model/pressure.h"

/* A kink with those nested in it, as in max(|a|, 2·max(b, c)), is a family, and has one variable.
 * More would be loose wherever their piece is not the largest, and so not unique. */
typedef struct {
    bool belongs; /* to a family */
    int variable;
    NodeId weight; /* by which the node counts in the family, in the lifted graph */
} Member;

typedef struct {
    const Graph *graph; /* as written */
    const double *constant;
    const Pressure *pressures;
    Member *members; /* for each node */
    Lifting *lifting;
} Kinks;

bool has_kinks(const Model *model) {
    for (NodeId id = 0; id < model->graph.node_count; id++) {
        const Node *const node = &model->graph.nodes[id];
        if ((node->op == OP_ABS || node->op == OP_MIN || node->op == OP_MAX) &&
            node->degree != DEGREE_CONSTANT && !node->by_row)
            return true;
    }
    return false;
}

/* What a node multiplies or divides by a positive constant; NO_NODE if it does no such thing. */
static NodeId scaled_operand(const Kinks *kinks, Node node) {
    if ((node.op == OP_MUL || node.op == OP_DIV) && kinks->constant[node.b] > 0)
        return node.a;
    return node.op == OP_MUL && kinks->constant[node.a] > 0 ? node.b : NO_NODE;
}

/* A node that has other uses stays out, lest its pieces be written many times. */
static void adopt(Kinks *kinks, NodeId id, Member parent) {
    const Node node = kinks->graph->nodes[id];
    if (kinks->pressures[id].uses == 1 && node.degree != DEGREE_CONSTANT &&
        (is_pressed_kink(node, kinks->pressures[id]) || scaled_operand(kinks, node) != NO_NODE))
        kinks->members[id] = parent;
}

static Member scaled(Kinks *kinks, Node node, Member member) {
    const NodeId scale = scaled_operand(kinks, node) == node.a ? node.b : node.a;
    member.weight = graph_binary(&kinks->lifting->lifted.graph, node.op, member.weight, scale);
    return member;
}

static Member found_family(Kinks *kinks, NodeId id) {
    Graph *const graph = &kinks->lifting->lifted.graph;
    const int place = kinks->pressures[id].place;
    const char *const name = arena_format(
        graph->arena, "%s in %s", op_name(kinks->graph->nodes[id].op),
        place == IN_OBJECTIVE ? "the objective" : kinks->lifting->written->constraints[place].name);
    return (Member){true, lifting_replace(kinks->lifting, id, name), graph_literal(graph, "1", 1)};
}

static void find_families(Kinks *kinks) {
    for (NodeId id = kinks->graph->node_count - 1; id >= 0; id--) {
        const Node node = kinks->graph->nodes[id];
        Member *const member = &kinks->members[id];
        if (!member->belongs && is_pressed_kink(node, kinks->pressures[id]))
            *member = found_family(kinks, id);
        if (!member->belongs || node.op == OP_ABS)
            continue;
        if (node.op == OP_MIN || node.op == OP_MAX) {
            adopt(kinks, node.a, *member);
            adopt(kinks, node.b, *member);
        } else {
            adopt(kinks, scaled_operand(kinks, node), scaled(kinks, node, *member));
        }
    }
}

/* Keeps the family's variable above a piece, or below. A plain number is cheaper as a bound. */
static void tie_piece(Kinks *kinks, Member member, NodeId piece, bool above) {
    Model *const lifted = &kinks->lifting->lifted;
    const NodeId weighted = graph_binary(&lifted->graph, OP_MUL, member.weight, piece);
    const Literal *const literal = graph_as_literal(&lifted->graph, weighted);
    Variable *const variable = &lifted->variables[member.variable];
    Number *const bound = above ? &variable->lower : &variable->upper;
    const Number zero = {.text = "0"}, none = {0};
    if (literal && !bound->text)
        *bound = (Number){.text = literal->text, .nearest = literal->nearest};
    else
        lifting_tie(kinks->lifting, member.variable, weighted, above ? zero : none,
                    above ? none : zero);
}

static void tie_operand(Kinks *kinks, Member member, NodeId operand, bool above) {
    const Member own = kinks->members[operand];
    if (!own.belongs || own.variable != member.variable)
        tie_piece(kinks, member, kinks->lifting->image[operand], above);
}

static void tie_member(Kinks *kinks, NodeId id) {
    const Node node = kinks->graph->nodes[id];
    const Member member = kinks->members[id];
    const bool above = kinks->pressures[id].ways == PRESSED_DOWN;
    if (node.op == OP_MUL || node.op == OP_DIV) {
        tie_operand(kinks, scaled(kinks, node, member), scaled_operand(kinks, node), above);
        return;
    }
    tie_operand(kinks, member, node.a, above);
    if (node.op == OP_ABS)
        tie_piece(kinks, member, graph_negate(&kinks->lifting->lifted.graph, node.a), above);
    else
        tie_operand(kinks, member, node.b, above);
}

Lifting *lift_kinks(Arena *arena, const Model *model, Estimates estimates) {
    Kinks kinks = {&model->graph, estimates.constant, find_pressures(arena, model, estimates),
                   NEW(arena, Member, model->graph.node_count), lifting_new(arena, model)};
    find_families(&kinks);
    if (kinks.lifting->count == 0)
        return NULL;
    lifting_substitute(kinks.lifting);
    for (NodeId id = 0; id < model->graph.node_count; id++)
        if (kinks.members[id].belongs)
            tie_member(&kinks, id);
    return kinks.lifting;
}
