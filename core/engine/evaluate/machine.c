#include "engine/evaluate/machine.h"

#include "base/watch.h"
#include "engine/evaluate/constant.h"
#include "engine/evaluate/log_limit.h"

static inline const real *second_operand(const Machine *machine, const Instruction *it) {
    return &machine->value[it->b == NO_NODE ? it->a : it->b];
}

static inline real sum_value(const Machine *machine, const Instruction *it, real sum) {
    const Edge *const edges = &machine->tape->edges[it->first_edge];
    const real *const coefficient = &machine->coefficient[it->first_edge];
    for (int e = 0; e < it->edge_count; e++)
        sum = add(sum, mul(coefficient[e], machine->value[edges[e].node]));
    return sum;
}

/* Sums, products and squares are most of any tape, so each sweep takes them first. */
static inline real instruction_value(const Machine *machine, const Instruction *it, int index) {
    const real *const value = machine->value;
    if (it->code == OP_SUM)
        return sum_value(machine, it, machine->offset[index]);
    if (it->code == OP_MUL)
        return mul(value[it->a], value[it->b]);
    if (it->code == CODE_SQUARE)
        return square(value[it->a]);
    if (it->code == OP_OUTPUT)
        return machine->opaque.values[it->opaque];
    return operation_value(it->code, it->exponent, &value[it->a], second_operand(machine, it));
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
        const Instruction *const it = &tape->instructions[i];
        const real value = instruction_value(machine, it, i);
        machine->value[it->node] = is_nan(value) ? value_in_limit(machine, i) : value;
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

static real slope(const Machine *machine, const Instruction *it, bool by_a) {
    return operation_slope(it->code, it->exponent, &machine->value[it->a],
                           second_operand(machine, it), &machine->value[it->node], by_a);
}

static void find_other_partials(Machine *machine, const Instruction *it, real *partial) {
    const Tape *const tape = machine->tape;
    if (it->code == OP_OUTPUT) {
        const real *const slopes = ROW(machine->opaque.slopes, it->opaque, tape->variable_count);
        for (int e = 0; e < it->edge_count; e++)
            partial[e] = slopes[tape->edges[it->first_edge + e].span.first];
        return;
    }
    partial[0] = slope(machine, it, first_edge_is_a(tape, it));
    if (it->edge_count == 2)
        partial[1] = slope(machine, it, false);
}

/* Those of a sum are its coefficients, which are in place. */
static inline void find_partials(Machine *machine, const Instruction *it) {
    real *const partial = &machine->partial[it->first_edge];
    if (it->code == OP_SUM)
        return;
    if (it->code == CODE_SQUARE) {
        partial[0] = add(machine->value[it->a], machine->value[it->a]);
    } else if (it->code == OP_MUL && it->edge_count == 2) {
        partial[0] = machine->value[it->b];
        partial[1] = machine->value[it->a];
    } else {
        find_other_partials(machine, it, partial);
    }
}

static inline void find_scale(Machine *machine, const Instruction *it) {
    const Edge *const edges = &machine->tape->edges[it->first_edge];
    const real *const partial = &machine->partial[it->first_edge];
    real scale = mul(partial[0], machine->scale[edges[0].node]);
    for (int e = 1; e < it->edge_count; e++)
        scale = add(scale, mul(partial[e], machine->scale[edges[e].node]));
    machine->scale[it->node] = scale;
}

static inline void add_along_edge(const Machine *machine, const Edge *edge, real partial,
                                  real *gradient) {
    const int *const map = &machine->tape->maps[edge->map];
    const real factor = mul(partial, machine->scale[edge->node]);
    const real *const source = &machine->gradient[edge->span.first];
    int k = 0;
    do {
        gradient[map[k]] = add(gradient[map[k]], mul(factor, source[k]));
    } while (++k < edge->span.count);
}

/* The chain rule, onto a gradient that has been cleared. A piecewise operation leaves out the
 * operands that play no part. */
static inline void find_gradient(Machine *machine, const Instruction *it) {
    if (!it->is_base) {
        find_scale(machine, it);
        return;
    }
    const Edge *const edges = &machine->tape->edges[it->first_edge];
    const real *const partial = &machine->partial[it->first_edge];
    real *const gradient = &machine->gradient[machine->tape->spans[it->node].first];
    const bool chooses = op_is_piecewise(it->code);
    for (int e = 0; e < it->edge_count; e++)
        if (!chooses || !is_zero(partial[e]))
            add_along_edge(machine, &edges[e], partial[e], gradient);
}

static void clear_gradients(Machine *machine, int first_entry) {
    clear(machine->tape->entry_count - first_entry, machine->gradient + first_entry);
}

static void sweep_gradients(Machine *machine, int first, int end) {
    const Instruction *const instructions = machine->tape->instructions;
    for (const Instruction *it = instructions + first; it < instructions + end; it++) {
        find_partials(machine, it);
        find_gradient(machine, it);
    }
}

/* The same sweep, but a partial that is not finite and plays no part is 0: see pinned.h. */
static void sweep_mending(Machine *machine) {
    const Tape *const tape = machine->tape;
    const bool *const pinned = pinned_nodes(machine);
    copy(tape->edge_count, machine->coefficient, machine->partial);
    clear_gradients(machine, tape->variable_count);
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
    if (!machine->is_mended) {
        clear_gradients(machine, tape->linear_entry_count);
        sweep_gradients(machine, tape->linear_count, tape->instruction_count);
    }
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

Curvatures machine_curvatures(const Machine *machine, const Instruction *it) {
    const real *const partial = &machine->partial[it->first_edge];
    return operation_curvatures(it, first_edge_is_a(machine->tape, it),
                                &(Operands){&machine->value[it->a], second_operand(machine, it),
                                            &machine->value[it->node], partial,
                                            partial + it->edge_count - 1});
}

/* H += weight·u·uᵀ, for the gradient u of a base. `places` is NULL in a full pattern. */
static void add_outer_product(const Machine *machine, Span u, real weight, const int *places,
                              real *H) {
    watch_count(area(u.count, u.count));
    const int *const variable = &machine->tape->pattern[u.first];
    const real *const entry = &machine->gradient[u.first];
    for (int p = 0; p < u.count; p++) {
        const real factor = mul(weight, entry[p]);
        for (int q = 0; q <= p; q++) {
            real *const h =
                &H[places ? (size_t)*places++ : triangle_place(variable[p], variable[q])];
            *h = add(*h, mul(factor, entry[q]));
        }
    }
}

/* H += weight·(u·vᵀ + v·uᵀ), likewise. */
static inline void add_cross_product(const Machine *machine, Span u, Span v, real weight,
                                     const int *places, real *H) {
    watch_count(area(u.count, v.count));
    const int *const variable = machine->tape->pattern;
    for (int p = u.first; p < u.first + u.count; p++) {
        const real factor = mul(weight, machine->gradient[p]);
        for (int q = v.first; q < v.first + v.count; q++) {
            const real term = mul(factor, machine->gradient[q]);
            real *const h =
                &H[places ? (size_t)*places++ : triangle_place(variable[p], variable[q])];
            *h = add(*h, variable[q] == variable[p] ? add(term, term) : term);
        }
    }
}

/* Outer products over one base are gathered in its weight, and added once. */
static inline void add_to_weight(Machine *machine, const Edge *edge, real curvature) {
    real *const weight = &machine->weight[edge->span.first];
    *weight = add(*weight, mul(curvature, square(machine->scale[edge->node])));
}

/* Adds the terms in φₐₐ and φᵦᵦ, and returns φₐᵦ. */
static real bend(Machine *machine, const Instruction *it, real adjoint) {
    const Edge *const edges = &machine->tape->edges[it->first_edge];
    Curvatures second = machine_curvatures(machine, it);
    if (!curvatures_are_finite(&second))
        drop_idle_curvatures(machine->tape, pinned_nodes(machine), it, &second);
    if (!is_zero(second.aa))
        add_to_weight(machine, &edges[0], mul(adjoint, second.aa));
    if (it->edge_count == 2 && !is_zero(second.bb))
        add_to_weight(machine, &edges[1], mul(adjoint, second.bb));
    return second.ab;
}

static inline const int *places_of(const HessianLayout *layout, int index, size_t skipped) {
    return layout->places ? layout->places + layout->first[index] + skipped : NULL;
}

static inline void pull_back(Machine *machine, const HessianLayout *layout, int index, real *H) {
    const Instruction *const it = &machine->tape->instructions[index];
    const Edge *const edges = &machine->tape->edges[it->first_edge];
    const real *const partial = &machine->partial[it->first_edge];
    const real adjoint = machine->adjoint[it->node];
    for (int e = 0; e < it->edge_count; e++)
        machine->adjoint[edges[e].node] =
            add(machine->adjoint[edges[e].node], mul(adjoint, partial[e]));
    if (it->code == OP_SUM)
        return;
    if (it->code == CODE_SQUARE) {
        add_to_weight(machine, &edges[0], add(adjoint, adjoint));
        return;
    }
    if (it->code == OP_OUTPUT)
        machine->opaque.adjoints[it->opaque] = adjoint;
    if (!instruction_bends(it))
        return;
    const real mixed = it->code == OP_MUL ? adjoint : mul(adjoint, bend(machine, it, adjoint));
    if (it->edge_count < 2)
        return;
    const real cross =
        mul(mixed, mul(machine->scale[edges[0].node], machine->scale[edges[1].node]));
    if (it->is_base)
        add_cross_product(machine, edges[0].span, edges[1].span, cross, places_of(layout, index, 0),
                          H);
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
        if (i >= tape->linear_count && !is_zero(machine->adjoint[it->node]))
            pull_back(machine, layout, i, H);
        if (!it->is_base)
            continue;
        const Span own = tape->spans[it->node];
        if (is_zero(machine->weight[own.first]))
            continue;
        add_outer_product(machine, own, machine->weight[own.first],
                          places_of(layout, i, cross_term_size(tape, it)), H);
        machine->weight[own.first] = ZERO;
    }
    for (int j = 0; j < tape->variable_count; j++) {
        real *const diagonal = &H[layout->pattern.start[j + 1] - 1];
        *diagonal = add(*diagonal, machine->weight[j]);
        machine->weight[j] = ZERO;
    }
    clear(tape->graph->node_count, machine->adjoint);
}
