/* A problem's limits as the papers write them: h(x) ≤ 0 and g(x) = 0.
 * A range is two inequalities, and a finite bound one. */
#ifndef KKT_METHODS_PAPERS_STANDARD_FORM_H
#define KKT_METHODS_PAPERS_STANDARD_FORM_H

#include "engine/methods/method.h"

/* sign·(quantity − limit), where the limit is the upper for +1 and the lower for −1. */
typedef struct {
    int quantity, sign;
} FormRow;

typedef struct {
    const Problem *problem;
    FormRow *rows; /* the inequalities, then the equalities; constraints before bounds in each */
    int inequalities, count;
} StandardForm;

StandardForm standard_form(const Problem *problem);

/* (h, g), and their count×n Jacobian. */
void form_values(const StandardForm *form, const Point *point, real *values);
void form_jacobian(const StandardForm *form, const Point *point, real *jacobian);

/* From the form's multipliers w = (λ, μ) to the problem's own order and signs. */
void form_report_multipliers(const StandardForm *form, const real *w, real *z);

/* The other way, from the run's starting multipliers. One number given for all sets each w alike.
 */
void form_start_multipliers(const StandardForm *form, const Run *run, real *w);

#endif
