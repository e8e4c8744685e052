/* The unknowns are the variables that are off their bounds, and the multipliers y of the active
 * constraints; the equations are ∇f + Σ yᵢ∇cᵢ = 0 in those variables, and cᵢ = its limit. A
 * solution that keeps the other limits, whose multipliers have strictly the right signs and whose
 * curvature is positive meets the second-order sufficient conditions.
 *
 * With no objective only cᵢ = its limit is left, and as many variables move as there are
 * equations. */
#include "certify/proof.h"

#include "certify/interval_matrix.h"
#include "certify/krawczyk.h"

typedef struct {
    Proof *proof;
    long n;
    bool optimising;
    int *moving, *active; /* variables, and constraints counted from 0 */
    int moving_count, active_count;
} System;

/* Where mere feasibility is sought, the aim is a hair inside an inequality, so that others that
 * meet there can be shown to hold too. */
static Interval active_limit(const Proof *proof, long k) {
    const Space *const s = &proof->fine;
    const Hold side = proof->sides[k];
    Interval limit = side == HOLD_UPPER ? proof->upper[k] : proof->lower[k];
    if (side == HOLD_BOTH || proof->enclosure.model->goal != GOAL_FEASIBLE)
        return limit;
    mpfi_ptr margin = new_intervals(s, 1);
    const long size = iv_exponent(limit) > 0 ? iv_exponent(limit) : 0;
    mpfi_mul_2si(margin, iv_whole(s, side == HOLD_UPPER ? -1 : 1),
                 size - proof->given_bits - proof->coarse.bits / 4);
    return iv_add(s, limit, margin);
}

static int quantity_count(const Proof *proof) {
    return proof->enclosure.model->variable_count + proof->enclosure.model->constraint_count;
}

static void go_to_start(const System *system) {
    const Proof *const proof = system->proof;
    for (int j = 0; j < system->n; j++)
        if (proof->sides[j] == HOLD_NONE)
            set_to_value(&proof->enclosure.value[j], proof->x[j]);
        else
            mpfi_set(&proof->enclosure.value[j], active_limit(proof, j));
}

static System system_of(Proof *proof) {
    const Model *const model = proof->enclosure.model;
    System system = {proof, model->variable_count, .optimising = model->goal != GOAL_FEASIBLE};
    for (int k = 0; k < quantity_count(proof); k++)
        if (k < system.n && proof->sides[k] == HOLD_NONE)
            APPEND(proof->fine.arena, system.moving, system.moving_count, k);
        else if (k >= system.n && proof->sides[k] != HOLD_NONE)
            APPEND(proof->fine.arena, system.active, system.active_count, k - (int)system.n);
    return system;
}

/* Some rows of J or H, in the columns of the moving variables. */
static Interval submatrix(const System *system, Interval matrix, const int *rows, int count) {
    const long width = system->moving_count;
    mpfi_ptr part = new_intervals(&system->proof->coarse, count * (int)width);
    for (long i = 0; i < count; i++)
        for (long j = 0; j < width; j++)
            mpfi_set(&part[i * width + j], &matrix[rows[i] * system->n + system->moving[j]]);
    return part;
}

static Interval active_gradients(const System *system) {
    return submatrix(system, system->proof->enclosure.J, system->active, system->active_count);
}

static int multiplier_count(const System *system) {
    return system->optimising ? system->active_count : 0;
}

/* The matrix is [A 0; H Aᵀ], or just A. */
static void fill_jacobian(const System *system, mpfi_ptr jacobian) {
    const Enclosure *const at = &system->proof->enclosure;
    const long moving = system->moving_count, active = system->active_count;
    const long size = moving + multiplier_count(system);
    for (long j = 0; j < moving; j++) {
        for (long i = 0; i < active; i++) {
            Interval slope = &at->J[system->active[i] * system->n + system->moving[j]];
            mpfi_set(&jacobian[i * size + j], slope);
            if (system->optimising)
                mpfi_set(&jacobian[(active + j) * size + moving + i], slope);
        }
        for (long i = 0; system->optimising && i < moving; i++)
            mpfi_set(&jacobian[(active + i) * size + j],
                     &at->H[system->moving[i] * system->n + system->moving[j]]);
    }
}

