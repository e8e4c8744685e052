#include "solve/lifted.h"

#include "solve/digits.h"
#include "solve/lift.h"
#include "solve/lower.h"
#include "solve/sensitivity.h"
#include "solve/wishes.h"

/* A chain that suits being cut is solved in a few dozen. */
enum { ITERATIONS_IN_PIECES = 200 };

typedef struct {
    Arena *arena;
    const Model *written;
    Gauge *gauge;
    bool to_digits;
} Forms;

static bool solve_sparsely(const Forms *self, const Job *job) {
    Job sparse = *job;
    const Lifting *const sums = lift_job_sums(self->arena, &sparse, self->gauge);
    if (!check_memory(&sparse, self->gauge))
        return false;
    gauge_release(self->gauge);
    if (!(self->to_digits ? solve_to_digits(&sparse) : run_as_wished(&sparse)))
        return false;
    find_sensitivity(&sparse, self->written);
    if (sums)
        lower_result(job, sums);
    return true;
}

static bool try_briefly(const Forms *self, Job job) {
    Settings settings = *job.settings;
    if (settings.max_iterations < 0 || settings.max_iterations > ITERATIONS_IN_PIECES)
        settings.max_iterations = ITERATIONS_IN_PIECES;
    job.settings = &settings;
    return solve_sparsely(self, &job);
}

/* Without an answer, and with some of the user's limits left. */
static bool has_ended_short(const Job *job) {
    const Result *const result = job->result;
    const long most = job->settings->max_iterations;
    return !status_is_success(result->status) && result->status != STATUS_UNBOUNDED &&
           !result->checked && (most < 0 || result->iterations < most) &&
           (result->status != STATUS_LIMIT || result_limit(result) == LIMIT_ITERATIONS);
}

static bool fits_uncut(Job job, Gauge *gauge) {
    Error unreported;
    job.error = &unreported;
    return check_derivatives(&job, gauge) && check_memory(&job, gauge);
}

static bool solve_uncut(const Forms *self, const Job *job, const Lifting *chains) {
    lower_result(job, chains);
    result_add_note(job->result_arena, job->result,
                    arena_format(job->result_arena,
                                 "a long chain of formulas was tried in pieces, and from "
                                 "iteration %ld as written",
                                 job->result->iterations));
    if (!solve_sparsely(self, job))
        return false;
    doubt_uncut_chains(*job, chains);
    return true;
}

/* On the way to a solution the pieces of a chain come apart, which can lead a method astray where
 * the links differ by many powers of ten, as in a long product. So the cut is only tried. */
static bool solve_smooth(const Forms *self, const Job *job) {
    Result *const result = job->result;
    const int note_count = result->note_count;
    Job cut = *job;
    const Lifting *const chains = lift_job_chains(self->arena, &cut, self->gauge);
    if (job_may_cut_chains(job) && !check_derivatives(&cut, self->gauge))
        return false;
    if (!chains)
        return solve_sparsely(self, job);
    if (!try_briefly(self, cut))
        return false;
    if (has_ended_short(job) && fits_uncut(*job, self->gauge)) {
        result->note_count = note_count;
        return solve_uncut(self, job, chains);
    }
    if (has_ended_short(job) && result->iterations >= ITERATIONS_IN_PIECES &&
        !solve_sparsely(self, &cut))
        return false;
    lower_chains(job, chains);
    return true;
}

bool solve_lifted(Arena *arena, const Job *job, Gauge *gauge, bool to_digits) {
    Job smooth = *job;
    const Lifting *const kinks = lift_job_kinks(arena, &smooth, gauge);
    if (!solve_smooth(&(Forms){arena, job->model, gauge, to_digits}, &smooth))
        return false;
    if (kinks)
        lower_result(job, kinks);
    return true;
}
