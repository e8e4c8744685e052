#include "engine/evaluate/pinned.h"

#include "engine/evaluate/log_limit.h"

typedef struct {
    const real *value;
    bool pinned;
} Operand;

static bool stays_zero(Operand a) {
    return a.pinned && is_zero(*a.value);
}

static bool stays_infinite(Operand a) {
    return a.pinned && is_infinite(*a.value);
}

/* Whether a alone decides a quotient of the two, either way up, or the power a^b. At b = 0 the
 * result would jump. */
static bool overwhelms(Operand a, Operand b) {
    return (stays_zero(a) || stays_infinite(a)) && !is_zero(*b.value);
}

static bool decides_product(Operand a, Operand b) {
    return stays_zero(a) || overwhelms(a, b);
}

static bool power_is_pinned(Operand a, Operand b) {
    return overwhelms(a, b) || (stays_infinite(b) && !eq(absolute(*a.value), ONE));
}

/* For an operation with an operand that is not pinned. */
static bool is_pinned_anyway(int code, Operand a, Operand b, const real *v) {
    switch (code) {
    case OP_MUL: return decides_product(a, b) || decides_product(b, a);
    case OP_DIV: return overwhelms(a, b) || stays_infinite(b) || overwhelms(b, a);
    case OP_POW: return power_is_pinned(a, b);
    case OP_MIN:
    case OP_MAX: return !eq(*a.value, *b.value) && (eq(*v, *a.value) ? a : b).pinned;
    case OP_LESS:
    case OP_AT_MOST:
    case OP_EQUAL: return !eq(*a.value, *b.value);
    case OP_WHEN: return stays_zero(a);
    case OP_FLOOR:
    case OP_CEIL: return !eq(*v, *a.value);
    default: return false;
    }
}

static bool sum_is_pinned(const Tape *tape, int index, Scalars at, const bool *pinned) {
    const Instruction *const it = &tape->instructions[index];
    bool all_pinned = true, any_infinite = is_infinite(at.offset[index]);
    for (int e = it->first_edge; e < it->first_edge + it->edge_count; e++) {
        const NodeId node = tape->edges[e].node;
        const Operand factor = {&at.coefficient[e], true}, term = {&at.value[node], pinned[node]};
        const bool stays = term.pinned || decides_product(factor, term);
        all_pinned &= stays;
        any_infinite |= stays && is_infinite(mul(*factor.value, *term.value));
    }
    return all_pinned || any_infinite;
}

static bool instruction_is_pinned(const Tape *tape, int index, Scalars at, const bool *pinned) {
    const Instruction *const it = &tape->instructions[index];
    if (it->code == OP_OUTPUT || is_nan(at.value[it->node]))
        return false;
    if (it->code == OP_SUM)
        return sum_is_pinned(tape, index, at, pinned);
    const NodeId second = it->b == NO_NODE ? it->a : it->b;
    const Operand a = {&at.value[it->a], pinned[it->a]}, b = {&at.value[second], pinned[second]};
    return (a.pinned && b.pinned) || is_pinned_anyway(it->code, a, b, &at.value[it->node]);
}

void find_pinned(const Tape *tape, const bool *fixed, Scalars at, bool *pinned) {
    for (int k = 0; k < tape->constant_count; k++)
        pinned[tape->constants[k]] = true;
    for (int j = 0; j < tape->variable_count; j++)
        if (tape->variable_nodes[j] != NO_NODE)
            pinned[tape->variable_nodes[j]] = fixed && fixed[j];
    for (int i = 0; i < tape->instruction_count; i++)
        pinned[tape->instructions[i].node] = instruction_is_pinned(tape, i, at, pinned);
}

void drop_idle_curvatures(const Tape *tape, const bool *pinned, const Instruction *it,
                          Curvatures *second) {
    const bool first = edge_is_idle(tape, pinned, it, it->first_edge);
    const bool last = edge_is_idle(tape, pinned, it, it->first_edge + it->edge_count - 1);
    if (first && !is_finite(second->aa))
        second->aa = ZERO;
    if ((first || last) && !is_finite(second->ab))
        second->ab = ZERO;
    if (last && !is_finite(second->bb))
        second->bb = ZERO;
}
