#include "engine/methods/papers/exact_penalty.h"

Penalty penalty_new(Problem *problem) {
    Arena *const arena = problem->arena;
    const StandardForm form = standard_form(problem);
    const int size = problem->n + form.inequalities;
    return (Penalty){.problem = problem,
                     .form = form,
                     .size = size,
                     .z = NEW(arena, real, size),
                     .g = NEW(arena, real, form.count),
                     .G = NEW_MATRIX(arena, form.count, size),
                     .lambda = NEW(arena, real, form.count),
                     .qr = qr_new(arena, size, form.count),
                     .l_z = NEW(arena, real, size),
                     .l_zz = NEW_MATRIX(arena, size, size),
                     .lambda_z = NEW_MATRIX(arena, size, form.count),
                     .S = NEW_MATRIX(arena, form.count, size),
                     .weights = NEW(arena, real, problem->n + problem->m),
                     .w = NEW(arena, real, form.count),
                     .b = NEW(arena, real, size)};
}

void penalty_start_slacks(Penalty *penalty, const Point *point, real *z) {
    const int n = penalty->problem->n;
    real *const h = penalty->w;
    form_values(&penalty->form, point, h);
    copy(n, point->x, z);
    for (int i = 0; i < penalty->form.inequalities; i++)
        z[n + i] = root(absolute(h[i]));
}

/* ḡ and G. */
static void evaluate_constraints(Penalty *penalty) {
    const StandardForm *const form = &penalty->form;
    const int n = penalty->problem->n;
    real *const jacobian = penalty->S;
    form_values(form, penalty->point, penalty->g);
    form_jacobian(form, penalty->point, jacobian);
    for (int i = 0; i < form->count; i++) {
        real *const row = ROW(penalty->G, i, penalty->size);
        copy(n, ROW(jacobian, i, n), row);
        if (i < form->inequalities) {
            penalty->g[i] = add(penalty->g[i], square(penalty->z[n + i]));
            row[n + i] = times(2, penalty->z[n + i]);
        }
    }
}

/* ∇f, as a function of z. */
static void objective_gradient(const Penalty *penalty, real *gradient) {
    clear(penalty->size, gradient);
    copy(penalty->problem->n, penalty->point->g, gradient);
}

bool penalty_evaluate(Penalty *penalty, const Point *point, const real *z) {
    const int size = penalty->size, count = penalty->form.count;
    penalty->point = point;
    copy(size, z, penalty->z);
    evaluate_constraints(penalty);
    for (int i = 0; i < count; i++)
        copy(size, ROW(penalty->G, i, size), qr_column(&penalty->qr, i));
    qr_factor(&penalty->qr, times(4 * size, epsilon()));
    if (penalty->qr.rank < count)
        return false;
    objective_gradient(penalty, penalty->b);
    rescale(size, neg(ONE), penalty->b);
    qr_solve(&penalty->qr, penalty->b, penalty->lambda);
    return true;
}

const char *penalty_dependent_name(const Penalty *penalty) {
    const int row = penalty->qr.order[penalty->qr.rank];
    return quantity_name(penalty->problem, penalty->form.rows[row].quantity);
}

real penalty_value(const Penalty *penalty, real c) {
    const int count = penalty->form.count;
    const real l = add(penalty->point->f, dot(count, penalty->lambda, penalty->g));
    return add(l, half(mul(c, dot(count, penalty->g, penalty->g))));
}

/* A bound on the rounding error of ḡᵢ. */
static real row_rounding(const Penalty *penalty, int i) {
    const int n = penalty->problem->n, k = penalty->form.rows[i].quantity;
    real terms = absolute_dot(penalty->size, ROW(penalty->G, i, penalty->size), penalty->z);
    if (k >= n)
        terms = add(terms, constraint_rounding(penalty->problem, penalty->point, k - n));
    return mul(times(4, epsilon()), terms);
}

real penalty_rounding(const Penalty *penalty, real c) {
    real error = mul(times(4, epsilon()), objective_rounding(penalty->problem, penalty->point));
    for (int i = 0; i < penalty->form.count; i++) {
        const real weight = add(absolute(penalty->lambda[i]), mul(c, absolute(penalty->g[i])));
        error = add(error, mul(weight, row_rounding(penalty, i)));
    }
    return is_finite(error) ? error : ZERO;
}

bool penalty_is_feasible(const Penalty *penalty) {
    for (int i = 0; i < penalty->form.count; i++)
        if (gt(absolute(penalty->g[i]), row_rounding(penalty, i)))
            return false;
    return true;
}

