/* The line with which a command answers. */
#ifndef KKT_HOOK_ANSWER_H
#define KKT_HOOK_ANSWER_H

#include "hook/hook.h"

/* Reads `count` answers from a line without its end. Returns NULL, or else what is wrong, in words
 * that follow "the hook". */
const char *read_answers(Arena *arena, const char *line, size_t length, Answer *answers, int count);

/* The beginning of some output in quotes, with all but printable ASCII spelt out. */
const char *quote_output(Arena *arena, const char *bytes, size_t length);

#endif
