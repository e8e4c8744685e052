#include "engine/methods/papers/mon_system.h"

static const real *lagrangian_hessian(const MonSystem *system, Run *run) {
    matrix_to_dense(hessian(run->problem, run->point, ONE, run->y), NULL, system->phi_xx);
    return system->phi_xx;
}

MonSystem mon_system_new(const Run *run) {
    const int n = run->problem->n;
    const StandardForm form = standard_form(run->problem);
    return (MonSystem){.form = form,
                       .phi_xx = NEW_MATRIX(run->arena, n, n),
                       .w = NEW(run->arena, real, form.count),
                       .hg = NEW(run->arena, real, form.count),
                       .hg_x = NEW_MATRIX(run->arena, form.count, n),
                       .y = NEW(run->arena, real, n + form.count),
                       .yA = NEW(run->arena, real, n + form.count)};
}

void mon_evaluate(MonSystem *system, Run *run) {
    const StandardForm *const form = &system->form;
    const int n = run->problem->n;
    form_values(form, run->point, system->hg);
    form_jacobian(form, run->point, system->hg_x);
    form_report_multipliers(form, system->w, run->z);
    copy(n, run->point->g, system->y);
    add_transposed(form->count, n, system->hg_x, system->w, system->y);
    for (int i = 0; i < form->count; i++)
        system->y[n + i] =
            i < form->inequalities ? mul(system->w[i], system->hg[i]) : system->hg[i];
    run->merit = dot(n + form->count, system->y, system->y);
}

void mon_differentiate(MonSystem *system, Run *run) {
    const int n = run->problem->n;
    const real *const phi_x = system->y;
    const real *const phi_xx = lagrangian_hessian(system, run);
    multiply(n, n, phi_xx, phi_x, system->yA);
    system->A1_norm2 = dot(area(n, n), phi_xx, phi_xx);
    system->A2_norm2 = ZERO;
    for (int i = 0; i < system->form.count; i++) {
        /* The row of an equality is that of an inequality with λ = 1 and h = 0. */
        const bool inequality = i < system->form.inequalities;
        const real lambda = inequality ? system->w[i] : ONE;
        const real h = inequality ? system->hg[i] : ZERO;
        const real *const gradient = ROW(system->hg_x, i, n);
        const real weight = mul(system->y[n + i], lambda);
        real length2 = ZERO;
        real slope = ZERO;
        for (int j = 0; j < n; j++) {
            length2 = add(length2, square(gradient[j]));
            slope = add(slope, mul(phi_x[j], gradient[j]));
            system->yA[j] = add(system->yA[j], mul(weight, gradient[j]));
        }
        system->yA[n + i] = add(slope, mul(system->y[n + i], h));
        system->A1_norm2 = add(system->A1_norm2, mul(square(lambda), length2));
        system->A2_norm2 = add(system->A2_norm2, add(length2, square(h)));
    }
}

real *mon_matrix(const MonSystem *system, Run *run) {
    const int n = run->problem->n;
    const int order = n + system->form.count;
    const real *const phi_xx = lagrangian_hessian(system, run);
    real *const A = NEW_MATRIX(run->arena, order, order);
    for (int j = 0; j < n; j++)
        copy(n, ROW(phi_xx, j, n), ROW(A, j, order));
    for (int i = 0; i < system->form.count; i++) {
        const bool inequality = i < system->form.inequalities;
        real *const row = ROW(A, n + i, order);
        axpy(n, inequality ? system->w[i] : ONE, ROW(system->hg_x, i, n), row);
        row[n + i] = inequality ? system->hg[i] : ZERO;
        for (int j = 0; j < n; j++)
            ROW(A, j, order)[n + i] = ROW(system->hg_x, i, n)[j];
    }
    return A;
}

real mon_displace(int count, const real *from, real t, const real *direction, real *to) {
    real largest = ZERO;
    for (int j = 0; j < count; j++) {
        const real moved = sub(from[j], mul(t, direction[j]));
        const real change = absolute(sub(moved, from[j]));
        largest = gt(change, largest) ? change : largest;
        to[j] = moved;
    }
    return largest;
}

void mon_note_alpha(Run *run, real alpha) {
    if (ge(alpha, whole(2)))
        run_note(run, "alpha is 2 or more: the paper's theorem covers only 0 < alpha < 2");
}
