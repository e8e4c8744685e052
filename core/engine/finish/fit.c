#include "engine/finish/fit.h"

#include "engine/evaluate/residuals.h"
#include "engine/finish/export.h"
#include "engine/linalg/eigen.h"
#include "engine/linalg/triangle.h"

/* The work grows as their cube. */
enum { MOST_VARIABLES = 2000 };

/* The singular values and right vectors of J's free columns, each scaled to length 1. */
typedef struct {
    int count;
    int *variable;
    real *length, *sigma, *V;
} Spectrum;

static Spectrum find_spectrum(Run *run) {
    Problem *const problem = run->problem;
    Arena *const arena = problem->arena;
    const int n = problem->n;
    real *const R = NEW_MATRIX(arena, n + 1, n + 1);
    real *const columns = NEW_MATRIX(arena, n, n);
    Spectrum self = {0, NEW(arena, int, n), NEW(arena, real, n), NEW(arena, real, n),
                     NEW_MATRIX(arena, n, n)};
    residual_triangle(problem, run->point, R);
    for (int j = 0; j < n; j++) {
        if (!is_zero(run->z[j]) || is_equality(problem, j))
            continue;
        const real length = triangle_column_norm(n + 1, R, j);
        for (int i = 0; i <= j && is_positive(length); i++)
            ROW(columns, self.count, n)[i] = quo(ROW(R, i, n + 1)[j], length);
        self.length[self.count] = length;
        self.variable[self.count++] = j;
    }
    singular_values(self.count, n, columns, self.sigma, self.V);
    return self;
}

/* Below this a singular value is rounding, or the error of differences. */
static real least_sigma(const Problem *problem) {
    return problem->box ? black_box_tolerance(problem->box) : power(epsilon(), ratio(3, 4));
}

/* The diagonal entry of (JᵀJ)⁻¹; NaN if the variable moves along a direction that changes no
 * residual.
 */
static real variance_factor(const Spectrum *self, int p, real least) {
    real sum = ZERO;
    for (int k = 0; k < self->count; k++) {
        const real share = ROW(self->V, k, self->count)[p];
        if (gt(self->sigma[k], least))
            sum = add(sum, square(quo(share, self->sigma[k])));
        else if (gt(absolute(share), root(least)))
            return not_a_number();
    }
    return quo(sum, square(self->length[p]));
}

static void report_errors(Run *run, real squares) {
    const Problem *const problem = run->problem;
    const Spectrum spectrum = find_spectrum(run);
    const real least = least_sigma(problem);
    int freedom = residual_count(problem);
    for (int k = 0; k < spectrum.count; k++)
        freedom -= gt(spectrum.sigma[k], least);
    real *const errors = NEW(run->arena, real, problem->n);
    bool *const open = NEW(run->arena, bool, problem->n + problem->m);
    fill(problem->n, not_a_number(), errors);
    for (int p = 0; p < spectrum.count; p++) {
        const real factor = variance_factor(&spectrum, p, least);
        open[spectrum.variable[p]] = is_nan(factor);
        if (freedom > 0)
            errors[spectrum.variable[p]] = root(mul(over(squares, freedom), factor));
    }
    run->job->result->standard_errors = to_values(run->job->result_arena, problem->n, errors);
    run_figure(run, "degrees_of_freedom", "degrees of freedom", whole(freedom));
    const char *const names = list_names(problem, open);
    if (*names)
        run_note(run, "the data do not determine %s: other values fit as well", names);
    if (spectrum.count < problem->n)
        run_note(run, "the standard errors take the variables that are on their bounds as fixed");
}

void report_fit(Run *run, Status status) {
    if (run->problem->model->goal != GOAL_RESIDUALS || !run->problem->sense)
        return;
    const real squares = times(2, run->point->f);
    run_figure(run, "residual_sum_of_squares", "residual sum of squares", squares);
    if (run->problem->model->data.row_count > 0 && run->job->settings->differences)
        run_note(run, "residuals over the rows of data keep their exact derivatives");
    if (status != STATUS_OPTIMAL || run->problem->m > 0)
        return;
    if (run->problem->n <= MOST_VARIABLES)
        report_errors(run, squares);
    else
        run_note(run, "standard errors are given for up to %d variables", MOST_VARIABLES);
}
