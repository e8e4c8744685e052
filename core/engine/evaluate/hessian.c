/* The Lagrangian's Hessian: see problem.h. */
#include "engine/evaluate/evaluator.h"
#include "engine/linalg/triangle.h"

const Pattern *hessian_pattern(Problem *problem) {
    Evaluator *const self = problem->evaluator;
    if (!self->H.pattern) {
        self->layout = hessian_layout(self->arena, self->machine.tape, problem->box || self->rows);
        self->H = matrix_new(self->arena, &self->layout.pattern);
        self->H_weights = NEW(self->arena, real, problem->m + 1);
    }
    return self->H.pattern;
}

void seeded_hessian(Problem *problem, const Point *point, real row_weight, Matrix *H) {
    Evaluator *const self = problem->evaluator;
    BlackBox *const box = problem->box;
    const size_t size = pattern_size(H->pattern);
    clear(size, H->values);
    if (has_rows(problem) && !is_zero(row_weight)) {
        rows_add_curvature(self->rows, point->x, H->values);
        rescale(size, row_weight, H->values);
    }
    if (box)
        clear(box->oracle->count, box->weights);
    machine_add_hessian(&self->machine, &self->layout, H->values);
    if (box && box->always_measures)
        black_box_measure(box);
    if (box)
        black_box_add_hessian(box, H->values);
}

/* Records the weights that matter; returns whether they are those of the last Hessian. */
static bool keep_weights(Problem *problem, real sigma, const real *y) {
    real *const kept = problem->evaluator->H_weights;
    bool same = true;
    for (int i = 0; i <= problem->m; i++) {
        const real weight = i == problem->m                    ? times(problem->sense, sigma)
                            : constraint_is_linear(problem, i) ? ZERO
                                                               : y[i];
        same &= eq(weight, kept[i]);
        kept[i] = weight;
    }
    return same;
}

const Matrix *hessian(Problem *problem, const Point *point, real sigma, const real *y) {
    Evaluator *const self = problem->evaluator;
    const size_t size = pattern_size(hessian_pattern(problem));
    if (keep_weights(problem, sigma, y) && self->H_serial &&
        (problem->is_qp || self->H_serial == point->serial))
        return &self->H;
    self->H_serial = point->serial;

    evaluator_recall(problem, point, SWEPT_GRADIENTS);
    seed(self->machine.adjoint, problem->model->objective, self->H_weights[problem->m]);
    for (int i = 0; i < problem->m; i++)
        seed(self->machine.adjoint, problem->model->constraints[i].function, self->H_weights[i]);
    seeded_hessian(problem, point, sigma, &self->H);
    if (has_rows(problem) && !is_zero(sigma)) {
        rows_differentiate(self->rows, point->x);
        triangle_add_gram(problem->n, self->rows->R, sigma, self->H.values);
    }
    self->H_is_finite = all_finite(size, self->H.values);
    for (size_t k = 0; k < size && !self->H_is_finite; k++)
        if (!is_finite(self->H.values[k]))
            self->H.values[k] = ZERO;
    return &self->H;
}

bool hessian_is_finite(const Problem *problem) {
    return problem->evaluator->H_is_finite;
}

const Matrix *earlier_hessian(const Problem *problem) {
    const Evaluator *const self = problem->evaluator;
    return self->H.pattern && !is_zero(self->H_weights[problem->m]) ? &self->H : NULL;
}
