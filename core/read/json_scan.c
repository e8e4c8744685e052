#include "read/json_scan.h"

#include "read/excerpt.h"
#include "read/literal.h"

#include <string.h>

enum { DEEPEST = 64 };

typedef struct {
    Arena *arena;
    const char *file, *text;
    Error *error;
    JsonScan *scan;
    const char *at;
    int line;
    JsonToken previous;
    JsonToken open[DEEPEST]; /* the brackets not yet closed */
    int depth;
} Scanner;

static bool refuse_token(const Scanner *s, JsonToken token, const char *cause) {
    refuse_at(s->error, s->file, token.line, "%s", cause);
    return add_excerpt(s->error, s->text, token.start);
}

static bool refuse_here(const Scanner *s, const char *place, const char *cause) {
    return refuse_token(s, (JsonToken){place, 1, s->line}, cause);
}

static void skip_blanks(Scanner *s) {
    for (; *s->at == ' ' || *s->at == '\t' || *s->at == '\r' || *s->at == '\n'; s->at++)
        s->line += *s->at == '\n';
}

static bool scan_text(const Scanner *s, JsonToken *token) {
    const char *c = s->at + 1;
    for (; *c != '"'; c++) {
        if (*c == '\0' || *c == '\n' || *c == '\r')
            return refuse_token(s, *token, "this text has no closing quote on its line");
        if (*c != '\\')
            continue;
        if (c[1] == '\0' || !strchr("\"\\/bfnrtu", c[1]) ||
            (c[1] == 'u' && strspn(c + 2, "0123456789abcdefABCDEF") < 4))
            return refuse_here(s, c, "unknown escape; a backslash itself is written \\\\");
        if (strncmp(c, "\\u0000", 6) == 0)
            return refuse_here(s, c, "a text cannot hold a NUL character");
        c++;
    }
    token->length = (int)(c + 1 - s->at);
    return true;
}

static bool spells(JsonToken token, const char *word) {
    return (size_t)token.length == strlen(word) && memcmp(token.start, word, strlen(word)) == 0;
}

static bool expects_key(const Scanner *s) {
    return s->depth > 0 && *s->open[s->depth - 1].start == '{' && *s->previous.start != ':';
}

static bool scan_word(const Scanner *s, JsonToken *token) {
    const size_t length = strcspn(s->at, " \t\r\n,:[]{}\"");
    token->length = (int)length;
    if (is_json_literal(s->at, length)) {
        char *const mask = s->scan->masked + (s->at - s->text);
        memset(mask, ' ', length);
        mask[0] = '0';
        return true;
    }
    if (spells(*token, "true") || spells(*token, "false") || spells(*token, "null"))
        return true;
    if (s->depth == 0)
        return refuse_token(s, *token, "this is not JSON: expected {");
    if (strchr("+-.0123456789", *s->at))
        return refuse_token(s, *token,
                            "not a JSON number: write it as 0.5 or -1e-3, or in quotes as \"1/3\"");
    return refuse_token(s, *token, "not a JSON value: names and formulas go in double quotes");
}

static bool follows_value(const Scanner *s) {
    return s->previous.start && !strchr("{[,:", *s->previous.start);
}

static bool scan_value(Scanner *s, JsonToken *token) {
    if (follows_value(s) && s->depth == 0)
        return refuse_token(s, *token, "more text follows the end of the JSON value");
    if (follows_value(s)) {
        const JsonToken end = {s->previous.start + s->previous.length, 1, s->previous.line};
        return refuse_token(s, end, "a comma or a colon is missing");
    }
    if (*s->at != '"' && expects_key(s))
        return refuse_token(s, *token, "expected a key in double quotes");
    if (*s->at == '{' || *s->at == '[') {
        if (s->depth == DEEPEST)
            return refuse_token(s, *token, "lists and objects are nested too deeply");
        s->open[s->depth++] = *token;
    } else if (!(*s->at == '"' ? scan_text(s, token) : scan_word(s, token))) {
        return false;
    }
    APPEND(s->arena, s->scan->tokens, s->scan->token_count, *token);
    return true;
}

static bool scan_punctuation(Scanner *s, JsonToken token) {
    const bool closes = *s->at == ']' || *s->at == '}';
    if (s->depth == 0)
        return refuse_token(s, token, "this is outside any list or object");
    if (closes && *s->previous.start == ',')
        return refuse_token(s, s->previous, "JSON allows no comma after the last item");
    if (!follows_value(s) && (!closes || *s->previous.start == ':'))
        return refuse_token(s, token, "a value is missing");
    if (!closes)
        return true;
    const JsonToken opening = s->open[--s->depth];
    if ((*opening.start == '[') == (*s->at == ']'))
        return true;
    return refuse_token(s, token,
                        arena_format(s->arena, "this %c does not match the %c of line %d", *s->at,
                                     *opening.start, opening.line));
}

bool json_scan(Arena *arena, const char *file, const char *text, JsonScan *scan, Error *error) {
    *scan = (JsonScan){.masked = arena_copy_text(arena, text, strlen(text))};
    Scanner s = {.arena = arena,
                 .file = file,
                 .text = text,
                 .error = error,
                 .scan = scan,
                 .at = text,
                 .line = 1};
    for (skip_blanks(&s); *s.at; skip_blanks(&s)) {
        JsonToken token = {s.at, 1, s.line};
        if (!(strchr("]},:", *s.at) ? scan_punctuation(&s, token) : scan_value(&s, &token)))
            return false;
        s.previous = token;
        s.at += token.length;
    }
    if (s.depth > 0)
        return refuse_token(&s, s.open[s.depth - 1], "the file ends before this is closed");
    return scan->token_count > 0 || refuse_at(error, file, 1, "the file is empty");
}
