/* Fletcher's exact penalty function, as Mukai and Polak apply it to a problem with squared slacks.
 * The numbers are those of their equations. With z = (x, y) and G = ∂ḡ/∂z,
 *
 *     ḡ(z) = (h(x) + y², g(x))                  (8)
 *     ℓ(z, λ) = f(x) + ⟨λ, ḡ(z)⟩                (9)
 *     λ(z) = −(G Gᵀ)⁻¹ G ∇f                     (16)
 *     ψc(z) = ℓ(z, λ(z)) + ½ c ‖ḡ(z)‖²          (19) */
#ifndef KKT_METHODS_PAPERS_EXACT_PENALTY_H
#define KKT_METHODS_PAPERS_EXACT_PENALTY_H

#include "engine/linalg/qr.h"
#include "engine/methods/papers/standard_form.h"

typedef struct {
    Problem *problem;
    StandardForm form;
    int size; /* of z */

    /* Set by penalty_evaluate. */
    const Point *point;
    real *z, *g, *G, *lambda;
    Qr qr; /* of Gᵀ */

    /* Set by penalty_differentiate. */
    real *l_z, *l_zz; /* ∇ℓ and ∂²ℓ/∂z², at λ(z) */
    real *lambda_z;   /* ∂λ/∂z, transposed: a row for each component of z */

    real *S, *weights, *w, *b; /* workspace */
} Penalty;

Penalty penalty_new(Problem *problem);

/* The z of a point with y = √|h(x)|, as in Proposition 1. */
void penalty_start_slacks(Penalty *penalty, const Point *point, real *z);

/* Moves to z, whose x is that of a differentiated point. False if z is not regular: the rows of G
 * are dependent, so λ(z) is undefined. */
bool penalty_evaluate(Penalty *penalty, const Point *point, const real *z);

/* After that has failed: the name of a constraint or variable whose row depends on the others. */
const char *penalty_dependent_name(const Penalty *penalty);

/* ψc(z), and a bound on its rounding error. */
real penalty_value(const Penalty *penalty, real c);
real penalty_rounding(const Penalty *penalty, real c);

/* Whether ḡ(z) is 0 but for rounding. */
bool penalty_is_feasible(const Penalty *penalty);

/* (17), which the next two need. */
void penalty_differentiate(Penalty *penalty);

/* ∇ψc by (20), and H of (31): its Hessian without the third derivatives, which vanish with ḡ. */
void penalty_gradient(const Penalty *penalty, real c, real *gradient);
void penalty_hessian(Penalty *penalty, real c, real *H);

#endif
