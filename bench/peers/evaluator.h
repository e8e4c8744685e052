/* The side of an Nlp that knows kkt. */
#ifndef KKT_BENCH_PEERS_EVALUATOR_H
#define KKT_BENCH_PEERS_EVALUATOR_H

#include "bench/measure.h"
#include "bench/peers/nlp.h"

Nlp nlp_new(Case *c);

/* The problem's start, moved within its bounds. */
const double *nlp_start(const Nlp *nlp);

typedef struct {
    double objective;
    bool feasible, stationary;
} Audit;

/* Judges an answer by its x alone: docs/performance.md states the rule. */
Audit nlp_audit(Nlp *nlp, const double *x);

#endif
