#include "engine/linalg/kkt_dense.h"
#include "engine/linalg/kkt_sparse.h"

enum { MOST_REFINEMENTS = 10 };

/* The sparse algebra is quicker from this order on, unless the matrix is this nearly full. */
enum { LEAST_SPARSE_ORDER = 60, FULL_PERCENT = 25 };

KktSystem *kkt_new(Arena *arena, const Pattern *J) {
    const int n = J->columns, m = J->rows;
    KktSystem *const system = NEW(arena, KktSystem, 1);
    *system = (KktSystem){.n = n,
                          .m = m,
                          .role = NEW(arena, Role, n + m),
                          .diagonal = NEW(arena, real, n + m),
                          .scale = NEW(arena, real, n + m),
                          .negligible = times(8, epsilon()),
                          .arena = arena,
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

/* The dense matrix has only the unknowns that are present, so the choice is made each time. */
static bool is_sparse_quicker(const KktSystem *system) {
    if (system->n + system->m < LEAST_SPARSE_ORDER)
        return false;
    int order = 0;
    for (int k = 0; k < system->n + system->m; k++)
        order += system->role[k] == ROLE_PRESENT;
    const size_t entries =
        pattern_size(system->J->pattern) + (system->H ? pattern_size(system->H->pattern) : 0);
    return order >= LEAST_SPARSE_ORDER && 100 * entries < FULL_PERCENT * triangle_size(order);
}

static Inertia factor(KktSystem *system, const Matrix *H, const Matrix *J, bool hasty) {
    system->H = H;
    system->J = J;
    system->variables = system->rows = 0;
    for (int k = 0; k < system->n + system->m; k++)
        *(k < system->n ? &system->variables : &system->rows) += system->role[k] != ROLE_ABSENT;
    system->is_sparse = system->algebra == ALGEBRA_QUICKER ? is_sparse_quicker(system)
                                                           : system->algebra == ALGEBRA_SPARSE;
    if (system->is_sparse && !system->sparse)
        system->sparse = sparse_kkt_new(system->arena, system->n, system->m);
    if (!system->is_sparse && !system->dense)
        system->dense = dense_kkt_new(system->arena, system->n, system->m);
    return system->inertia = system->is_sparse ? sparse_kkt_factor(system->sparse, system, hasty)
                                               : dense_kkt_factor(system->dense, system);
}

Inertia kkt_factor(KktSystem *system, const Matrix *H, const Matrix *J) {
    return factor(system, H, J, false);
}

Inertia kkt_factor_hastily(KktSystem *system, const Matrix *H, const Matrix *J) {
    return factor(system, H, J, true);
}

static void substitute(KktSystem *system, real *b) {
    if (system->is_sparse)
        sparse_kkt_solve(system->sparse, b);
    else
        dense_kkt_solve(system->dense, system, b);
}

/* The dense algebra solves soft rows exactly. They may have an infinite Dy. */
static bool has_residual(const KktSystem *system, int k) {
    return system->role[k] == ROLE_PRESENT ||
           (system->role[k] == ROLE_SOFT && system->is_sparse && is_finite(system->diagonal[k]));
}

/* A soft row counts for as much as it would once eliminated. */
static real scaled_norm(const KktSystem *system, const real *v) {
    real norm = ZERO;
    for (int k = 0; k < system->n + system->m; k++) {
        if (!has_residual(system, k))
            continue;
        real size = absolute(mul(v[k], system->scale[k]));
        if (system->role[k] == ROLE_SOFT)
            size = quo(size, larger(ONE, mul(system->diagonal[k], square(system->scale[k]))));
        if (gt(size, norm))
            norm = size;
    }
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
        r[k] = !has_residual(system, k)
                   ? ZERO
                   : add(sub(right[k], row_dot(matrix_row(system->J, k - n), solution)),
                         mul(system->diagonal[k], solution[k]));
    return scaled_norm(system, r);
}

static real solve_and_refine(KktSystem *system, const real *right, real *solution, real accuracy) {
    const int count = system->n + system->m;
    copy(count, right, solution);
    substitute(system, solution);
    if (!is_finite(accuracy))
        return accuracy;
    const real size = scaled_norm(system, right);
    real error = find_residual(system, right, solution);
    for (int k = 0; k < MOST_REFINEMENTS && gt(error, mul(accuracy, size)); k++) {
        real *const refined = system->correction;
        copy(count, system->residual, refined);
        substitute(system, refined);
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

real kkt_solve(KktSystem *system, const real *right, real *solution, real accuracy) {
    real error = solve_and_refine(system, right, solution, accuracy);
    while (system->is_sparse && gt(error, accuracy) && sparse_kkt_take_care(system->sparse))
        error = solve_and_refine(system, right, solution, accuracy);
    return error;
}
