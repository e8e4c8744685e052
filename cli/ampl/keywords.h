/* Options as AMPL's solvers take them: NAME=VALUE or NAME VALUE, under our names or Ipopt's. */
#ifndef KKT_CLI_AMPL_KEYWORDS_H
#define KKT_CLI_AMPL_KEYWORDS_H

#include "cli/print/buffer.h"
#include "solve/resolve.h"

typedef struct {
    Assignment *options; /* for settings_resolve */
    int option_count;
    TraceMode trace;
    bool silent;
    Buffer ignored; /* names of Ipopt's that mean nothing here, each after a blank */
} Keywords;

/* The words of `variable`, which may be NULL, and then the arguments, which win. */
bool read_keywords(Arena *arena, const char *variable, char *const *arguments, int count,
                   Keywords *keywords, Error *error);

#endif
