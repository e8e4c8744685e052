#include "base/bernoulli.h"

#include <mpfr.h>

enum { BITS_AT_ONCE = 4096, BITS_A_STEP = 512 };

static _Thread_local int bits_served = BITS_AT_ONCE;

/* MPFR has no call for the table itself. */
bool extend_bernoulli_table(int bits) {
    if (bits <= bits_served)
        return false;
    bits_served += BITS_A_STEP;
    mpfr_t x;
    mpfr_init2(x, bits_served);
    mpfr_set_d(x, 2.25, MPFR_RNDN);
    mpfr_lngamma(x, x, MPFR_RNDN);
    mpfr_set_d(x, 2.25, MPFR_RNDN);
    mpfr_digamma(x, x, MPFR_RNDN);
    mpfr_clear(x);
    return true;
}
