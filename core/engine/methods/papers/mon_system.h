/* The equations y(z) = 0 that Mine, Ohno and Noda solve, for z = (x, w) and w = (λ, μ):
 *
 *     φ = f + λh + μg                    ⎛ φₓₓ            hₓ*      gₓ* ⎞
 *     y = (φₓ, h diag λ, g)          A = ⎜ diag λ · hₓ    diag h   0   ⎟ = (A₁ A₂)
 *     E = ‖y‖²                           ⎝ gₓ             0        0   ⎠
 *
 * Norms of matrices are Frobenius norms, and * is the transpose. */
#ifndef KKT_METHODS_PAPERS_MON_SYSTEM_H
#define KKT_METHODS_PAPERS_MON_SYSTEM_H

#include "engine/methods/papers/standard_form.h"

typedef struct {
    StandardForm form;
    real *w;
    real *hg, *hg_x; /* (h, g) and their Jacobian */
    real *y;
    real *yA; /* its first n entries are yA₁ */
    real A1_norm2, A2_norm2;
    real *phi_xx;
} MonSystem;

MonSystem mon_system_new(const Run *run);

/* Works out y at the run's point and the system's w, and gives the run E and its multipliers. */
void mon_evaluate(MonSystem *system, Run *run);

/* After that: yA, ‖A₁‖² and ‖A₂‖². */
void mon_differentiate(MonSystem *system, Run *run);

/* A itself, in new memory. */
real *mon_matrix(const MonSystem *system, Run *run);

/* to = from − t·direction; returns the largest change in a component, as rounded. */
real mon_displace(int count, const real *from, real t, const real *direction, real *to);

/* Both papers prove convergence only for α < 2. */
void mon_note_alpha(Run *run, real alpha);

#endif
