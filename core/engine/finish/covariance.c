/* A spectrum tells which variables are open, and for a fit does not square the condition of J. But
 * it is dense and slow, so a larger problem first tries the factors of its KKT matrix. */
#include "engine/finish/covariance.h"

#include "engine/evaluate/residuals.h"
#include "engine/linalg/eigen.h"
#include "engine/linalg/qr.h"
#include "engine/linalg/triangle.h"

enum { FEW_VARIABLES = 100, MOST_SPECTRAL_VARIABLES = 500, SPARE_BITS = 26 };

static bool is_fit(const Problem *problem) {
    return problem->model->goal == GOAL_RESIDUALS;
}

/* Below this share a number is rounding, or the error of differences. */
static real resolution(const Problem *problem) {
    return problem->box ? black_box_tolerance(problem->box) : power(epsilon(), ratio(3, 4));
}

/* Gives each variable that has no length the one that balances it with the others in the row. */
static bool lend_lengths(MatrixRow row, real *length) {
    real largest = ZERO;
    for (int k = 0; k < row.count; k++)
        if (is_positive(length[row.column[k]]))
            largest = larger(largest, quo(absolute(row.value[k]), length[row.column[k]]));
    bool has_lent = false;
    for (int k = 0; k < row.count && is_positive(largest); k++)
        if (is_zero(length[row.column[k]])) {
            length[row.column[k]] = quo(absolute(row.value[k]), largest);
            has_lent |= is_positive(length[row.column[k]]);
        }
    return has_lent;
}

/* Variables are measured by their lengths, √Aⱼⱼ, so that nothing hangs on units. Where that is 0,
 * the constraints may supply one. */
static void complete_lengths(const Estimate *estimate, real *length) {
    const int n = estimate->problem->n;
    for (bool has_lent = true; has_lent;) {
        has_lent = false;
        for (int i = 0; i < estimate->problem->m; i++)
            if (estimate->held[n + i])
                has_lent |= lend_lengths(matrix_row(&estimate->point->J, i), length);
    }
    for (int j = 0; j < n; j++)
        if (is_zero(length[j]))
            length[j] = ONE;
}

static real *lengths_of(const Estimate *estimate, const Matrix *A) {
    real *const length = NEW(estimate->problem->arena, real, estimate->problem->n);
    for (int j = 0; j < estimate->problem->n; j++)
        length[j] = root(absolute(matrix_diagonal(A, j)));
    complete_lengths(estimate, length);
    return length;
}

/* NULL if it is not finite. */
static const Matrix *information(const Estimate *estimate) {
    Problem *const problem = estimate->problem;
    if (!is_fit(problem)) {
        const Matrix *const H = hessian(problem, estimate->point, ONE, estimate->y);
        return hessian_is_finite(problem) ? H : NULL;
    }
    Matrix *const A = NEW(problem->arena, Matrix, 1);
    *A = matrix_new(problem->arena, hessian_pattern(problem));
    gauss_newton_hessian(problem, estimate->point, NEW(problem->arena, real, problem->m), A);
    return all_finite(pattern_size(A->pattern), A->values) ? A : NULL;
}

/* Orthonormal directions in the measured variables, and the root of the information along each. */
typedef struct {
    int n, count;
    real *length;
    real *directions; /* count × n */
    real *sigma;
    real least; /* a sigma that counts as 0 */
} Spectrum;

/* The directions that are at right angles to the gradient of every held quantity. */
static void find_tangents(const Estimate *estimate, Spectrum *self) {
    const Problem *const problem = estimate->problem;
    const int n = problem->n;
    int held = 0;
    for (int k = 0; k < n + problem->m; k++)
        held += estimate->held[k];
    Qr qr = qr_new(problem->arena, n, held);
    for (int k = 0, column = 0; k < n + problem->m; k++) {
        if (!estimate->held[k])
            continue;
        real *const normal = qr_column(&qr, column++);
        if (k >= n)
            row_add(matrix_row(&estimate->point->J, k - n), ONE, normal);
        for (int j = 0; j < n; j++)
            normal[j] = j == k ? ONE : estimate->held[j] ? ZERO : quo(normal[j], self->length[j]);
    }
    qr_factor(&qr, resolution(problem));
    self->count = n - qr.rank;
    self->directions = NEW_MATRIX(problem->arena, self->count, n);
    self->sigma = NEW(problem->arena, real, self->count);
    for (int k = 0; k < self->count; k++) {
        ROW(self->directions, k, n)[qr.rank + k] = ONE;
        qr_apply(&qr, ROW(self->directions, k, n));
    }
}

