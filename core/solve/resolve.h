/* From options as they were given to Settings. */
#ifndef KKT_SOLVE_RESOLVE_H
#define KKT_SOLVE_RESOLVE_H

#include "base/error.h"
#include "record/settings.h"

/* Settings from the model's own options and then `given`, of which the later win. `trace` and
 * `interrupted` are left for the caller. An error names the option, and its line if it has one. */
bool settings_resolve(Arena *arena, const Model *model, const Assignment *given, int given_count,
                      Settings *settings, Error *error);

/* Makes `solve` judge the point x, whatever method the settings had. */
void settings_check_at(Settings *settings, NumberList x);

#endif
