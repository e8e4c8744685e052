#include "read/number.h"

#include "base/decimal.h"
#include "read/expand/expand.h"
#include "read/parse/formula.h"
#include "read/read.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

Number literal_number(Arena *arena, const char *text, int line) {
    return (Number){.text = arena_copy_text(arena, text, strlen(text)),
                    .nearest = decimal_nearest(text),
                    .line = line};
}

Number value_number(Arena *arena, Value value) {
    return (Number){.text = value_text(arena, value, 0), .nearest = value.nearest};
}

bool is_infinity(Number number, int sign) {
    return number.text && strcmp(number.text, sign > 0 ? "inf" : "-inf") == 0;
}

static const void *shared_copy(Arena *arena, const void *items, int count, size_t size,
                               const void *other, int other_count) {
    const size_t bytes = (size_t)count * size;
    if (count == 0 || (other && count == other_count && memcmp(items, other, bytes) == 0))
        return other;
    return memcpy(arena_take(arena, (size_t)count, size), items, bytes);
}

/* A copy with no room to grow. The members of a family mostly differ only in their literals. */
static const Graph *keep_graph(Arena *arena, const Graph *graph, const Graph *like) {
    static const Graph none = {0};
    like = like ? like : &none;
    Graph *const kept = NEW(arena, Graph, 1);
    *kept = (Graph){.nodes = (Node *)shared_copy(arena, graph->nodes, graph->node_count,
                                                 sizeof(Node), like->nodes, like->node_count),
                    .terms = (Term *)shared_copy(arena, graph->terms, graph->term_count,
                                                 sizeof(Term), like->terms, like->term_count),
                    .literals = NEW(arena, Literal, graph->literal_count),
                    .node_count = graph->node_count,
                    .term_count = graph->term_count,
                    .literal_count = graph->literal_count};
    for (int k = 0; k < graph->literal_count; k++) {
        const char *const text = graph->literals[k].text;
        const bool is_shared = k < like->literal_count && strcmp(like->literals[k].text, text) == 0;
        kept->literals[k] = graph->literals[k];
        kept->literals[k].text =
            is_shared ? like->literals[k].text : arena_copy_text(arena, text, strlen(text));
    }
    return kept;
}

bool expand_number(Expander *expander, Arena *arena, const Syntax *constant, Number *number) {
    const Arena mark = *expander->transient;
    Graph graph;
    const NodeId root = expand_apart(expander, constant, &graph);
    const Literal *const literal = root == NO_NODE ? NULL : graph_as_literal(&graph, root);
    if (literal)
        *number = literal_number(arena, literal->text, number->line);
    else if (root != NO_NODE)
        *number = (Number){number->formula
                               ? number->text
                               : arena_copy_text(arena, constant->place, (size_t)constant->length),
                           NAN, keep_graph(arena, &graph, number->formula), root, number->line};
    arena_rewind(expander->transient, mark);
    return root != NO_NODE;
}

/* Later parameters are declared too, so that using one is refused for the right reason. */
static bool declare_parameters(Scope *scope, const Model *model, int usable, Error *error) {
    for (int i = 0; model && i < model->parameter_count; i++) {
        const Symbol symbol = {SYMBOL_PARAMETER, .index = i < usable ? i : NOT_YET_DEFINED};
        if (!model->parameters[i].is_list &&
            !scope_declare(scope, model->parameters[i].name, symbol, error))
            return false;
    }
    return true;
}

/* Up to `most` numbers, with commas between them. */
static bool read_numbers(Arena *arena, const char *text, const Scope *scope, int most,
                         NumberList *list, Error *error) {
    Model none = {0};
    Arena transient = {0};
    Expander expander = expander_start(&none, scope, arena, &transient, error);
    Parser parser = parser_start(arena, scope, text, NULL, error);
    Number *items = NULL;
    int count = 0;
    bool read;
    do {
        const Syntax *const constant = parse_constant(&parser);
        APPEND(arena, items, count, (Number){0});
        read = constant && check_indices(&parser, constant, 0) &&
               expand_number(&expander, arena, constant, &items[count - 1]);
    } while (read && count < most && parser_accept(&parser, TOKEN_COMMA));
    arena_release(&transient);
    *list = (NumberList){items, read ? count : 0};
    return read && parse_end(&parser);
}

bool read_number(Arena *arena, const char *text, const Model *model, int parameter_count,
                 Number *number, Error *error) {
    Scope scope = {.names.arena = arena};
    NumberList list;
    if (!declare_parameters(&scope, model, parameter_count, error) ||
        !read_numbers(arena, text, &scope, 1, &list, error))
        return false;
    *number = list.items[0];
    return true;
}

bool read_number_list(Arena *arena, const char *text, const Model *model, int parameter_count,
                      NumberList *list, Error *error) {
    Scope scope = {.names.arena = arena};
    return declare_parameters(&scope, model, parameter_count, error) &&
           read_numbers(arena, text, &scope, INT_MAX, list, error);
}
