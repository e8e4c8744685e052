#include "read/function.h"

#include "read/expand/expand.h"
#include "read/expand/lookup.h"
#include "read/hook_spec.h"
#include "read/parse/formula.h"
#include "read/parse/reference.h"
#include "read/variables.h"

#include <string.h>

/* The terms of a function, as its parts are read. */
typedef struct {
    Reader *reader;
    Graph *graph;
    Term *terms;
    int count;
} Sum;

static Syntax *parse_coefficient(Parser *parser) {
    return parse_fixed(parser, parse_sum);
}

/* A number or a formula, as a node of the model's graph. */
static bool read_node(Reader *reader, const Json *value, bool constant, NodeId *node) {
    Graph *const graph = &reader->model->graph;
    *node = NO_NODE;
    if (value->kind == JSON_NUMBER) {
        *node = graph_literal(graph, value->text, strlen(value->text));
        return true;
    }
    if (value->kind != JSON_TEXT)
        return refuse_kind(reader, value, constant ? "a number" : "a formula");
    const Arena mark = *reader->expander->transient;
    const Syntax *const syntax =
        read_syntax(reader, value, constant ? parse_coefficient : parse_sum);
    *node = syntax ? expand(reader->expander, syntax) : NO_NODE;
    arena_rewind(reader->expander->transient, mark);
    if (constant && graph_is_by_row(graph, *node))
        return refuse_value(reader, value, "a coefficient cannot be a column; use \"formula\"");
    return *node != NO_NODE || locate_error(reader, value);
}

static bool read_constant(const Sum *sum, const Json *value, NodeId *node) {
    return read_node(sum->reader, value, true, node);
}

static bool is_zero(const Sum *sum, NodeId node) {
    return graph_is_integer(sum->graph, node, 0);
}

static NodeId variable(const Sum *sum, int index) {
    return variable_node(sum->reader->expander, index);
}

/* `coefficient` may be NO_NODE, for 1. */
static void add_term(Sum *sum, NodeId coefficient, NodeId node) {
    Term term = {node, coefficient, false};
    if (coefficient != NO_NODE) {
        term.negative = graph_is_integer(sum->graph, coefficient, -1);
        if (term.negative || graph_is_integer(sum->graph, coefficient, 1))
            term.factor = NO_NODE;
    }
    APPEND(sum->reader->scratch, sum->terms, sum->count, term);
}

static bool find_member_by_key(const Reader *reader, const char *key, int *index) {
    const Arena mark = *reader->expander->transient;
    Parser parser = reader_parser(reader, reader->expander->transient, key,
                                  reader->repetition ? reader->repetition->clause : NULL);
    const Syntax *const member = parse_whole(&parser, parse_reference);
    const bool found = member && find_variable(reader->expander, member, index);
    arena_rewind(reader->expander->transient, mark);
    return found;
}

/* The variable that an entry belongs to: by its key, or else it is `position`. */
static bool find_owner(const Reader *reader, const Json *entry, int position, int *index) {
    *index = position;
    if (!entry->key)
        return true;
    const Token first = first_token(entry->key),
                whole = {TOKEN_NAME, entry->key, strlen(entry->key)};
    const Symbol *const named = scope_find(&reader->scope, first.start, first.length);
    const Symbol *const symbol = variable_named(reader, named && named->shape ? first : whole);
    if (symbol)
        *index = symbol->index;
    return (symbol && (!symbol->shape || find_member_by_key(reader, entry->key, index))) ||
           locate_error(reader, entry);
}

static bool add_constant(Sum *sum, const Json *value) {
    NodeId constant;
    if (!read_constant(sum, value, &constant))
        return false;
    if (!is_zero(sum, constant))
        add_term(sum, NO_NODE, constant);
    return true;
}

/* Σ cⱼ·xⱼ, each term times `multiplier` unless that is NO_NODE. */
static bool add_row(Sum *sum, const Json *row, NodeId multiplier) {
    for (int k = 0; k < row->count; k++) {
        int j;
        NodeId coefficient;
        if (!find_owner(sum->reader, &row->items[k], k, &j) ||
            !read_constant(sum, &row->items[k], &coefficient))
            return false;
        if (is_zero(sum, coefficient))
            continue;
        const NodeId x = variable(sum, j);
        add_term(sum, coefficient,
                 multiplier == NO_NODE ? x : graph_binary(sum->graph, OP_MUL, multiplier, x));
    }
    return true;
}

