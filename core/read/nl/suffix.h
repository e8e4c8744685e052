/* The S segments of an .nl file: numbers attached to variables, constraints or objectives by name.
 */
#ifndef KKT_READ_NL_SUFFIX_H
#define KKT_READ_NL_SUFFIX_H

#include "model/model.h"
#include "read/nl/scanner.h"

/* Keeps in `arena` those that the model's `suffixes` have a place for, and passes over the rest.
 * `objective` is the number, from 0, of the one that is solved for. */
void nl_read_suffix(Scanner *in, Arena *arena, int objective, Model *model);

#endif
