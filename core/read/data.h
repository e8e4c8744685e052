/* The key "data". Formulas are read first, and leave the names that they do not know in the scope's
 * `columns`; so only those columns are kept, and a file's header is known by holding them. */
#ifndef KKT_READ_DATA_H
#define KKT_READ_DATA_H

#include "read/reader.h"

/* Names that came into the scope's columns since the last call were met in this value. */
void place_columns(const Reader *reader, const Json *value);

/* Fills the model's data, and refuses columns that are used where there are no rows. */
bool read_data(Reader *reader, const Json *problem);

#endif
