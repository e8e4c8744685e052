/* The two rules for the barrier's weight μ. The monotone one lowers it when the barrier problem is
 * solved. The predictor chooses it anew for each step, and corrects that step to second order:
 * S. Mehrotra, SIAM Journal on Optimization 2 (1992) 575-601. It is used only while it gains, as
 * J. Nocedal, A. Wächter and R. Waltz advise, ibid. 19 (2009) 1674-1693. */
#ifndef KKT_METHODS_INTERIOR_MU_H
#define KKT_METHODS_INTERIOR_MU_H

#include "engine/methods/interior/line_search.h"

typedef struct {
    LineSearch *search;
    Filter gains;     /* of θ and the mean gap·z, wherever the predictor was used */
    bool may_predict; /* for this step */
    bool has_fallen;  /* by the monotone rule, for this step */
} MuRule;

MuRule mu_rule_new(LineSearch *search);

/* At a point that no step led to. */
void mu_rule_begin(MuRule *self);

/* Before the system is factored. False if the steps gain nothing, and μ can go no lower. */
bool mu_rule_review(MuRule *self);

/* After it: finds the direction. False if there is none. */
bool mu_rule_direct(MuRule *self);

#endif
