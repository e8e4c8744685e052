#include <string.h>

#include "cli/batch.h"
#include "cli/plot/curves.h"
#include "cli/plot/plot.h"
#include "cli/starts.h"
#include "cli/sweep/ranking.h"
#include "cli/sweep/rows.h"

/* How many rows may wait for an earlier one, for each job. A trace makes a row long. */
enum { ROWS_AHEAD = 512, TRACES_AHEAD = 4 };

/* What is kept of a run until its turn comes. */
typedef struct {
    Arena arena;
    Buffer text; /* empty if memory ran out */
    Outcome outcome;
    bool succeeded, was_cut;
    const char *refusal; /* why it could not begin, or NULL */
} Row;

typedef struct {
    const Arguments *arguments;
    Grid grid;
    Sheet sheet;
    Work work;
    Row *rows;
    SavedPoint start;  /* empty for the problem's own */
    Arena chain_arena; /* holds a start that comes from an earlier run */

    /* The rest is for the thread that delivers. */
    Buffer out;
    Curves *curves; /* NULL without --plot */
    Ranking ranking;
    bool any_was_cut;
    ExitStatus status;
} Sweep;

typedef struct {
    Sweep *sweep;
    long index;
    const atomic_int *cut;
    Arena arena;
} Task;

static Row *row_of(const Sweep *sweep, long index) {
    return &sweep->rows[index % sweep->work.window];
}

static Quantity *unknown_quantities(Arena *arena, int count) {
    Quantity *const quantities = NEW(arena, Quantity, count);
    for (int k = 0; k < count; k++)
        quantities[k].value = quantities[k].multiplier = (Value){.nearest = NAN};
    return quantities;
}

/* A run that is refused, as by a method that does not take the problem, is a row like any other. */
static Result refused_result(Arena *arena, const Model *model, const Settings *settings,
                             const char *message) {
    static const MethodInfo none_chosen = {0};
    const Value unknown = {.nearest = NAN};
    return (Result){.method = settings->method ? settings->method : &none_chosen,
                    .status = STATUS_FAILED,
                    .message = message,
                    .bits = settings->bits ? settings->bits : DOUBLE_BITS,
                    .objective = unknown,
                    .variables = unknown_quantities(arena, model->variable_count),
                    .constraints = unknown_quantities(arena, model->constraint_count),
                    .stationarity = unknown,
                    .feasibility = unknown,
                    .complementarity = unknown};
}

/* A chain has one job, so no other thread reads the start. */
static void start_next_from(Sweep *sweep, const Model *model, const Result *result) {
    sweep->start = (SavedPoint){0};
    arena_release(&sweep->chain_arena);
    sweep->start = saved_point_of(&sweep->chain_arena, model, result);
}

/* What a row tells of when its values give no model. */
static const Model *empty_model(Arena *arena, const Model *namesake) {
    Model *const model = NEW(arena, Model, 1);
    *model = (Model){.file = namesake->file, .name = namesake->name, .goal = namesake->goal};
    return model;
}

static bool has_converged(Status status) {
    return status_is_success(status) || status == STATUS_STOPPED;
}

static bool solve_task(Task *task, const Model *model, const char *const *values,
                       Settings *settings, Result *result, Error *error) {
    const Sweep *const sweep = task->sweep;
    const char *note;
    if (!grid_settings(&task->arena, &sweep->grid, model, values, settings, error) ||
        !settings_warm_start(&task->arena, settings, model, &sweep->start, &note, error))
        return false;
    settings->allow_hooks = flag_is_on(sweep->arguments, FLAG_ALLOW_HOOKS);
    settings->trace = flag_is_on(sweep->arguments, FLAG_TRACE) ? TRACE_ALL : TRACE_NONE;
    if (sweep->sheet.format == FORMAT_TEXT) { /* for the trend of a run that meets a limit */
        settings->trace = TRACE_THINNED;
        settings->trace_omits_x = true;
    }
    settings->interrupted = task->cut;
    if (!solve_from_starts(&task->arena, model, settings, (Crew){0}, result, error))
        return false;
    if (note)
        result_add_note(&task->arena, result, note);
    return true;
}

