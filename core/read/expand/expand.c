#include "read/expand/expand.h"

#include "model/by_row.h"
#include "model/logic.h"
#include "read/expand/decide.h"
#include "read/expand/lookup.h"
#include "read/expand/member.h"
#include "read/expand/walk.h"
#include "read/literal.h"
#include "read/parse/call.h"

#include <limits.h>
#include <math.h>
#include <string.h>

NodeId variable_node(Expander *expander, int index) {
    if (!expander->variables)
        expander->variables = NEW(expander->scratch, NodeId, expander->model->variable_count);
    if (!expander->variables[index])
        expander->variables[index] = 1 + graph_unlisted_variable(&expander->model->graph, index);
    return expander->variables[index] - 1;
}

NodeId memo_node(const Expander *expander, const Memo *memo) {
    const int serial = expander->target.serial;
    return (serial == 0 ? memo->in_model : memo->constant == serial ? memo->in_constant : 0) - 1;
}

static NodeId remember(const Expander *expander, Memo *memo, NodeId node) {
    if (expander->target.serial == 0) {
        memo->in_model = node + 1;
    } else {
        memo->in_constant = node + 1;
        memo->constant = expander->target.serial;
    }
    return node;
}

NodeId expand_once(Expander *expander, const Syntax *syntax, Memo *memo) {
    if (memo_node(expander, memo) != NO_NODE)
        return memo_node(expander, memo);
    memo->is_open = true;
    const NodeId node = expand(expander, syntax);
    memo->is_open = false;
    return remember(expander, memo, node);
}

static NodeId item_node(Expander *expander, const Syntax *reference) {
    Item *const item = find_number(expander, reference);
    if (!item)
        return NO_NODE;
    if (!item->formula)
        return graph_literal(expander->target.graph, item->text, strlen(item->text));
    if (item->memo.is_open) {
        REFUSE_AT(expander, reference, "this member of the list depends on itself");
        return NO_NODE;
    }
    const Frame outer = expander->frame;
    expander->frame.bound = 0;
    const NodeId node = expand_once(expander, item->formula, &item->memo);
    expander->frame = outer;
    return node;
}

static NodeId column_node(Expander *expander, const Syntax *reference) {
    if (reference->operands || !expander->target.takes_rows)
        return item_node(expander, reference);
    return graph_leaf(expander->target.graph, OP_COLUMN, reference->number);
}

static NodeId symbol_node(Expander *expander, const Syntax *reference) {
    const Symbol *const symbol = &expander->scope->symbols[reference->number];
    int member;
    if (symbol->rule)
        return expand_member(expander, reference);
    if (symbol->shape)
        return find_variable(expander, reference, &member) ? variable_node(expander, member)
                                                           : NO_NODE;
    if (names_list(expander, reference))
        return item_node(expander, reference);
    if (!check_plain(expander, reference))
        return NO_NODE;
    switch (symbol->kind) {
    case SYMBOL_VARIABLE: return variable_node(expander, symbol->index);
    case SYMBOL_DEFINITION: return symbol->index;
    case SYMBOL_OUTPUT: return graph_leaf(expander->target.graph, OP_OUTPUT, symbol->index);
    default: return graph_leaf(expander->target.graph, OP_PARAMETER, symbol->index);
    }
}

static bool push_term(Expander *expander, NodeId node, bool negative) {
    if (expander->stack_count == expander->stack_room) {
        const Term *const old = expander->stack;
        expander->stack_room = old ? 2 * expander->stack_room : 16;
        expander->stack = NEW(expander->scratch, Term, expander->stack_room);
        if (old)
            memcpy(expander->stack, old, (size_t)expander->stack_count * sizeof *old);
    }
    expander->stack[expander->stack_count++] = (Term){node, NO_NODE, negative};
    return node != NO_NODE;
}

/* So that x^(k - 1) has a literal for its exponent, as it would if it were spelt out. */
static NodeId folded_sum(const Expander *expander, const Term *terms, int count) {
    long sum = 0;
    for (const Term *term = terms; term < terms + count; term++) {
        const Literal *const literal = graph_as_literal(expander->target.graph, term->node);
        if (!literal || !literal->whole)
            return graph_sum(expander->target.graph, terms, count);
        sum += (long)(term->negative ? -literal->nearest : literal->nearest);
    }
    return whole_literal(expander->target.graph, sum);
}

