/* A formula as it is written: a tree in which indices are still names. It is parsed once, and
 * expanded into the graph for each value of its indices. */
#ifndef KKT_READ_PARSE_SYNTAX_H
#define KKT_READ_PARSE_SYNTAX_H

#include "model/graph.h"
#include "model/limits.h"
#include "read/lexer.h"

/* Bit k stands for a formula's index name number k. */
typedef uint32_t IndexSet;
enum { NO_INDEX = -1 };

static inline IndexSet index_bit(int index) {
    return index == NO_INDEX ? 0 : (IndexSet)1 << index;
}

typedef struct {
    const char *text;
    const char *title; /* for messages, if other formulas use this one: its key */
    int line;
    Token *index_names;
    int index_count;
} Formula;

/* The node that a part was expanded to, if many places use that part. Zeroed, it has none. */
typedef struct {
    NodeId in_model, in_constant; /* each plus 1 */
    int constant;                 /* the serial number of that constant's graph */
    bool is_open;                 /* it is being expanded */
    bool is_counted;
} Memo;

typedef enum {
    SYNTAX_LITERAL,
    SYNTAX_PI,
    SYNTAX_INDEX,
    SYNTAX_SYMBOL, /* the operands of these two are subscripts */
    SYNTAX_COLUMN,
    SYNTAX_LENGTH,
    SYNTAX_SUM,
    SYNTAX_PRODUCT,
    SYNTAX_OPERATION, /* a power, or a function with a reserved name */
    SYNTAX_COMPARISON,
    SYNTAX_CALL,
    SYNTAX_REDUCTION /* one operand, for each member of a clause or else for each row of data */
} SyntaxKind;

typedef enum {
    COMPARE_LESS,
    COMPARE_AT_MOST,
    COMPARE_EQUAL,
    COMPARE_UNEQUAL,
    COMPARE_AT_LEAST,
    COMPARE_GREATER
} Comparison;

typedef struct Syntax Syntax;

/* `i = first:step:last`, or `i in list`. In a key it may also be `i` alone, a range alone, or one
 * value. What is not written is NULL. */
typedef struct {
    int index; /* or NO_INDEX */
    const Syntax *first, *step, *last;
    const char *place;
} Loop;

/* `for LOOP, LOOP if CONDITION`, or the subscripts of a key. */
typedef struct {
    Loop loops[MOST_SUBSCRIPTS];
    int count;
    const Syntax *condition; /* or NULL */
    const Formula *formula;
} Clause;

typedef struct {
    Op op;                /* that joins the terms */
    const Clause *clause; /* NULL for the rows of the data */
    Memo memo;            /* used if no index is free in it */
} Reduction;

struct Syntax {
    SyntaxKind kind;
    bool is_inverse;  /* it is subtracted, or divided by */
    bool varies;      /* it names a variable, a definition, an output or a whole column */
    bool has_sums;    /* it has a reduction, itself or through a definition */
    IndexSet indices; /* those that are free in it */
    IndexSet sizing;  /* those on which the number of its terms depends */
    int length;       /* of the text of a literal, or of a whole constant */
    const Formula *formula;
    const char *place;
    Syntax *operands, *next;
    union {
        struct {
            const char *text;
            double value;
        };
        int number; /* of an index, a column, or a symbol in the scope */
        Op op;
        Comparison comparison;
        const struct Call *call;
        Reduction *reduction;
    };
};

static inline IndexSet indices_of(const Syntax *syntax) {
    return syntax ? syntax->indices : 0;
}

/* Those that a loop's range or list uses. */
static inline IndexSet loop_needs(const Loop *loop) {
    return indices_of(loop->first) | indices_of(loop->step) | indices_of(loop->last);
}

#define EACH_OPERAND(operand, syntax)                                                              \
    for (const Syntax *(operand) = (syntax)->operands; (operand); (operand) = (operand)->next)

#endif
