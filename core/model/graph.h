/* An expression graph whose numbers are still text.
 *
 * Every node comes after its operands, so one loop evaluates the graph and no walk recurses.
 * Building a node that exists already returns the existing one. Nothing is simplified, except
 * where the value stays the same to the last bit at any precision. */
#ifndef KKT_MODEL_GRAPH_H
#define KKT_MODEL_GRAPH_H

#include "base/hash_table.h"

typedef int NodeId;
enum { NO_NODE = NO_ITEM };

/* This and Degree take a byte each, since nodes are most of a large model's memory. */
typedef enum __attribute__((packed)) {
    /* Leaves. `a` is an index among the graph's literals, or the model's parameters or variables.
     */
    OP_LITERAL,
    OP_PI,
    OP_PARAMETER,
    OP_COLUMN, /* of the data: a constant in each row */
    OP_VARIABLE,
    OP_OUTPUT, /* number `a` of the hook's, which may depend on every variable */
    /* `b` terms, from the graph's term number `a`. */
    OP_SUM,
    /* Two operands, `a` and `b`. */
    OP_MUL,
    OP_DIV,
    OP_POW,
    OP_HYPOT,
    OP_ATAN2,
    OP_MIN,
    OP_MAX,
    OP_LESS, /* a comparison is 1 or 0 */
    OP_AT_MOST,
    OP_EQUAL,
    OP_WHEN, /* b where the truth value a is 1; where it is 0, zero, though b be undefined */
    /* One operand, `a`; `b` is NO_NODE. */
    OP_EXP,
    OP_LOG,
    OP_LOG10,
    OP_SQRT,
    OP_ABS,
    OP_SIN,
    OP_COS,
    OP_TAN,
    OP_ASIN,
    OP_ACOS,
    OP_ATAN,
    OP_SINH,
    OP_COSH,
    OP_TANH,
    OP_ASINH,
    OP_ACOSH,
    OP_ATANH,
    OP_ERF, /* the names from OP_EXP to here are reserved */
    OP_LGAMMA,
    OP_GAMMA,
    OP_ERFC,
    OP_NORMCDF,
    OP_LOGNORMCDF,
    OP_LOG1P,
    OP_EXPM1,
    OP_LOGISTIC,
    OP_CBRT,
    OP_LAMBERTW,
    OP_FLOOR,
    OP_CEIL,
    OP_COUNT
} Op;

/* Piece by piece, such an operation is one of its operands or a constant. So it has no curvature,
 * and an operand by which its slope is zero plays no part, even if its own slopes are undefined. */
static inline bool op_is_piecewise(int op) {
    return (op >= OP_MIN && op <= OP_WHEN) || op == OP_FLOOR || op == OP_CEIL;
}

/* As a polynomial in the variables, judged by form alone. */
typedef enum __attribute__((packed)) {
    DEGREE_CONSTANT,
    DEGREE_LINEAR,
    DEGREE_QUADRATIC,
    DEGREE_HIGHER
} Degree;

typedef struct {
    Op op;
    Degree degree;
    bool by_row; /* it names a column of the data, and so has a value for each row */
    int a, b;
} Node;

/* ± factor · node. The factor is constant, or NO_NODE for 1. */
typedef struct {
    NodeId node;
    NodeId factor;
    bool negative;
} Term;

typedef struct {
    const char *text; /* as strtod and MPFR read it: a sign, digits, a point, an exponent; "inf" */
    double nearest;   /* the text rounded to double, which may overflow or underflow */
    bool whole;       /* the text is exactly the integer `nearest`, and that fits in an int */
} Literal;

/* Start with `{.arena = arena}`. */
typedef struct {
    Arena *arena;
    Node *nodes;
    Term *terms;
    Literal *literals;
    int node_count, term_count, literal_count;
    /* To find a node again. Most are the first to be built on their newest operand, whose heir
     * they are; that spares a large graph the cache misses of the hash table, which has the rest.
     */
    NodeId *heirs;
    HashTable table;
} Graph;

/* The name of a function as formulas spell it, or an operator's sign; NULL for a leaf. */
const char *op_name(Op op);

/* False for NO_NODE. */
static inline bool graph_is_by_row(const Graph *graph, NodeId id) {
    return id != NO_NODE && graph->nodes[id].by_row;
}

/* Those of a sum are the nodes of its terms, without their factors. */
static inline int graph_operand_count(const Graph *graph, NodeId id) {
    const Node *const node = &graph->nodes[id];
    return node->op < OP_SUM ? 0 : node->op == OP_SUM ? node->b : node->b == NO_NODE ? 1 : 2;
}

static inline NodeId graph_operand(const Graph *graph, NodeId id, int k) {
    const Node *const node = &graph->nodes[id];
    return node->op == OP_SUM ? graph->terms[node->a + k].node : k == 0 ? node->a : node->b;
}

/* One that can grow, in which the nodes have the same numbers. The literals' texts are shared. */
Graph graph_copy(Arena *arena, const Graph *graph);

/* Whether they have the same nodes, in the same order. */
bool graphs_are_alike(const Graph *a, const Graph *b);

/* The node's literal, or NULL if it is not one. */
const Literal *graph_as_literal(const Graph *graph, NodeId id);

/* Whether the node is a literal of exactly this value. */
bool graph_is_integer(const Graph *graph, NodeId id, int value);

NodeId graph_literal(Graph *graph, const char *text, size_t length);
NodeId graph_leaf(Graph *graph, Op op, int index);

/* For a reader that keeps the node of every variable itself: graph_leaf will not find this one. */
NodeId graph_unlisted_variable(Graph *graph, int index);

NodeId graph_unary(Graph *graph, Op op, NodeId a);

/* a^0 is the literal 1; a^1, a/1, a*1 and 1*a are a. A product's operands may change places. */
NodeId graph_binary(Graph *graph, Op op, NodeId a, NodeId b);

/* A negated literal is a literal, so that x^-2 has a whole exponent. */
NodeId graph_negate(Graph *graph, NodeId a);

/* A term with no factor whose node is a constant times another node is stored as those two, so
 * that a linear form is one node. The sum of no terms is 0, and of one plain term that term. */
NodeId graph_sum(Graph *graph, const Term *terms, int count);

#endif
