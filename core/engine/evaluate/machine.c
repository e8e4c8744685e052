#include "engine/evaluate/machine.h"

#include "base/watch.h"
#include "engine/evaluate/constant.h"
#include "engine/evaluate/log_limit.h"

static inline const real *second_operand(const Machine *machine, const Instruction *it) {
    return &machine->value[it->b == NO_NODE ? it->a : it->b];
}

static inline real instruction_value(const Machine *machine, int index) {
    const Instruction *const it = &machine->tape->instructions[index];
    const real *const value = machine->value;
    switch (it->code) {
    case OP_SUM: {
        real sum = machine->offset[index];
        for (int e = it->first_edge; e < it->first_edge + it->edge_count; e++)
            sum = add(sum, mul(machine->coefficient[e], value[machine->tape->edges[e].node]));
        return sum;
    }
    case OP_OUTPUT: return machine->opaque.values[it->opaque];
    default:
        return operation_value(it->code, it->exponent, &value[it->a], second_operand(machine, it));
    }
}

/* For an instruction whose value came out as NaN. */
static real value_in_limit(const Machine *machine, int index) {
    const Graph *const graph = machine->tape->graph;
    const Instruction *const it = &machine->tape->instructions[index];
    if (it->code == OP_SUM)
        return add(machine->offset[index],
                   varying_terms_in_limit(graph, it->node, machine->coefficient + it->first_edge,
                                          machine->value));
    return it->code == OP_MUL ? product_in_limit(graph, it->node, machine->value) : not_a_number();
}

void machine_values(Machine *machine, const real *x) {
    const Tape *const tape = machine->tape;
    watch_count((size_t)tape->edge_count + (size_t)tape->entry_count);
    for (int j = 0; j < tape->variable_count; j++)
        if (tape->variable_nodes[j] != NO_NODE)
            machine->value[tape->variable_nodes[j]] = x[j];
    for (int i = 0; i < tape->instruction_count; i++) {
        real *const value = &machine->value[tape->instructions[i].node];
        *value = instruction_value(machine, i);
        if (is_nan(*value))
            *value = value_in_limit(machine, i);
    }
    machine->has_pins = false;
}

static const bool *pinned_nodes(Machine *machine) {
    if (!machine->has_pins)
        find_pinned(machine->tape, machine->fixed,
                    (Scalars){machine->value, machine->coefficient, machine->offset},
                    machine->pinned);
    machine->has_pins = true;
    return machine->pinned;
}

static inline real slope(const Machine *machine, const Instruction *it, bool by_a) {
    return operation_slope(it->code, it->exponent, &machine->value[it->a],
                           second_operand(machine, it), &machine->value[it->node], by_a);
}

static inline void find_partials(Machine *machine, const Instruction *it) {
    real *const partial = &machine->partial[it->first_edge];
    switch (it->code) {
    case OP_SUM: break; /* its coefficients */
    case OP_OUTPUT:
        for (int e = 0; e < it->edge_count; e++)
            partial[e] = ROW(
                machine->opaque.slopes, it->opaque,
                machine->tape->variable_count)[machine->tape->edges[it->first_edge + e].span.first];
        break;
    default:
        partial[0] = slope(machine, it, first_edge_is_a(machine->tape, it));
        if (it->edge_count == 2)
            partial[1] = slope(machine, it, false);
    }
}

static inline void add_along_edge(const Machine *machine, int e, real *gradient) {
    const Edge *const edge = &machine->tape->edges[e];
    const real factor = mul(machine->partial[e], machine->scale[edge->node]);
    const real *const source = &machine->gradient[edge->span.first];
    const int *const map = &machine->tape->maps[edge->map];
    for (int k = 0; k < edge->span.count; k++)
        gradient[map[k]] = add(gradient[map[k]], mul(factor, source[k]));
}

static inline void apply_chain_rule(Machine *machine, const Instruction *it) {
    const Tape *const tape = machine->tape;
    const Edge *const edges = &tape->edges[it->first_edge];
    const real *const partial = &machine->partial[it->first_edge];
    if (!it->is_base) {
        real scale = mul(partial[0], machine->scale[edges[0].node]);
        for (int e = 1; e < it->edge_count; e++)
            scale = add(scale, mul(partial[e], machine->scale[edges[e].node]));
        machine->scale[it->node] = scale;
        return;
    }
    real *const gradient = &machine->gradient[tape->spans[it->node].first];
    /* The tape lays out the first edge's entries first. */
    const real first = mul(partial[0], machine->scale[edges[0].node]);
    for (int k = 0; k < tape->spans[it->node].count; k++)
        gradient[k] =
            k < edges[0].span.count ? mul(first, machine->gradient[edges[0].span.first + k]) : ZERO;
    for (int e = 1; e < it->edge_count; e++)
        add_along_edge(machine, it->first_edge + e, gradient);
}

