/* Runs a tape: values and gradients forwards, the Hessian backwards.
 *
 * For L = Σ seedₖ·nodeₖ, with adjoints v̄ = ∂L/∂v,
 *
 *     ∇²L = Σ over nodes v = φ(a, b) of  v̄·(φₐₐ ∇a∇aᵀ + φₐᵦ (∇a∇bᵀ + ∇b∇aᵀ) + φᵦᵦ ∇b∇bᵀ),
 *
 * and the gradients ∇a, ∇b are at hand, sparse, from the forward sweep. */
#ifndef KKT_EVALUATE_MACHINE_H
#define KKT_EVALUATE_MACHINE_H

#include "engine/evaluate/pinned.h"
#include "engine/linalg/matrix.h"
#include "tape/sparsity.h"

/* Where the facts about the tape's opaque nodes are kept. Matrices have a row for each. */
typedef struct {
    const real *values, *slopes;
    const real *value_error, *slope_error; /* in units of epsilon */
    real *adjoints; /* written by machine_add_hessian, which leaves their curvature to the caller */
} Opaque;

typedef struct {
    const Tape *tape;
    Opaque opaque;
    real *value, *scale, *adjoint; /* for each node; its gradient is `scale` times its base's */
    real *offset;                  /* for each instruction: the constant terms of a sum */
    real *coefficient;             /* for each edge of a sum */
    real *partial;                 /* for each edge */
    real *gradient;                /* for each entry of the tape's pattern */
    real *weight;                  /* at a span's first entry: of its outer product in ∇²L */

    const bool *fixed; /* for each variable, whether its bounds are equal; or NULL */
    bool *pinned;      /* for each node, */
    bool has_pins;     /* if it has been worked out for these values */
    bool is_mended;    /* some partial, perhaps of a linear node, has been taken as 0 */
} Machine;

/* Works out the constants and the gradients of the linear nodes. */
void machine_start(Machine *machine, Arena *arena, const Tape *tape, const real *parameters);

/* Each sweep needs the one before it. */
void machine_values(Machine *machine, const real *x);
void machine_gradients(Machine *machine);

/* Adds ∇²L to the values H of a matrix with that layout. The seeds are the caller's entries in
 * `adjoint`, which is left zeroed. */
void machine_add_hessian(Machine *machine, const HessianLayout *layout, real *H);

/* Makes the next such call add weight·∇node·∇nodeᵀ too, for a node that the tape squares. */
void machine_seed_square(Machine *machine, NodeId node, real weight);

/* Writes ∇node to a row with the pattern of its span; false if an entry is not finite. */
bool machine_gather(const Machine *machine, NodeId node, MatrixRow row);

/* Writes factor·∇node to the entries of `row` that its pattern names; false if one is not finite.
 */
bool machine_scatter(const Machine *machine, NodeId node, real factor, real *row);

/* For any instruction but a sum or an opaque one. */
Curvatures machine_curvatures(const Machine *machine, const Instruction *it);

#endif
