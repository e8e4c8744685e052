#include "engine/judge/uncertainty.h"

#include "base/random.h"
#include "engine/evaluate/scale.h"

/* Two samples fall short of the worst case by less than this, nearly always. */
enum { SAMPLES = 2, MARGIN = 16 };

void find_uncertainty(Newton *newton, real *uncertainty) {
    const int count = newton->problem->n + newton->problem->m;
    Random random = {1};
    clear(count, uncertainty);
    for (int sample = 0; sample < SAMPLES; sample++) {
        for (int k = 0; k < count; k++)
            newton->right_side[k] =
                mul(newton->balance.noise[k], ratio(random_between(&random, -1000, 1000), 1000));
        kkt_solve(newton->problem->system, newton->right_side, newton->work, infinite());
        for (int k = 0; k < count; k++)
            uncertainty[k] = larger(uncertainty[k], absolute(newton->work[k]));
    }
}

/* The part of each unknown that may be rounding: its own uncertainty, and the error of the solve,
 * which reaches all unknowns alike. Beyond the last bits of its scale that is ill-conditioning, and
 * excuses nothing. */
static void find_noisy_parts(Newton *newton, real last_bits, real *part) {
    const KktSystem *const system = newton->problem->system;
    const int n = newton->problem->n, count = n + newton->problem->m;
    real largest = ZERO;
    find_uncertainty(newton, part);
    for (int k = 0; k < count; k++)
        largest = larger(largest, quo(part[k], system->scale[k]));
    const real of_solve = mul(root(epsilon()), smaller(largest, last_bits));
    for (int k = 0; k < count; k++) {
        const real value = k < n ? newton->balance.point->x[k] : newton->balance.z[k];
        const real most = smaller(times(2, absolute(value)), mul(last_bits, system->scale[k]));
        part[k] = system->role[k]
                      ? smaller(add(times(MARGIN, part[k]), mul(of_solve, system->scale[k])), most)
                      : ZERO;
    }
}

/* Near the bound of x·log x a variable is tiny, and its effect is not: so the spill is capped too.
 */
void find_spill(Newton *newton, real *work, real *spill) {
    const Matrix *const J = &newton->balance.point->J;
    const int n = newton->problem->n;
    const real last_bits = mul(times(MARGIN, rounding_unit()), root(newton->f_scale));
    find_noisy_parts(newton, last_bits, work);
    matrix_multiply_sizes(J, work, spill + n);
    if (newton->H) {
        matrix_multiply_sizes(newton->H, work, spill);
        matrix_add_transposed_sizes(J, work + n, spill);
    }
    for (int j = 0; j < n; j++)
        spill[j] = smaller(
            spill[j], mul(times(MARGIN, rounding_unit()), quo(newton->f_scale, newton->scale[j])));
}
