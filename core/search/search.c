#include "search/search.h"

#include <math.h>
#include <string.h>

#include "base/clock.h"
#include "search/sampler.h"
#include "search/trial.h"
#include "solve/saved_point.h"
#include "solve/solve.h"

/* A short window learns sooner, and a long one keeps more cores busy. */
enum { SHORTEST_WINDOW = 8, LONGEST_WINDOW = 256, WINDOWS = 4 };

/* A run is cut short at some times the iterations that the successes took on average. */
enum { FIRST_PATIENCE = 500, LEAST_PATIENCE = 150, PATIENCE_FACTOR = 5 };

/* Of a time limit, for the runs, if the winner has more to do. */
static const double share_for_runs = 0.8;

/* Objectives that differ by a smaller share may be of one optimum. */
static const double material = 1e-6;

struct Search {
    Arena *arena;
    Quest quest;
    double begun;
    Sampler *sampler;
    Findings *findings;
    int window;
    Trial *trials; /* by place in the window */
    Trial winner;  /* the best success, or a run that is unbounded */
    Trial lead;    /* the best of the other runs */
    long successful_iterations;
};

static int success_count(const Findings *findings) {
    return findings->endings[STATUS_OPTIMAL] + findings->endings[STATUS_FEASIBLE];
}

/* A named method may need any number of steps, until a success shows how many. */
static long patience(const Search *search) {
    const int successes = success_count(search->findings);
    if (successes == 0)
        return search->quest.settings->method ? 0 : FIRST_PATIENCE;
    const long usual = PATIENCE_FACTOR * search->successful_iterations / successes;
    return usual > LEAST_PATIENCE ? usual : LEAST_PATIENCE;
}

static bool has_point(const Trial *trial) {
    return trial->has_begun && trial->result.status != STATUS_FAILED &&
           isfinite(trial->result.objective.nearest) && isfinite(trial->result.feasibility.nearest);
}

static void prepare_trial(Search *search, int index) {
    Trial *const trial = &search->trials[index % search->window];
    const int n = search->quest.model->variable_count;
    arena_release(&trial->arena);
    *trial = (Trial){.index = index};
    if (index == 0 || index >= search->findings->asked)
        return;
    trial->patience = patience(search);
    trial->x = NEW(&trial->arena, double, n);
    trial->refuge = NEW(&trial->arena, double, n);
    draw_start(search->sampler, index, search->findings,
               has_point(&search->lead) ? &search->lead.result : NULL, trial->x, trial->refuge);
}

Search *search_new(Arena *arena, const Model *model, const Settings *settings) {
    Search *const search = NEW(arena, Search, 1);
    const double begun = clock_seconds();
    const double seconds = settings->time_limit * (wants_finish(settings) ? share_for_runs : 1);
    const int window =
        (int)fmax(SHORTEST_WINDOW, fmin(settings->starts / (double)WINDOWS, LONGEST_WINDOW));
    *search = (Search){.arena = arena,
                       .quest = {model, settings, settings->time_limit > 0 ? begun + seconds : 0},
                       .begun = begun,
                       .sampler = sampler_new(arena, model, settings),
                       .findings = NEW(arena, Findings, 1),
                       .window = window,
                       .trials = NEW(arena, Trial, window)};
    *search->findings = (Findings){.asked = settings->starts, .seed = settings->seed};
    for (int index = 0; index < window; index++)
        prepare_trial(search, index);
    return search;
}

void search_release(Search *search) {
    for (int k = 0; k < search->window; k++)
        arena_release(&search->trials[k].arena);
    arena_release(&search->winner.arena);
    arena_release(&search->lead.arena);
}

int search_window(const Search *search) {
    return search->window;
}

void search_perform(Search *search, int index, const atomic_int *interrupted) {
    run_trial(&search->quest, &search->trials[index % search->window], interrupted);
}

static bool ends_feasible(const Model *model, const Trial *trial) {
    const Result *const result = &trial->result;
    bool feasible = has_point(trial) && result->status != STATUS_INFEASIBLE &&
                    (!trial->is_cut || result->feasibility.nearest == 0);
    for (int j = 0; feasible && j < model->variable_count; j++)
        feasible = result->variables[j].standing != STANDING_VIOLATED;
    for (int i = 0; feasible && i < model->constraint_count; i++)
        feasible = result->constraints[i].standing != STANDING_VIOLATED;
    return feasible;
}

/* Among runs with no success. A verdict of `infeasible` yields only to clearly less violation. */
static bool is_better_lead(const Model *model, const Trial *new, const Trial *old) {
    if (!has_point(new) || !has_point(old))
        return has_point(new) || !old->has_begun;
    const Result *const a = &new->result, *const b = &old->result;
    const bool feasible = ends_feasible(model, new);
    if (feasible != ends_feasible(model, old))
        return feasible;
    if (feasible)
        return objective_beats(model, a->objective.nearest, b->objective.nearest);
    const int verdicts = (a->status == STATUS_INFEASIBLE) - (b->status == STATUS_INFEASIBLE);
    return a->feasibility.nearest < ldexp(1 - material, verdicts) * b->feasibility.nearest;
}

static void keep(Trial *kept, Trial *trial) {
    arena_release(&kept->arena);
    *kept = *trial;
    *trial = (Trial){0};
}

static void enter(Search *search, Trial *trial) {
    Findings *const findings = search->findings;
    const Result *const result = &trial->result;
    const Status status = trial->is_refused ? STATUS_FAILED : result->status;
    findings->ran += !trial->is_cut;
    findings->endings[status] += !trial->is_cut;
    search->findings->iterations += result->iterations;
    search->findings->evaluations += result->evaluations;
    if (status_is_success(status)) {
        search->successful_iterations += result->iterations;
        if (findings_add(search->arena, findings, search->quest.model, result,
                         fabs(trial->first_objective - result->objective.nearest)))
            keep(&search->winner, trial);
    } else if (status == STATUS_UNBOUNDED) {
        keep(&search->winner, trial);
    } else if (!trial->is_refused && is_better_lead(search->quest.model, trial, &search->lead)) {
        keep(&search->lead, trial);
    }
}

