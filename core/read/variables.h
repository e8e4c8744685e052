/* The key "variables": a count, or a list of names and families. */
#ifndef KKT_READ_VARIABLES_H
#define KKT_READ_VARIABLES_H

#include "read/reader.h"

bool declare_variables(Reader *reader, const Json *value);

/* Makes the model's variables, once the parameters that size the families are known. */
bool read_variables(Reader *reader, const Json *value);

/* The symbol of a variable or a family; or NULL, with a refusal that names no place. */
const Symbol *variable_named(const Reader *reader, Token name);

#endif
