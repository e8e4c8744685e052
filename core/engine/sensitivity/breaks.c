#include "engine/sensitivity/breaks.h"

#include "engine/evaluate/evaluator.h"

/* What the solution asks of a node. A slack constraint need only stay slack. */
typedef enum { NEED_NOTHING, NEED_CONTINUITY, NEED_SMOOTHNESS } Need;

typedef struct {
    ActiveSystem *system;
    const Machine *machine;
    const Tape *tape;
    Need *need;          /* for each node, */
    bool *pinned;        /* and whether it stays as it is */
    const bool *is_held; /* for each variable: on a bound that does not move */
} Search;

void blame_parameter(ActiveSystem *system, int parameter, const char *fault) {
    Derivation *const derivation = system->derivation;
    if (!derivation->faults)
        derivation->faults =
            NEW(derivation->arena, const char *, system->problem.model->parameter_count);
    derivation->faults[parameter] = fault;
}

static const char *operation_name(const Instruction *it) {
    return it->code < OP_COUNT ? op_name((Op)it->code) : "^";
}

static void blame_operand(const Search *self, const Instruction *it, int e, const char *what) {
    ActiveSystem *const system = self->system;
    Derivation *const derivation = system->derivation;
    const Edge *const edge = &self->tape->edges[e];
    if (self->pinned[edge->node])
        return;
    for (int p = edge->span.first; p < edge->span.first + edge->span.count; p++) {
        const int j = self->tape->pattern[p];
        if (j >= system->n)
            blame_parameter(
                system, j - system->n,
                arena_format(derivation->arena, "it is at %s of '%s'", what, operation_name(it)));
        else if (!self->is_held[j] && !derivation->obstacle)
            derivation->obstacle =
                arena_format(derivation->arena, "%s is at %s of '%s'",
                             quantity_name(&system->problem, j), what, operation_name(it));
    }
}

/* How far a node's value may be from that at the exact solution. */
static real blur(const Search *self, NodeId node) {
    const Machine *const machine = self->machine;
    const Span span = self->tape->spans[node];
    const real size = self->system->problem.evaluator->rounding.size[node];
    real error = mul(epsilon(), larger(size, absolute(machine->value[node])));
    for (int p = span.first; p < span.first + span.count; p++)
        error = add(error, absolute(mul(mul(machine->scale[node], machine->gradient[p]),
                                        self->system->error[self->tape->pattern[p]])));
    return is_finite(error) ? mul(error_margin(), error) : ZERO;
}

static bool is_near(const Search *self, NodeId node, real value) {
    return le(absolute(sub(self->machine->value[node], value)), blur(self, node));
}

static bool are_tied(const Search *self, const Instruction *it) {
    const real *const value = self->machine->value;
    return is_near(self, it->a, value[it->b]) || is_near(self, it->b, value[it->a]);
}

static bool is_at_jump(const Search *self, const Instruction *it) {
    const real *const value = self->machine->value;
    switch (it->code) {
    case OP_LESS:
    case OP_AT_MOST:
    case OP_EQUAL: return are_tied(self, it);
    case OP_FLOOR:
    case OP_CEIL: return is_near(self, it->a, round_down(add(value[it->a], ratio(1, 2))));
    case OP_ATAN2: return is_near(self, it->a, ZERO) && !is_positive(value[it->b]);
    default: return false;
    }
}

static bool is_at_kink(const Search *self, const Instruction *it) {
    switch (it->code) {
    case OP_MIN:
    case OP_MAX: return are_tied(self, it);
    case OP_ABS: return is_near(self, it->a, ZERO);
    case OP_HYPOT: return is_near(self, it->a, ZERO) && is_near(self, it->b, ZERO);
    default: return false;
    }
}

/* Where x^p has no slope by p, as for x < 0, its cross derivative is not the fault of x. */
static void check_derivatives(const Search *self, const Instruction *it) {
    const int first = it->first_edge, last = first + it->edge_count - 1;
    const Curvatures second = machine_curvatures(self->machine, it);
    const real *const partial = self->machine->partial;
    const bool first_fails = !is_finite(partial[first]) || !is_finite(second.aa);
    const bool last_fails = last > first && (!is_finite(partial[last]) || !is_finite(second.bb));
    if (first_fails)
        blame_operand(self, it, first, "a singularity");
    if (last_fails || (!first_fails && !is_finite(second.ab)))
        blame_operand(self, it, last, "a singularity");
}

static void check_instruction(const Search *self, const Instruction *it) {
    const bool must_be_smooth = self->need[it->node] == NEED_SMOOTHNESS;
    const char *const what = is_at_jump(self, it)                     ? "a jump"
                             : must_be_smooth && is_at_kink(self, it) ? "a kink"
                                                                      : NULL;
    for (int e = 0; what && e < it->edge_count; e++)
        blame_operand(self, it, it->first_edge + e, what);
    if (!what && must_be_smooth && it->code != OP_SUM && !self->pinned[it->node])
        check_derivatives(self, it);
}

static void ask(const Search *self, NodeId node, Need need) {
    if (need > self->need[node])
        self->need[node] = need;
}

static void ask_of_operands(const Search *self, const Instruction *it) {
    for (int e = it->first_edge; e < it->first_edge + it->edge_count; e++) {
        const NodeId operand = self->tape->edges[e].node;
        const bool is_passed_over = op_is_piecewise(it->code) && is_zero(self->machine->partial[e]);
        if (!(is_passed_over && it->code == OP_WHEN && operand != it->a))
            ask(self, operand, is_passed_over ? NEED_CONTINUITY : self->need[it->node]);
    }
}

static void ask_of_functions(const Search *self) {
    const ActiveSystem *const system = self->system;
    const Model *const model = system->problem.model;
    ask(self, model->objective, NEED_SMOOTHNESS);
    for (int i = 0; i < model->constraint_count; i++)
        ask(self, model->constraints[i].function,
            is_unknown(system, system->problem.n + i) ? NEED_SMOOTHNESS : NEED_CONTINUITY);
    for (int k = 0; k < system->count; k++) {
        const int row = system->side[k] ? limit_row(system, k, system->side[k]) : NO_ROW;
        if (row != NO_ROW)
            ask(self, model->constraints[row].function, NEED_SMOOTHNESS);
    }
}

bool find_breaks(ActiveSystem *system) {
    Arena *const arena = system->job->scratch;
    Problem *const problem = &system->problem;
    const Machine *const machine = &problem->evaluator->machine;
    const int nodes = problem->model->graph.node_count;
    bool *const is_held = NEW(arena, bool, problem->n);
    for (int j = 0; j < system->n; j++)
        is_held[j] = system->side[j] && limit_row(system, j, system->side[j]) == NO_ROW;
    const Search self = {
        system, machine, machine->tape, NEW(arena, Need, nodes), NEW(arena, bool, nodes), is_held};
    evaluator_recall(problem, system->point, SWEPT_SIZES);
    find_pinned(self.tape, is_held,
                (Scalars){machine->value, machine->coefficient, machine->offset}, self.pinned);
    ask_of_functions(&self);
    for (int i = self.tape->instruction_count - 1; i >= 0; i--) {
        const Instruction *const it = &self.tape->instructions[i];
        if (self.need[it->node] == NEED_NOTHING)
            continue;
        check_instruction(&self, it);
        ask_of_operands(&self, it);
    }
    if (system->derivation->obstacle)
        system->derivation->faults = NULL;
    return system->derivation->obstacle || system->derivation->faults;
}