/* The chain rule over those operands of a piecewise operation that play a part. */
static void chain_chosen_operands(Machine *machine, const Instruction *it) {
    const Tape *const tape = machine->tape;
    real *const gradient = &machine->gradient[tape->spans[it->node].first];
    clear(tape->spans[it->node].count, gradient);
    for (int e = it->first_edge; e < it->first_edge + it->edge_count; e++)
        if (!is_zero(machine->partial[e]))
            add_along_edge(machine, e, gradient);
}

static inline void find_gradient(Machine *machine, const Instruction *it) {
    if (op_is_piecewise(it->code))
        chain_chosen_operands(machine, it);
    else
        apply_chain_rule(machine, it);
}

static void sweep_gradients(Machine *machine, int first, int end) {
    for (int i = first; i < end; i++) {
        const Instruction *const it = &machine->tape->instructions[i];
        find_partials(machine, it);
        find_gradient(machine, it);
    }
}

/* The same sweep, but a partial that is not finite and plays no part is 0: see pinned.h. */
static void sweep_mending(Machine *machine) {
    const Tape *const tape = machine->tape;
    const bool *const pinned = pinned_nodes(machine);
    copy(tape->edge_count, machine->coefficient, machine->partial);
    machine->is_mended = false;
    for (int i = 0; i < tape->instruction_count; i++) {
        const Instruction *const it = &tape->instructions[i];
        find_partials(machine, it);
        for (int e = it->first_edge; e < it->first_edge + it->edge_count; e++)
            if (!is_finite(machine->partial[e]) && edge_is_idle(tape, pinned, it, e)) {
                machine->partial[e] = ZERO;
                machine->is_mended = true;
            }
        find_gradient(machine, it);
    }
}

void machine_gradients(Machine *machine) {
    const Tape *const tape = machine->tape;
    if (!machine->is_mended)
        sweep_gradients(machine, tape->linear_count, tape->instruction_count);
    if (machine->is_mended || !is_finite(dot(tape->edge_count, machine->partial, machine->partial)))
        sweep_mending(machine);
}

static void split_sum(Machine *machine, int index) {
    const Graph *const graph = machine->tape->graph;
    const Instruction *const it = &machine->tape->instructions[index];
    real *coefficient = &machine->coefficient[it->first_edge];
    machine->offset[index] = constant_terms(graph, it->node, machine->value);
    for (int t = it->a; t < it->a + it->b; t++)
        if (graph->nodes[graph->terms[t].node].degree != DEGREE_CONSTANT)
            *coefficient++ = term_coefficient(&graph->terms[t], machine->value);
}

void machine_start(Machine *machine, Arena *arena, const Tape *tape, const real *parameters) {
    const int nodes = tape->graph->node_count;
    *machine = (Machine){.tape = tape,
                         .value = NEW(arena, real, nodes),
                         .scale = NEW(arena, real, nodes),
                         .adjoint = NEW(arena, real, nodes),
                         .offset = NEW(arena, real, tape->instruction_count),
                         .coefficient = NEW(arena, real, tape->edge_count),
                         .partial = NEW(arena, real, tape->edge_count),
                         .gradient = NEW(arena, real, tape->entry_count),
                         .weight = NEW(arena, real, tape->entry_count),
                         .pinned = NEW(arena, bool, nodes)};
    for (int k = 0; k < tape->constant_count; k++)
        machine->value[tape->constants[k]] =
            constant_node(tape->graph, tape->constants[k], machine->value, parameters);
    for (int j = 0; j < tape->variable_count; j++) {
        machine->gradient[j] = ONE;
        if (tape->variable_nodes[j] != NO_NODE)
            machine->scale[tape->variable_nodes[j]] = ONE;
    }
    for (int i = 0; i < tape->instruction_count; i++) {
        machine->scale[tape->instructions[i].node] = ONE;
        if (tape->instructions[i].code == OP_SUM)
            split_sum(machine, i);
    }
    copy(tape->edge_count, machine->coefficient, machine->partial);
    sweep_gradients(machine, 0, tape->linear_count);
}

bool machine_scatter(const Machine *machine, NodeId node, real factor, real *row) {
    const Span span = machine->tape->spans[node];
    const real scale = mul(factor, machine->scale[node]);
    bool finite = true;
    for (int k = span.first; k < span.first + span.count; k++) {
        const real entry = mul(scale, machine->gradient[k]);
        row[machine->tape->pattern[k]] = entry;
        finite &= is_finite(entry);
    }
    return finite;
}

bool machine_gather(const Machine *machine, NodeId node, MatrixRow row) {
    const real *const gradient = &machine->gradient[machine->tape->spans[node].first];
    bool finite = true;
    for (int k = 0; k < row.count; k++) {
        row.value[k] = mul(machine->scale[node], gradient[k]);
        finite &= is_finite(row.value[k]);
    }
    return finite;
}

static inline Curvatures curvatures(const Machine *machine, const Instruction *it) {
    const real *const partial = &machine->partial[it->first_edge];
    return operation_curvatures(it, first_edge_is_a(machine->tape, it),
                                &(Operands){&machine->value[it->a], second_operand(machine, it),
                                            &machine->value[it->node], partial,
                                            partial + it->edge_count - 1});
}

