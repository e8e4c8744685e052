/* Proves in interval arithmetic that a solution lies near a result: see docs/precision.md. */
#ifndef KKT_CERTIFY_CERTIFY_H
#define KKT_CERTIFY_CERTIFY_H

#include "record/result.h"
#include "record/settings.h"

/* The certificate lives in `arena`. The deadline is on clock_seconds, or 0 for none. */
Certificate certify(Arena *arena, const Model *model, const Settings *settings,
                    const Result *result, double deadline);

/* The result's certificate, with a radius that also holds for x rounded to double: both for the
 * doubles themselves and for their shortest decimals. */
Certificate certificate_for_doubles(Arena *arena, const Model *model, const Result *result);

#endif
