/* Shows a place in a text, under an error's message. */
#ifndef KKT_READ_EXCERPT_H
#define KKT_READ_EXCERPT_H

#include "base/error.h"

/* Adds two lines to the message: the part of `text` around `place`, and a mark under the place.
 * Returns false, as `refuse` does. */
bool add_excerpt(Error *error, const char *text, const char *place);

#endif
