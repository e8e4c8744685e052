#include "read/nl/expression.h"

#include "model/logic.h"
#include "read/literal.h"

typedef enum {
    FORM_UNKNOWN,
    FORM_UNARY,
    FORM_NEGATE,
    FORM_NOT,
    FORM_BINARY,
    FORM_REVERSED,
    FORM_PLUS,
    FORM_MINUS,
    FORM_REMAINDER,
    FORM_AND,
    FORM_OR,
    FORM_UNEQUAL,
    FORM_IF,
    FORM_SUM, /* this and the next take a list */
    FORM_EXTREME
} Form;

typedef struct {
    Form form;
    Op op;
    const char *name; /* of one that is refused */
} Opcode;

static const Opcode opcodes[] = {
    [0] = {.form = FORM_PLUS},
    [1] = {.form = FORM_MINUS},
    [2] = {FORM_BINARY, .op = OP_MUL},
    [3] = {FORM_BINARY, .op = OP_DIV},
    [4] = {.form = FORM_REMAINDER},
    [5] = {FORM_BINARY, .op = OP_POW},
    [6] = {.name = "less"},
    [11] = {FORM_EXTREME, .op = OP_MIN},
    [12] = {FORM_EXTREME, .op = OP_MAX},
    [13] = {FORM_UNARY, .op = OP_FLOOR},
    [14] = {FORM_UNARY, .op = OP_CEIL},
    [15] = {FORM_UNARY, .op = OP_ABS},
    [16] = {.form = FORM_NEGATE},
    [20] = {.form = FORM_OR},
    [21] = {.form = FORM_AND},
    [22] = {FORM_BINARY, .op = OP_LESS},
    [23] = {FORM_BINARY, .op = OP_AT_MOST},
    [24] = {FORM_BINARY, .op = OP_EQUAL},
    [28] = {FORM_REVERSED, .op = OP_AT_MOST},
    [29] = {FORM_REVERSED, .op = OP_LESS},
    [30] = {.form = FORM_UNEQUAL},
    [34] = {.form = FORM_NOT},
    [35] = {.form = FORM_IF},
    [37] = {FORM_UNARY, .op = OP_TANH},
    [38] = {FORM_UNARY, .op = OP_TAN},
    [39] = {FORM_UNARY, .op = OP_SQRT},
    [40] = {FORM_UNARY, .op = OP_SINH},
    [41] = {FORM_UNARY, .op = OP_SIN},
    [42] = {FORM_UNARY, .op = OP_LOG10},
    [43] = {FORM_UNARY, .op = OP_LOG},
    [44] = {FORM_UNARY, .op = OP_EXP},
    [45] = {FORM_UNARY, .op = OP_COSH},
    [46] = {FORM_UNARY, .op = OP_COS},
    [47] = {FORM_UNARY, .op = OP_ATANH},
    [48] = {FORM_BINARY, .op = OP_ATAN2},
    [49] = {FORM_UNARY, .op = OP_ATAN},
    [50] = {FORM_UNARY, .op = OP_ASINH},
    [51] = {FORM_UNARY, .op = OP_ASIN},
    [52] = {FORM_UNARY, .op = OP_ACOSH},
    [53] = {FORM_UNARY, .op = OP_ACOS},
    [54] = {.form = FORM_SUM},
    [55] = {.name = "div"},
    [56] = {.name = "precision"},
    [57] = {.name = "round"},
    [58] = {.name = "trunc"},
    [59] = {.name = "count"},
    [60] = {.name = "numberof"},
    [61] = {.name = "symbolic numberof"},
    [62] = {.name = "atleast"},
    [63] = {.name = "atmost"},
    [64] = {.name = "piecewise-linear term"},
    [65] = {.name = "symbolic if"},
    [66] = {.name = "exactly"},
    [67] = {.name = "not atleast"},
    [68] = {.name = "not atmost"},
    [69] = {.name = "not exactly"},
    [70] = {.name = "forall"},
    [71] = {.name = "exists"},
    [72] = {.name = "==>"},
    [73] = {.name = "<==>"},
    [74] = {.name = "alldiff"},
    [75] = {.name = "not alldiff"},
    [79] = {.name = "logistic"},
    [80] = {.name = "signpow"},
};
enum { OPCODE_COUNT = sizeof opcodes / sizeof *opcodes };

/* Sums that are nested deeper become one. Each partial sum has a gradient of its own, so a chain of
 * binary sums would cost the square of its length. */
enum { DEEPEST_SUMS = 8 };

/* An operation that waits for its operands. They are kept as terms, which is what a sum wants. */
struct Pending {
    Pending *outer;
    const Opcode *opcode;
    int first; /* of its operands, on the stack */
    int count, wanted;
    int depth;     /* of sums directly within sums, with this one; 0 if it is none */
    bool negative; /* its terms go to a sum around it, which subtracts them */
};

static bool is_sum(Form form) {
    return form == FORM_PLUS || form == FORM_MINUS || form == FORM_SUM;
}

static bool joins_outer_sum(const Pending *pending) {
    return pending->depth > DEEPEST_SUMS;
}

static bool subtracts_next(const Pending *pending) {
    return pending->negative != (pending->opcode->form == FORM_MINUS && pending->count == 1);
}

