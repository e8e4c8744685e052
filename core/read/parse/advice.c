#include "read/parse/advice.h"

#include "base/spelling.h"
#include "base/utf8.h"
#include "read/symbols.h"

#include <string.h>

const char *advice_on_product(const Parser *parser) {
    Arena *const arena = parser->arena;
    const Token before = parser->previous, token = parser->token;
    if (token.kind == TOKEN_NUMBER)
        return "";
    const bool whole = before.kind == TOKEN_NUMBER || before.kind == TOKEN_NAME;
    return arena_format(arena, "; write %s%s*%s%s", whole ? "" : "...", token_text(arena, before),
                        token_text(arena, token), token.kind == TOKEN_OPEN ? "...)" : "");
}

const char *advice_on_sign(const Parser *parser) {
    static const struct {
        const char *signs, *advice;
    } table[] = {{"[]{}", "; only ( ) group, and [ ] hold the indices of a name"},
                 {"%", "; a remainder is written rem(a, b)"},
                 {"|", "; write abs(x)"},
                 {"√", "; write sqrt(x)"},
                 {"∑∏", "; write sum(x[i] for i = 1:N), or prod(...)"},
                 {"≠!=", "; the comparisons of a constraint are <=, >= and ="},
                 {"—", "; a minus is written -"},
                 {"½¼¾", "; write a fraction as (1/2)"},
                 {"°", "; angles are in radians: write 30*pi/180"},
                 {"&;", "; give each constraint a text of its own"}};
    const Token token = parser->token;
    if (token.kind == TOKEN_COMMA)
        return parser->previous.kind == TOKEN_NUMBER && token_after(token).kind == TOKEN_NUMBER
                   ? "; a number has a decimal point and no commas, as in 1234.5"
                   : "";
    if (token.kind == TOKEN_SUPERSCRIPT)
        return "; write this power with ^ and ( )";
    if (token.kind == TOKEN_STRICT && parser->previous.kind == TOKEN_EQUALS)
        return *token.start == '<' ? "; write <=" : "; write >=";
    const char *const sign = token_text(parser->arena, token);
    for (size_t i = 0; i < sizeof table / sizeof *table; i++)
        if (strstr(table[i].signs, sign))
            return table[i].advice;
    return "";
}

/* No plain letter is longer than its twin. */
static const char *plain_name(Arena *arena, const char *name) {
    char *const plain = NEW(arena, char, strlen(name) + 1);
    for (char *end = plain; *name;) {
        const Character c = first_character(name);
        if (c.code != NOT_UTF8)
            end = write_character(end, plain_letter(c.code));
        name += c.length;
    }
    return plain;
}

static const char *declared_twin(const Parser *parser, const char *name) {
    Arena *const arena = parser->arena;
    const char *const plain = plain_name(arena, name);
    const Names *const names = &parser->scope->names;
    for (int i = 0; i < names->count; i++)
        if (strcmp(plain_name(arena, names->items[i]), plain) == 0)
            return names->items[i];
    return NULL;
}

/* x[1] or x(1). An index may count from 0 where the names count from 1, so none is guessed at. */
static const char *advice_on_index(const Parser *parser, const char *name) {
    Arena *const arena = parser->arena;
    const Token opening = token_after(parser->token), index = token_after(opening);
    if (opening.kind != TOKEN_OPEN_INDEX &&
        (opening.kind != TOKEN_OPEN || index.kind != TOKEN_NUMBER))
        return "";
    const char *const joined =
        declared_twin(parser, arena_format(arena, "%s%s", name, token_text(arena, index)));
    if (joined)
        return arena_format(arena, "; write %.80s, or declare a family such as \"%s[1:N]\"", joined,
                            name);
    const char *const first = declared_twin(parser, arena_format(arena, "%s1", name));
    if (first)
        return arena_format(arena,
                            "; write %.80s for the first, or declare a family such as \"%s[1:N]\"",
                            first, name);
    return "";
}

const char *advice_on_name(const Parser *parser) {
    static const Habit habits[] = {
        {"pow", "; write a^b"},
        {"e", "; write exp(x) for e^x"},
        {"np numpy math Math", "; a function has no prefix: write exp(x)"},
        {"ln Ln LN", "; did you mean \"log\"?"},
        {"len size numel", "; did you mean \"length\"?"},
        {"factorial", "; write gamma(n + 1), or lgamma(n + 1) for its logarithm"},
        {"mod", "; did you mean \"rem\"?"},
        {"product", "; did you mean \"prod\"?"},
        {"mean", "; write sum(y)/length(y)"},
        {"lg", "; did you mean \"log10\"?"},
        {"log2", "; write log(x)/log(2)"},
        {"arcsin", "; did you mean \"asin\"?"},
        {"arccos", "; did you mean \"acos\"?"},
        {"arctan", "; did you mean \"atan\"?"},
        {NULL, NULL},
    };
    Arena *const arena = parser->arena;
    const char *const name = token_text(arena, parser->token);
    const char *const habit = habit_advice(habits, name);
    if (habit)
        return habit;
    const char *const twin = declared_twin(parser, name);
    return twin ? suggestion(arena, twin) : advice_on_index(parser, name);
}
