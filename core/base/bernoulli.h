/* MPFR's gamma functions fill a table of Bernoulli numbers, one for each thread. At thousands of
 * digits that takes many seconds, in one call that nothing can stop. So it is filled beforehand, in
 * steps between which the caller looks at the clock. */
#ifndef KKT_BASE_BERNOULLI_H
#define KKT_BASE_BERNOULLI_H

#include <stdbool.h>

/* Takes one step towards a table for this precision. False if none was left to take. */
bool extend_bernoulli_table(int bits);

#endif
