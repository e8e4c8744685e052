#include "engine/evaluate/black_box.h"

BlackBox *black_box_new(Oracle *oracle, const real *lower, const real *upper, const real *unit,
                        real noise) {
    Arena *const arena = oracle->arena;
    const int count = oracle->count;
    BlackBox *const box = NEW(arena, BlackBox, 1);
    *box = (BlackBox){.oracle = oracle,
                      .differences = differences_new(oracle, lower, upper, unit),
                      .noise_is_known = !is_nan(noise),
                      .values = NEW(arena, real, count),
                      .weights = NEW(arena, real, count),
                      .hessians = NEW(arena, real *, count),
                      .slopes_before = NEW_MATRIX(arena, count, oracle->n),
                      .error_before = NEW_MATRIX(arena, count, oracle->n),
                      .s = NEW(arena, real, oracle->n),
                      .r = NEW(arena, real, oracle->n),
                      .second = NEW(arena, real, count)};
    box->differences.noise = larger(noise, epsilon());
    return box;
}

void black_box_connect(BlackBox *box, Machine *machine) {
    machine->opaque = (Opaque){.values = box->values,
                               .slopes = box->differences.slopes,
                               .value_error = box->differences.value_error,
                               .slope_error = box->differences.slope_error,
                               .adjoints = box->weights};
}

static real *hessian_of(BlackBox *box, int k) {
    if (!box->hessians[k])
        box->hessians[k] = NEW_MATRIX(box->oracle->arena, box->oracle->n, box->oracle->n);
    return box->hessians[k];
}

/* r = the change in value k's slopes over the step s, less what its Hessian B foresaw. False if the
 * slopes' errors explain it all. */
static bool find_misfit(BlackBox *box, int k) {
    const int n = box->oracle->n;
    const Differences *const now = &box->differences;
    bool significant = false;
    for (int j = 0; j < n; j++) {
        const real foreseen = box->hessians[k] ? dot(n, ROW(box->hessians[k], j, n), box->s) : ZERO;
        const real error = add(ROW(now->slope_error, k, n)[j], ROW(box->error_before, k, n)[j]);
        box->r[j] = sub(sub(ROW(now->slopes, k, n)[j], ROW(box->slopes_before, k, n)[j]), foreseen);
        significant |= gt(absolute(box->r[j]), mul(times(4, epsilon()), error));
    }
    return significant && all_finite(n, box->r);
}

/* The symmetric rank-one update, B += r·rᵀ/rᵀs. Where r is all but orthogonal to s that blows up,
 * and Powell's, the least change in the scaled variables, stands in. */
static void update_hessian(BlackBox *box, real *B) {
    const int n = box->oracle->n;
    const real *const r = box->r;
    const real rs = dot(n, r, box->s);
    real *const v = box->differences.probe;
    real rr = ZERO;
    for (int j = 0; j < n; j++) {
        const real size = differences_size(&box->differences, j);
        v[j] = quo(box->s[j], square(size));
        rr = add(rr, square(mul(r[j], size)));
    }
    const real vs = dot(n, v, box->s);
    const bool rank_one = gt(square(rs), mul(ten_to(-4), mul(rr, vs)));
    for (int j = 0; j < n; j++) {
        axpy(n, rank_one ? quo(r[j], rs) : quo(v[j], vs), r, ROW(B, j, n));
        if (!rank_one)
            axpy(n, quo(sub(r[j], mul(v[j], quo(rs, vs))), vs), v, ROW(B, j, n));
    }
    copy(n, box->differences.x, v);
}

/* Sets s, and returns its length, each variable against its size. */
static real step_to(BlackBox *box, const real *x) {
    real length = ZERO;
    for (int j = 0; j < box->oracle->n; j++) {
        box->s[j] = sub(x[j], box->differences.x[j]);
        length = larger(length, quo(absolute(box->s[j]), differences_size(&box->differences, j)));
    }
    return length;
}

bool black_box_differentiate(BlackBox *box, const real *x) {
    Differences *const differences = &box->differences;
    const size_t entries = area(box->oracle->count, box->oracle->n);
    if (!box->noise_is_known)
        differences_gauge_noise(differences, x);
    box->noise_is_known = true;
    const real length = box->has_slopes ? step_to(box, x) : infinite();
    if (is_zero(length) && differences->central == box->central)
        return false;
    /* The next step is about the square of this one, and must stand out from the slopes' error. */
    box->central |= box->always_measures || lt(length, power(differences->noise, ratio(1, 4)));
    copy(entries, differences->slopes, box->slopes_before);
    copy(entries, differences->slope_error, box->error_before);
    differences_slopes(differences, x, box->central);
    const bool updates = box->has_slopes && !box->always_measures && !is_zero(length);
    for (int k = 0; k < box->oracle->count && updates; k++)
        if (find_misfit(box, k))
            update_hessian(box, hessian_of(box, k));
    box->has_slopes = true;
    box->measured = false;
    return true;
}

void black_box_measure(BlackBox *box) {
    const int n = box->oracle->n;
    for (int i = 0; i < n && !box->measured; i++)
        for (int j = 0; j <= i; j++) {
            differences_second(&box->differences, i, j, box->second);
            for (int k = 0; k < box->oracle->count; k++)
                if (box->hessians[k] || !is_zero(box->second[k])) {
                    real *const B = hessian_of(box, k);
                    ROW(B, i, n)[j] = ROW(B, j, n)[i] = box->second[k];
                }
        }
    box->measured = true;
}

void black_box_add_hessian(const BlackBox *box, real *H) {
    for (int k = 0; k < box->oracle->count; k++)
        for (int i = 0; i < box->oracle->n && box->hessians[k] && !is_zero(box->weights[k]); i++)
            axpy(i + 1, box->weights[k], ROW(box->hessians[k], i, box->oracle->n),
                 H + triangle_size(i));
}

real black_box_tolerance(const BlackBox *box) {
    return times(30, power(box->differences.noise, ratio(2, 3)));
}
