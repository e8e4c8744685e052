/* A FUNCTION of a problem file: a formula, or an object whose parts add up. */
#ifndef KKT_READ_FUNCTION_H
#define KKT_READ_FUNCTION_H

#include "read/reader.h"

#define FUNCTION_KEYS "constant", "linear", "quadratic", "terms", "formula", "hook"

bool read_function(Reader *reader, const Json *value, NodeId *function);

/* Adds up the parts of an object whose keys the caller has checked, and may have more of. */
bool read_function_parts(Reader *reader, const Json *object, NodeId *function);

#endif