static void push_operand(Expressions *from, Pending *open, NodeId node) {
    const Term term = {node, NO_NODE, subtracts_next(open)};
    if (from->height == from->most_height)
        APPEND(from->in->scratch, from->stack, from->most_height, term);
    from->stack[from->height++] = term;
    open->count++;
}

static int read_operand_count(Scanner *in, Form form) {
    if (form < FORM_SUM)
        return form < FORM_BINARY ? 1 : form < FORM_IF ? 2 : 3;
    const int count = scan_count(in, "operands");
    if (count == 0 && form == FORM_EXTREME)
        scan_refuse(in, "min and max need an operand");
    scan_end(in);
    return count;
}

/* NULL if it is refused. */
static Pending *begin_operation(Expressions *from, Pending *outer) {
    Scanner *const in = from->in;
    const int code = scan_integer(in);
    const Opcode *const opcode = code >= 0 && code < OPCODE_COUNT ? &opcodes[code] : NULL;
    if (opcode && opcode->name)
        scan_refuse(in, "kkt does not take AMPL's \"%s\" (o%d)", opcode->name, code);
    else if (!opcode || opcode->form == FORM_UNKNOWN)
        scan_refuse(in, "unknown operation o%d", code);
    if (!scan_end(in) || !opcode)
        return NULL;
    Pending *const pending = from->spare ? from->spare : NEW(in->scratch, Pending, 1);
    from->spare = pending->outer;
    *pending =
        (Pending){outer, opcode, from->height, .wanted = read_operand_count(in, opcode->form)};
    if (is_sum(opcode->form))
        pending->depth = 1 + (outer ? outer->depth : 0);
    pending->negative = outer && joins_outer_sum(pending) && subtracts_next(outer);
    return in->failed ? NULL : pending;
}

static NodeId binary_node(Graph *graph, const Opcode *opcode, NodeId a, NodeId b) {
    switch (opcode->form) {
    case FORM_REVERSED: return graph_binary(graph, opcode->op, b, a);
    case FORM_REMAINDER: return graph_remainder(graph, a, b);
    case FORM_AND: return graph_and(graph, a, b);
    case FORM_OR: return graph_or(graph, a, b);
    case FORM_UNEQUAL: return graph_not(graph, graph_binary(graph, OP_EQUAL, a, b));
    default: return graph_binary(graph, opcode->op, a, b);
    }
}

static NodeId operation_node(const Expressions *from, const Pending *pending) {
    Graph *const graph = from->graph;
    const int count = from->height - pending->first;
    if (count == 0)
        return graph_sum(graph, NULL, 0);
    const Term *const operands = from->stack + pending->first;
    switch (pending->opcode->form) {
    case FORM_UNARY: return graph_unary(graph, pending->opcode->op, operands[0].node);
    case FORM_NEGATE: return graph_negate(graph, operands[0].node);
    case FORM_NOT: return graph_not(graph, operands[0].node);
    case FORM_IF: return graph_if(graph, operands[0].node, operands[1].node, operands[2].node);
    case FORM_PLUS:
    case FORM_MINUS:
    case FORM_SUM: return graph_sum(graph, operands, count);
    default: break;
    }
    NodeId node = operands[0].node;
    for (int k = 1; k < count; k++)
        node = binary_node(graph, pending->opcode, node, operands[k].node);
    return node;
}

NodeId nl_read_variable(const Expressions *from) {
    const int index = scan_index(from->in, from->variable_count, "variable");
    if (from->variables[index] == NO_NODE)
        scan_refuse(from->in, "variable %d is used before it is defined", index);
    return from->in->failed ? NO_NODE : from->variables[index];
}

static NodeId read_literal(const Expressions *from) {
    const Word word = scan_real(from->in);
    return graph_literal(from->graph, word.text, word.length);
}

static NodeId read_leaf(const Expressions *from, char key) {
    Scanner *const in = from->in;
    switch (key) {
    case 'v': return nl_read_variable(from);
    case 'n': return read_literal(from);
    case 's': return whole_literal(from->graph, scan_short(in));
    case 'l': return whole_literal(from->graph, scan_integer(in));
    case 'f': scan_refuse(in, "kkt does not take external functions"); break;
    case 'h': scan_refuse(in, "kkt does not take strings"); break;
    default: scan_refuse(in, "expected an operation, a number or a variable (o, n or v)");
    }
    return NO_NODE;
}

NodeId nl_read_expression(Expressions *from) {
    Scanner *const in = from->in;
    for (Pending *open = NULL;;) {
        NodeId node = NO_NODE;
        if (open && open->count == open->wanted) {
            Pending *const done = open;
            open = done->outer;
            done->outer = from->spare;
            from->spare = done;
            if (open && joins_outer_sum(done)) {
                open->count++;
                continue;
            }
            node = operation_node(from, done);
            from->height = done->first;
        } else {
            const char key = scan_key(in);
            if (key == 'o') {
                open = begin_operation(from, open);
                if (!open)
                    return NO_NODE;
                continue;
            }
            node = read_leaf(from, key);
            if (!scan_end(in))
                return NO_NODE;
        }
        if (!open)
            return node;
        push_operand(from, open, node);
    }
}
