#include "engine/linalg/working_set.h"

#include "engine/linalg/rotation.h"
#include "engine/linalg/triangular.h"

void working_set_start(WorkingSet *set, Arena *arena, int n) {
    *set = (WorkingSet){.n = n,
                        .member = NEW(arena, int, n),
                        .Q = NEW_MATRIX(arena, n, n),
                        .T = NEW_MATRIX(arena, n, n),
                        .L = NEW_MATRIX(arena, n, n),
                        .scratch = NEW(arena, real, n)};
}

void working_set_clear(WorkingSet *set) {
    const int n = set->n;
    set->count = set->convex = 0;
    set->free = n;
    clear(area(n, n), set->Q);
    for (int j = 0; j < n; j++)
        ROW(set->Q, j, n)[j] = ONE;
}

static bool is_mostly_zero(int n, const real *a) {
    int nonzeros = 0;
    for (int j = 0; j < n; j++)
        nonzeros += !is_zero(a[j]);
    return 4 * nonzeros <= n;
}

void working_set_express(const WorkingSet *set, const real *a, real *w) {
    const int n = set->n;
    if (n < MIDDLING_VECTOR || !is_mostly_zero(n, a)) {
        multiply(n, n, set->Q, a, w);
        return;
    }
    clear(n, w);
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n && !is_zero(a[j]); i++)
            w[i] = add(w[i], mul(ROW(set->Q, i, n)[j], a[j]));
}

void working_set_express_unit(const WorkingSet *set, int j, real *w) {
    for (int i = 0; i < set->n; i++)
        w[i] = ROW(set->Q, i, set->n)[j];
}

real working_set_tolerance(void) {
    const real root_epsilon = root(epsilon());
    return mul(root_epsilon, root(root_epsilon));
}

/* Turns Z_R until only its last row meets the new constraint, and gives that row up to Z_A. */
static void turn_convex_part(WorkingSet *set, real *w) {
    const int n = set->n;
    for (int i = 0; i + 1 < set->convex; i++) {
        if (is_zero(w[i]))
            continue;
        real *const upper = ROW(set->L, i, n);
        real *const lower = ROW(set->L, i + 1, n);
        const Rotation turn = rotate_to_second(&w[i], &w[i + 1]);
        rotate(n, 1, &turn, ROW(set->Q, i, n), ROW(set->Q, i + 1, n));
        upper[i + 1] = ZERO;
        rotate(i + 2, 1, &turn, upper, lower);
        const Rotation mend = rotate_to_second(&upper[i + 1], &upper[i]);
        rotate(set->convex - i - 1, n, &mend, &lower[i + 1], &lower[i]);
    }
    if (set->convex > 0 && !is_zero(w[set->convex - 1]))
        set->convex--;
}

/* Reflects Z_A so that only its last row meets the new constraint. Rows that do not meet it are
 * not touched, so that bounds and sparse constraints are cheap. */
static void reflect_free_part(WorkingSet *set, real *w) {
    const int n = set->n;
    const int last = set->free - 1;
    const int size = set->free - set->convex;
    int pivot = last;
    int met = 0;
    for (int i = set->convex; i <= last; i++) {
        met += !is_zero(w[i]);
        if (gt(absolute(w[i]), absolute(w[pivot])))
            pivot = i;
    }
    if (pivot != last) {
        exchange(1, &w[pivot], &w[last]);
        exchange(n, ROW(set->Q, pivot, n), ROW(set->Q, last, n));
    }
    if (met == 1)
        return;
    const real length = mul(sign(w[last]), root(dot(size, &w[set->convex], &w[set->convex])));
    w[last] = add(w[last], length);
    const real tau = neg(reciprocal(mul(length, w[last])));
    multiply_transposed(size, n, ROW(set->Q, set->convex, n), &w[set->convex], set->scratch);
    for (int i = set->convex; i <= last; i++)
        if (!is_zero(w[i]))
            axpy(n, mul(tau, w[i]), set->scratch, ROW(set->Q, i, n));
    w[last] = neg(length);
}

void working_set_add(WorkingSet *set, int member, real *w) {
    turn_convex_part(set, w);
    reflect_free_part(set, w);
    set->free--;
    for (int j = set->free; j < set->n; j++)
        ROW(set->T, set->count, set->n)[j] = w[j];
    set->member[set->count++] = member;
}

void working_set_drop(WorkingSet *set, int position) {
    const int n = set->n;
    set->count--;
    set->free++;
    for (int k = position; k < set->count; k++) {
        copy(n, ROW(set->T, k + 1, n), ROW(set->T, k, n));
        set->member[k] = set->member[k + 1];
    }
    for (int k = position; k < set->count; k++) {
        const int column = n - 2 - k;
        real *const entry = &ROW(set->T, k, n)[column];
        const Rotation turn = rotate_to_second(entry, entry + 1);
        rotate(set->count - k - 1, n, &turn, entry + n, entry + n + 1);
        rotate(n, 1, &turn, ROW(set->Q, column, n), ROW(set->Q, column + 1, n));
    }
}

void working_set_coefficients(const WorkingSet *set, real *w, real *r) {
    const int n = set->n;
    for (int k = set->count - 1; k >= 0; k--) {
        const real *const row = ROW(set->T, k, n);
        r[k] = quo(w[n - 1 - k], row[n - 1 - k]);
        axpy(k, neg(r[k]), &row[n - k], &w[n - k]);
    }
}

void working_set_reach(const WorkingSet *set, const real *b, real *p) {
    const int n = set->n;
    real *const u = set->scratch;
    for (int k = 0; k < set->count; k++) {
        const real *const row = ROW(set->T, k, n);
        u[n - 1 - k] = quo(sub(b[k], dot(k, &row[n - k], &u[n - k])), row[n - 1 - k]);
    }
    multiply_transposed(set->count, n, ROW(set->Q, set->free, n), &u[set->free], p);
}

void working_set_promote(WorkingSet *set, int row) {
    if (row != set->convex)
        exchange(set->n, ROW(set->Q, row, set->n), ROW(set->Q, set->convex, set->n));
}

real working_set_curvature(WorkingSet *set, const real *H, real *removed) {
    const int n = set->n;
    const real *const z = ROW(set->Q, set->convex, n);
    real *const Hz = set->scratch;
    real *const l = ROW(set->L, set->convex, n);
    multiply_transposed(n, n, H, z, Hz);
    multiply(set->convex, n, set->Q, Hz, l);
    solve_lower(set->convex, n, set->L, l);
    *removed = dot(set->convex, l, l);
    return sub(dot(n, z, Hz), *removed);
}

void working_set_admit(WorkingSet *set, real curvature) {
    ROW(set->L, set->convex, set->n)[set->convex] = root(curvature);
    set->convex++;
}

/* p = −Z_Rᵀ L⁻ᵀ u, which uses u up. */
static void convex_part(const WorkingSet *set, real *u, real *p) {
    solve_lower_transposed(set->convex, set->n, set->L, u);
    rescale(set->convex, whole(-1), u);
    multiply_transposed(set->convex, set->n, set->Q, u, p);
}

void working_set_conjugate(const WorkingSet *set, real *direction) {
    copy(set->convex, ROW(set->L, set->convex, set->n), set->scratch);
    convex_part(set, set->scratch, direction);
    axpy(set->n, ONE, ROW(set->Q, set->convex, set->n), direction);
}

void working_set_newton(const WorkingSet *set, const real *gradient, real *p) {
    multiply(set->convex, set->n, set->Q, gradient, set->scratch);
    solve_lower(set->convex, set->n, set->L, set->scratch);
    convex_part(set, set->scratch, p);
}
