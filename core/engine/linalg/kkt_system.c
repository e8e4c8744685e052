#include "engine/linalg/kkt_dense.h"

enum { MOST_REFINEMENTS = 10 };

KktSystem *kkt_new(Arena *arena, int n, int m) {
    KktSystem *const system = NEW(arena, KktSystem, 1);
    *system = (KktSystem){.n = n,
                          .m = m,
                          .role = NEW(arena, Role, n + m),
                          .diagonal = NEW(arena, real, n + m),
                          .scale = NEW(arena, real, n + m),
                          .negligible = times(8, epsilon()),
                          .dense = dense_kkt_new(arena, n, m),
                          .residual = NEW(arena, real, n + m),
                          .correction = NEW(arena, real, n + m)};
    fill(n + m, ONE, system->scale);
    return system;
}

static real or_one(real scale) {
    return is_finite(scale) && is_positive(scale) ? scale : ONE;
}

void kkt_measure(KktSystem *system, const Matrix *J, const real *size, real f_scale) {
    const real shrink = or_one(reciprocal(root(f_scale)));
    for (int j = 0; j < system->n; j++)
        system->scale[j] = or_one(mul(size[j], shrink));
    for (int i = 0; i < system->m; i++)
        system->scale[system->n + i] =
            or_one(reciprocal(row_largest_term(matrix_row(J, i), system->scale)));
}

Inertia kkt_factor(KktSystem *system, const Matrix *H, const Matrix *J) {
    system->H = H;
    system->J = J;
    system->variables = system->rows = 0;
    for (int k = 0; k < system->n + system->m; k++)
        *(k < system->n ? &system->variables : &system->rows) += system->role[k] != ROLE_ABSENT;
    return system->inertia = dense_kkt_factor(system->dense, system);
}

/* Soft rows are solved exactly, and may have an infinite Dy. */
static real scaled_norm(const KktSystem *system, const real *v) {
    real norm = ZERO;
    for (int k = 0; k < system->n + system->m; k++)
        if (system->role[k] == ROLE_PRESENT)
            norm = larger(norm, absolute(mul(v[k], system->scale[k])));
    return norm;
}

/* Sets residual = right − K·solution, and returns its norm. */
static real find_residual(KktSystem *system, const real *right, const real *solution) {
    const int n = system->n;
    real *const r = system->residual;
    if (system->H)
        matrix_multiply(system->H, solution, r);
    else
        clear(n, r);
    matrix_add_transposed(system->J, solution + n, r);
    for (int j = 0; j < n; j++)
        r[j] = sub(sub(right[j], r[j]), mul(system->diagonal[j], solution[j]));
    for (int k = n; k < n + system->m; k++)
        r[k] = system->role[k] != ROLE_PRESENT
                   ? ZERO
                   : add(sub(right[k], row_dot(matrix_row(system->J, k - n), solution)),
                         mul(system->diagonal[k], solution[k]));
    return scaled_norm(system, r);
}

real kkt_solve(KktSystem *system, const real *right, real *solution, real accuracy) {
    const int count = system->n + system->m;
    const real size = scaled_norm(system, right);
    copy(count, right, solution);
    dense_kkt_solve(system->dense, system, solution);
    if (!is_finite(accuracy))
        return accuracy;
    real error = find_residual(system, right, solution);
    for (int k = 0; k < MOST_REFINEMENTS && gt(error, mul(accuracy, size)); k++) {
        real *const refined = system->correction;
        copy(count, system->residual, refined);
        dense_kkt_solve(system->dense, system, refined);
        axpy(count, ONE, solution, refined);
        const real before = error;
        error = smaller(error, find_residual(system, right, refined));
        if (lt(error, before))
            copy(count, refined, solution);
        if (!lt(error, over(before, 4)))
            break;
    }
    return is_zero(error) ? ZERO : quo(error, size);
}
