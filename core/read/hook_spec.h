/* The "hook" of a problem file, and the names of its outputs. */
#ifndef KKT_READ_HOOK_SPEC_H
#define KKT_READ_HOOK_SPEC_H

#include "read/reader.h"

/* It follows the declaration of every other name, since formulas know an output only by a name
 * that has no other meaning: a definition may be named after the output that it stands for. */
bool read_hook(Reader *reader, const Json *object);

/* The leaf of the output that `name` names. */
bool read_output(const Reader *reader, const Json *name, NodeId *output);

#endif