/* σ∇²f + Σ wᵢ∇²ḡᵢ in x alone, good until the next call. */
static const Matrix *hessian_in_x(Penalty *penalty, real sigma, const real *w) {
    form_report_multipliers(&penalty->form, w, penalty->weights);
    return hessian(penalty->problem, penalty->point, sigma, penalty->weights + penalty->problem->n);
}

/* H = σ∇²f + Σ wᵢ∇²ḡᵢ in all of z, as in (13). */
static void hessian_in_z(Penalty *penalty, real sigma, const real *w, real *H) {
    const int n = penalty->problem->n, size = penalty->size;
    const Matrix *const in_x = hessian_in_x(penalty, sigma, w);
    clear(area(size, size), H);
    for (int j = 0; j < n; j++) {
        const MatrixRow row = matrix_row(in_x, j);
        for (int k = 0; k < row.count; k++)
            ROW(H, j, size)[row.column[k]] = ROW(H, row.column[k], size)[j] = row.value[k];
    }
    for (int j = n; j < size; j++)
        ROW(H, j, size)[j] = times(2, w[j - n]);
}

/* The sum S in (17), whose row i is ∇ℓᵀ ∂²ḡᵢ/∂z². */
static void sum_constraint_curvatures(Penalty *penalty) {
    const int n = penalty->problem->n;
    for (int i = 0; i < penalty->form.count; i++) {
        const int k = penalty->form.rows[i].quantity;
        real *const row = ROW(penalty->S, i, penalty->size);
        clear(penalty->size, row);
        if (i < penalty->form.inequalities)
            row[n + i] = times(2, penalty->l_z[n + i]);
        if (k >= n && !constraint_is_linear(penalty->problem, k - n)) {
            clear(penalty->form.count, penalty->w);
            penalty->w[i] = ONE;
            matrix_multiply(hessian_in_x(penalty, ZERO, penalty->w), penalty->l_z, row);
        }
    }
}

void penalty_differentiate(Penalty *penalty) {
    const int size = penalty->size, count = penalty->form.count;
    objective_gradient(penalty, penalty->l_z);
    add_transposed(count, size, penalty->G, penalty->lambda, penalty->l_z);
    hessian_in_z(penalty, ONE, penalty->lambda, penalty->l_zz);
    sum_constraint_curvatures(penalty);

    /* Column j of (17) is −(G Gᵀ)⁻¹ G b, with b = ∂²ℓ/∂z² eⱼ + Gᵀ(G Gᵀ)⁻¹ S eⱼ. Both products come
     * from the factors of Gᵀ: to form G Gᵀ would square its condition number. */
    for (int j = 0; j < size; j++) {
        for (int i = 0; i < count; i++)
            penalty->w[i] = ROW(penalty->S, i, size)[j];
        qr_solve_transposed(&penalty->qr, penalty->w, penalty->b);
        axpy(size, ONE, ROW(penalty->l_zz, j, size), penalty->b);
        rescale(size, neg(ONE), penalty->b);
        qr_solve(&penalty->qr, penalty->b, ROW(penalty->lambda_z, j, count));
    }
}

void penalty_gradient(const Penalty *penalty, real c, real *gradient) {
    const int size = penalty->size, count = penalty->form.count;
    multiply(size, count, penalty->lambda_z, penalty->g, gradient);
    axpy(size, ONE, penalty->l_z, gradient);
    for (int i = 0; i < count; i++)
        axpy(size, mul(c, penalty->g[i]), ROW(penalty->G, i, size), gradient);
}

void penalty_hessian(Penalty *penalty, real c, real *H) {
    const int size = penalty->size, count = penalty->form.count;
    copy(count, penalty->lambda, penalty->w);
    axpy(count, c, penalty->g, penalty->w);
    hessian_in_z(penalty, ONE, penalty->w, H);
    for (int i = 0; i < count; i++) {
        const real *const G_i = ROW(penalty->G, i, size);
        real *const lambda_i = penalty->b;
        for (int j = 0; j < size; j++)
            lambda_i[j] = ROW(penalty->lambda_z, j, count)[i];
        for (int j = 0; j < size; j++) {
            axpy(size, add(lambda_i[j], mul(c, G_i[j])), G_i, ROW(H, j, size));
            if (!is_zero(G_i[j]))
                axpy(size, G_i[j], lambda_i, ROW(H, j, size));
        }
    }
    for (int j = 0; j < size; j++) /* rounding has left the two triangles a little apart */
        for (int k = 0; k < j; k++)
            ROW(H, j, size)[k] = ROW(H, k, size)[j];
}
