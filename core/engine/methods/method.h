/* What a method is. It supplies a start and one step; the driver alone loops, watches the limits,
 * records the trace and decides the status. */
#ifndef KKT_METHODS_METHOD_H
#define KKT_METHODS_METHOD_H

#include "engine/evaluate/problem.h"
#include "record/job.h"

typedef enum {
    STEP_TAKEN,
    STEP_LAST,       /* taken, and the method's own rule ends the run */
    STEP_NONE_LEFT,  /* not taken: the method's own rule ends the run here */
    STEP_STALLED,    /* not taken: no progress is possible at this precision */
    STEP_INFEASIBLE, /* not taken: the violation, with the run's weights, has ceased to fall */
    STEP_FAILED      /* not taken */
} Step;

/* How far an earlier answer is from being this problem's. */
typedef struct {
    real error; /* the largest residual but for the gaps, each against its scale */
    real duality_gap;
} WarmStart;

/* What a method and the driver share. */
typedef struct Run {
    Arena *arena; /* for workspace; lasts as long as the solve */
    const Job *job;
    Problem *problem;
    const OptionValue *options; /* in the order of the method's own */
    real tol;

    const Point *start;            /* has no slopes */
    Point *point;                  /* the iterate: evaluated and differentiated */
    Point *trial;                  /* for the method's use; see run_accept */
    real *z, *y;                   /* the iterate's multipliers; y is z + n */
    const real *common_multiplier; /* if one number was given to start them all; else NULL */
    const WarmStart *warm_start;   /* for an interior method that starts from one; else NULL */

    /* Set by `start` and by each step, for the trace. */
    real merit;
    real *columns;

    real wanted_gap;   /* an interior method lingers where multipliers times gaps add up to this */
    bool is_under_way; /* the method sees more to gain, so the iterate need not be judged */
    bool own_stop;     /* the paper's stopping rule was asked for, so --tol ends nothing */
    const char *message; /* why the last step ended the run */
    const real *weight;  /* of each constraint, with STEP_INFEASIBLE */

    /* Minimises f over the constraints as linearised at the iterate, and gives that x. If it is
     * solved, or stalls, this sets z; if it fails or meets a limit, the message. */
    Status (*solve_linearised)(struct Run *run, real *x);
} Run;

typedef struct {
    MethodInfo info;

    bool leaves_saddles;     /* a paper's method that does so by itself */
    bool moves_start;        /* a paper's method with a first phase, whose start may be moved */
    bool ends_quadratically; /* its last steps are Newton's, and cheaper than those of the finish */
    bool stays_inside;       /* it never quite reaches a limit */
    bool gives_up_early;     /* where it stalls, another method will do better than restoration */
    bool ignores_objective;  /* it only seeks a feasible point */
    long iteration_limit;    /* by default, in double; it grows with the precision */

    /* Optional. False, with the reason and a method that fits, for a problem outside its class. */
    bool (*takes)(const Problem *problem, Error *error);
    /* Returns the method's state, taken from run->arena. */
    void *(*start)(Run *run);
    Step (*step)(Run *run, void *state);
    /* Optional: adds figures and notes, with the run at its last iterate. */
    void (*finish)(Run *run, void *state);
} Method;

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof((array)[0])))

/* Those among which `auto` chooses. */
extern const Method sqp_method, interior_method, least_squares_method, newton_method;

/* The methods in turn, from 0; NULL after the last. */
const Method *method_at(int index);
const Method *method_called(const char *name);

/* The value of a numerical option, or its default; NaN if it has neither. */
real run_option(const Run *run, int option);

/* Evaluates and differentiates the trial point. */
static inline bool run_try(Run *run) {
    return evaluate(run->problem, run->trial) && differentiate(run->problem, run->trial);
}

/* Makes the trial point the iterate, and the iterate the trial point. */
static inline void run_accept(Run *run) {
    Point *const previous = run->point;
    run->point = run->trial;
    run->trial = previous;
}

/* Why the run must end now, or NULL. The driver asks between steps, and a step that has a long loop
 * of its own asks too. */
const char *run_cut_short(const Run *run);

/* Sets the message, and returns `step`. */
Step run_end(Run *run, Step step, const char *format, ...) __attribute__((format(printf, 3, 4)));

void run_figure(Run *run, const char *key, const char *label, real value);
void run_note(Run *run, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