static bool add_linear(Sum *sum, const Json *row) {
    return (row->kind == JSON_OBJECT || expect_row(sum->reader, row)) && add_row(sum, row, NO_NODE);
}

static bool add_quadratic(Sum *sum, const Json *matrix) {
    if (!expect_row(sum->reader, matrix))
        return false;
    for (int i = 0; i < matrix->count; i++)
        if (!expect_row(sum->reader, &matrix->items[i]) ||
            !add_row(sum, &matrix->items[i], variable(sum, i)))
            return false;
    return true;
}

/* Π xⱼ^eⱼ, or NO_NODE if every exponent is 0. */
static bool read_monomial(const Sum *sum, const Json *exponents, int count, NodeId *product) {
    *product = NO_NODE;
    for (int k = 0; k < count; k++) {
        int j;
        NodeId exponent;
        if (!find_owner(sum->reader, &exponents[k], k, &j) ||
            !read_constant(sum, &exponents[k], &exponent))
            return false;
        if (is_zero(sum, exponent))
            continue;
        const NodeId power = graph_binary(sum->graph, OP_POW, variable(sum, j), exponent);
        *product = *product == NO_NODE ? power : graph_binary(sum->graph, OP_MUL, *product, power);
    }
    return true;
}

static bool add_monomial(Sum *sum, const Json *row) {
    if (!expect_kind(sum->reader, row, JSON_LIST))
        return false;
    const int n = sum->reader->model->variable_count;
    const bool by_name = row->count == 2 && row->items[1].kind == JSON_OBJECT;
    if (!by_name && row->count != n + 1)
        return refuse_value(sum->reader, row,
                            "expected %d items, a coefficient and each variable's exponent, not %d",
                            n + 1, row->count);
    const Json *const exponents = &row->items[1];
    NodeId coefficient, product;
    if (!read_constant(sum, &row->items[0], &coefficient) ||
        !read_monomial(sum, by_name ? exponents->items : exponents, by_name ? exponents->count : n,
                       &product))
        return false;
    if (is_zero(sum, coefficient))
        return true;
    if (product == NO_NODE)
        add_term(sum, NO_NODE, coefficient);
    else
        add_term(sum, coefficient, product);
    return true;
}

static bool add_monomials(Sum *sum, const Json *rows) {
    if (!expect_kind(sum->reader, rows, JSON_LIST))
        return false;
    JSON_EACH (row, rows)
        if (!add_monomial(sum, row))
            return false;
    return true;
}

static bool add_formula(Sum *sum, const Json *value) {
    NodeId formula;
    if (!read_node(sum->reader, value, false, &formula))
        return false;
    add_term(sum, NO_NODE, formula);
    return true;
}

static bool add_output(Sum *sum, const Json *name) {
    NodeId output;
    if (!read_output(sum->reader, name, &output))
        return false;
    add_term(sum, NO_NODE, output);
    return true;
}

/* They add up in this order, so that the order of the keys cannot change the rounding. */
static const struct {
    const char *key;
    bool (*add)(Sum *sum, const Json *value);
} parts[] = {{"constant", add_constant}, {"linear", add_linear},   {"quadratic", add_quadratic},
             {"terms", add_monomials},   {"formula", add_formula}, {"hook", add_output}};

bool read_function_parts(Reader *reader, const Json *object, NodeId *function) {
    Sum sum = {.reader = reader, .graph = &reader->model->graph};
    bool found = false;
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
        const Json *const part = json_member(object, parts[i].key);
        if (part && !parts[i].add(&sum, part))
            return false;
        found = found || part;
    }
    *function = graph_sum(sum.graph, sum.terms, sum.count);
    return found ||
           refuse_value(reader, object,
                        "no function is given: add \"formula\", \"linear\", \"quadratic\", "
                        "\"terms\" or \"constant\"");
}

bool read_function(Reader *reader, const Json *value, NodeId *function) {
    static const char *const keys[] = {FUNCTION_KEYS, NULL};
    if (value->kind != JSON_OBJECT)
        return read_node(reader, value, false, function);
    return expect_keys(reader, value, keys) && read_function_parts(reader, value, function);
}
