#include "read/scope.h"

#include <string.h>

const char *symbol_kind_name(SymbolKind kind) {
    static const char *const names[] = {[SYMBOL_VARIABLE] = "a variable",
                                        [SYMBOL_PARAMETER] = "a parameter",
                                        [SYMBOL_DEFINITION] = "a definition",
                                        [SYMBOL_OUTPUT] = "an output of the hook"};
    return names[kind];
}

Op function_named(Token name) {
    Op op = OP_EXP;
    while (op <= OP_ERF && !token_spells(name, op_name(op)))
        op++;
    return op <= OP_ERF ? op : OP_COUNT;
}

bool names_infinity(Token name) {
    return token_spells(name, "inf") || token_spells(name, "Inf") ||
           token_spells(name, "infinity") || token_spells(name, "Infinity") ||
           token_spells(name, "∞");
}

bool scope_declare(Scope *scope, const char *name, Symbol symbol, Error *error) {
    const Token token = first_token(name);
    if (token.kind != TOKEN_NAME || token.length != strlen(name))
        return refuse(error, "\"%.80s\" cannot be a name: use a letter, then letters, digits or _",
                      name);
    if (function_named(token) != OP_COUNT)
        return refuse(error, "\"%s\" is already the name of a function", name);
    if (token_spells(token, "pi") || names_infinity(token))
        return refuse(error, "\"%s\" is already the name of a constant", name);
    const int earlier = names_add(&scope->names, name);
    if (earlier != NO_NAME)
        return refuse(error, "\"%.80s\" is already the name of %s", name,
                      symbol_kind_name(scope->symbols[earlier].kind));
    APPEND(scope->names.arena, scope->symbols, scope->count, symbol);
    return true;
}

Symbol *scope_find(const Scope *scope, const char *text, size_t length) {
    const int number = names_find(&scope->names, text, length);
    return number == NO_NAME ? NULL : &scope->symbols[number];
}
