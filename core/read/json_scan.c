#include "read/json_scan.h"

#include "base/ascii.h"
#include "model/limits.h"
#include "read/excerpt.h"
#include "read/literal.h"
#include "read/scope.h"
#include "read/symbols.h"

#include <string.h>

typedef struct {
    Arena *arena;
    const char *file, *text;
    Error *error;
    JsonScan *scan;
    const char *at;
    int line;
    JsonToken previous;
    JsonToken open[DEEPEST_JSON]; /* the brackets not yet closed */
    int depth;
} Scanner;

static bool refuse_token(const Scanner *s, JsonToken token, const char *cause) {
    refuse_at(s->error, s->file, token.line, "%s", cause);
    return add_excerpt(s->error, s->text, token.start);
}

static bool refuse_here(const Scanner *s, const char *place, const char *cause) {
    return refuse_token(s, (JsonToken){place, 1, s->line}, cause);
}

/* Puts one character, and then blanks, in the place of some of the text. */
static void mask(const Scanner *s, const char *place, size_t length, char first) {
    char *const masked = s->scan->masked + (place - s->text);
    memset(masked, ' ', length);
    masked[0] = first;
}

static bool opens_block_comment(const char *text) {
    return text[0] == '/' && text[1] == '*';
}

static bool opens_line_comment(const char *text) {
    return text[0] == '#' || (text[0] == '/' && text[1] == '/');
}

/* 0 for a comment that is never closed, too. */
static size_t filler_length(const char *text) {
    if (opens_line_comment(text))
        return strcspn(text, "\r\n");
    if (!opens_block_comment(text))
        return blank_length(text);
    for (const char *c = text + 2; *c; c++)
        if (c[0] == '*' && c[1] == '/')
            return (size_t)(c + 2 - text);
    return 0;
}

static void skip_filler(Scanner *s) {
    for (size_t length; (length = filler_length(s->at)) > 0;) {
        mask(s, s->at, length, ' ');
        for (; length > 0; length--)
            s->line += *s->at++ == '\n';
    }
}

static size_t quote_length(const char *text) {
    return *text == '"' ? 1 : curly_quote_length(text);
}

/* Between straight quotes, a curly one is part of the text. */
static bool scan_text(const Scanner *s, JsonToken *token) {
    const size_t opening = quote_length(s->at);
    const char *c = s->at + opening;
    for (; *c != '"' && !(opening > 1 && curly_quote_length(c)); c++) {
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
    mask(s, s->at, opening, ' ');
    mask(s, s->at + opening - 1, 1, '"');
    mask(s, c, quote_length(c), '"');
    token->length = (int)(c + quote_length(c) - s->at);
    return true;
}

static bool spells(JsonToken token, const char *word) {
    return (size_t)token.length == strlen(word) && memcmp(token.start, word, strlen(word)) == 0;
}

static bool expects_key(const Scanner *s) {
    return s->depth > 0 && *s->open[s->depth - 1].start == '{' && *s->previous.start != ':';
}

static bool ends_word(const char *text) {
    return !is_digit(*text) &&
           (strchr(",:[]{}", *text) || quote_length(text) || blank_length(text) ||
            opens_line_comment(text) || opens_block_comment(text));
}

static bool scan_word(const Scanner *s, JsonToken *token) {
    size_t length = 1;
    while (!ends_word(s->at + length))
        length++;
    token->length = (int)length;
    const size_t sign = sign_length(s->at);
    const char *const digits = s->at + sign;
    if (digits[0] == '0' && is_digit(digits[1])) /* [1,000] must not pass for two numbers */
        return refuse_token(s, *token,
                            "not a JSON number: write it with no leading zero and no commas");
    if (length > sign && (sign + typed_literal_length(digits) == length ||
                          names_infinity((Token){TOKEN_NAME, digits, length - sign}))) {
        mask(s, s->at, length, '0');
        return true;
    }
    if (spells(*token, "true") || spells(*token, "false") || spells(*token, "null"))
        return true;
    if (s->depth == 0)
        return refuse_token(s, *token, "this is not JSON: expected {");
    if (spells(*token, "True") || spells(*token, "False") || spells(*token, "None"))
        return refuse_token(s, *token, "not a JSON value: write true, false or null");
    if (sign || *digits == '.' || is_digit(*digits))
        return refuse_token(s, *token,
                            "not a JSON number: write it as 0.5 or -1e-3, or in quotes as \"1/3\"");
    return refuse_token(s, *token, "not a JSON value: names and formulas go in double quotes");
}

static bool follows_value(const Scanner *s) {
    return s->previous.start && !strchr("{[,:", *s->previous.start);
}

static bool refuse_as_key(const Scanner *s, JsonToken token) {
    if (is_digit(*s->at) && s->at[-1] == ',' && is_digit(s->at[-2]))
        return refuse_token(s, token, "a number has a decimal point and no commas, as in 1234.5");
    return refuse_token(s, token, "expected a key in double quotes");
}

static bool refuse_past_limit(const Scanner *s, JsonToken token, const char *cause, int limit) {
    return refuse_token(s, token, arena_format(s->arena, "%s: the limit is %d", cause, limit));
}

static bool scan_value(Scanner *s, JsonToken *token) {
    if (opens_block_comment(s->at))
        return refuse_token(s, *token, "this comment is never closed");
    if (follows_value(s) && s->depth == 0)
        return refuse_token(s, *token, "more text follows the end of the JSON value");
    if (follows_value(s)) {
        const JsonToken end = {s->previous.start + s->previous.length, 1, s->previous.line};
        return refuse_token(s, end, "a comma or a colon is missing");
    }
    const bool quoted = quote_length(s->at) > 0;
    if (!quoted && expects_key(s))
        return refuse_as_key(s, *token);
    if (s->scan->token_count == MOST_JSON_VALUES)
        return refuse_past_limit(s, *token, "the file has too many values", MOST_JSON_VALUES);
    if (*s->at == '{' || *s->at == '[') {
        if (s->depth == DEEPEST_JSON)
            return refuse_past_limit(s, *token, "lists and objects are nested too deeply",
                                     DEEPEST_JSON);
        s->open[s->depth++] = *token;
    } else if (!(quoted ? scan_text(s, token) : scan_word(s, token))) {
        return false;
    }
    s->scan->tokens[s->scan->token_count++] = *token;
    return true;
}

static bool scan_punctuation(Scanner *s, JsonToken token) {
    const bool closes = *s->at == ']' || *s->at == '}';
    if (s->depth == 0)
        return refuse_token(s, token, "this is outside any list or object");
    if (closes && *s->previous.start == ',')
        mask(s, s->previous.start, 1, ' ');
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

/* Each but the first follows a bracket, a comma or a colon. */
static size_t most_tokens(const char *text) {
    size_t count = 1;
    for (; *text; text++)
        count += *text == ',' || *text == ':' || *text == '[' || *text == '{';
    return count < MOST_JSON_VALUES ? count : MOST_JSON_VALUES;
}

bool json_scan(Arena *arena, const char *file, const char *text, JsonScan *scan, Error *error) {
    const size_t length = strlen(text);
    *scan = (JsonScan){.masked = arena_copy_text(arena, text, length),
                       .tokens = NEW(arena, JsonToken, most_tokens(text))};
    Scanner s = {.arena = arena,
                 .file = file,
                 .text = text,
                 .error = error,
                 .scan = scan,
                 .at = text,
                 .line = 1};
    for (skip_filler(&s); *s.at; skip_filler(&s)) {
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