static bool enclose_system(void *context, Interval w, mpfi_ptr F, mpfi_ptr jacobian) {
    const System *const system = context;
    Enclosure *const at = &system->proof->enclosure;
    for (int j = 0; j < system->moving_count; j++)
        mpfi_set(&at->value[system->moving[j]], &w[j]);
    for (int i = 0; i < multiplier_count(system); i++)
        mpfi_set(&at->y[system->active[i]], &w[system->moving_count + i]);
    if (!enclose_model(at, jacobian && system->optimising ? ORDER_HESSIAN : ORDER_GRADIENTS))
        return false;
    for (int i = 0; i < system->active_count; i++) {
        const long k = system->n + system->active[i];
        mpfi_sub(&F[i], &at->value[k], active_limit(system->proof, k));
    }
    for (int j = 0; system->optimising && j < system->moving_count; j++)
        mpfi_set(&F[system->active_count + j], &at->g[system->moving[j]]);
    if (jacobian)
        fill_jacobian(system, jacobian);
    return true;
}

static bool solve_system(System *system) {
    const Proof *const proof = system->proof;
    const Equations equations = {system->moving_count + multiplier_count(system), enclose_system,
                                 system};
    mpfi_ptr w = new_intervals(&proof->fine, equations.size);
    for (int j = 0; j < system->moving_count; j++)
        set_to_value(&w[j], proof->x[system->moving[j]]);
    for (int i = 0; i < multiplier_count(system); i++)
        set_to_value(&w[system->moving_count + i],
                     proof->multipliers[system->n + system->active[i]]);
    return enclose_solution(&proof->fine, &proof->coarse, &equations, w);
}

/* Leaves as many variables moving as there are active constraints. */
static bool choose_basis(System *system, long least_pivot) {
    bool *const chosen = NEW(system->proof->fine.arena, bool, system->moving_count);
    if (!choose_columns(&system->proof->coarse, system->active_count, system->moving_count,
                        active_gradients(system), least_pivot, chosen))
        return false;
    int count = 0;
    for (int j = 0; j < system->moving_count; j++)
        if (chosen[j])
            system->moving[count++] = system->moving[j];
    system->moving_count = count;
    return true;
}

static Outcome not_smooth(const Proof *proof) {
    return (Outcome){FINDING_NOT_SMOOTH, .fault = proof->enclosure.fault};
}

/* Why the test failed, judged as near the start as a solver can be expected to come. An active
 * gradient that may vanish there is dependent by itself. */
static Outcome diagnose(System *system) {
    Proof *const proof = system->proof;
    mpfr_ptr reach = new_numbers(&proof->coarse, 1);
    mpfr_set_si_2exp(reach, 1, -proof->given_bits / 2, MPFR_RNDN);
    go_to_start(system);
    for (int j = 0; j < system->moving_count; j++)
        mpfi_increase(&proof->enclosure.value[system->moving[j]], reach);
    if (!enclose_model(&proof->enclosure, ORDER_GRADIENTS))
        return not_smooth(proof);
    Interval A = active_gradients(system);
    for (long i = 0; i < system->active_count; i++) {
        long j = 0;
        while (j < system->moving_count && mpfi_has_zero(&A[i * system->moving_count + j]))
            j++;
        if (j == system->moving_count)
            return (Outcome){.finding = FINDING_DEPENDENT};
    }
    const bool independent = choose_basis(system, -proof->given_bits / 3);
    return (Outcome){.finding = independent ? FINDING_SINGULAR : FINDING_DEPENDENT};
}

static bool is_kept(const Proof *proof, int k, Hold side, bool strictly) {
    Interval value = &proof->enclosure.value[k];
    Interval low = side == HOLD_LOWER ? proof->lower[k] : value;
    Interval high = side == HOLD_LOWER ? value : proof->upper[k];
    return strictly ? iv_is_below(low, high) : iv_is_at_most(low, high);
}

