#include "engine/methods/papers/sagara_subproblem.h"

#include "engine/evaluate/residuals.h"
#include "engine/linalg/triangular.h"

SagaraSubproblem sagara_subproblem_new(const Run *run) {
    Arena *const arena = run->arena;
    const int n = run->problem->n;
    const int l = residual_count(run->problem);
    const StandardForm form = standard_form(run->problem);
    const SagaraSubproblem s = {.form = form,
                                .a = NEW_MATRIX(arena, form.count, n),
                                .h = NEW(arena, real, form.count),
                                .active = NEW(arena, bool, form.count),
                                .lambda = NEW(arena, real, form.count),
                                .p = NEW(arena, real, n),
                                .normals = qr_new(arena, n, form.count),
                                .ellipsoid = qr_new(arena, form.count + n, n),
                                .ball = trust_region_new(arena, n),
                                .basis = NEW_MATRIX(arena, n, n),
                                .F = NEW(arena, real, l),
                                .jacobian = NEW_MATRIX(arena, l, n),
                                .v = NEW(arena, real, n),
                                .w = NEW(arena, real, form.count + n)};
    form_jacobian(&form, run->point, s.a);
    return s;
}

void sagara_multipliers(SagaraSubproblem *s, const Point *point) {
    const int n = s->form.problem->n;
    s->normals.columns = 0;
    for (int i = 0; i < s->form.count; i++)
        if (s->active[i])
            copy(n, ROW(s->a, i, n), qr_column(&s->normals, s->normals.columns++));
    qr_factor(&s->normals, times(8L * n, epsilon()));
    copy(n, point->g, s->v);
    qr_solve(&s->normals, s->v, s->w);
    for (int i = 0, column = 0; i < s->form.count; i++)
        s->lambda[i] = s->active[i] ? sub(ZERO, s->w[column++]) : ZERO;
}

/* Puts Z in `basis`, and D·(the inactive rows)·Z in `ellipsoid`, whose Gram matrix is ZᵀEZ of
 * (2.5). A free variable has no slack to bound its axis, so its size does, or 1. */
static void span_null_space(SagaraSubproblem *s, const Point *point) {
    const Problem *const problem = s->form.problem;
    const int n = problem->n;
    s->ellipsoid.columns = n - s->normals.rank;
    for (int k = 0; k < s->ellipsoid.columns; k++) {
        clear(n, s->v);
        s->v[s->normals.rank + k] = ONE;
        qr_apply(&s->normals, s->v);
        real *column = qr_column(&s->ellipsoid, k);
        for (int i = 0; i < s->form.count; i++)
            *column++ = s->active[i] ? ZERO : quo(dot(n, ROW(s->a, i, n), s->v), s->h[i]);
        for (int j = 0; j < n; j++) {
            const bool bounded = is_finite(problem->lower[j]) || is_finite(problem->upper[j]);
            *column++ = bounded ? ZERO : quo(s->v[j], larger(absolute(point->x[j]), ONE));
            ROW(s->basis, j, n)[k] = s->v[j];
        }
    }
}

/* Z ← Z·C⁻¹, which makes the ellipsoid (3.4) a ball. C of (3.2) comes from a QR factorisation,
 * since forming E would square the spread of the slacks. */
static void round_ellipsoid(SagaraSubproblem *s) {
    const int n = s->form.problem->n;
    Qr *const C = &s->ellipsoid;
    qr_factor(C, ZERO);
    for (int k = 0; k < C->rank; k++)
        qr_column(C, k)[k] = C->diagonal[k]; /* Q is not needed */
    for (int j = 0; j < n; j++) {
        for (int k = 0; k < C->rank; k++)
            s->v[k] = ROW(s->basis, j, n)[C->order[k]];
        solve_lower(C->rank, C->rows, C->At, s->v);
        copy(C->rank, s->v, ROW(s->basis, j, n));
    }
    s->ball.n = C->rank;
}

/* ĝ and Ĥ of (3.3), in that basis. */
static void reduce_model(SagaraSubproblem *s) {
    const int n = s->form.problem->n;
    const int r = s->ball.n;
    clear(r, s->ball.g);
    clear(area(r, r), s->ball.H);
    for (int i = 0; i < residual_count(s->form.problem); i++) {
        const real *const slope = ROW(s->jacobian, i, n);
        clear(r, s->v);
        for (int j = 0; j < n; j++)
            if (!is_zero(slope[j]))
                axpy(r, slope[j], ROW(s->basis, j, n), s->v);
        axpy(r, s->F[i], s->v, s->ball.g);
        for (int k = 0; k < r; k++)
            axpy(r, s->v[k], s->v, ROW(s->ball.H, k, r));
    }
}

real sagara_step(SagaraSubproblem *s, Problem *problem, const Point *point, real delta) {
    const int n = problem->n;
    residuals(problem, point, s->F, s->jacobian);
    span_null_space(s, point);
    round_ellipsoid(s);
    reduce_model(s);
    if (!all_finite(area(s->ball.n, s->ball.n), s->ball.H))
        return not_a_number();
    trust_region_solve(&s->ball, delta);
    for (int j = 0; j < n; j++)
        s->p[j] = dot(s->ball.n, ROW(s->basis, j, n), s->ball.p);
    /* Rounding in Z must not move a variable that is held, perhaps through its bound. */
    for (int i = 0; i < s->form.count; i++)
        if (s->active[i] && s->form.rows[i].quantity < n)
            s->p[s->form.rows[i].quantity] = ZERO;
    real psi = dot(n, point->g, s->p);
    for (int i = 0; i < residual_count(problem); i++)
        psi = add(psi, half(square(dot(n, ROW(s->jacobian, i, n), s->p))));
    return psi;
}
