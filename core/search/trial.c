#include "search/trial.h"

#include <float.h>
#include <math.h>

#include "base/clock.h"
#include "read/number.h"
#include "search/sampler.h"
#include "solve/solve.h"

/* A solve itself looks all about an undefined start, so few are needed. */
enum { MOST_REPLACEMENTS = 3 };

bool wants_finish(const Settings *settings) {
    return settings->digits || settings->bits || settings->certify || settings->sensitivity;
}

Settings settings_from_start_of(Arena *arena, const Quest *quest, const Trial *trial) {
    Settings settings = *quest->settings;
    if (quest->deadline > 0)
        settings.time_limit = fmax(DBL_MIN, quest->deadline - clock_seconds());
    if (!trial->x)
        return settings;
    const int n = quest->model->variable_count;
    Number *const start = NEW(arena, Number, n);
    for (int j = 0; j < n; j++)
        start[j] = value_number(arena, (Value){.nearest = trial->x[j]});
    settings.start = (NumberList){start, n};
    if (settings.start_is_computed) /* these belong to the given start */
        settings.start_multipliers = settings.start_bound_multipliers = (NumberList){0};
    settings.start_is_computed = false;
    settings.start_is_drawn = true;
    return settings;
}

static void note_first_objective(void *context, const TraceRow *row) {
    if (row->iteration == 0)
        ((Trial *)context)->first_objective = row->objective.nearest;
}

typedef struct {
    const Quest *quest;
    Trial *trial;
    const atomic_int *interrupted;
} Task;

static bool solve_plainly(const Task *task) {
    Trial *const trial = task->trial;
    Settings settings = settings_from_start_of(&trial->arena, task->quest, trial);
    if (settings.digits || settings.bits)
        settings.tol = (Number){0};
    settings.digits = settings.bits = 0;
    settings.certify = settings.sensitivity = false;
    settings.interrupted = task->interrupted;
    settings.observer = (Observer){note_first_objective, trial};
    settings.is_hasty = trial->patience > 0;
    if (settings.is_hasty && settings.max_iterations < 0)
        settings.max_iterations = trial->patience;
    Error unreported;
    trial->first_objective = NAN;
    return solve(&trial->arena, task->quest->model, &settings, &trial->result, &unreported);
}

static void run_task(void *context) {
    const Task *const task = context;
    Trial *const trial = task->trial;
    const Result *const result = &trial->result;
    for (int replaced = 0; solve_plainly(task); replaced++) {
        const bool is_late = time_is_up(task->interrupted, task->quest->deadline);
        const bool is_undefined = result->status == STATUS_FAILED && result->iterations == 0;
        if (!is_undefined || !trial->x || is_late || replaced == MOST_REPLACEMENTS) {
            trial->is_cut = is_late && (result->status == STATUS_LIMIT || is_undefined);
            trial->is_refused = false;
            return;
        }
        retreat(task->quest->model->variable_count, trial->x, trial->refuge);
    }
}

void run_trial(const Quest *quest, Trial *trial, const atomic_int *interrupted) {
    if (trial->index > 0 && time_is_up(interrupted, quest->deadline))
        return;
    trial->has_begun = trial->is_refused = true;
    arena_guard(run_task, &(Task){quest, trial, interrupted});
}
