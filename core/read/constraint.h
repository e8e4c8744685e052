/* The constraints of a problem file: objects with limits, and comparisons written as text. */
#ifndef KKT_READ_CONSTRAINT_H
#define KKT_READ_CONSTRAINT_H

#include "read/reader.h"

bool read_constraints(Reader *reader, const Json *items);

#endif
