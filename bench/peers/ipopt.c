/* Ipopt with its default options, sparse derivatives and the exact Hessian. */
#include <string.h>

#if __has_include(<coin-or/IpStdCInterface.h>)
#include <coin-or/IpStdCInterface.h>
#include <coin-or/IpoptConfig.h>
#else
#include <coin/IpStdCInterface.h>
#include <coin/IpoptConfig.h>
#endif

#include "bench/peers/nlp.h"

const char ipopt_version[] = IPOPT_VERSION;

/* Ipopt fixes the callbacks' parameters. */
#pragma GCC diagnostic ignored "-Wunused-parameter"
// NOLINTBEGIN(misc-unused-parameters,readability-non-const-parameter)

static Bool objective(int n, double *x, Bool is_new, double *f, void *context) {
    Nlp *const nlp = context;
    const bool finite = nlp_values(nlp, x);
    *f = nlp->f;
    return finite;
}

static Bool gradient(int n, double *x, Bool is_new, double *g, void *context) {
    Nlp *const nlp = context;
    const bool finite = nlp_slopes(nlp, x);
    memcpy(g, nlp->g, n * sizeof(double));
    return finite;
}

static Bool constraints(int n, double *x, Bool is_new, int m, double *c, void *context) {
    Nlp *const nlp = context;
    const bool finite = nlp_values(nlp, x);
    memcpy(c, nlp->c, m * sizeof(double));
    return finite;
}

static Bool give_sparsity(Sparsity sparsity, int *row, int *column) {
    for (int k = 0; k < sparsity.count; k++) {
        row[k] = sparsity.row[k];
        column[k] = sparsity.column[k];
    }
    return true;
}

static Bool jacobian(int n, double *x, Bool is_new, int m, int count, int *row, int *column,
                     double *entries, void *context) {
    Nlp *const nlp = context;
    if (!entries)
        return give_sparsity(nlp->jacobian, row, column);
    const bool finite = nlp_slopes(nlp, x);
    for (int k = 0; k < count; k++)
        entries[k] = nlp->J[k];
    return finite;
}

static Bool hessian(int n, double *x, Bool is_new, double sigma, int m, double *y, Bool y_is_new,
                    int count, int *row, int *column, double *entries, void *context) {
    Nlp *const nlp = context;
    return entries ? nlp_hessian(nlp, x, sigma, y, entries)
                   : give_sparsity(nlp->hessian, row, column);
}

// NOLINTEND(misc-unused-parameters,readability-non-const-parameter)

bool run_ipopt(Nlp *nlp, double *x) {
    const int n = nlp->n;
    IpoptProblem solver =
        CreateIpoptProblem(n, nlp->lower, nlp->upper, nlp->m, nlp->m ? nlp->lower + n : NULL,
                           nlp->m ? nlp->upper + n : NULL, nlp->jacobian.count, nlp->hessian.count,
                           0, objective, constraints, gradient, jacobian, hessian);
    if (!solver)
        return false;
    AddIpoptIntOption(solver, "print_level", 0);
    AddIpoptStrOption(solver, "sb", "yes"); /* no banner */
    AddIpoptNumOption(solver, "max_cpu_time", nlp->time_limit);
    const enum ApplicationReturnStatus end =
        IpoptSolve(solver, x, NULL, NULL, NULL, NULL, NULL, nlp);
    FreeIpoptProblem(solver);
    return end == Solve_Succeeded || end == Solved_To_Acceptable_Level ||
           end == Feasible_Point_Found;
}
