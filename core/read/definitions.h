/* The keys "parameters" and "define". All names are declared before any is defined, so that using
 * one too early is refused as that. */
#ifndef KKT_READ_DEFINITIONS_H
#define KKT_READ_DEFINITIONS_H

#include "read/reader.h"

bool declare_parameters(Reader *reader, const Json *object);
bool declare_definitions(Reader *reader, const Json *object);

/* Parses the members whose keys have indices. They are expanded where they are used. */
bool read_rules(Reader *reader, const Json *object);

/* The other members. A parameter takes the value that the option `set` gives it. */
bool read_parameters(Reader *reader, const Json *object);
bool read_definitions(Reader *reader, const Json *object);

#endif
