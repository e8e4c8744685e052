/* The object that a JSON problem file holds. */
#ifndef KKT_READ_PROBLEM_FILE_H
#define KKT_READ_PROBLEM_FILE_H

#include "read/reader.h"

/* Fills in the reader's model, which has its file, default name and empty graph. */
bool read_problem_object(Reader *reader, const Json *problem);

#endif
