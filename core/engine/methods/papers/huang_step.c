#include "engine/methods/papers/huang_step.h"

#include "engine/evaluate/fault.h"

enum { SCAN_INTERVALS = 16 };

const char *const huang_rule_names[] = {[RULE_ARMIJO] = "armijo",
                                        [RULE_EXACT] = "exact",
                                        [RULE_PSHENICHNYI] = "pshenichnyi",
                                        [RULE_FULL] = "full",
                                        NULL};

const Column huang_columns[HUANG_COLUMNS] = {
    [HUANG_COLUMN_STEP] = {"step", false}, [HUANG_COLUMN_ACTIVE] = {"active", true}};

static int exponent(const HuangSearch *search, int quantity) {
    return is_equality(search->run->problem, quantity) ? 2 : 2 * search->k;
}

static real F_at(const HuangSearch *search, const Point *point) {
    const Problem *const problem = search->run->problem;
    real F = ZERO;
    for (int q = 0; q < problem->n + problem->m; q++) {
        const int e = exponent(search, q);
        F = add(F, over(power_whole(excess(problem, q, point->x[q]), e), e));
    }
    return F;
}

/* ∇F·p */
static real slope_at(const HuangSearch *search, const Point *point) {
    const Problem *const problem = search->run->problem;
    const int n = problem->n;
    real slope = ZERO;
    for (int q = 0; q < n + problem->m; q++) {
        const real violation = excess(problem, q, point->x[q]);
        if (is_zero(violation))
            continue;
        const real rate = q < n ? search->p[q] : row_dot(matrix_row(&point->J, q - n), search->p);
        slope = add(slope, mul(power_whole(violation, exponent(search, q) - 1), rate));
    }
    return slope;
}

static void measure_iterate(HuangSearch *search) {
    search->F = F_at(search, search->run->point);
    search->run->merit = times(2, search->F);
}

static void note_if_idle(const HuangSearch *search, int option, const char *name, StepRule rule) {
    if (search->run->options[option].given && search->rule != rule)
        run_note(search->run, "--%s has no effect: it belongs to --step %s", name,
                 huang_rule_names[rule]);
}

HuangSearch huang_search_new(Run *run, int k) {
    HuangSearch search = {.run = run,
                          .rule = (StepRule)run->options[HUANG_STEP].integer,
                          .k = k,
                          .c = run_option(run, HUANG_C),
                          .step_epsilon = run_option(run, HUANG_STEP_EPSILON),
                          .epsilon = run_option(run, HUANG_EPSILON),
                          .p = NEW(run->arena, real, run->problem->n)};
    run->own_stop = run->options[HUANG_EPSILON].given;
    note_if_idle(&search, HUANG_C, "c", RULE_ARMIJO);
    note_if_idle(&search, HUANG_STEP_EPSILON, "step-epsilon", RULE_PSHENICHNYI);
    measure_iterate(&search);
    return search;
}

bool huang_is_within_epsilon(const HuangSearch *search) {
    return search->run->own_stop && le(search->F, search->epsilon);
}

/* F and ∇F·p at x + λp; infinite and NaN where a function is undefined. */
typedef struct {
    real lambda, F, slope;
} Probe;

/* Leaves x + λp in the trial point. */
static Probe probe(const HuangSearch *search, real lambda) {
    Run *const run = search->run;
    copy(run->problem->n, run->point->x, run->trial->x);
    axpy(run->problem->n, lambda, search->p, run->trial->x);
    return run_try(run) ? (Probe){lambda, F_at(search, run->trial), slope_at(search, run->trial)}
                        : (Probe){lambda, infinite(), not_a_number()};
}

bool huang_full_step_is_feasible(const HuangSearch *search) {
    return is_zero(probe(search, ONE).F);
}

/* 2.5b and 2.5c: the first λ of 1, ½, ¼, ... with F(x) − F(x + λp) ≥ λ·rate; 0 for none. */
static real halve_until_fall(const HuangSearch *search, real rate) {
    const int n = search->run->problem->n;
    const real size = max_norm(n, search->run->point->x);
    const real reach = quo(is_zero(size) ? ONE : size, max_norm(n, search->p));
    const real shortest = mul(epsilon(), clamp(reach, square(epsilon()), ONE));
    real lambda = ONE;
    while (ge(lambda, shortest)) {
        if (ge(sub(search->F, probe(search, lambda).F), mul(lambda, rate)))
            return lambda;
        lambda = half(lambda);
    }
    return ZERO;
}

