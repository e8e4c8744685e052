/* From the residuals as written to those whose squares are summed. */
#ifndef KKT_READ_WEIGH_H
#define KKT_READ_WEIGH_H

#include "read/reader.h"

/* Divides the model's residuals by `statistics.sigmas`, if it has those, applies the options "loss"
 * and "loss-scale", and forms the objective. A bad option is left for settings_resolve to refuse.
 */
void weigh_residuals(Reader *reader);

#endif
