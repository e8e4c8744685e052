/* Families as compact tables: a row for each index, and a column for each strand. */
#ifndef KKT_CLI_PRINT_FAMILY_TABLES_H
#define KKT_CLI_PRINT_FAMILY_TABLES_H

#include "cli/print/families.h"
#include "cli/print/quantities.h"

enum { MOST_FAMILY_ROWS = 30 };

/* Returns whether it left members out. */
bool put_family_tables(Buffer *out, Quantities list, Grouping grouping);

/* Whether they are constraints that all hold as equations, and so have only their multipliers to
 * show. */
bool are_equations_met(Quantities list, const Family *family);

#endif
