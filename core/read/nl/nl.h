/* AMPL's .nl files, text and binary, as AMPL, Pyomo and JuMP write them. The format is that of
 * D. M. Gay, "Writing .nl Files", Sandia report SAND2005-7907P. */
#ifndef KKT_READ_NL_NL_H
#define KKT_READ_NL_NL_H

#include "model/model.h"
#include "read/load.h"
#include "read/read.h"

enum { MOST_NL_OPTIONS = 9 };

/* What the first two lines say, and a .sol file must repeat. */
typedef struct {
    int option_count, options[MOST_NL_OPTIONS];
    const char *bound_tolerance; /* AMPL's vbtol, or NULL */
    int variables, constraints, objectives;
} NlOutline;

/* The length of a path without any final ".nl". */
size_t nl_stub_length(const char *path);

/* Fills a model that has its file, its name and its graph's arena. */
bool nl_read(Arena *scratch, Bytes bytes, NlOptions options, Model *model, Error *error);

/* Takes names from STUB.col and STUB.row, if `path` is STUB.nl and they exist. */
bool nl_read_names(Arena *scratch, const char *path, Model *model, Error *error);

/* It may succeed for a problem that nl_read refuses. */
bool nl_read_outline(Arena *arena, const char *path, NlOutline *outline, Error *error);

#endif
