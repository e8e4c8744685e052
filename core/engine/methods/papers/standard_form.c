#include "engine/methods/papers/standard_form.h"

static void add_rows(StandardForm *form, bool equalities) {
    const Problem *const problem = form->problem;
    for (int i = 0; i < problem->m + problem->n; i++) {
        const int k = i < problem->m ? problem->n + i : i - problem->m;
        if (is_equality(problem, k) != equalities)
            continue;
        if (!equalities && is_finite(problem->lower[k]))
            form->rows[form->count++] = (FormRow){k, -1};
        if (is_finite(problem->upper[k]))
            form->rows[form->count++] = (FormRow){k, 1};
    }
}

StandardForm standard_form(const Problem *problem) {
    StandardForm form = {problem, NEW(problem->arena, FormRow, 2 * (problem->n + problem->m)), 0,
                         0};
    add_rows(&form, false);
    form.inequalities = form.count;
    add_rows(&form, true);
    return form;
}

void form_values(const StandardForm *form, const Point *point, real *values) {
    for (int i = 0; i < form->count; i++) {
        const int k = form->rows[i].quantity;
        values[i] = form->rows[i].sign > 0 ? sub(point->x[k], form->problem->upper[k])
                                           : sub(form->problem->lower[k], point->x[k]);
    }
}

void form_jacobian(const StandardForm *form, const Point *point, real *jacobian) {
    const int n = form->problem->n;
    for (int i = 0; i < form->count; i++) {
        const int k = form->rows[i].quantity;
        const real sense = whole(form->rows[i].sign);
        real *const row = ROW(jacobian, i, n);
        clear(n, row);
        if (k < n)
            row[k] = sense;
        else
            row_add(matrix_row(&point->J, k - n), sense, row);
    }
}

void form_report_multipliers(const StandardForm *form, const real *w, real *z) {
    clear(form->problem->n + form->problem->m, z);
    for (int i = 0; i < form->count; i++) {
        const int k = form->rows[i].quantity;
        z[k] = form->rows[i].sign > 0 ? add(z[k], w[i]) : sub(z[k], w[i]);
    }
}

void form_start_multipliers(const StandardForm *form, const Run *run, real *w) {
    for (int i = 0; i < form->count; i++) {
        const int k = form->rows[i].quantity;
        const bool is_range = i < form->inequalities && is_finite(form->problem->lower[k]) &&
                              is_finite(form->problem->upper[k]);
        w[i] =
            run->common_multiplier ? *run->common_multiplier : times(form->rows[i].sign, run->z[k]);
        if (is_range && !run->common_multiplier)
            w[i] = larger(w[i], ZERO); /* its sign says to which end it belongs */
    }
}
