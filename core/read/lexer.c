#include "read/lexer.h"

#include "read/excerpt.h"
#include "read/literal.h"

#include <string.h>

/* A sign comes before any that is its beginning. */
static const struct {
    const char *text;
    TokenKind kind;
} signs[] = {
    {"**", TOKEN_POWER},   {"*", TOKEN_TIMES},     {"+", TOKEN_PLUS},    {"-", TOKEN_MINUS},
    {"(", TOKEN_OPEN},     {")", TOKEN_CLOSE},     {"^", TOKEN_POWER},   {"/", TOKEN_DIVIDE},
    {"<=", TOKEN_AT_MOST}, {">=", TOKEN_AT_LEAST}, {"==", TOKEN_EQUALS}, {"=", TOKEN_EQUALS},
    {"<", TOKEN_STRICT},   {">", TOKEN_STRICT},    {",", TOKEN_COMMA},
};

/* All beyond ASCII counts as a letter, so that α and débit are names. */
static bool is_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || (unsigned char)c >= 0x80;
}

static size_t name_length(const char *text) {
    size_t length = 0;
    while (is_letter(text[length]) || (length > 0 && text[length] >= '0' && text[length] <= '9'))
        length++;
    return length;
}

Token first_token(const char *text) {
    text += strspn(text, " \t\r\n");
    if (*text == '\0')
        return (Token){TOKEN_END, text, 0};
    size_t length = literal_length(text);
    if (length > 0)
        return (Token){TOKEN_NUMBER, text, length};
    length = name_length(text);
    if (length > 0)
        return (Token){TOKEN_NAME, text, length};
    for (size_t i = 0; i < sizeof signs / sizeof *signs; i++)
        if (*text == *signs[i].text && strncmp(text, signs[i].text, strlen(signs[i].text)) == 0)
            return (Token){signs[i].kind, text, strlen(signs[i].text)};
    return (Token){TOKEN_UNKNOWN, text, (size_t)character_length(text)};
}

Token token_after(Token token) {
    return first_token(token.start + token.length);
}

bool token_spells(Token token, const char *word) {
    return strncmp(word, token.start, token.length) == 0 && word[token.length] == '\0';
}

bool is_relation(TokenKind kind) {
    return kind == TOKEN_AT_MOST || kind == TOKEN_AT_LEAST || kind == TOKEN_EQUALS;
}