Curvatures machine_curvatures(const Machine *machine, const Instruction *it) {
    return curvatures(machine, it);
}

/* Where the terms of one instruction go. */
typedef struct {
    real *H;
    const int *places; /* NULL in a full pattern */
} Target;

static inline void add_term(Target target, size_t number, int i, int j, real term) {
    real *const entry =
        &target.H[target.places ? (size_t)target.places[number] : triangle_place(i, j)];
    *entry = add(*entry, term);
}

/* H += weight·u·uᵀ, for the gradient u of a base. */
static void add_outer_product(const Machine *machine, Span u, real weight, Target target) {
    watch_count(area(u.count, u.count));
    const int *const variable = &machine->tape->pattern[u.first];
    const real *const entry = &machine->gradient[u.first];
    size_t number = 0;
    for (int p = 0; p < u.count; p++) {
        const real factor = mul(weight, entry[p]);
        for (int q = 0; q <= p; q++)
            add_term(target, number++, variable[p], variable[q], mul(factor, entry[q]));
    }
}

/* H += weight·(u·vᵀ + v·uᵀ) */
static void add_cross_product(const Machine *machine, Span u, Span v, real weight, Target target) {
    watch_count(area(u.count, v.count));
    const int *const variable = machine->tape->pattern;
    size_t number = 0;
    for (int p = u.first; p < u.first + u.count; p++) {
        const real factor = mul(weight, machine->gradient[p]);
        for (int q = v.first; q < v.first + v.count; q++) {
            const real term = mul(factor, machine->gradient[q]);
            add_term(target, number++, variable[p], variable[q],
                     variable[q] == variable[p] ? add(term, term) : term);
        }
    }
}

/* Outer products over one base are gathered in its weight, and added once. */
static inline void add_to_weight(Machine *machine, const Edge *edge, real curvature) {
    real *const weight = &machine->weight[edge->span.first];
    *weight = add(*weight, mul(curvature, square(machine->scale[edge->node])));
}

static inline void pull_back(Machine *machine, const Instruction *it, real adjoint, Target target) {
    const Edge *const edges = &machine->tape->edges[it->first_edge];
    const real *const partial = &machine->partial[it->first_edge];
    for (int e = 0; e < it->edge_count; e++)
        machine->adjoint[edges[e].node] =
            add(machine->adjoint[edges[e].node], mul(adjoint, partial[e]));
    if (it->code == OP_OUTPUT)
        machine->opaque.adjoints[it->opaque] = adjoint;
    if (!instruction_bends(it))
        return;
    Curvatures second =
        it->code == OP_MUL ? (Curvatures){ZERO, ONE, ZERO} : curvatures(machine, it);
    if (!curvatures_are_finite(&second))
        drop_idle_curvatures(machine->tape, pinned_nodes(machine), it, &second);
    if (!is_zero(second.aa))
        add_to_weight(machine, &edges[0], mul(adjoint, second.aa));
    if (it->edge_count < 2)
        return;
    if (!is_zero(second.bb))
        add_to_weight(machine, &edges[1], mul(adjoint, second.bb));
    const real cross = mul(mul(adjoint, second.ab),
                           mul(machine->scale[edges[0].node], machine->scale[edges[1].node]));
    if (it->is_base)
        add_cross_product(machine, edges[0].span, edges[1].span, cross, target);
    else
        machine->weight[edges[0].span.first] =
            add(machine->weight[edges[0].span.first], add(cross, cross));
}

void machine_seed_square(Machine *machine, NodeId node, real weight) {
    if (machine->tape->spans[node].count > 0)
        add_to_weight(machine, &(Edge){node, machine->tape->spans[node], 0}, weight);
}

void machine_add_hessian(Machine *machine, const HessianLayout *layout, real *H) {
    const Tape *const tape = machine->tape;
    for (int i = tape->instruction_count - 1; i >= 0; i--) {
        const Instruction *const it = &tape->instructions[i];
        Target target = {H, layout->places ? layout->places + layout->first[i] : NULL};
        if (i >= tape->linear_count && !is_zero(machine->adjoint[it->node]))
            pull_back(machine, it, machine->adjoint[it->node], target);
        const Span own = tape->spans[it->node];
        if (!it->is_base || is_zero(machine->weight[own.first]))
            continue;
        if (target.places)
            target.places += cross_term_size(tape, it);
        add_outer_product(machine, own, machine->weight[own.first], target);
        machine->weight[own.first] = ZERO;
    }
    for (int j = 0; j < tape->variable_count; j++) {
        real *const diagonal = &H[layout->pattern.start[j + 1] - 1];
        *diagonal = add(*diagonal, machine->weight[j]);
        machine->weight[j] = ZERO;
    }
    clear(tape->graph->node_count, machine->adjoint);
}