static void make_row(void *context) {
    Task *const task = context;
    Sweep *const sweep = task->sweep;
    Row *const row = row_of(sweep, task->index);
    const char *const *const values = grid_values(&task->arena, &sweep->grid, task->index);
    Settings settings = {0};
    Result result;
    Error error;
    const Model *model = grid_model(&task->arena, &sweep->grid, values, &error);
    if (!model || !solve_task(task, model, values, &settings, &result, &error)) {
        model = model ? model : empty_model(&task->arena, sweep->grid.model);
        result = refused_result(&task->arena, model, &settings, error.message);
        arena_release(&row->arena);
        row->text = (Buffer){.arena = &row->arena};
        row->refusal = arena_copy_text(&row->arena, error.message, strlen(error.message));
    }
    if (flag_is_on(sweep->arguments, FLAG_CHAIN) && has_converged(result.status))
        start_next_from(sweep, model, &result);
    row->outcome = (Outcome){result.status, result.iterations, result.objective.nearest};
    row->succeeded = result_is_success(&result);
    row->was_cut = result.status == STATUS_LIMIT && task->cut && *task->cut;
    Buffer text = {.arena = &task->arena};
    put_sheet_row(&text, &sweep->sheet, task->index, values, model, &result);
    put_bytes(&row->text, text.bytes, text.length);
}

/* A row's buffer is used again, so that memory does not pass between threads. */
static void perform(void *context, long index, const atomic_int *cut) {
    Task task = {.sweep = context, .index = index, .cut = cut};
    Row *const row = row_of(task.sweep, index);
    row->text.arena = &row->arena;
    row->text.length = 0;
    row->refusal = NULL;
    if (!arena_guard(make_row, &task))
        row->refusal = "out of memory";
    arena_release(&task.arena);
}

static bool flush(void *context) {
    Sweep *const sweep = context;
    const bool written = write_output(&sweep->out);
    sweep->out.length = 0;
    return written;
}

/* Whether what refuses the first run refuses them all, and so is bad input. */
static bool refusal_is_general(const Sweep *sweep) {
    const Grid *const grid = &sweep->grid;
    if (grid->model->hook.output_count > 0 && !flag_is_on(sweep->arguments, FLAG_ALLOW_HOOKS))
        return true;
    return !grid_has_parameter(grid) && !grid_reshapes(grid) && !grid_axis(grid, "method") &&
           !grid_axis(grid, "digits") && !grid_axis(grid, "bits") && !grid_axis(grid, "start");
}

/* Every run passes here, in the order of the grid. */
static bool deliver(void *context, long index) {
    Sweep *const sweep = context;
    const Row *const row = row_of(sweep, index);
    if (row->text.length == 0 ||
        (row->refusal && sweep->ranking.runs == 0 && refusal_is_general(sweep))) {
        flush(sweep);
        complain("%s", row->refusal);
        return false;
    }
    if (sweep->ranking.runs == 0)
        put_sheet_header(&sweep->out, &sweep->sheet);
    put_bytes(&sweep->out, row->text.bytes, row->text.length);
    if (sweep->curves)
        curves_add(sweep->curves, index, row->outcome);
    ranking_add(&sweep->ranking, row->outcome, &row->text);
    sweep->any_was_cut |= row->was_cut;
    if (!row->succeeded)
        sweep->status = EXIT_UNSOLVED;
    return true;
}

static bool check_usage(const Arguments *arguments, Error *error) {
    if (arguments->operand_count != 1)
        return refuse(error, "'kkt sweep' takes one problem file; see 'kkt sweep --help'");
    if (arguments->over_count == 0)
        return refuse(error, "say what to vary, as in --over alpha=0.1:0.1:1.9");
    if (flag_is_on(arguments, FLAG_TRACE) && arguments->flags[FLAG_FORMAT].integer == FORMAT_TEXT)
        return refuse(error, "a sweep has a trace only with --format json or csv");
    return true;
}

static bool check_starts(const Grid *grid, Error *error) {
    const bool chained = flag_is_on(grid->arguments, FLAG_CHAIN);
    if ((chained || grid->arguments->flags[FLAG_WARM_START].given) &&
        (grid_axis(grid, "start") || grid_axis(grid, "start-multipliers")))
        return refuse(error, "--%s sets the start, so that cannot be swept too",
                      chained ? "chain" : "warm-start");
    return true;
}

static int sweep_jobs(const Arguments *arguments, const Model *model) {
    return flag_is_on(arguments, FLAG_CHAIN) ? 1 : job_count_for(arguments, model);
}

