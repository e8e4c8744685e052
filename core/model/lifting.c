#include "model/lifting.h"

Lifting *lifting_new(Arena *arena, const Model *written) {
    Lifting *const lifting = NEW(arena, Lifting, 1);
    *lifting = (Lifting){.written = written,
                         .lifted = *written,
                         .image = NEW(arena, NodeId, written->graph.node_count)};
    Model *const lifted = &lifting->lifted;
    lifted->graph = graph_copy(arena, &written->graph);
    lifted->hook.input_count = written->variable_count;
    lifted->variables = NULL;
    lifted->constraints = NULL;
    lifted->variable_count = lifted->constraint_count = 0;
    for (int j = 0; j < written->variable_count; j++)
        APPEND(arena, lifted->variables, lifted->variable_count, written->variables[j]);
    for (int i = 0; i < written->constraint_count; i++)
        APPEND(arena, lifted->constraints, lifted->constraint_count, written->constraints[i]);
    for (NodeId id = 0; id < written->graph.node_count; id++)
        lifting->image[id] = id;
    return lifting;
}

int lifting_replace(Lifting *lifting, NodeId node, const char *name) {
    Model *const lifted = &lifting->lifted;
    Arena *const arena = lifted->graph.arena;
    lifting->image[node] = graph_leaf(&lifted->graph, OP_VARIABLE, lifted->variable_count);
    APPEND(arena, lifting->replaced, lifting->count, node);
    APPEND(arena, lifted->variables, lifted->variable_count, (Variable){.name = name});
    return lifted->variable_count - 1;
}

static bool has_changed_operand(const Lifting *lifting, NodeId id) {
    const Graph *const graph = &lifting->written->graph;
    for (int k = 0; k < graph_operand_count(graph, id); k++)
        if (lifting->image[graph_operand(graph, id, k)] != graph_operand(graph, id, k))
            return true;
    return false;
}

/* A written operation on the images of its operands, even if it is itself replaced. */
static NodeId rebuild(Lifting *lifting, NodeId id) {
    const Node node = lifting->written->graph.nodes[id];
    const NodeId *const image = lifting->image;
    Graph *const graph = &lifting->lifted.graph;
    if (node.op != OP_SUM)
        return node.b == NO_NODE ? graph_unary(graph, node.op, image[node.a])
                                 : graph_binary(graph, node.op, image[node.a], image[node.b]);
    Term *const terms = NEW(graph->arena, Term, node.b);
    for (int t = 0; t < node.b; t++) {
        terms[t] = graph->terms[node.a + t];
        terms[t].node = image[terms[t].node];
    }
    return graph_sum(graph, terms, node.b);
}

void lifting_substitute(Lifting *lifting) {
    Model *const lifted = &lifting->lifted;
    for (NodeId id = 0; id < lifting->written->graph.node_count; id++)
        if (lifting->image[id] == id && has_changed_operand(lifting, id))
            lifting->image[id] = rebuild(lifting, id);
    lifted->objective = lifting->image[lifted->objective];
    for (int i = 0; i < lifted->constraint_count; i++)
        lifted->constraints[i].function = lifting->image[lifted->constraints[i].function];
    lifted->residuals = NEW(lifted->graph.arena, NodeId, lifted->residual_count);
    for (int i = 0; i < lifted->residual_count; i++)
        lifted->residuals[i] = lifting->image[lifting->written->residuals[i]];
}

void lifting_tie(Lifting *lifting, int variable, NodeId function, Number lower, Number upper) {
    Model *const lifted = &lifting->lifted;
    const Term difference[] = {{graph_leaf(&lifted->graph, OP_VARIABLE, variable), NO_NODE, false},
                               {function, NO_NODE, true}};
    const Constraint tie = {.name = lifted->variables[variable].name,
                            .function = graph_sum(&lifted->graph, difference, 2),
                            .lower = lower,
                            .upper = upper};
    APPEND(lifted->graph.arena, lifted->constraints, lifted->constraint_count, tie);
}

Lifting *lifting_by_equalities(Arena *arena, const Model *written, const bool *chosen,
                               const char *noun) {
    const Number zero = {.text = "0"};
    Lifting *const lifting = lifting_new(arena, written);
    for (NodeId id = 0; id < written->graph.node_count; id++)
        if (chosen[id])
            lifting_replace(lifting, id, arena_format(arena, "%s %d", noun, lifting->count + 1));
    lifting_substitute(lifting);
    for (int k = 0; k < lifting->count; k++)
        lifting_tie(lifting, written->variable_count + k, rebuild(lifting, lifting->replaced[k]),
                    zero, zero);
    return lifting;
}

/* A replaced node whose operands are all as written is the function of its own tie, and stays. */
void lifting_prune(Lifting *lifting) {
    for (NodeId id = 0; id < lifting->written->graph.node_count; id++)
        if (has_changed_operand(lifting, id))
            lifting->lifted.graph.nodes[id] = (Node){.op = OP_PI, .b = NO_NODE};
}

const bool *find_unconditional(Arena *arena, const Model *model) {
    const Graph *const graph = &model->graph;
    bool *const needed = NEW(arena, bool, graph->node_count);
    needed[model->objective] = true;
    for (int i = 0; i < model->constraint_count; i++)
        needed[model->constraints[i].function] = true;
    for (NodeId id = graph->node_count - 1; id >= 0; id--)
        if (needed[id] && !op_is_piecewise(graph->nodes[id].op))
            for (int k = 0; k < graph_operand_count(graph, id); k++)
                needed[graph_operand(graph, id, k)] = true;
    return needed;
}
