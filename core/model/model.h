/* A problem as written. It knows no precision, and does not change once it is read. */
#ifndef KKT_MODEL_MODEL_H
#define KKT_MODEL_MODEL_H

#include "model/graph.h"

/* A constant that stands alone: a bound, a start, an option's value. Zeroed, it is absent. */
typedef struct {
    const char *text;     /* a literal's text (see Literal), or the formula as written */
    double nearest;       /* a literal's nearest double; NaN for a formula */
    const Graph *formula; /* NULL for a literal; else a graph of its own, with no variables */
    NodeId root;          /* the formula's value */
    int line;             /* in the problem file; 0 if it comes from elsewhere */
} Number;

typedef struct {
    const Number *items;
    int count;
} NumberList;

/* Of a list that has one number for all, or one for each. */
static inline const Number *number_for(NumberList list, int index) {
    return &list.items[list.count == 1 ? 0 : index];
}

typedef struct {
    const char *name;
    Number start, lower, upper;
} Variable;

typedef struct {
    const char *name; /* as given, or else c1, c2, ... */
    const char *text; /* for a constraint written as one text, that text; else NULL */
    NodeId function;
    Number lower, upper; /* both the same for an equality */
    int line;
} Constraint;

typedef struct {
    const char *name;
    Number value; /* a formula here may use the parameters before it */
    bool is_list; /* the reader has put its members in their places, and it has no value */
    bool is_size; /* a range, an index or a condition on indices depends on it */
} Parameter;

/* An option as its author gave it, not yet checked. Lists have commas; a switch is true or false.
 */
typedef struct {
    const char *name; /* a long flag without its dashes */
    const char *value;
    int line; /* in the problem file; 0 if it comes from elsewhere */
} Assignment;

/* A black box, whose outputs are the graph's OP_OUTPUT leaves. */
typedef struct {
    const char **command; /* its words, and then NULL; NULL for a library */
    const char *library;
    const char *folder; /* the problem file's */
    const char **outputs;
    int input_count;  /* if not 0, it is given only so many of the variables, the first */
    int output_count; /* 0 if the problem has no hook */
    int line;
} HookSpec;

typedef struct {
    const char *name;      /* as its heading has it */
    const double *nearest; /* for each row */
    const char *texts; /* the rows' literals (see Literal), one after another, each with its NUL */
} DataColumn;

/* The columns that the graph's OP_COLUMN leaves name. */
typedef struct {
    DataColumn *columns;
    int column_count, row_count;
    const int *skipped; /* the rows left out for a missing value, rising, and counted from 1 */
    int skipped_count;
    bool skips_missing;
} Data;

typedef enum { LOSS_LINEAR, LOSS_HUBER, LOSS_SOFT_L1, LOSS_CAUCHY } Loss;

/* What the objective means to a statistician. Each list has a node for each residual. */
typedef struct {
    bool is_likelihood;   /* the objective, which is maximised, is the logarithm of one */
    NodeId *written;      /* NULL unless the goal is GOAL_RESIDUALS */
    NodeId *sigmas;       /* known standard deviations, free of variables; or NULL */
    NodeId *standardized; /* written ÷ sigma; the model's `residuals` are these under the loss */
    int sigma_line;
    Loss loss;
    Number loss_scale;       /* unless the loss is linear */
    NodeId half_squares;     /* what the objective would be without the loss */
    NodeId *pilot_residuals; /* where the loss is not convex, those under one that is; else NULL */
    NodeId pilot_objective;
} Statistics;

/* What an .nl file has beside the problem. Each list is NULL if the file gives none of it, and has
 * 0 for an item that is not given. */
typedef struct {
    const double *duals;                                 /* with the signs of a .sol file */
    const double *lower_duals, *upper_duals;             /* ipopt_zL_in and ipopt_zU_in, likewise */
    const double *variable_factors, *constraint_factors; /* scaling_factor: 1 over a typical size */
    double objective_factor;
    int relaxed_integers; /* how many variables the file wanted whole */
} Suffixes;

typedef enum { GOAL_FEASIBLE, GOAL_MINIMIZE, GOAL_MAXIMIZE, GOAL_RESIDUALS } Goal;

typedef struct {
    const char *file; /* for messages */
    const char *name;
    const char *description, *source; /* or NULL */
    Graph graph;
    Goal goal;
    NodeId objective; /* as written, not negated; ½ Σ r² over the residuals that are not by row; or
                         0 */
    Variable *variables;
    Constraint *constraints;
    NodeId *residuals;
    Parameter *parameters;
    Assignment *options;
    HookSpec hook;
    Data data;
    Statistics statistics;
    Suffixes suffixes;
    const char **notes; /* what the reader wants every result to say */
    int note_count;
    int variable_count, constraint_count, residual_count, parameter_count, option_count;
} Model;

#endif
