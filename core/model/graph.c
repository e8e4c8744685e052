#include "model/graph.h"

#include "base/decimal.h"
#include "base/hash.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *op_name(Op op) {
    static const char *const names[OP_COUNT] = {
        [OP_SUM] = "+",
        [OP_MUL] = "*",
        [OP_DIV] = "/",
        [OP_POW] = "^",
        [OP_EXP] = "exp",
        [OP_LOG] = "log",
        [OP_LOG10] = "log10",
        [OP_SQRT] = "sqrt",
        [OP_ABS] = "abs",
        [OP_SIN] = "sin",
        [OP_COS] = "cos",
        [OP_TAN] = "tan",
        [OP_ASIN] = "asin",
        [OP_ACOS] = "acos",
        [OP_ATAN] = "atan",
        [OP_SINH] = "sinh",
        [OP_COSH] = "cosh",
        [OP_TANH] = "tanh",
        [OP_ERF] = "erf",
        [OP_ASINH] = "asinh",
        [OP_ACOSH] = "acosh",
        [OP_ATANH] = "atanh",
        [OP_FLOOR] = "floor",
        [OP_CEIL] = "ceil",
        [OP_ATAN2] = "atan2",
        [OP_MIN] = "min",
        [OP_MAX] = "max",
        [OP_LESS] = "<",
        [OP_AT_MOST] = "<=",
        [OP_EQUAL] = "==",
        [OP_WHEN] = "if",
        [OP_HYPOT] = "hypot",
        [OP_LGAMMA] = "lgamma",
        [OP_GAMMA] = "gamma",
        [OP_ERFC] = "erfc",
        [OP_NORMCDF] = "normcdf",
        [OP_LOGNORMCDF] = "lognormcdf",
        [OP_LOG1P] = "log1p",
        [OP_EXPM1] = "expm1",
        [OP_LOGISTIC] = "logistic",
        [OP_CBRT] = "cbrt",
        [OP_LAMBERTW] = "lambertw",
    };
    return names[op];
}

static bool is_constant(const Graph *graph, NodeId id) {
    return graph->nodes[id].degree == DEGREE_CONSTANT;
}

static Term split_factor(const Graph *graph, Term term) {
    const Node node = graph->nodes[term.node];
    if (term.factor != NO_NODE || node.op != OP_MUL || node.degree == DEGREE_CONSTANT)
        return term;
    if (is_constant(graph, node.a))
        return (Term){node.b, node.a, term.negative};
    if (is_constant(graph, node.b))
        return (Term){node.a, node.b, term.negative};
    return term;
}

/* What makes a node itself, apart from where a graph keeps it. */
typedef struct {
    const Graph *graph; /* in which it is sought */
    Op op;
    int a, b;
    const char *text; /* a literal's, of `length` bytes */
    size_t length;
    const Term *terms; /* a sum's, `b` of them, which stand for their split_factor */
} Key;

static Key key_of(const Graph *owner, NodeId id, const Graph *graph) {
    const Node node = owner->nodes[id];
    Key key = {graph, .op = node.op, .a = node.a, .b = node.b};
    if (node.op == OP_LITERAL) {
        key.text = owner->literals[node.a].text;
        key.length = strlen(key.text);
    } else if (node.op == OP_SUM) {
        key.terms = owner->terms + node.a;
    }
    return key;
}

static inline uint64_t hash_key(const Key *key) {
    if (key->text)
        return hash_text(key->text, key->length);
    uint64_t hash = hash_word(0, (int)key->op);
    if (!key->terms)
        return hash_word(hash_word(hash, key->a), key->b);
    for (int k = 0; k < key->b; k++) {
        const Term term = split_factor(key->graph, key->terms[k]);
        hash = hash_word(hash_word(hash, term.node), term.factor ^ (term.negative ? INT_MIN : 0));
    }
    return hash;
}

static bool has_terms(const Term *stored, const Key *key) {
    for (int k = 0; k < key->b; k++) {
        const Term s = stored[k], t = split_factor(key->graph, key->terms[k]);
        if (s.node != t.node || s.factor != t.factor || s.negative != t.negative)
            return false;
    }
    return true;
}

static inline bool has_key(const void *sought, NodeId id) {
    const Key *const key = sought;
    const Node *const node = &key->graph->nodes[id];
    if (node->op != key->op || node->b != key->b)
        return false;
    if (key->text)
        return text_is(key->graph->literals[node->a].text, key->text, key->length);
    return key->terms ? has_terms(key->graph->terms + node->a, key) : node->a == key->a;
}

