/* What may be typed where, from the tables that parsing uses. */
#ifndef KKT_CLI_COMPLETE_WORDS_H
#define KKT_CLI_COMPLETE_WORDS_H

#include "cli/command.h"

/* With neither, it is a number or a text that cannot be guessed. */
typedef struct {
    const char *words; /* between blanks, or NULL */
    bool files;
} Candidates;

typedef struct {
    const Option *option;
    char letter;       /* its short form, or 0 */
    unsigned commands; /* bit c is set if command c takes it */
    const char *help;
    Candidates values;
} OfferedFlag;

typedef struct {
    OfferedFlag *flags; /* the command line's, the solver's and the methods', each name once */
    int flag_count;
    const char *command_names; /* between blanks */
    Candidates operands[COMMAND_COUNT];
} Vocabulary;

Vocabulary vocabulary(Arena *arena);

#endif