/* A result that does not fit the one model is bad input; where there are many, a failed run. */
static bool read_first_start(Arena *arena, Sweep *sweep, Error *error) {
    const Model *const model = sweep->grid.model;
    Settings trial = {0};
    const char *note;
    return read_warm_start(arena, sweep->arguments, model, &sweep->start, error) &&
           (grid_reshapes(&sweep->grid) ||
            take_warm_start(arena, &sweep->start, model, &trial, &note, error));
}

static bool prepare(Arena *arena, Sweep *sweep, Error *error) {
    const Arguments *const arguments = sweep->arguments;
    Span runs;
    if (!check_usage(arguments, error) || !grid_read(arena, arguments, &sweep->grid, error) ||
        !check_starts(&sweep->grid, error) ||
        !read_shard(arguments, sweep->grid.count, &runs, error) ||
        !read_first_start(arena, sweep, error) ||
        !plan_sheet(arena, &sweep->grid, &sweep->sheet, error))
        return false;
    const int jobs = sweep_jobs(arguments, sweep->grid.model);
    const int ahead = flag_is_on(arguments, FLAG_TRACE) ? TRACES_AHEAD : ROWS_AHEAD;
    sweep->work = (Work){.tasks = runs,
                         .jobs = jobs,
                         .window = jobs * ahead,
                         .noun = flag_is_on(arguments, FLAG_QUIET) ? NULL : "runs",
                         .context = sweep,
                         .perform = perform,
                         .deliver = deliver,
                         .flush = flush};
    sweep->rows = NEW(arena, Row, sweep->work.window);
    return true;
}

static void remark_on_ranges(const Grid *grid) {
    for (const Axis *axis = grid->axes; axis < grid->axes + grid->axis_count; axis++)
        for (int i = 0; i < axis->stretch_count; i++)
            if (axis->stretches[i].range.doubt)
                complain("note: %s: %s", axis->name, axis->stretches[i].range.doubt);
}

static ExitStatus run_sweep(Arena *arena, const Arguments *arguments) {
    Sweep sweep = {.arguments = arguments, .out.arena = arena};
    sweep.ranking = (Ranking){.grid = &sweep.grid, .best_line.arena = arena};
    Error error;
    if (!prepare(arena, &sweep, &error))
        return reject(&error);
    Plot plot;
    if (!plot_prepare(arena, arguments, &plot))
        return EXIT_TROUBLE;
    remark_on_ranges(&sweep.grid);
    sweep.curves = plot.path ? curves_new(arena, &sweep.grid) : NULL;
    const long left = run_work(&sweep.work);
    for (int i = 0; i < sweep.work.window; i++)
        arena_release(&sweep.rows[i].arena);
    arena_release(&sweep.chain_arena);
    if (left == WORK_FAILED)
        return EXIT_TROUBLE;
    if (sweep.ranking.runs == 0)
        put_sheet_header(&sweep.out, &sweep.sheet);
    else if (sweep.sheet.format == FORMAT_TEXT)
        put_ranking(&sweep.out, &sweep.ranking, left > 0 || sweep.any_was_cut);
    if (!flush(&sweep) || (sweep.curves && !plot_draw(arena, &plot, curves_picture(sweep.curves))))
        return EXIT_TROUBLE;
    if (left == 0)
        return sweep.status;
    complain("interrupted, with %ld of the runs not begun", left);
    return EXIT_UNSOLVED;
}

const Command sweep_command = {
    .name = "sweep",
    .operands = "FILE --over NAME=VALUES...",
    .summary = "solve a problem over a grid of options or parameters",
    .details = "Solves the problem once for each combination of the values, the last --over "
               "varying fastest, and writes a row for each in that order. Text ends with the best "
               "solved row: that with the fewest iterations or, if a parameter is swept, the best "
               "objective. The exit status is 0 if every run is solved, 1 if one is not, and 2 "
               "for bad usage or input.",
    .examples = "  kkt sweep problems/can.json --over volume=100:50:500 --chain\n"
                "  kkt sweep problems/rosen-suzuki.json --method mon-gradient --epsilon 1e-4 \\\n"
                "      --over start=0,1.1,1.2 --with start-multipliers=0,1.1,1.2 \\\n"
                "      --over alpha=0.1:0.1:1.9\n",
    .options = OPTIONS_ALL,
    .run = run_sweep,
};
