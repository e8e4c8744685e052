#include "read/lexer.h"

#include "base/ascii.h"
#include "base/utf8.h"
#include "read/literal.h"
#include "read/symbols.h"

#include <string.h>

enum { LONGEST_SHOWN = 80 };

/* A sign comes before any that is its beginning. */
static const struct {
    const char *text;
    TokenKind kind;
} signs[] = {
    {"**", TOKEN_POWER},  {"*", TOKEN_TIMES},      {"+", TOKEN_PLUS},        {"(", TOKEN_OPEN},
    {")", TOKEN_CLOSE},   {"[", TOKEN_OPEN_INDEX}, {"]", TOKEN_CLOSE_INDEX}, {"^", TOKEN_POWER},
    {"/", TOKEN_DIVIDE},  {"<=", TOKEN_AT_MOST},   {">=", TOKEN_AT_LEAST},   {"==", TOKEN_EQUALS},
    {"=", TOKEN_EQUALS},  {"<", TOKEN_STRICT},     {">", TOKEN_STRICT},      {",", TOKEN_COMMA},
    {":", TOKEN_COLON},   {"!=", TOKEN_UNEQUAL},   {"≠", TOKEN_UNEQUAL},     {"×", TOKEN_TIMES},
    {"·", TOKEN_TIMES},   {"⋅", TOKEN_TIMES},      {"∙", TOKEN_TIMES},       {"∗", TOKEN_TIMES},
    {"÷", TOKEN_DIVIDE},  {"∕", TOKEN_DIVIDE},     {"≤", TOKEN_AT_MOST},     {"⩽", TOKEN_AT_MOST},
    {"≦", TOKEN_AT_MOST}, {"≥", TOKEN_AT_LEAST},   {"⩾", TOKEN_AT_LEAST},    {"≧", TOKEN_AT_LEAST},
    {"∞", TOKEN_NAME},
};

static bool is_letter(int c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' ||
           (c >= 0x80 && is_foreign_letter(c));
}

static size_t name_length(const char *text) {
    for (size_t length = 0;;) {
        const Character c = first_character(text + length);
        if (!is_letter(c.code) && !(length > 0 && is_digit(c.code)))
            return length;
        length += (size_t)c.length;
    }
}

/* An optional sign, and then digits. */
static size_t superscript_length(const char *text) {
    bool has_digits = false;
    for (size_t length = 0;;) {
        const Character c = first_character(text + length);
        const char lowered = lowered_superscript(c.code);
        const bool is_sign = lowered == '+' || lowered == '-';
        if (!lowered || (is_sign && length > 0))
            return has_digits ? length : 0;
        has_digits = !is_sign;
        length += (size_t)c.length;
    }
}

Token first_token(const char *text) {
    static const struct {
        size_t (*length)(const char *text);
        TokenKind kind;
    } words[] = {{typed_literal_length, TOKEN_NUMBER},
                 {name_length, TOKEN_NAME},
                 {minus_length, TOKEN_MINUS}};
    for (size_t blank; (blank = blank_length(text)) > 0;)
        text += blank;
    if (*text == '\0')
        return (Token){TOKEN_END, text, 0};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        const size_t length = words[i].length(text);
        if (length > 0)
            return (Token){words[i].kind, text, length};
    }
    for (size_t i = 0; i < sizeof signs / sizeof *signs; i++)
        if (*text == *signs[i].text && begins_with(text, signs[i].text))
            return (Token){signs[i].kind, text, strlen(signs[i].text)};
    const size_t raised = superscript_length(text);
    return raised ? (Token){TOKEN_SUPERSCRIPT, text, raised}
                  : (Token){TOKEN_UNKNOWN, text, (size_t)first_character(text).length};
}

Token token_after(Token token) {
    return first_token(token.start + token.length);
}

const char *token_text(Arena *arena, Token token) {
    size_t length = 0;
    while (length < token.length && length < LONGEST_SHOWN)
        length += (size_t)first_character(token.start + length).length;
    return arena_copy_text(arena, token.start, length);
}

bool token_spells(Token token, const char *word) {
    return strncmp(word, token.start, token.length) == 0 && word[token.length] == '\0';
}

bool tokens_match(Token a, Token b) {
    return a.length == b.length && memcmp(a.start, b.start, a.length) == 0;
}

bool is_relation(TokenKind kind) {
    return kind == TOKEN_AT_MOST || kind == TOKEN_AT_LEAST || kind == TOKEN_EQUALS;
}
