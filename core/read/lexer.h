/* The words of formulas. */
#ifndef KKT_READ_LEXER_H
#define KKT_READ_LEXER_H

#include "base/arena.h"

typedef enum {
    TOKEN_END,
    TOKEN_NUMBER,
    TOKEN_NAME,
    TOKEN_PLUS,
    TOKEN_MINUS,
    TOKEN_TIMES,
    TOKEN_DIVIDE,
    TOKEN_POWER,
    TOKEN_SUPERSCRIPT, /* a whole exponent, as in x² or x⁻¹ */
    TOKEN_OPEN,
    TOKEN_CLOSE,
    TOKEN_OPEN_INDEX,
    TOKEN_CLOSE_INDEX,
    TOKEN_COMMA,
    TOKEN_COLON,
    TOKEN_AT_MOST,
    TOKEN_AT_LEAST,
    TOKEN_EQUALS,
    TOKEN_STRICT, /* < or >; this and the next are only for conditions */
    TOKEN_UNEQUAL,
    TOKEN_UNKNOWN
} TokenKind;

typedef struct {
    TokenKind kind;
    const char *start;
    size_t length;
} Token;

/* The first token of `text`, after any blanks. */
Token first_token(const char *text);
Token token_after(Token token);

/* For messages: a copy, cut short if it is long. */
const char *token_text(Arena *arena, Token token);

bool token_spells(Token token, const char *word);
bool tokens_match(Token a, Token b);
bool is_relation(TokenKind kind);

#endif
