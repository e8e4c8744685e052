/* The syntax of numbers. */
#ifndef KKT_READ_LITERAL_H
#define KKT_READ_LITERAL_H

#include "model/graph.h"

/* The length of the unsigned decimal that begins `text` (12, 1., .5, 1.5e-3), or 0. */
size_t literal_length(const char *text);

/* The same for a decimal as people type it, whose exponent may also be 1D-3 or 1e−3. */
size_t typed_literal_length(const char *text);

/* The length of the +, - or − that begins `text`, or 0. */
size_t sign_length(const char *text);

/* A typed decimal, with or without a sign, as C reads it. */
const char *plain_literal(Arena *arena, const char *text, size_t length);

/* Writes a whole number backwards from `end`, where printf would be slow. Returns its start. */
enum { WHOLE_ROOM = sizeof "-9223372036854775808" };
char *write_whole(long value, char *end);

NodeId whole_literal(Graph *graph, long value);

/* Whether these characters are a number by JSON's stricter rule: no +1, 01, 1. or .5. */
bool is_json_literal(const char *text, size_t length);

#endif
