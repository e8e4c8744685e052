/* The linear algebra of Sagara and Fukushima's method: subproblem (2.4) and multipliers (2.12).
 *
 * The paper treats x ≥ 0 and Aᵀx ≤ b apart. Here both are rows aᵢ of the standard form, with
 * slacks sᵢ = −hᵢ(x) for its x and y alike. The active rows are its Ī and J̄, and the equalities. */
#ifndef KKT_METHODS_PAPERS_SAGARA_SUBPROBLEM_H
#define KKT_METHODS_PAPERS_SAGARA_SUBPROBLEM_H

#include "engine/linalg/qr.h"
#include "engine/linalg/trust_region.h"
#include "engine/methods/papers/standard_form.h"

typedef struct {
    StandardForm form;
    real *a, *h; /* the rows, and their values at the iterate */
    bool *active;
    real *lambda; /* for each row; 0 unless it is active */
    real *p;

    /* Workspace. */
    Qr normals, ellipsoid;
    TrustRegion ball;
    real *basis; /* n rows: Z, and then Z·C⁻¹ */
    real *F, *jacobian, *v, *w;
} SagaraSubproblem;

SagaraSubproblem sagara_subproblem_new(const Run *run);

/* Factors the active rows, and solves (2.12) for lambda. It must follow any change in `active`. */
void sagara_multipliers(SagaraSubproblem *s, const Point *point);

/* Solves (2.4) for p, and returns ψ(x, p). */
real sagara_step(SagaraSubproblem *s, Problem *problem, const Point *point, real delta);

#endif
