/* The state of turning syntax into graph nodes. Errors show the formula, the place in it and the
 * values of its indices; the caller adds the file and the line. */
#ifndef KKT_READ_EXPAND_EXPANDER_H
#define KKT_READ_EXPAND_EXPANDER_H

#include "model/model.h"
#include "read/parse/syntax.h"
#include "read/scope.h"

/* What a parameter or a column holds: a literal, a constant formula, or a list of items. */
typedef struct Item {
    const char *text;      /* of a literal */
    const Syntax *formula; /* or NULL */
    double value;          /* of a formula, only once it `has_value` */
    struct Item *items;
    int count, line;
    bool is_list, has_value;
    Memo memo;
} Item;

/* The values of the indices of the formula that is being expanded. */
typedef struct {
    int values[MOST_INDEX_NAMES];
    IndexSet bound;
} Frame;

/* Where the nodes go: the model's graph, or the graph of one constant. */
typedef struct {
    Graph *graph;
    int serial;       /* 0 for the model's */
    bool takes_rows;  /* a column may stand for its value in each row */
    int open_members; /* of definitions, one within another */
    int member_depth; /* the depth at which the outermost of those began */
} Target;

typedef struct {
    Model *model;
    const Scope *scope;
    Error *error;
    Arena *scratch;
    Arena *transient;  /* for the graphs of constants, and rewound after each */
    Item *parameters;  /* one for each of the model's; NULL where their values are not at hand */
    Item *columns;     /* one for each, filled when it is first used as a list */
    NodeId *variables; /* each one's node plus 1, or 0 before it has one */

    Frame frame;
    Target target;
    int constant_count;
    int depth;
    bool is_counted;         /* a clause around this place has counted its terms */
    bool has_indexed_column; /* since this was last cleared */
    long terms_left;
    Term *stack; /* the terms of the sums that are not finished */
    int stack_count, stack_room;
    struct Member *put_off; /* see member.c */
    int chain;
} Expander;

Expander expander_start(Model *model, const Scope *scope, Arena *scratch, Arena *transient,
                        Error *error);

/* Refuses, marking a place in a formula. */
bool expander_refuse(const Expander *expander, const Formula *formula, const char *place,
                     const char *format, ...) __attribute__((format(printf, 4, 5)));
#define REFUSE_AT(expander, syntax, ...)                                                           \
    expander_refuse(expander, (syntax)->formula, (syntax)->place, __VA_ARGS__)

/* Adds to a refusal from inside a definition the place where that was used. */
void expander_add_use(const Expander *expander, const Syntax *reference);

/* Takes `count` from the terms that are left, or refuses. */
bool expander_spend(Expander *expander, const Formula *formula, const char *place, long count);

/* Goes one level deeper, or refuses. The caller takes 1 from `depth` after a success. */
bool expander_descend(Expander *expander, const Syntax *syntax);

/* The name that a reference begins with. */
const char *reference_name(const Expander *expander, const Syntax *reference);

/* Such as x[2,1]. */
const char *member_name(Arena *arena, const char *name, const int *subscripts, int count);

#endif
