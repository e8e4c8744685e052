/* The keys "start", "lower" and "upper", and the option `start` where it names variables. */
#ifndef KKT_READ_FIELDS_H
#define KKT_READ_FIELDS_H

#include "read/reader.h"

bool read_starts_and_bounds(Reader *reader, const Json *problem);

#endif
