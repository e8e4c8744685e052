/* What the names in a problem's formulas stand for. */
#ifndef KKT_READ_SCOPE_H
#define KKT_READ_SCOPE_H

#include "base/error.h"
#include "model/graph.h"
#include "read/lexer.h"
#include "read/names.h"

typedef enum { SYMBOL_VARIABLE, SYMBOL_PARAMETER, SYMBOL_DEFINITION, SYMBOL_OUTPUT } SymbolKind;

enum { NOT_YET_DEFINED = -1 };

typedef struct {
    SymbolKind kind;
    /* Of a parameter, an output, a variable or a family's first member; a definition's node; or
     * NOT_YET_DEFINED. */
    int index;
    struct Shape *shape; /* of a family of variables; else NULL */
    struct Rule *rule;   /* of a definition or parameter that has indices; else NULL */
} Symbol;

/* The names that formulas use and nothing declares, which the data must supply: see data.h. */
typedef struct {
    Names names;
    const struct Json **places; /* where each is first used */
    int placed;
    bool uses_pi;
    bool is_closed; /* the data has been read, and no name can be added */
} Columns;

/* Start with `{.names.arena = arena}`. */
typedef struct {
    Names names;
    Symbol *symbols; /* one for each name */
    int count;
    Columns *columns; /* NULL for a problem without data */
    bool lacks_data;  /* it is a fit, and has none */
} Scope;

/* Refuses a name that a formula could not spell, or that has a meaning already. */
bool scope_declare(Scope *scope, const char *name, Symbol symbol, Error *error);

/* NULL if the name is not declared. */
Symbol *scope_find(const Scope *scope, const char *text, size_t length);

/* For messages: "a variable". */
const char *symbol_kind_name(SymbolKind kind);

/* The function of this name, or OP_COUNT. */
Op function_named(Token name);

bool names_infinity(Token name);

#endif
