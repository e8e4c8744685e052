#include "cli/starts.h"

#include "base/team.h"
#include "cli/workers.h"
#include "search/search.h"

typedef struct {
    Search *search;
    int starts;
    const atomic_int *interrupted;
    Crew crew;
    bool is_over; /* by its own decision */
    Result *result;
    Error *error;
    bool concluded, admitted;
} Task;

static void perform(void *context, long index, const atomic_int *cut) {
    search_perform(((Task *)context)->search, (int)index, cut);
}

static bool deliver(void *context, long index) {
    Task *const task = context;
    task->is_over = !search_enter(task->search, (int)index);
    return !task->is_over;
}

/* False if memory ran out. */
static bool run_on_workers(Task *task) {
    const Work work = {.tasks = {0, task->starts},
                       .jobs = task->crew.jobs,
                       .window = search_window(task->search),
                       .noun = task->crew.shows_progress ? "starts" : NULL,
                       .context = task,
                       .perform = perform,
                       .deliver = deliver};
    return run_work(&work) != WORK_FAILED || task->is_over;
}

static void run_search(void *context) {
    Task *const task = context;
    if (task->crew.jobs > 0 && !run_on_workers(task))
        return;
    for (int index = 0; task->crew.jobs == 0 && index < task->starts && !task->is_over; index++) {
        perform(task, index, task->interrupted);
        deliver(task, index);
    }
    task->admitted = search_conclude(task->search, task->result, task->error);
    task->concluded = true;
}

typedef struct {
    Arena *arena;
    const Model *model;
    const Settings *settings;
    Result *result;
    Error *error;
    bool admitted;
} Single;

static void run_single(void *context) {
    Single *const single = context;
    single->admitted =
        solve(single->arena, single->model, single->settings, single->result, single->error);
}

bool solve_from_starts(Arena *arena, const Model *model, const Settings *settings, Crew crew,
                       Result *result, Error *error) {
    if (settings->starts == 0) {
        Single single = {arena, model, settings, result, error, false};
        team_lead(crew.jobs, run_single, &single);
        return single.admitted;
    }
    Task task = {.search = search_new(arena, model, settings),
                 .starts = settings->starts,
                 .interrupted = settings->interrupted,
                 .crew = crew,
                 .result = result,
                 .error = error};
    arena_guard(run_search, &task);
    search_release(task.search);
    return task.concluded ? task.admitted : refuse_at(error, model->file, 0, "out of memory");
}
