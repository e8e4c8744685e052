/* kkt's evaluator in plain doubles, for other solvers. Ipopt's header and kkt's cannot meet, since
 * both define a Number. */
#ifndef KKT_BENCH_PEERS_NLP_H
#define KKT_BENCH_PEERS_NLP_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    int *row;
    const int *column;
    const size_t *start; /* of each row */
    int count;
} Sparsity;

/* Minimise f(x) subject to lower ≤ (x, c(x)) ≤ upper. */
typedef struct {
    int n, m;
    double *lower, *upper;
    Sparsity jacobian, hessian; /* the latter's lower triangle */
    const double *parameters;
    double time_limit;
    long evaluations; /* the points visited since this was last set to 0 */

    /* At the last point visited. J is in the order of its sparsity. */
    double f;
    const double *c, *g, *J;
    struct Visitor *evaluator;
    struct Compiled *compiled; /* what SLSQP calls instead: see slsqp.h */
} Nlp;

/* Each is false if a number is not finite. A second visit to the last point costs nothing. */
bool nlp_values(Nlp *nlp, const double *x);
bool nlp_slopes(Nlp *nlp, const double *x);

/* σ∇²f + Σ yᵢ∇²cᵢ, in the order of its sparsity. */
bool nlp_hessian(Nlp *nlp, const double *x, double sigma, const double *y, double *entries);

/* Each moves x from the start to its answer, and is false if it gives up or meets a limit. */
bool run_slsqp(Nlp *nlp, double *x);
bool run_ipopt(Nlp *nlp, double *x);

extern const char ipopt_version[];

#endif
