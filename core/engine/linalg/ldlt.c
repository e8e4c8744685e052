#include "engine/linalg/ldlt.h"

#include "engine/number/wide.h"

/* From this order on, the eliminations are gathered and made together. */
enum { LARGE_ORDER = 64 };

Ldlt ldlt_new(Arena *arena, int n) {
    return (Ldlt){.n = n,
                  .A = NEW_MATRIX(arena, n, n),
                  .scale = NEW(arena, real, 2 * n),
                  .swap = NEW(arena, int, n),
                  .paired = NEW(arena, bool, n),
                  .backlog = n >= LARGE_ORDER ? backlog_new(arena, n) : (Backlog){0}};
}

/* Returns whether any factor is not 1. */
static WIDE bool find_balancing_factors(const Ldlt *ldlt, real *factor) {
    bool any = false;
    const int n = ldlt->n;
    clear(n, factor);
    for (int i = 0; i < n; i++) {
        const real *const row = ldlt_entry(ldlt, i, 0);
        const real largest = larger(factor[i], max_norm(n - i, row + i));
        for (int j = i + 1; j < n; j++) {
            const real size = absolute(row[j]);
            factor[j] = gt(size, factor[j]) ? size : factor[j];
        }
        factor[i] = balancing_factor(largest);
        any |= !eq(factor[i], ONE);
    }
    return any;
}

static WIDE void apply_balancing_factors(Ldlt *ldlt, const real *restrict factor) {
    for (int i = 0; i < ldlt->n; i++) {
        real *const row = ldlt_entry(ldlt, i, 0);
        ldlt->scale[i] = mul(ldlt->scale[i], factor[i]);
        for (int j = i; j < ldlt->n; j++)
            row[j] = mul(mul(row[j], factor[i]), factor[j]);
    }
}

void ldlt_balance(Ldlt *ldlt) {
    enum { MOST_PASSES = 8 };
    real *const factor = ldlt->scale + ldlt->n;
    ldlt->balanced = true;
    for (int i = 0; i < ldlt->n; i++)
        ldlt->scale[i] = ONE;
    for (int pass = 0; pass < MOST_PASSES && find_balancing_factors(ldlt, factor); pass++)
        apply_balancing_factors(ldlt, factor);
}

static void apply_scale(const Ldlt *ldlt, real *b) {
    for (int i = 0; i < ldlt->n && ldlt->balanced; i++)
        b[i] = mul(b[i], ldlt->scale[i]);
}

/* Exchanges rows and columns p < q of the part from row k on. */
static void interchange(Ldlt *ldlt, int k, int p, int q) {
    ldlt->swap[p] = q;
    if (p == q)
        return;
    backlog_interchange(&ldlt->backlog, p, q);
    interchange_symmetric(ldlt->n, ldlt->A, k, p, q);
}

static void settle_line(Ldlt *ldlt, int k, int r) {
    if (ldlt->backlog.count > 0)
        backlog_settle_line(&ldlt->backlog, k, r);
}

/* Brings the pivot to row k, and returns its order. */
static int choose_pivot(Ldlt *ldlt, int k, real negligible) {
    const real alpha = ratio(16, 25);
    const real *const row = ldlt_entry(ldlt, k, 0);
    settle_line(ldlt, k, k);
    const real lambda = max_norm(ldlt->n - k - 1, row + k + 1);
    ldlt->swap[k] = k;
    if (!lt(absolute(row[k]), mul(alpha, lambda)))
        return 1;
    if (le(lambda, negligible))
        return 1; /* a row of rounding errors must not take a sound one with it */
    int r = k + 1;
    while (!eq(absolute(row[r]), lambda))
        r++;
    settle_line(ldlt, k, r);
    real sigma = max_norm(ldlt->n - r - 1, ldlt_entry(ldlt, r, r + 1));
    for (int i = k; i < r; i++)
        sigma = larger(sigma, absolute(*ldlt_entry(ldlt, i, r)));
    if (ge(mul(absolute(row[k]), quo(sigma, lambda)), mul(alpha, lambda)))
        return 1;
    const int order = ge(absolute(*ldlt_entry(ldlt, r, r)), mul(alpha, sigma)) ? 1 : 2;
    interchange(ldlt, k, k + order - 1, r);
    return order;
}

/* (u, v) ← (u, v)·D⁻¹, for the block of order 2 at row k. */
static void divide_by_block(const Ldlt *ldlt, int k, real *u, real *v) {
    const real off = *ldlt_entry(ldlt, k, k + 1);
    const real first = quo(*ldlt_entry(ldlt, k, k), off);
    const real second = quo(*ldlt_entry(ldlt, k + 1, k + 1), off);
    const real determinant = mul(off, sub(mul(first, second), ONE));
    const real kept = *u;
    *u = quo(sub(mul(second, kept), *v), determinant);
    *v = quo(sub(mul(first, *v), kept), determinant);
}

