#include "record/footprint.h"

#include "base/value.h"
#include "model/limits.h"

/* An MPFR number has an exponent and a kind, and all the limbs that its engine has room for. */
double number_bytes(int bits) {
    const int limbs = bits <= 8 * GMP_NUMB_BITS ? 8 : bits <= 64 * GMP_NUMB_BITS ? 64 : 640;
    return bits == DOUBLE_BITS ? sizeof(double) : 16 + (double)limbs * sizeof(mp_limb_t);
}

double dense_algebra_gigabytes(const Model *model, int bits) {
    const double n = model->variable_count, m = model->constraint_count;
    return (16 * n * n + 6 * m * n + (n + m) * (n + m)) * number_bytes(bits) / (1 << 30);
}

bool dense_algebra_fits(const Model *model, int bits) {
    return dense_algebra_gigabytes(model, bits) <= MOST_MATRIX_GIGABYTES;
}
