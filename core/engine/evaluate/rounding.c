#include "engine/evaluate/rounding.h"

#include "engine/evaluate/constant.h"

/* sum + |a·b|. A term that is not finite bounds nothing, and must excuse nothing: it is left out.
 */
static inline real add_size(real sum, real a, real b) {
    const real term = absolute(mul(a, b));
    return is_finite(term) ? add(sum, term) : sum;
}

/* A constant counts as rounded once, unless it is a sum: constant_error.h sees to the rest. */
void rounding_start(Rounding *rounding, Arena *arena, const Machine *machine) {
    const Tape *const tape = machine->tape;
    const Graph *const graph = tape->graph;
    const int nodes = graph->node_count;
    *rounding =
        (Rounding){NEW(arena, real, nodes), NEW(arena, real, nodes), NEW(arena, real, nodes)};
    for (int k = 0; k < tape->constant_count; k++) {
        const Node *const node = &graph->nodes[tape->constants[k]];
        real size = add_size(ZERO, ONE, machine->value[tape->constants[k]]);
        for (int t = node->a; node->op == OP_SUM && t < node->a + node->b; t++)
            size = add_size(size, term_coefficient(&graph->terms[t], machine->value),
                            rounding->size[graph->terms[t].node]);
        rounding->size[tape->constants[k]] = size;
    }
}

static real finite_terms(const Rounding *rounding, const Machine *machine, const Instruction *it) {
    real size = add_size(ZERO, ONE, machine->value[it->node]);
    for (int e = it->first_edge; e < it->first_edge + it->edge_count; e++)
        size = add_size(size, machine->partial[e], rounding->size[machine->tape->edges[e].node]);
    return size;
}

void rounding_of_values(Rounding *rounding, const Machine *machine) {
    const Tape *const tape = machine->tape;
    for (int j = 0; j < tape->variable_count; j++)
        if (tape->variable_nodes[j] != NO_NODE)
            rounding->size[tape->variable_nodes[j]] =
                absolute(machine->value[tape->variable_nodes[j]]);
    for (int i = 0; i < tape->instruction_count; i++) {
        const Instruction *const it = &tape->instructions[i];
        real size = absolute(machine->value[it->node]);
        for (int e = it->first_edge; e < it->first_edge + it->edge_count; e++)
            size =
                add(size, absolute(mul(machine->partial[e], rounding->size[tape->edges[e].node])));
        if (!is_finite(size))
            size = finite_terms(rounding, machine, it);
        rounding->size[it->node] =
            it->code == OP_OUTPUT ? add_size(size, ONE, machine->opaque.value_error[it->opaque])
                                  : size;
    }
}

static void pull_back(Rounding *rounding, const Machine *machine, const Instruction *it) {
    const Edge *const edges = &machine->tape->edges[it->first_edge];
    const real *const partial = &machine->partial[it->first_edge];
    real *const drift = rounding->drift;
    const real paths = rounding->paths[it->node];
    for (int e = 0; e < it->edge_count; e++) {
        rounding->paths[edges[e].node] =
            add_size(rounding->paths[edges[e].node], paths, partial[e]);
        drift[edges[e].node] = add_size(drift[edges[e].node], drift[it->node], partial[e]);
    }
    for (int e = 0; e < it->edge_count && it->code == OP_OUTPUT; e++) {
        const real *const error =
            ROW(machine->opaque.slope_error, it->opaque, machine->tape->variable_count);
        drift[edges[e].node] = add_size(drift[edges[e].node], paths, error[edges[e].span.first]);
    }
    if (it->code == OP_SUM || it->code == OP_OUTPUT)
        return;
    const Curvatures second = machine_curvatures(machine, it);
    const NodeId a = edges[0].node;
    drift[a] = add_size(drift[a], mul(paths, second.aa), rounding->size[a]);
    if (it->edge_count < 2)
        return;
    const NodeId b = edges[1].node;
    drift[a] = add_size(drift[a], mul(paths, second.ab), rounding->size[b]);
    drift[b] = add_size(drift[b], mul(paths, second.ab), rounding->size[a]);
    drift[b] = add_size(drift[b], mul(paths, second.bb), rounding->size[b]);
}

void rounding_of_gradient(Rounding *rounding, const Machine *machine, real *terms, real *error) {
    const Tape *const tape = machine->tape;
    for (int i = tape->instruction_count - 1; i >= 0; i--) {
        const NodeId node = tape->instructions[i].node;
        if (!is_zero(rounding->paths[node]) || !is_zero(rounding->drift[node]))
            pull_back(rounding, machine, &tape->instructions[i]);
    }
    for (int j = 0; j < tape->variable_count; j++) {
        const NodeId node = tape->variable_nodes[j];
        if (node == NO_NODE)
            continue;
        terms[j] = add(terms[j], rounding->paths[node]);
        error[j] = add(error[j], add(rounding->paths[node], rounding->drift[node]));
    }
    clear(tape->graph->node_count, rounding->paths);
    clear(tape->graph->node_count, rounding->drift);
}
