/* Sagara and Fukushima's random test problems (4.1): a chain of Wood's functions as least squares,
 * under Aᵀx ≤ b and x ≥ 0. A member is named sagara-N-M-SEED. */
#ifndef KKT_CLI_REPRODUCE_FAMILY_H
#define KKT_CLI_REPRODUCE_FAMILY_H

#include "base/arena.h"
#include "base/error.h"

bool is_family_name(const char *name);

/* The member's problem file; or NULL, with the error set, if there is no such member. */
const char *family_problem(Arena *arena, const char *name, Error *error);

#endif
