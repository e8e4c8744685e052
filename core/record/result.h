/* What a solve found. It knows no precision: see Value. */
#ifndef KKT_RECORD_RESULT_H
#define KKT_RECORD_RESULT_H

#include "base/value.h"
#include "record/method_info.h"

typedef enum {
    STATUS_OPTIMAL,
    STATUS_FEASIBLE,
    STATUS_STOPPED,
    STATUS_STALLED,
    STATUS_INFEASIBLE,
    STATUS_UNBOUNDED,
    STATUS_LIMIT,
    STATUS_FAILED
} Status;

typedef enum {
    CURVATURE_UNKNOWN,
    CURVATURE_POSITIVE,
    CURVATURE_FLAT,
    CURVATURE_NEGATIVE
} Curvature;

/* Why more precision might overturn a verdict. */
typedef enum {
    DOUBT_NONE,
    DOUBT_CONSTANTS, /* cancellation has spoilt one */
    DOUBT_LIMITS,    /* a constraint's rounding is not small beside its own size */
    DOUBT_BLURRED,   /* nor is that of the solution */
    DOUBT_FLAT,      /* the curvature is 0 by cancellation */
    DOUBT_UNDERFLOW, /* there is no verdict, for want of range */
    DOUBT_STALLED    /* there is no verdict */
} Doubt;

/* Where a constraint or a variable stands against its limits, to the tolerance of the run. */
typedef enum {
    STANDING_INSIDE,
    STANDING_AT_LOWER,
    STANDING_AT_UPPER,
    STANDING_FIXED, /* at equal limits */
    STANDING_VIOLATED
} Standing;

/* A variable or a constraint at the point reached. */
typedef struct {
    Value value, multiplier;
    Value lower, upper; /* infinite for none */
    Value size;         /* the scale against which the digits of `value` count */
    Standing standing;
} Quantity;

typedef struct {
    const MethodInfo *method; /* `auto` may run more than one */
    long iteration;
    const Value *x; /* NULL if the settings omit it */
    Value objective, merit;
    Value stationarity, feasibility;
    const Value *columns; /* as the method's info lists them */
} TraceRow;

/* A number of the method's own about the whole run. */
typedef struct {
    const char *key;   /* in JSON */
    const char *label; /* in text */
    Value value;
} Figure;

/* The KKT point that a checked point stands for. */
typedef struct {
    const Value *x;
    const Value *multipliers; /* these two are of the variables, and then the constraints */
    const Standing *standings;
    const int *right_digits; /* of each variable of the checked point */
    Value objective, distance;
    Curvature curvature;
} Nearest;

/* What --certify found: one of the two, or neither if it was not asked for. */
typedef struct {
    const char *radius; /* a decimal, rounded up: a solution lies within it in the max norm */
    const char *reason; /* why nothing is proved */
} Certificate;

/* What --starts found: see search/findings.h. */
typedef struct Findings Findings;

/* What --sensitivity found: see sensitivity.h. */
typedef struct Sensitivity Sensitivity;

typedef struct {
    const MethodInfo *method;
    Status status;
    const char *message; /* why the status is what it is; may be NULL after a success */
    const char *caveat;  /* on weaker evidence; it joins the notes unless a later run has better */
    int bits;            /* of the arithmetic */
    int digits;          /* how many mean something to a reader */
    int printed_digits;  /* for programs: as many as --digits asks for, or 0 for all there are */
    Value objective;     /* as written: not negated for `maximize` */
    Quantity *variables, *constraints; /* as many as the model has, whatever the status */
    Value stationarity, feasibility, complementarity;
    Curvature curvature;
    Doubt doubt;
    long iterations, evaluations;
    double seconds;
    const Value *standard_errors; /* of a fit or a likelihood; else NULL */
    const Value *covariance;      /* n rows of n, beside those, unless n is large; else NULL */
    const char *undetermined; /* names; a note once no other precision can overturn it; or NULL */
    bool is_only_acceptable; /* a success at the wishes' acceptable_tol, and not at the tolerance */
    bool checked;            /* a point was judged, and no method run */
    const Nearest *nearest;  /* to that point; NULL if none was reached */
    Certificate certificate;
    const Findings *findings;       /* NULL without --starts */
    const Sensitivity *sensitivity; /* NULL without --sensitivity */
    TraceRow *trace;
    Figure *figures;
    const char **notes; /* remarks for the reader that change no status */
    int trace_count, figure_count, note_count;
} Result;

static inline void result_forget_figures(Result *result) {
    result->figures = NULL;
    result->figure_count = 0;
    result->standard_errors = result->covariance = NULL;
    result->undetermined = NULL;
}

void result_add_figure(Arena *arena, Result *result, Figure figure);

/* Unless the result has it already, as from a run at another precision. */
void result_add_note(Arena *arena, Result *result, const char *note);

/* Why a run has ended with STATUS_LIMIT: LIMIT_OTHER is also for one that has not. */
typedef enum { LIMIT_ITERATIONS, LIMIT_TIME, LIMIT_OTHER } Limit;
Limit result_limit(const Result *result);

/* The message of LIMIT_ITERATIONS; base/clock.h has that of LIMIT_TIME. */
extern const char out_of_iterations[];

const char *status_name(Status status);
bool status_is_success(Status status);

/* A success, with its proof if one was asked for. */
bool result_is_success(const Result *result);

/* NULL for CURVATURE_UNKNOWN. */
const char *curvature_name(Curvature curvature);

#endif
