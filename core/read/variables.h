/* The variables of a problem file. */
#ifndef KKT_READ_VARIABLES_H
#define KKT_READ_VARIABLES_H

#include "read/reader.h"

/* Declares them, from a count or a list of names. */
bool read_variables(Reader *reader, const Json *value);

/* Their starts and bounds, which may use parameters. */
bool read_starts_and_bounds(const Reader *reader, const Json *problem);

#endif