bool search_enter(Search *search, int index) {
    Trial *const trial = &search->trials[index % search->window];
    if (!trial->has_begun || (index == 0 && trial->is_refused))
        return false;
    enter(search, trial);
    prepare_trial(search, index + search->window);
    return search->findings->endings[STATUS_UNBOUNDED] == 0;
}

static bool clearly_beats(const Model *model, const Result *a, const Result *b) {
    const double first = a->objective.nearest, second = b->objective.nearest;
    return objective_beats(model, first, second) && fabs(first - second) > material * fabs(second);
}

/* Whether a run with no success has a better point than any optimum. */
static bool lead_is_ahead(const Search *search) {
    const Model *const model = search->quest.model;
    const Trial *const lead = &search->lead, *const winner = &search->winner;
    if (!winner->has_begun)
        return lead->has_begun;
    return winner->result.status == STATUS_OPTIMAL && ends_feasible(model, lead) &&
           clearly_beats(model, &lead->result, &winner->result);
}

/* If the best run was one that was cut short, it is run again with all the patience of a solve. */
static void follow_lead(Search *search) {
    Trial *const lead = &search->lead, *const again = &search->trials[0];
    const Status status = lead->result.status;
    if (!lead_is_ahead(search) || lead->patience == 0 || lead->is_cut ||
        (status != STATUS_LIMIT && status != STATUS_STALLED))
        return;
    const size_t n = (size_t)search->quest.model->variable_count;
    arena_release(&again->arena);
    *again = (Trial){.index = lead->index};
    again->x = again->refuge = memcpy(NEW(&again->arena, double, n), lead->x, n * sizeof *lead->x);
    run_trial(&search->quest, again, search->quest.settings->interrupted);
    if (!again->has_begun || again->is_refused || again->is_cut)
        return;
    search->findings->ran--;
    search->findings->endings[status]--;
    arena_release(&lead->arena);
    *lead = (Trial){0};
    enter(search, again);
}

static bool solve_and_count(Search *search, const Settings *settings, Result *result,
                            Error *error) {
    if (!solve(search->arena, search->quest.model, settings, result, error))
        return false;
    search->findings->iterations += result->iterations;
    search->findings->evaluations += result->evaluations;
    return true;
}

/* Solves once more, with all that the user asks for: from the optimum, and if the method does not
 * stay there, or there is none, from where the best run began. */
static bool finish(Search *search, const Trial *best, Result *result, Error *error) {
    Arena *const arena = search->arena;
    Quest quest = search->quest;
    if (quest.deadline > 0)
        quest.deadline = search->begun + quest.settings->time_limit;
    if (status_is_success(best->result.status) || best->is_cut) {
        Settings warm = settings_from_start_of(arena, &quest, best);
        const SavedPoint point = saved_point_of(arena, quest.model, &best->result);
        const char *note;
        if (!settings_warm_start(arena, &warm, quest.model, &point, &note, error) ||
            !solve_and_count(search, &warm, result, error))
            return false;
        if (time_is_up(warm.interrupted, quest.deadline) ||
            (status_is_success(result->status) &&
             !clearly_beats(quest.model, &best->result, result)))
            return true;
    }
    const Settings cold = settings_from_start_of(arena, &quest, best);
    return solve_and_count(search, &cold, result, error);
}

/* What refuses the given start in double is bad input, or a number that only MPFR can hold. */
static bool solve_once(Search *search, Result *result, Error *error) {
    if (!solve(search->arena, search->quest.model, search->quest.settings, result, error))
        return false;
    result_add_note(search->arena, result,
                    "no other start was tried: a search runs in double, and could not begin");
    return true;
}

static void add_remarks(const Search *search, const Trial *best, Result *result) {
    Arena *const arena = search->arena;
    const Findings *const findings = search->findings;
    const Result *const lead = &search->lead.result;
    if (findings->ran < findings->asked && best->result.status != STATUS_UNBOUNDED)
        result_add_note(arena, result,
                        arena_format(arena, "%s, after %d of the %d starts",
                                     time_is_up(search->quest.settings->interrupted, 0)
                                         ? "the search was interrupted"
                                         : "the search ran out of time",
                                     findings->ran, findings->asked));
    if (best == &search->winner && lead_is_ahead(search))
        result_add_note(arena, result,
                        arena_format(arena,
                                     "one run ended as '%s' at a feasible point with the better "
                                     "objective %s, so this optimum is not the best point",
                                     status_name(lead->status),
                                     value_text(arena, lead->objective, lead->digits)));
    if (best == &search->lead && !status_is_success(result->status) && findings->ran > 1)
        result->message =
            arena_format(arena, "%s; none of %d starts led to %s", result->message, findings->ran,
                         result->status == STATUS_INFEASIBLE ? "a feasible point" : "a solution");
}

bool search_conclude(Search *search, Result *result, Error *error) {
    if (!search->winner.has_begun && !search->lead.has_begun)
        return solve_once(search, result, error);
    follow_lead(search);
    Trial *const best = search->winner.has_begun ? &search->winner : &search->lead;
    *result = best->result;
    arena_adopt(search->arena, &best->arena);
    if (wants_finish(search->quest.settings) && !finish(search, best, result, error))
        return false;
    add_remarks(search, best, result);
    result->findings = search->findings;
    result->seconds = clock_seconds() - search->begun;
    return true;
}