/* Direction k, in the variables as they are. */
static void unmeasure(const Spectrum *self, int k, real *step) {
    for (int j = 0; j < self->n; j++)
        step[j] = quo(ROW(self->directions, k, self->n)[j], self->length[j]);
}

/* Replaces the directions by the combinations of them in the rows of V. */
static void turn_directions(Arena *arena, Spectrum *self, const real *V) {
    real *const turned = NEW_MATRIX(arena, self->count, self->n);
    for (int k = 0; k < self->count; k++)
        add_transposed(self->count, self->n, self->directions, ROW(V, k, self->count),
                       ROW(turned, k, self->n));
    self->directions = turned;
}

static Spectrum spectrum_of_fit(const Estimate *estimate) {
    Problem *const problem = estimate->problem;
    Arena *const arena = problem->arena;
    const int n = problem->n;
    real *const R = NEW_MATRIX(arena, n + 1, n + 1), *const step = NEW(arena, real, n);
    Spectrum self = {.n = n, .length = NEW(arena, real, n), .least = resolution(problem)};
    residual_triangle(problem, estimate->point, R);
    for (int j = 0; j < n; j++)
        self.length[j] = triangle_column_norm(n + 1, R, j);
    complete_lengths(estimate, self.length);
    find_tangents(estimate, &self);
    real *const images = NEW_MATRIX(arena, self.count, n);
    real *const V = NEW_MATRIX(arena, self.count, self.count);
    for (int k = 0; k < self.count; k++) {
        unmeasure(&self, k, step);
        for (int i = 0; i < n; i++)
            ROW(images, k, n)[i] = dot(n - i, ROW(R, i, n + 1) + i, step + i);
    }
    singular_values(self.count, n, images, self.sigma, V);
    turn_directions(arena, &self, V);
    return self;
}

/* On a ridge of equal likelihood the Hessian is singular only as nearly as the ridge was met, which
 * may be to half the bits. Double cannot spare so many unless there is other evidence of a ridge.
 */
static real least_eigenvalue(const Estimate *estimate) {
    const bool allows_for_ridge = estimate->is_flat || working_bits() > 3 * DOUBLE_BITS / 2;
    return larger(resolution(estimate->problem), allows_for_ridge ? root(epsilon()) : ZERO);
}

static Spectrum spectrum_of_likelihood(const Estimate *estimate, const Matrix *H) {
    Arena *const arena = estimate->problem->arena;
    const int n = estimate->problem->n;
    Spectrum self = {
        .n = n, .length = lengths_of(estimate, H), .least = root(least_eigenvalue(estimate))};
    find_tangents(estimate, &self);
    real *const steps = NEW_MATRIX(arena, self.count, n), *const image = NEW(arena, real, n);
    real *const A = NEW_MATRIX(arena, self.count, self.count);
    real *const V = NEW_MATRIX(arena, self.count, self.count);
    for (int k = 0; k < self.count; k++) {
        unmeasure(&self, k, ROW(steps, k, n));
        matrix_multiply(H, ROW(steps, k, n), image);
        for (int l = 0; l <= k; l++)
            ROW(A, k, self.count)[l] = ROW(A, l, self.count)[k] = dot(n, ROW(steps, l, n), image);
    }
    symmetric_eigen(self.count, A, self.sigma, V);
    for (int k = 0; k < self.count; k++)
        self.sigma[k] = root(larger(self.sigma[k], ZERO));
    turn_directions(arena, &self, V);
    return self;
}

static real spectral_entry(const Spectrum *self, int i, int j) {
    real sum = ZERO;
    for (int k = 0; k < self->count; k++) {
        const real *const direction = ROW(self->directions, k, self->n);
        if (gt(self->sigma[k], self->least))
            sum =
                add(sum, mul(quo(direction[i], self->sigma[k]), quo(direction[j], self->sigma[k])));
    }
    return quo(sum, mul(self->length[i], self->length[j]));
}

