/* Robust losses. The objective ½ Σ C² ρ(r²/C²) is written as ½ Σ s², with s = ±C √ρ(r²/C²), so that
 * a robust fit is a least-squares problem like any other. */
#ifndef KKT_MODEL_LOSS_H
#define KKT_MODEL_LOSS_H

#include "model/model.h"

/* In the order of Loss, and then NULL. */
extern const char *const loss_names[];

bool loss_named(const char *name, Loss *loss);

/* s, for the residual r and the scale C. */
NodeId loss_residual(Graph *graph, Loss loss, NodeId residual, NodeId scale);

#endif
