/* What the keywords ask for, under kkt's names or Ipopt's. */
#ifndef KKT_CLI_AMPL_REQUEST_H
#define KKT_CLI_AMPL_REQUEST_H

#include "cli/ampl/keywords.h"
#include "cli/ampl/log.h"
#include "cli/print/buffer.h"
#include "read/read.h"
#include "record/settings.h"

/* The bits of AMPL's `wantsol`, which counts only without -AMPL. */
enum { WANT_SOL_FILE = 1, WANT_VALUES = 2, WANT_DUALS = 4, WANT_NO_MESSAGE = 8 };

typedef struct {
    Assignment *options; /* for settings_resolve */
    int option_count;
    NlOptions nl;
    Wishes wishes;
    LogOptions log;
    bool starts_warm, reports_undefined;
    int wanted;
    Buffer ignored; /* the names that only tune Ipopt, each after a blank */
} Request;

/* An error names the option, and where it was given. */
bool read_request(Arena *arena, const Keywords *keywords, Request *request, Error *error);

/* Every name and what it does here, a line each: the answer to `-=`. */
void put_option_list(Buffer *out);

#endif
