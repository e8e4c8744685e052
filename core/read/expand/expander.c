#include "read/expand/expander.h"

#include "read/excerpt.h"
#include "read/literal.h"

#include <string.h>

/* A level of nesting is up to five levels of syntax, and definitions add some of their own. */
enum { DEEPEST_EXPANSION = 7 * DEEPEST_FORMULA };

Expander expander_start(Model *model, const Scope *scope, Arena *scratch, Arena *transient,
                        Error *error) {
    NEW(transient, char, 1); /* so that rewinding keeps a block */
    return (Expander){.model = model,
                      .scope = scope,
                      .error = error,
                      .scratch = scratch,
                      .transient = transient,
                      .target = {&model->graph, .takes_rows = true},
                      .terms_left = MOST_INDEXED_TERMS};
}

/* ", where i = 7, j = 2", or nothing. */
static const char *index_values(const Expander *expander, const Formula *formula) {
    const char *values = "";
    for (int k = 0; k < formula->index_count; k++)
        if (expander->frame.bound & index_bit(k))
            values = arena_format(
                expander->scratch, "%s, %s%s = %d", values, *values ? "" : "where ",
                token_text(expander->scratch, formula->index_names[k]), expander->frame.values[k]);
    return values;
}

bool expander_refuse(const Expander *expander, const Formula *formula, const char *place,
                     const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *const cause = arena_vformat(expander->scratch, format, arguments);
    va_end(arguments);
    const char *const title =
        formula->title ? arena_format(expander->scratch, "in \"%.80s\" (line %d): ", formula->title,
                                      formula->line)
                       : "";
    refuse(expander->error, "%s%s%s", title, cause, index_values(expander, formula));
    return add_excerpt(expander->error, formula->text, place);
}

void expander_add_use(const Expander *expander, const Syntax *reference) {
    refuse(expander->error, "%s\n    It is used here%s", expander->error->message,
           index_values(expander, reference->formula));
    add_excerpt(expander->error, reference->formula->text, reference->place);
}

bool expander_spend(Expander *expander, const Formula *formula, const char *place, long count) {
    if (count > expander->terms_left)
        return expander_refuse(expander, formula, place,
                               "the ranges and sums have too many members: the limit is %d in all",
                               MOST_INDEXED_TERMS);
    expander->terms_left -= count;
    return true;
}

bool expander_descend(Expander *expander, const Syntax *syntax) {
    if (expander->depth == DEEPEST_EXPANSION)
        return REFUSE_AT(expander, syntax, "formulas depend on one another too deeply");
    expander->depth++;
    return true;
}

const char *reference_name(const Expander *expander, const Syntax *reference) {
    return token_text(expander->scratch, first_token(reference->place));
}

const char *member_name(Arena *arena, const char *name, const int *subscripts, int count) {
    char room[(MOST_SUBSCRIPTS + 1) * sizeof ",-2147483648"], *const end = room + sizeof room;
    char *first = end;
    *--first = ']';
    for (int k = count - 1; k >= 0; k--) {
        first = write_whole(subscripts[k], first);
        *--first = k > 0 ? ',' : '[';
    }
    const size_t tail = count > 0 ? (size_t)(end - first) : 0;
    char *const whole = NEW(arena, char, strlen(name) + tail + 1);
    memcpy(stpcpy(whole, name), first, tail);
    return whole;
}