static NodeId sum_node(Expander *expander, const Syntax *sum) {
    const int first = expander->stack_count;
    EACH_OPERAND (term, sum)
        if (!push_term(expander, expand(expander, term), term->is_inverse))
            return NO_NODE;
    const Term *const terms = expander->stack + first;
    const int count = expander->stack_count - first;
    return sum->indices && !sum->varies && count > 1
               ? folded_sum(expander, terms, count)
               : graph_sum(expander->target.graph, terms, count);
}

static NodeId product_node(Expander *expander, const Syntax *product) {
    NodeId node = NO_NODE;
    EACH_OPERAND (factor, product) {
        const NodeId next = expand(expander, factor);
        if (next == NO_NODE)
            return NO_NODE;
        node = node == NO_NODE ? next
                               : graph_binary(expander->target.graph,
                                              factor->is_inverse ? OP_DIV : OP_MUL, node, next);
    }
    return node;
}

static NodeId compare(Graph *graph, Comparison comparison, NodeId left, NodeId right) {
    const NodeId low = comparison >= COMPARE_AT_LEAST ? right : left;
    const NodeId high = comparison >= COMPARE_AT_LEAST ? left : right;
    switch (comparison) {
    case COMPARE_LESS:
    case COMPARE_GREATER: return graph_binary(graph, OP_LESS, low, high);
    case COMPARE_EQUAL: return graph_binary(graph, OP_EQUAL, low, high);
    case COMPARE_UNEQUAL: return graph_not(graph, graph_binary(graph, OP_EQUAL, low, high));
    default: return graph_binary(graph, OP_AT_MOST, low, high);
    }
}

static NodeId operation_node(Expander *expander, const Syntax *syntax) {
    Graph *const graph = expander->target.graph;
    const NodeId a = expand(expander, syntax->operands);
    if (a == NO_NODE || !syntax->operands->next)
        return a == NO_NODE ? NO_NODE : graph_unary(graph, syntax->op, a);
    const NodeId b = expand(expander, syntax->operands->next);
    if (b == NO_NODE)
        return NO_NODE;
    return syntax->kind == SYNTAX_COMPARISON ? compare(graph, syntax->comparison, a, b)
                                             : graph_binary(graph, syntax->op, a, b);
}

static NodeId combine(Graph *graph, const Call *call, NodeId a, NodeId b) {
    switch (call->kind) {
    case CALL_REM: return graph_remainder(graph, a, b);
    case CALL_AND: return graph_and(graph, a, b);
    case CALL_OR: return graph_or(graph, a, b);
    default: return graph_binary(graph, call->op, a, b);
    }
}

static NodeId apply(Graph *graph, const Call *call, const Term *arguments, int count) {
    NodeId node = arguments[0].node;
    if (call->kind == CALL_IF)
        return graph_if(graph, node, arguments[1].node, arguments[2].node);
    if (count == 1)
        return call->kind == CALL_NOT ? graph_not(graph, node) : graph_unary(graph, call->op, node);
    for (int k = 1; k < count; k++)
        node = combine(graph, call, node, arguments[k].node);
    return node;
}

/* A branch that the indices rule out is not expanded, so it may name members that do not exist. */
static NodeId chosen_node(Expander *expander, const Syntax *condition) {
    bool holds;
    if (!decide_condition(expander, condition, &holds))
        return NO_NODE;
    return expand(expander, holds ? condition->next : condition->next->next);
}

static NodeId call_node(Expander *expander, const Syntax *syntax) {
    const CallKind kind = syntax->call->kind;
    if (is_chosen_by_indices(syntax))
        return chosen_node(expander, syntax->operands);
    const int first = expander->stack_count;
    EACH_OPERAND (argument, syntax) {
        bool holds = kind == CALL_AND;
        const bool may_decide = (kind == CALL_AND || kind == CALL_OR) && is_about_indices(argument);
        if (may_decide && !decide_condition(expander, argument, &holds))
            return NO_NODE;
        if (holds != (kind == CALL_AND))
            return whole_literal(expander->target.graph, holds);
        if (!push_term(expander,
                       may_decide ? whole_literal(expander->target.graph, holds)
                                  : expand(expander, argument),
                       false))
            return NO_NODE;
    }
    return apply(expander->target.graph, syntax->call, expander->stack + first,
                 expander->stack_count - first);
}