static void read_spectrum(const Spectrum *self, real noise, Covariance *out) {
    out->rank = 0;
    for (int k = 0; k < self->count; k++)
        out->rank += gt(self->sigma[k], self->least);
    for (int j = 0; j < out->count; j++) {
        bool moves = false;
        for (int k = 0; k < self->count; k++) {
            const real share = absolute(ROW(self->directions, k, self->n)[j]);
            moves |= gt(share, noise);
            out->open[j] |= !gt(self->sigma[k], self->least) && gt(share, root(noise));
        }
        out->variance[j] = moves && !out->open[j] ? spectral_entry(self, j, j) : not_a_number();
        for (int i = 0; out->matrix && i <= j; i++)
            ROW(out->matrix, j, out->count)[i] = spectral_entry(self, i, j);
    }
}

static bool invert_by_spectrum(const Estimate *estimate, Covariance *out) {
    const Matrix *const H = is_fit(estimate->problem) ? NULL : information(estimate);
    if (!H && !is_fit(estimate->problem))
        return false;
    const Spectrum spectrum = H ? spectrum_of_likelihood(estimate, H) : spectrum_of_fit(estimate);
    read_spectrum(&spectrum, resolution(estimate->problem), out);
    return true;
}

static bool factor_information(const Estimate *estimate, const Matrix *A, const real *length) {
    Problem *const problem = estimate->problem;
    KktSystem *const system = problem_system(problem);
    const int n = problem->n;
    real *const size = NEW(problem->arena, real, n);
    for (int j = 0; j < n; j++)
        size[j] = reciprocal(length[j]);
    for (int k = 0; k < n + problem->m; k++)
        kkt_select(system, k, estimate->held[k] == (k < n) ? ROLE_ABSENT : ROLE_PRESENT, ZERO);
    kkt_measure(system, &estimate->point->J, size, ONE);
    kkt_factor(system, A, &estimate->point->J);
    return kkt_is_convex(system);
}

/* False if some variance is more than `most_inflation` times what it would be with the other
 * variables known: that factor is lost in accuracy. */
static bool invert_by_factors(const Estimate *estimate, real most_inflation, Covariance *out) {
    Problem *const problem = estimate->problem;
    const Matrix *const A = information(estimate);
    const real *const length = A ? lengths_of(estimate, A) : NULL;
    if (!A || !factor_information(estimate, A, length))
        return false;
    KktSystem *const system = problem_system(problem);
    real *const unit = NEW(problem->arena, real, problem->n + problem->m);
    real *const column = NEW(problem->arena, real, problem->n + problem->m);
    out->rank = system->variables - system->inertia.negative;
    for (int j = 0; j < out->count; j++) {
        unit[j] = estimate->held[j] ? ZERO : ONE;
        kkt_solve(system, unit, column, infinite());
        unit[j] = ZERO;
        const real inflation = mul(column[j], square(length[j]));
        if (!lt(absolute(inflation), most_inflation))
            return false;
        out->variance[j] = gt(inflation, resolution(problem)) ? column[j] : not_a_number();
        if (out->matrix)
            copy(j + 1, column, ROW(out->matrix, j, out->count));
    }
    return true;
}

/* From the lower triangle. */
static void complete_matrix(Covariance *self) {
    for (int j = 0; self->matrix && j < self->count; j++)
        for (int i = 0; i <= j; i++) {
            real *const entry = &ROW(self->matrix, j, self->count)[i];
            if (is_nan(self->variance[i]) || is_nan(self->variance[j]))
                *entry = not_a_number();
            ROW(self->matrix, i, self->count)[j] = *entry;
        }
}

bool find_covariance(const Estimate *estimate, Covariance *covariance) {
    const int n = estimate->problem->n;
    const bool may_go_spectral = n <= MOST_SPECTRAL_VARIABLES;
    const real most_inflation = smaller(may_go_spectral ? two_to(SPARE_BITS) : infinite(),
                                        reciprocal(least_eigenvalue(estimate)));
    const bool found =
        (n > FEW_VARIABLES && invert_by_factors(estimate, most_inflation, covariance)) ||
        (may_go_spectral && invert_by_spectrum(estimate, covariance));
    if (found)
        complete_matrix(covariance);
    return found;
}