/* NO_NODE for a leaf. */
static inline NodeId newest_operand(const Key *key) {
    if (key->op < OP_SUM)
        return NO_NODE;
    if (!key->terms)
        return key->a > key->b ? key->a : key->b;
    NodeId newest = NO_NODE;
    for (int k = 0; k < key->b; k++) {
        const NodeId node = split_factor(key->graph, key->terms[k]).node;
        newest = node > newest ? node : newest;
    }
    return newest;
}

/* The slot that holds the node, or else an empty one that the caller must fill. */
static inline NodeId *claim_slot(Graph *graph, const Key *key) {
    const NodeId operand = newest_operand(key);
    NodeId *const heir = operand == NO_NODE ? NULL : graph->heirs + operand;
    if (heir && (*heir == NO_NODE || has_key(key, *heir)))
        return heir;
    return table_claim(graph->arena, &graph->table, hash_key(key), has_key, key);
}

static inline NodeId add_node(Graph *graph, Node node, NodeId *slot) {
    *slot = graph->node_count; /* before the heirs move */
    int heir_count = graph->node_count;
    APPEND(graph->arena, graph->heirs, heir_count, NO_NODE);
    APPEND(graph->arena, graph->nodes, graph->node_count, node);
    return graph->node_count - 1;
}

Graph graph_copy(Arena *arena, const Graph *graph) {
    Graph copy = {.arena = arena};
    for (int k = 0; k < graph->term_count; k++)
        APPEND(arena, copy.terms, copy.term_count, graph->terms[k]);
    for (int k = 0; k < graph->literal_count; k++)
        APPEND(arena, copy.literals, copy.literal_count, graph->literals[k]);
    for (NodeId id = 0; id < graph->node_count; id++) {
        const Key key = key_of(graph, id, &copy);
        add_node(&copy, graph->nodes[id], claim_slot(&copy, &key));
    }
    return copy;
}

bool graphs_are_alike(const Graph *a, const Graph *b) {
    bool alike = a->node_count == b->node_count;
    for (NodeId id = 0; alike && id < a->node_count; id++) {
        const Key key = key_of(b, id, a);
        alike = has_key(&key, id);
    }
    return alike;
}

/* Whether no nonzero digit lies after the point, once the exponent has moved it. Rounding cannot
 * tell: 2.00000000000000000001 is 2 in double. */
static bool is_integer_text(const char *text) {
    const long end = (long)strcspn(text, "eE");
    const long point = (long)strcspn(text, ".eE");
    long last = end - 1;
    while (last >= 0 && (text[last] < '1' || text[last] > '9'))
        last--;
    const long decimals = last > point ? last - point : last + 1 - point;
    return last < 0 || decimals <= (text[end] ? strtol(text + end + 1, NULL, 10) : 0);
}

static int store_literal(Graph *graph, const Key *key) {
    const char *const text = arena_copy_text(graph->arena, key->text, key->length);
    const double nearest = decimal_nearest(text);
    const bool seems_whole = fabs(nearest) <= INT_MAX && nearest == (int)nearest;
    const Literal literal = {text, nearest, seems_whole && is_integer_text(text)};
    APPEND(graph->arena, graph->literals, graph->literal_count, literal);
    return graph->literal_count - 1;
}

static int store_terms(Graph *graph, const Key *key) {
    for (int k = 0; k < key->b; k++)
        APPEND(graph->arena, graph->terms, graph->term_count, split_factor(graph, key->terms[k]));
    return graph->term_count - key->b;
}

static bool is_by_row(const Graph *graph, const Key *key) {
    if (key->op < OP_SUM)
        return key->op == OP_COLUMN;
    if (!key->terms)
        return graph_is_by_row(graph, key->a) || graph_is_by_row(graph, key->b);
    for (const Term *term = key->terms; term < key->terms + key->b; term++)
        if (graph_is_by_row(graph, term->node) || graph_is_by_row(graph, term->factor))
            return true;
    return false;
}

static NodeId intern(Graph *graph, const Key *key, Degree degree) {
    NodeId *const slot = claim_slot(graph, key);
    if (*slot != NO_NODE)
        return *slot;
    Node node = {key->op, degree, is_by_row(graph, key), key->a, key->b};
    if (key->text)
        node.a = store_literal(graph, key);
    else if (key->terms)
        node.a = store_terms(graph, key);
    return add_node(graph, node, slot);
}

const Literal *graph_as_literal(const Graph *graph, NodeId id) {
    return graph->nodes[id].op == OP_LITERAL ? &graph->literals[graph->nodes[id].a] : NULL;
}

