/* Options as AMPL's solvers are sent them: NAME=VALUE or NAME VALUE, in several places. */
#ifndef KKT_CLI_AMPL_KEYWORDS_H
#define KKT_CLI_AMPL_KEYWORDS_H

#include "base/arena.h"
#include "base/error.h"

typedef struct {
    const char *typed;
    const char *name;  /* as kkt's own flags are spelt: with - for _ */
    const char *value; /* without quotes; NULL if the words ran out */
    const char *place; /* begins a message about it; empty for an argument */
} Keyword;

typedef struct {
    Keyword *items; /* of two with one name, the later wins */
    int count;
    const char *file; /* the file of options that was read, or NULL */
} Keywords;

/* From the variables ipopt_options and kkt_options, then the arguments, and then the file that
 * option_file_name gives, or else ipopt.opt if there is one. Names are not checked. */
bool read_keywords(Arena *arena, char *const *arguments, int count, Keywords *keywords,
                   Error *error);

/* The value that wins, or NULL. */
const char *keyword_value(const Keywords *keywords, const char *name);

/* A name as a Keyword holds it. */
const char *with_dashes(Arena *arena, const char *typed);

/* "true" or "false", from how AMPL, Ipopt, Python or Julia would say it; else NULL. */
const char *as_switch(const char *value);

#endif
