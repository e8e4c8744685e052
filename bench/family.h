#ifndef KKT_BENCH_FAMILY_H
#define KKT_BENCH_FAMILY_H

#include "bench/measure.h"

/* Minimise Σ (xⱼ − aⱼ)⁴ + Σ xⱼ² + log Σ exp xⱼ subject to Σ xⱼ = 0, whose Hessian is dense. The aⱼ
 * lie in [−1, 1]. If `bounded`, x ≥ −1/5 too, which holds about a quarter of the variables. */
void family_load(Case *c, int n, bool bounded, const char *method);

#endif