/* In pairs, since each link of a chain would carry slopes by all the variables before it. */
static NodeId join_in_pairs(Graph *graph, Op op, Term *terms, int count) {
    for (int stride = 1; stride < count; stride *= 2)
        for (int k = 0; k + stride < count; k += 2 * stride)
            terms[k].node = graph_binary(graph, op, terms[k].node, terms[k + stride].node);
    return terms[0].node;
}

static NodeId over_clause(Expander *expander, const Syntax *syntax) {
    const Op op = syntax->reduction->op;
    const int first = expander->stack_count;
    Walk walk = walk_start(expander, syntax->reduction->clause, syntax->operands);
    while (walk_next(&walk))
        if (!push_term(expander, expand(expander, syntax->operands), false))
            return NO_NODE;
    const int count = expander->stack_count - first;
    if (walk.is_refused)
        return NO_NODE;
    if (op == OP_SUM)
        return graph_sum(expander->target.graph, count ? expander->stack + first : NULL, count);
    if (count > 0)
        return join_in_pairs(expander->target.graph, op, expander->stack + first, count);
    if (op == OP_MUL)
        return whole_literal(expander->target.graph, 1);
    REFUSE_AT(expander, syntax, "%s of no members has no value", op_name(op));
    return NO_NODE;
}

static NodeId over_rows(Expander *expander, const Syntax *syntax) {
    const Data *const data = &expander->model->data;
    if (!expander_spend(expander, syntax->formula, syntax->place, data->row_count))
        return NO_NODE;
    const bool took_rows = expander->target.takes_rows;
    expander->target.takes_rows = true;
    const NodeId term = expand(expander, syntax->operands);
    expander->target.takes_rows = took_rows;
    if (term == NO_NODE)
        return NO_NODE;
    return graph_sum_over_rows(expander->scratch, expander->target.graph, data, term);
}

static NodeId reduction_node(Expander *expander, const Syntax *syntax) {
    Memo *const memo = &syntax->reduction->memo;
    if (!syntax->indices && memo_node(expander, memo) != NO_NODE)
        return memo_node(expander, memo);
    return remember(expander, memo,
                    syntax->reduction->clause ? over_clause(expander, syntax)
                                              : over_rows(expander, syntax));
}

static NodeId node_by_kind(Expander *expander, const Syntax *syntax) {
    int length;
    switch (syntax->kind) {
    case SYNTAX_LITERAL:
        return graph_literal(expander->target.graph, syntax->text, (size_t)syntax->length);
    case SYNTAX_PI: return graph_leaf(expander->target.graph, OP_PI, 0);
    case SYNTAX_INDEX:
        return whole_literal(expander->target.graph, expander->frame.values[syntax->number]);
    case SYNTAX_SYMBOL: return symbol_node(expander, syntax);
    case SYNTAX_COLUMN: return column_node(expander, syntax);
    case SYNTAX_LENGTH:
        return find_length(expander, syntax->operands, &length)
                   ? whole_literal(expander->target.graph, length)
                   : NO_NODE;
    case SYNTAX_SUM: return sum_node(expander, syntax);
    case SYNTAX_PRODUCT: return product_node(expander, syntax);
    case SYNTAX_CALL: return call_node(expander, syntax);
    case SYNTAX_REDUCTION: return reduction_node(expander, syntax);
    default: return operation_node(expander, syntax);
    }
}

NodeId expand(Expander *expander, const Syntax *syntax) {
    if (!expander_descend(expander, syntax))
        return NO_NODE;
    const int stack_count = expander->stack_count;
    const bool was_counted = expander->is_counted;
    const NodeId node = node_by_kind(expander, syntax);
    expander->stack_count = stack_count;
    expander->is_counted = was_counted;
    expander->depth--;
    return node;
}

NodeId expand_apart(Expander *expander, const Syntax *syntax, Graph *graph) {
    const Target outer = expander->target;
    *graph = (Graph){.arena = expander->transient};
    expander->target = (Target){.graph = graph, .serial = ++expander->constant_count};
    const NodeId node = expand(expander, syntax);
    expander->target = outer;
    /* A constant's nodes are all evaluated, so the patterns of its sums over rows are blanked. */
    for (NodeId id = 0; id < graph->node_count; id++)
        if (graph->nodes[id].by_row)
            graph->nodes[id] = (Node){.op = OP_PI, .b = NO_NODE};
    return node;
}
