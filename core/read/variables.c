#include "read/variables.h"

#include "base/spelling.h"
#include "read/expand/expand.h"
#include "read/expand/walk.h"
#include "read/parse/clause.h"
#include "read/parse/formula.h"

#include <math.h>
#include <stdlib.h>

static bool count_variables(const Reader *reader, const Json *value, int *count) {
    if (value->kind == JSON_LIST) {
        *count = value->count;
        if (*count > MOST_MODEL_VARIABLES)
            return refuse_value(reader, value, "%d variables are too many: the limit is %d", *count,
                                MOST_MODEL_VARIABLES);
        return *count > 0 || refuse_value(reader, value, "a problem needs at least one variable");
    }
    if (value->kind != JSON_NUMBER)
        return refuse_kind(reader, value, "a count or a list of names, such as [\"x\", \"y\"]");
    const double number = strtod(value->text, NULL);
    if (number < 1 || number > MOST_MODEL_VARIABLES || number != floor(number))
        return refuse_value(reader, value, "expected a whole number from 1 to %d, not %.80s",
                            MOST_MODEL_VARIABLES, value->text);
    *count = (int)number;
    return true;
}

static bool declare_item(Reader *reader, const Json *item) {
    if (item->kind != JSON_TEXT)
        return refuse_kind(reader, item, "a name");
    Symbol symbol = {SYMBOL_VARIABLE, .index = NOT_YET_DEFINED};
    const char *name = item->text;
    if (has_subscripts(name)) {
        const Token token = first_token(name);
        name = arena_copy_text(reader->scratch, token.start, token.length);
        symbol.shape = NEW(reader->scratch, Shape, 1);
    }
    return scope_declare(&reader->scope, name, symbol, reader->error) || locate_error(reader, item);
}

/* The variables are the scope's first symbols. */
bool declare_variables(Reader *reader, const Json *value) {
    int count = 0;
    if (!count_variables(reader, value, &count))
        return false;
    for (int k = 0; k < count; k++) {
        if (value->kind != JSON_LIST)
            scope_declare(&reader->scope, numbered_name(reader->scratch, 'x', k + 1),
                          (Symbol){SYMBOL_VARIABLE, .index = NOT_YET_DEFINED}, reader->error);
        else if (!declare_item(reader, &value->items[k]))
            return false;
    }
    return true;
}

static bool find_shape(const Reader *reader, const char *text, Shape *shape) {
    Parser parser = reader_parser(reader, reader->scratch, text, NULL);
    Token name;
    const Clause *const key = parse_key(&parser, &name);
    if (!key)
        return false;
    for (const Loop *loop = key->loops; loop < key->loops + key->count; loop++) {
        Course course;
        if (!loop->last || loop_needs(loop))
            return expander_refuse(reader->expander, key->formula, loop->place,
                                   "a family is declared with a fixed range for each index, as in "
                                   "x[1:N] or w[0:N, 1:3]");
        if (!find_course(reader->expander, loop, &course))
            return false;
        shape->ranges[shape->rank++] = course.range;
    }
    return parse_end(&parser);
}

static void make_members(const Reader *reader, const char *name, const Symbol *symbol) {
    const Shape *const shape = symbol->shape;
    const int rank = shape ? shape->rank : 0, count = (int)shape_size(shape);
    for (int j = 0; j < count; j++) {
        int subscripts[MOST_SUBSCRIPTS];
        long rest = j;
        for (int k = rank - 1; k >= 0; rest /= shape->ranges[k--].count)
            subscripts[k] = range_member(shape->ranges[k], rest % shape->ranges[k].count);
        reader->model->variables[symbol->index + j] =
            (Variable){member_name(reader->arena, name, subscripts, rank), .start.text = "0"};
    }
}

bool read_variables(Reader *reader, const Json *value) {
    const Scope *const scope = &reader->scope;
    Model *const model = reader->model;
    int declared = 0;
    for (; declared < scope->count && scope->symbols[declared].kind == SYMBOL_VARIABLE;
         declared++) {
        Symbol *const symbol = &scope->symbols[declared];
        const Json *const item = value->kind == JSON_LIST ? &value->items[declared] : value;
        if (symbol->shape && !find_shape(reader, item->text, symbol->shape))
            return locate_error(reader, item);
        const double total = model->variable_count + shape_size(symbol->shape);
        if (total > MOST_MODEL_VARIABLES)
            return refuse_value(reader, item, "%.0f variables are too many: the limit is %d", total,
                                MOST_MODEL_VARIABLES);
        symbol->index = model->variable_count;
        model->variable_count = (int)total;
    }
    if (model->variable_count == 0)
        return refuse_value(reader, value, "a problem needs a variable, but every range is empty");
    model->variables = NEW(reader->arena, Variable, model->variable_count);
    for (int k = 0; k < declared; k++)
        make_members(reader, scope->names.items[k], &scope->symbols[k]);
    /* An output of a hook depends on every variable, and a node comes after all that it depends on.
     */
    for (int j = 0; model->hook.output_count > 0 && j < model->variable_count; j++)
        variable_node(reader->expander, j);
    return true;
}

const Symbol *variable_named(const Reader *reader, Token name) {
    const Scope *const scope = &reader->scope;
    const Symbol *const symbol = scope_find(scope, name.start, name.length);
    if (symbol && symbol->kind == SYMBOL_VARIABLE)
        return symbol;
    Spelling spelling = {.typed = token_text(reader->scratch, name)};
    for (int k = 0; k < scope->count && scope->symbols[k].kind == SYMBOL_VARIABLE; k++)
        spelling_offer(&spelling, scope->names.items[k]);
    if (symbol)
        refuse(reader->error, "this is %s, not a variable", symbol_kind_name(symbol->kind));
    else
        refuse(reader->error, "unknown variable \"%s\"%s", spelling.typed,
               suggestion(reader->scratch, spelling.nearest));
    return NULL;
}