static bool is_still_falling(const Probe *at, real ceiling) {
    return is_negative(at->slope) && le(at->F, ceiling);
}

/* A minimum of F between two probes. It is sought as a zero of the slope, since values of F would
 * fix only half the digits of λ: by secants while they close in fast, and else by bisection. */
static Probe minimum_between(const HuangSearch *search, Probe low, Probe high) {
    const real ceiling = low.F;
    Probe older = low;
    Probe last = high;
    real allowed = infinite();
    for (int round = 0; round < 4 * working_bits(); round++) {
        const real resolution = mul(times(2, epsilon()), high.lambda);
        const real width = sub(high.lambda, low.lambda);
        if (is_zero(last.F) || le(width, resolution))
            break;
        const real stride = sub(last.lambda, older.lambda);
        const real change = quo(mul(last.slope, stride), sub(older.slope, last.slope));
        if (le(absolute(change), resolution) && le(absolute(stride), root(resolution)))
            break;
        const real secant = add(last.lambda, change);
        const bool trusted =
            lt(low.lambda, secant) && lt(secant, high.lambda) && lt(absolute(change), allowed);
        allowed = half(absolute(stride));
        older = last;
        last = probe(search, trusted ? secant : add(low.lambda, half(width)));
        *(is_still_falling(&last, ceiling) ? &low : &high) = last;
    }
    return le(last.F, ceiling) ? last : low;
}

/* 2.5a. F need not have just one minimum along p, so [0, 1] is scanned, from the far end. */
static real minimise_along(const HuangSearch *search) {
    const Probe origin = {ZERO, search->F, slope_at(search, search->run->point)};
    Probe high = probe(search, ONE);
    Probe best = high;
    for (int i = SCAN_INTERVALS - 1; i >= 0 && !is_zero(best.F); i--) {
        const Probe low = i > 0 ? probe(search, ratio(i, SCAN_INTERVALS)) : origin;
        const bool holds_minimum = is_negative(low.slope) && !is_still_falling(&high, low.F);
        const Probe candidate = holds_minimum ? minimum_between(search, low, high) : low;
        if (lt(candidate.F, best.F))
            best = candidate;
        high = low;
    }
    if (!lt(best.F, search->F) && !is_zero(best.F))
        return ZERO;
    return probe(search, best.lambda).lambda;
}

/* λ, with x + λp left in the trial point; 0 if the rule accepts no step. */
static real step_length(const HuangSearch *search, StepRule rule) {
    switch (rule) {
    case RULE_EXACT: return minimise_along(search);
    case RULE_ARMIJO:
        return halve_until_fall(search,
                                mul(search->c, absolute(slope_at(search, search->run->point))));
    case RULE_PSHENICHNYI: return halve_until_fall(search, mul(search->step_epsilon, search->F));
    default: return probe(search, ONE).lambda;
    }
}

Step huang_move(HuangSearch *search, StepRule rule) {
    Run *const run = search->run;
    if (rule != RULE_FULL && !is_finite(search->F))
        return run_end(run, STEP_FAILED, "F overflows, so no step rule applies; try --step full");
    const real lambda = step_length(search, rule);
    if (is_zero(lambda))
        return run_end(run, STEP_STALLED, "no step along p lowers F enough");
    if (!run->trial->has_slopes)
        return run_end(run, STEP_FAILED, "at the next iterate, %s",
                       fault_text(run->problem, run->trial));
    if (all_equal(run->problem->n, run->point->x, run->trial->x))
        return run_end(run, STEP_STALLED, "x no longer moves");
    run_accept(run);
    measure_iterate(search);
    run->columns[HUANG_COLUMN_STEP] = lambda;
    return huang_is_within_epsilon(search) ? run_end(run, STEP_LAST, "F is at most epsilon")
                                           : STEP_TAKEN;
}
