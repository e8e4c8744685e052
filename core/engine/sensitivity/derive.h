/* The derivatives of a solution by a parameter p (Fiacco, Mathematical Programming 10, 1976). If
 * the active rows A are independent, no limit is met with a multiplier of 0, and H is positive
 * definite along them, the active set stays as it is nearby, and
 *
 *     ⎛ H   Aᵀ ⎞ ⎛ dx/dp ⎞       ⎛ ∂(∇f + Aᵀy)/∂p      ⎞
 *     ⎝ A   0  ⎠ ⎝ dy/dp ⎠  = −  ⎝ ∂(c − its limit)/∂p ⎠ .
 *
 * Each condition is tested here, whatever the result says. */
#ifndef KKT_SENSITIVITY_DERIVE_H
#define KKT_SENSITIVITY_DERIVE_H

#include "record/derivatives.h"
#include "record/job.h"

void derive(const Job *job, Derivation *derivation);

#endif