/* Rows with a zero below the pivot are passed over, which makes sparse systems cheap. */
static void eliminate(Ldlt *ldlt, int k, int order) {
    const real *const first = ldlt_entry(ldlt, k, 0);
    const real *const last = ldlt_entry(ldlt, k + order - 1, 0);
    for (int i = k + order; i < ldlt->n; i++) {
        if (is_zero(first[i]) && is_zero(last[i]))
            continue;
        real u = first[i];
        real v = last[i];
        if (order == 1)
            u = quo(u, first[k]);
        else
            divide_by_block(ldlt, k, &u, &v);
        axpy(ldlt->n - i, neg(u), first + i, ldlt_entry(ldlt, i, i));
        if (order == 2)
            axpy(ldlt->n - i, neg(v), last + i, ldlt_entry(ldlt, i, i));
    }
}

/* The same, by way of the backlog. */
static void eliminate_later(Ldlt *ldlt, int k, int order) {
    const real *const first = ldlt_entry(ldlt, k, 0);
    const real *const last = ldlt_entry(ldlt, k + order - 1, 0);
    real *const u = backlog_add(&ldlt->backlog, k + order, first);
    real *const v = order == 2 ? backlog_add(&ldlt->backlog, k + order, last) : NULL;
    for (int i = k + order; i < ldlt->n; i++) {
        if (is_zero(first[i]) && is_zero(last[i]))
            continue;
        u[i] = neg(first[i]);
        if (v) {
            v[i] = neg(last[i]);
            divide_by_block(ldlt, k, &u[i], &v[i]);
        } else {
            u[i] = quo(u[i], first[k]);
        }
    }
    if (ldlt->backlog.count + 2 > BACKLOG_ROOM)
        backlog_settle(&ldlt->backlog, k + order);
}

Inertia ldlt_factor(Ldlt *ldlt, real negligible) {
    Inertia inertia = {0};
    ldlt->backlog.n = ldlt->n;
    ldlt->backlog.A = ldlt->A;
    ldlt->backlog.count = 0;
    for (int k = 0; k < ldlt->n;) {
        const int order = choose_pivot(ldlt, k, negligible);
        real *const row = ldlt_entry(ldlt, k, k);
        ldlt->paired[k + order - 1] = false;
        ldlt->paired[k] = order == 2 && gt(absolute(row[1]), negligible);
        if (ldlt->paired[k] || (order == 1 && gt(absolute(row[0]), negligible))) {
            inertia.positive += order == 2 || is_positive(row[0]);
            inertia.negative += order == 2 || is_negative(row[0]);
            if (ldlt->n >= LARGE_ORDER)
                eliminate_later(ldlt, k, order);
            else
                eliminate(ldlt, k, order);
        } else {
            inertia.zero += order;
            for (int i = k; i < k + order; i++)
                clear(ldlt->n - i, ldlt_entry(ldlt, i, i));
        }
        k += order;
    }
    return inertia;
}

/* (u, v) ← (u, v)·D⁻¹ for the block at row k, whatever its order. */
static void divide_by_pivot(const Ldlt *ldlt, int k, real *u) {
    if (ldlt->paired[k])
        divide_by_block(ldlt, k, &u[0], &u[1]);
    else
        u[0] = is_zero(*ldlt_entry(ldlt, k, k)) ? ZERO : quo(u[0], *ldlt_entry(ldlt, k, k));
}

void ldlt_solve(const Ldlt *ldlt, real *b) {
    const int n = ldlt->n;
    apply_scale(ldlt, b);
    for (int k = 0, end; k < n; k = end) {
        end = k + 1 + ldlt->paired[k];
        for (int i = k; i < end; i++)
            exchange(1, &b[i], &b[ldlt->swap[i]]);
        divide_by_pivot(ldlt, k, &b[k]);
        for (int i = k; i < end; i++)
            axpy(n - end, neg(b[i]), ldlt_entry(ldlt, i, end), &b[end]);
    }
    for (int end = n, k; end > 0; end = k) {
        k = end - 1 - (end > 1 && ldlt->paired[end - 2]);
        real known[2] = {ZERO, ZERO};
        for (int i = k; i < end; i++)
            known[i - k] = dot(n - end, ldlt_entry(ldlt, i, end), &b[end]);
        divide_by_pivot(ldlt, k, known);
        for (int i = k; i < end; i++)
            b[i] = sub(b[i], known[i - k]);
        for (int i = end - 1; i >= k; i--)
            exchange(1, &b[i], &b[ldlt->swap[i]]);
    }
    apply_scale(ldlt, b);
}
