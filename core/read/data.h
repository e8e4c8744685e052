/* The key "data". It is read before any formula is expanded, as a column may size a family. */
#ifndef KKT_READ_DATA_H
#define KKT_READ_DATA_H

#include "read/reader.h"

/* Fills the model's data, if it has any. All other names must be declared. */
bool read_data(Reader *reader, const Json *problem);

/* Once the formulas are read. */
bool check_data_uses(Reader *reader, const Json *problem);

#endif