bool graph_is_integer(const Graph *graph, NodeId id, int value) {
    const Literal *const literal = graph_as_literal(graph, id);
    return literal && literal->whole && literal->nearest == value;
}

NodeId graph_literal(Graph *graph, const char *text, size_t length) {
    const Key key = {graph, .op = OP_LITERAL, .b = NO_NODE, .text = text, .length = length};
    return intern(graph, &key, DEGREE_CONSTANT);
}

NodeId graph_leaf(Graph *graph, Op op, int index) {
    const Key key = {graph, .op = op, .a = op == OP_PI ? 0 : index, .b = NO_NODE};
    return intern(graph, &key,
                  op == OP_VARIABLE ? DEGREE_LINEAR
                  : op == OP_OUTPUT ? DEGREE_HIGHER
                                    : DEGREE_CONSTANT);
}

NodeId graph_unlisted_variable(Graph *graph, int index) {
    NodeId unlisted;
    return add_node(graph, (Node){OP_VARIABLE, DEGREE_LINEAR, false, index, NO_NODE}, &unlisted);
}

NodeId graph_unary(Graph *graph, Op op, NodeId a) {
    const Key key = {graph, .op = op, .a = a, .b = NO_NODE};
    return intern(graph, &key, is_constant(graph, a) ? DEGREE_CONSTANT : DEGREE_HIGHER);
}

static Degree binary_degree(const Graph *graph, Op op, NodeId a, NodeId b) {
    const Degree of_a = graph->nodes[a].degree, of_b = graph->nodes[b].degree;
    if (op == OP_MUL)
        return of_a + of_b < DEGREE_HIGHER ? (Degree)(of_a + of_b) : DEGREE_HIGHER;
    if (of_b != DEGREE_CONSTANT)
        return DEGREE_HIGHER;
    if (op == OP_DIV || of_a == DEGREE_CONSTANT)
        return of_a;
    return op == OP_POW && of_a == DEGREE_LINEAR && graph_is_integer(graph, b, 2) ? DEGREE_QUADRATIC
                                                                                  : DEGREE_HIGHER;
}

NodeId graph_binary(Graph *graph, Op op, NodeId a, NodeId b) {
    if (op == OP_POW && graph_is_integer(graph, b, 0))
        return graph_literal(graph, "1", 1); /* even of NaN, in C and in MPFR */
    if (op <= OP_POW && graph_is_integer(graph, b, 1))
        return a;
    if (op == OP_MUL && graph_is_integer(graph, a, 1))
        return b;
    const bool swap = op == OP_MUL && a > b; /* so that x*y and y*x are one node */
    const Key key = {graph, .op = op, .a = swap ? b : a, .b = swap ? a : b};
    return intern(graph, &key, binary_degree(graph, op, a, b));
}

static NodeId intern_sum(Graph *graph, const Term *terms, int count) {
    Degree degree = DEGREE_CONSTANT;
    for (int k = 0; k < count; k++)
        if (graph->nodes[terms[k].node].degree > degree)
            degree = graph->nodes[terms[k].node].degree;
    return intern(graph, &(Key){graph, .op = OP_SUM, .b = count, .terms = terms}, degree);
}

NodeId graph_sum(Graph *graph, const Term *terms, int count) {
    if (count == 0)
        return graph_literal(graph, "0", 1);
    if (count == 1 && terms[0].factor == NO_NODE)
        return terms[0].negative ? graph_negate(graph, terms[0].node) : terms[0].node;
    return intern_sum(graph, terms, count);
}

static NodeId negate_literal(Graph *graph, const char *text) {
    const char *const size = text + (text[0] == '-' || text[0] == '+');
    const size_t length = strlen(size);
    if (text[0] == '-')
        return graph_literal(graph, size, length);
    char *const negated = NEW(graph->arena, char, length + 2);
    negated[0] = '-';
    memcpy(negated + 1, size, length + 1);
    return graph_literal(graph, negated, length + 1);
}

NodeId graph_negate(Graph *graph, NodeId a) {
    const Node node = graph->nodes[a];
    if (node.op == OP_LITERAL)
        return negate_literal(graph, graph->literals[node.a].text);
    const bool one_term = node.op == OP_SUM && node.b == 1;
    Term term = one_term ? graph->terms[node.a] : (Term){a, NO_NODE, false};
    term.negative = !term.negative;
    return term.negative || term.factor != NO_NODE ? intern_sum(graph, &term, 1) : term.node;
}
