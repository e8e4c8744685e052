/* What Huang's three algorithms share: the measure of infeasibility
 *
 *     F(x) = 1/(2k) Σ gⱼ(x)₊²ᵏ + ½ Σ hⱼ(x)²,
 *
 * and the rules 2.5 for the step x ← x + λp. Finite bounds are among the gⱼ. */
#ifndef KKT_METHODS_PAPERS_HUANG_STEP_H
#define KKT_METHODS_PAPERS_HUANG_STEP_H

#include "engine/methods/method.h"

typedef enum { RULE_ARMIJO, RULE_EXACT, RULE_PSHENICHNYI, RULE_FULL } StepRule;
extern const char *const huang_rule_names[];

/* Each algorithm's options begin with these. */
enum { HUANG_STEP, HUANG_C, HUANG_STEP_EPSILON, HUANG_EPSILON, HUANG_SHARED_OPTIONS };

// clang-format off
#define HUANG_OPTION_ROWS                                                                          \
    [HUANG_STEP] = {"step", OPTION_CHOICE, "armijo", 0, 0, huang_rule_names,                       \
                    "the step rule: 2.5b, 2.5a, 2.5c, or none"},                                   \
    [HUANG_C] = {"c", OPTION_NUMBER, "0.1", 0, 1, NULL, "the constant of Armijo's rule"},          \
    [HUANG_STEP_EPSILON] = {"step-epsilon", OPTION_NUMBER, "0.1", 0, 1, NULL,                      \
                            "the constant of Pshenichnyi's rule"},                                 \
    [HUANG_EPSILON] = {"epsilon", OPTION_NUMBER, NULL, 0, HUGE_VAL, NULL,                          \
                       "stop when F is at most this, instead of at --tol"}
// clang-format on

/* λ, and how many limits the subproblem's solution is held by. */
enum { HUANG_COLUMN_STEP, HUANG_COLUMN_ACTIVE, HUANG_COLUMNS };
extern const Column huang_columns[HUANG_COLUMNS];

typedef struct {
    Run *run;
    StepRule rule;
    int k;
    real c, step_epsilon, epsilon;
    real F;  /* at the iterate */
    real *p; /* the caller's direction */
} HuangSearch;

/* Reads the shared options, and sets the run's merit to 2F, which is what the paper tabulates. */
HuangSearch huang_search_new(Run *run, int k);

/* Whether --epsilon was given, and F is at most that. */
bool huang_is_within_epsilon(const HuangSearch *search);

/* Whether F is 0 at x + p. */
bool huang_full_step_is_feasible(const HuangSearch *search);

/* Moves the iterate along p, as far as `rule` says. */
Step huang_move(HuangSearch *search, StepRule rule);

#endif
