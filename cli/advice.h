/* For a command line that is refused, what its author seems to mean. */
#ifndef KKT_CLI_ADVICE_H
#define KKT_CLI_ADVICE_H

#include "cli/command.h"

/* Each gives the end of a message, after its semicolon. */

/* `word` is an unknown flag as it was typed. */
const char *advice_on_flag(Arena *arena, const char *word, CommandId command);

/* For a word that stands where a file should, and names none. NULL if it may well be meant as one.
 * `is_first` if neither a command nor a file came before it. */
const char *advice_on_operand(Arena *arena, const char *word, CommandId command, bool is_first);

#endif