static bool keeps_limits(const Proof *proof, int k) {
    return is_kept(proof, k, HOLD_LOWER, false) && is_kept(proof, k, HOLD_UPPER, false);
}

static Finding check_inactive(const System *system, int k) {
    const Proof *const proof = system->proof;
    Interval value = &proof->enclosure.value[k];
    for (Hold side = HOLD_LOWER; side <= HOLD_UPPER; side++)
        if (!is_kept(proof, k, side, system->optimising)) {
            proof->sides[k] = side;
            return iv_is_below(value, proof->lower[k]) || iv_is_below(proof->upper[k], value)
                       ? FINDING_VIOLATED
                       : FINDING_TOUCHED;
        }
    return FINDING_PROVED;
}

static Finding check_active(const System *system, int k) {
    const Proof *const proof = system->proof;
    if (!system->optimising)
        return keeps_limits(proof, k) ? FINDING_PROVED : FINDING_TOUCHED;
    if (!iv_is_at_most(proof->lower[k], proof->upper[k]))
        return FINDING_TOUCHED; /* the other limit */
    Interval multiplier = k < system->n ? iv_neg(&proof->fine, &proof->enclosure.g[k])
                                        : &proof->enclosure.y[k - system->n];
    if (proof->sides[k] == HOLD_UPPER ? iv_is_positive(multiplier) : iv_is_negative(multiplier))
        return FINDING_PROVED;
    if (!iv_is_positive(multiplier) && !iv_is_negative(multiplier))
        return FINDING_ZERO_MULTIPLIER;
    proof->sides[k] = HOLD_NONE;
    return FINDING_WRONG_SIGN;
}

static Outcome check_limits(const System *system) {
    const Proof *const proof = system->proof;
    Outcome first = {.finding = FINDING_PROVED};
    for (int k = 0; k < quantity_count(proof); k++) {
        const Finding finding = proof->sides[k] == HOLD_BOTH   ? FINDING_PROVED
                                : proof->sides[k] == HOLD_NONE ? check_inactive(system, k)
                                                               : check_active(system, k);
        if (first.finding == FINDING_PROVED)
            first = (Outcome){finding, .culprit = k};
        if (finding != FINDING_PROVED && !system->optimising)
            break; /* taking on one limit may be enough to satisfy the rest */
    }
    return first;
}

static bool has_positive_curvature(const System *system) {
    const Proof *const proof = system->proof;
    /* Independent gradients, as the test has shown them to be, leave no direction at a vertex. */
    return system->moving_count == system->active_count ||
           is_positive_on_null_space(
               &proof->coarse, system->active_count, system->moving_count,
               submatrix(system, proof->enclosure.H, system->moving, system->moving_count),
               active_gradients(system));
}

bool box_is_feasible(Proof *proof) {
    bool feasible = enclose_model(&proof->enclosure, ORDER_VALUES);
    for (int k = 0; feasible && k < quantity_count(proof); k++)
        feasible = keeps_limits(proof, k);
    return feasible;
}

Outcome attempt_proof(Proof *proof) {
    System system = system_of(proof);
    go_to_start(&system);
    for (int k = 0; k < quantity_count(proof); k++)
        if (proof->sides[k] != HOLD_NONE && !iv_is_bounded(active_limit(proof, k)))
            return (Outcome){FINDING_TOUCHED, .culprit = k};
    if (!enclose_model(&proof->enclosure, ORDER_GRADIENTS))
        return not_smooth(proof);
    if (system.active_count > system.moving_count ||
        (!system.optimising && !choose_basis(&system, -proof->coarse.bits / 2)))
        return (Outcome){.finding = FINDING_DEPENDENT};
    if (!solve_system(&system))
        return diagnose(&system);
    const Outcome outcome = check_limits(&system);
    if (outcome.finding == FINDING_PROVED && system.optimising && !has_positive_curvature(&system))
        return (Outcome){.finding = FINDING_NOT_POSITIVE};
    return outcome;
}
