/* How a problem is to be solved: every option, checked. */
#ifndef KKT_RECORD_SETTINGS_H
#define KKT_RECORD_SETTINGS_H

#include <stdatomic.h>

#include "read/result_file.h"
#include "record/result.h"

typedef enum {
    TRACE_NONE,
    TRACE_THINNED, /* iterations 0 to 100, then 200, 300, ... 1000, 2000, ..., and the last */
    TRACE_ALL
} TraceMode;

/* Is told of each iteration as it ends, on the thread of the solve, and perhaps more than once. The
 * row has doubles alone and no x, and lasts only for the call. */
typedef struct {
    void (*notify)(void *context, const TraceRow *row); /* or NULL */
    void *context;
} Observer;

/* What Ipopt's options ask of a solve under -AMPL. Zeroed, they ask nothing. */
typedef struct {
    /* Absolute limits, in the model's units, that a success must meet as well. */
    double constr_viol_tol, dual_inf_tol, compl_inf_tol;
    bool constr_viol_is_default; /* not asked for: to miss it alone is acceptable */
    double acceptable_tol;       /* will do if `tol` is out of reach */
    double mu_init, bound_push;
    bool takes_user_scaling; /* from the model's suffixes */
} Wishes;

typedef struct {
    const MethodInfo *method;                 /* NULL for `auto` */
    OptionValue options[MOST_METHOD_OPTIONS]; /* in the order of the method's own */
    int digits, bits;                         /* at most one is not 0 */
    Number tol;                               /* absent: it follows the precision */
    long max_iterations;                      /* negative: the method's own limit */
    double time_limit;                        /* in seconds; 0 for none */
    NumberList start, start_multipliers;      /* none, one number for all, or one each */
    NumberList start_bound_multipliers;       /* none, or one each */
    int starts;                               /* of a search; 0 for a plain solve */
    long seed;                                /* of the search */
    bool start_is_drawn;      /* by a search: it is no guide to the variables' sizes */
    bool is_hasty;            /* one run of many: if it ends short, MPFR is not asked why */
    bool start_is_computed;   /* it is near a solution, and no guide to the variables' sizes */
    bool checking;            /* the start is to be judged, not improved */
    const Number *parameters; /* one for each of the model's */
    bool differences;         /* --derivatives finite */
    Number noise;             /* the relative error of a black box; absent: judged by its answers */
    double hook_timeout;      /* in seconds */
    bool certify, sensitivity;
    bool allow_hooks; /* left for the caller */
    Wishes wishes;
    TraceMode trace;
    bool trace_omits_x;
    Observer observer;
    const atomic_int *interrupted; /* the run ends with `limit` once this is not 0; may be NULL */
} Settings;

static inline const Number *start_of(const Settings *settings, const Model *model, int j) {
    return settings->start.count ? number_for(settings->start, j) : &model->variables[j].start;
}

#endif
