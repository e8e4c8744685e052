/* NLopt's SLSQP, on compiled functions and gradients. */
#ifndef KKT_BENCH_PEERS_SLSQP_H
#define KKT_BENCH_PEERS_SLSQP_H

#include "bench/measure.h"
#include "bench/peers/nlp.h"

/* Compiles a problem for run_slsqp. False if that differs from kkt's evaluator at the start. */
bool slsqp_prepare(Case *c, Nlp *nlp, const double *start);
void slsqp_release(Nlp *nlp);

#endif
