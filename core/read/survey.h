/* Finds the names that the formulas use and nothing declares, which the data must supply. Only
 * those columns are kept, and a file's header is known by holding them. */
#ifndef KKT_READ_SURVEY_H
#define KKT_READ_SURVEY_H

#include "read/reader.h"

/* Fills the scope's `columns`. It parses every formula, and refuses one that is malformed. */
bool survey_columns(Reader *reader, const Json *problem);

#endif
