#include <string.h>
#include <sys/stat.h>

#include "base/ascii.h"
#include "cli/batch.h"
#include "cli/plot/families.h"
#include "cli/plot/fit.h"
#include "cli/plot/plot.h"
#include "cli/plot/trace.h"
#include "cli/print/csv.h"
#include "cli/print/json.h"
#include "cli/print/text.h"
#include "cli/progress.h"
#include "cli/starts.h"
#include "solve/options.h"

/* How many results may wait for an earlier one, for each job. */
enum { RESULTS_AHEAD = 32 };

typedef struct Batch Batch;

typedef struct {
    Batch *batch;
    const char *path;
    Arena arena;
    const Model *model; /* NULL until it is read */
    Settings settings;
    Crew crew;
    const char *start_note; /* or NULL */
    Result result;
    Buffer text;
    const Picture *picture; /* NULL without --plot */
    bool refused;
    Error error;
} Job;

struct Batch {
    const Arguments *arguments;
    Format format;
    CsvPlan plan;
    Plot plot;
    Job *jobs;
    ExitStatus status;
    bool printed; /* some result has been */
};

static void worsen(Batch *batch, ExitStatus status) {
    batch->status = status > batch->status ? status : batch->status;
}

static TraceMode trace_mode(const Batch *batch) {
    if (flag_is_on(batch->arguments, FLAG_TRACE))
        return TRACE_ALL;
    const bool by_default = batch->format == FORMAT_TEXT;
    return by_default && !flag_is_on(batch->arguments, FLAG_QUIET) ? TRACE_THINNED : TRACE_NONE;
}

static void load(void *context) {
    Job *const job = context;
    const Arguments *const arguments = job->batch->arguments;
    SavedPoint start;
    job->model = read_operand(&job->arena, arguments, job->path, &job->error);
    job->refused = !job->model ||
                   !settings_resolve(&job->arena, job->model, arguments->options,
                                     arguments->option_count, &job->settings, &job->error) ||
                   !read_warm_start(&job->arena, arguments, job->model, &start, &job->error) ||
                   !take_warm_start(&job->arena, &start, job->model, &job->settings,
                                    &job->start_note, &job->error);
    if (job->refused)
        return;
    job->settings.allow_hooks = flag_is_on(arguments, FLAG_ALLOW_HOOKS);
    job->settings.trace = trace_mode(job->batch);
    if (job->batch->plot.path && job->settings.trace == TRACE_NONE)
        job->settings.trace = TRACE_THINNED;
    const bool prints_x = job->batch->format != FORMAT_TEXT && flag_is_on(arguments, FLAG_TRACE);
    job->settings.trace_omits_x = !prints_x && !text_trace_shows_x(job->model);
}

/* The header goes out with the first result, before it is known what `auto` runs for the rest. */
static void plan_columns(void *context) {
    const Job *const job = context;
    Batch *const batch = job->batch;
    csv_plan_model(&batch->plan, job->model);
    if (job->settings.sensitivity)
        csv_plan_sensitivity(&batch->plan, job->model);
    batch->plan.certified |= job->settings.certify;
    for (int i = 0; batch->arguments->operand_count > 1 && method_info(i); i++)
        if (!job->settings.method || job->settings.method == method_info(i))
            csv_plan_method(&batch->plan, method_info(i));
}

static const Picture *picture_of(Job *job) {
    const Picture *picture = fit_picture(&job->arena, job->model, &job->settings, &job->result);
    if (!picture && !flag_is_on(job->batch->arguments, FLAG_TRACE))
        picture = families_picture(&job->arena, job->model, &job->result);
    return picture ? picture : trace_picture(&job->arena, job->model, &job->result);
}

static void solve_and_format(void *context) {
    Job *const job = context;
    Batch *const batch = job->batch;
    const Result *const result = &job->result;
    job->refused = !solve_from_starts(&job->arena, job->model, &job->settings, job->crew,
                                      &job->result, &job->error);
    if (job->refused)
        return;
    if (job->start_note)
        result_add_note(&job->arena, &job->result, job->start_note);
    if (batch->plot.path)
        job->picture = picture_of(job);
    if (trace_mode(batch) == TRACE_NONE) /* any trace was only for the picture */
        job->result.trace_count = 0;
    for (int i = 0; batch->arguments->operand_count == 1 && i < result->trace_count; i++)
        csv_plan_method(&batch->plan, result->trace[i].method);
    job->text.arena = &job->arena;
    switch (batch->format) {
    case FORMAT_TEXT: put_text_result(&job->text, job->model, result); break;
    case FORMAT_JSON: put_json_result(&job->text, job->model, result); break;
    case FORMAT_CSV: put_csv_result(&job->text, &batch->plan, job->model, result); break;
    }
}

static void attempt(Job *job, void (*stage)(void *context)) {
    if (job->refused || arena_guard(stage, job))
        return;
    refuse_at(&job->error, job->path, 0, "out of memory");
    job->refused = true;
}

static void perform(void *context, long index, const atomic_int *cut) {
    Job *const job = &((Batch *)context)->jobs[index];
    if (!job->model)
        attempt(job, load);
    job->settings.interrupted = cut;
    attempt(job, solve_and_format);
}

/* Among several files, even an error in a flag says which file it stopped. */
static void report_refusal(const Job *job) {
    const char *const message = job->error.message;
    const char *const file = job->model ? job->model->file : job->path;
    const bool needs_file =
        job->model && job->batch->arguments->operand_count > 1 && !begins_with(message, file);
    complain("%s%s%s", needs_file ? file : "", needs_file ? ": " : "", message);
}

/* Every result passes here, in the order of the files. */
static bool print_result(Batch *batch, Job *job) {
    Buffer before = {.arena = &job->arena};
    if (batch->format == FORMAT_TEXT && batch->printed)
        put(&before, "\n\n");
    if (batch->format == FORMAT_CSV && !batch->printed)
        put_csv_header(&before, &batch->plan);
    batch->printed = true;
    worsen(batch, result_is_success(&job->result) ? EXIT_OK : EXIT_UNSOLVED);
    return write_output(&before) && write_output(&job->text);
}

static bool deliver(void *context, long index) {
    Batch *const batch = context;
    Job *const job = &batch->jobs[index];
    if (job->refused) {
        report_refusal(job);
        worsen(batch, EXIT_TROUBLE);
    }
    const bool written = job->refused || print_result(batch, job);
    if (written && job->picture && !plot_draw(&job->arena, &batch->plot, job->picture))
        worsen(batch, EXIT_TROUBLE);
    arena_release(&job->arena);
    return written;
}

/* Ctrl-C is caught only once a file is read, so that it still ends a wait for input. */
static long work_in_turn(Batch *batch, Span files) {
    const long end = files.first + files.count;
    for (long i = files.first; i < end; i++) {
        if (!batch->jobs[i].model)
            attempt(&batch->jobs[i], load);
        const atomic_int *const interrupted = catch_interrupt();
        Progress progress;
        if (!flag_is_on(batch->arguments, FLAG_QUIET))
            batch->jobs[i].settings.observer = observe_progress(&progress);
        if (batch->jobs[i].model)
            batch->jobs[i].crew = (Crew){job_count_for(batch->arguments, batch->jobs[i].model),
                                         !flag_is_on(batch->arguments, FLAG_QUIET)};
        perform(batch, i, interrupted);
        erase_status_line();
        const bool written = deliver(batch, i);
        release_interrupt();
        if (!written)
            return WORK_FAILED;
        if (*interrupted)
            return end - i - 1;
    }
    return 0;
}

/* Whether reading it may wait, as for a pipe or a terminal. */
static bool is_stream(const char *path) {
    struct stat about;
    return strcmp(path, "-") == 0 ||
           (stat(path, &about) == 0 && !S_ISREG(about.st_mode) && !S_ISDIR(about.st_mode));
}

/* Then each file has all the cores in turn, which a few files side by side would not fill. */
static bool asks_for_search(const Arguments *arguments) {
    for (int i = 0; i < arguments->option_count; i++)
        if (general_option_named(arguments->options[i].name) == GENERAL_STARTS)
            return true;
    return false;
}

static long solve_files(Batch *batch, Span files) {
    const Arguments *const arguments = batch->arguments;
    const OptionValue *const warm_start = &arguments->flags[FLAG_WARM_START];
    bool in_turn = files.count <= 1 || asks_for_search(arguments) ||
                   (warm_start->given && is_stream(warm_start->text));
    for (long i = 0; i < files.count; i++)
        in_turn = in_turn || is_stream(arguments->operands[files.first + i]);
    if (in_turn)
        return work_in_turn(batch, files);
    const int jobs = job_count(arguments);
    return run_work(&(Work){.tasks = files,
                            .jobs = jobs,
                            .window = jobs * RESULTS_AHEAD,
                            .noun = flag_is_on(arguments, FLAG_QUIET) ? NULL : "files",
                            .context = batch,
                            .perform = perform,
                            .deliver = deliver});
}

static ExitStatus run_solve(Arena *arena, const Arguments *arguments) {
    const int count = arguments->operand_count;
    if (count == 0) {
        complain("no problem file given ('-' is standard input); see 'kkt --help'");
        return EXIT_TROUBLE;
    }
    Span files;
    Error error;
    if (!read_shard(arguments, count, &files, &error))
        return reject(&error);
    Job *const jobs = NEW(arena, Job, count);
    Batch batch = {.arguments = arguments,
                   .format = (Format)arguments->flags[FLAG_FORMAT].integer,
                   .plan = {.arena = arena, .trace = flag_is_on(arguments, FLAG_TRACE)},
                   .jobs = jobs};
    if (!plot_prepare(arena, arguments, &batch.plot))
        return EXIT_TROUBLE;
    for (int i = 0; i < count; i++) {
        jobs[i] = (Job){.batch = &batch, .path = arguments->operands[i]};
        if (batch.format == FORMAT_CSV) { /* other shards' files too, so that all have one header */
            attempt(&jobs[i], load);
            attempt(&jobs[i], plan_columns);
        }
    }
    const long left = solve_files(&batch, files);
    for (int i = 0; i < count; i++)
        arena_release(&jobs[i].arena);
    if (left > 0)
        complain("interrupted, with %ld of the files not begun", left);
    worsen(&batch, left == WORK_FAILED ? EXIT_TROUBLE : left > 0 ? EXIT_UNSOLVED : EXIT_OK);
    return batch.status;
}

const Command solve_command = {
    .name = "solve",
    .operands = "FILE...",
    .summary = "solve each problem file; '-' is standard input",
    .details = "Solves each problem file, and prints the results in that order; '-' is standard "
               "input. A bad file is reported, "
               "and the others are still solved. Ctrl-C prints the best point so far. The exit "
               "status is 0 if every problem is solved, 1 if one is not, and 2 for bad usage or "
               "input. The manual page kkt-problem(5) describes the files.",
    .examples = "  kkt solve problems/rosen-suzuki.json --digits 60\n"
                "  kkt solve problems/*.json --format csv > results.csv\n"
                "  echo '{\"variables\": [\"x\"], \"minimize\": \"exp(x) - 2*x\"}' | kkt solve -\n",
    .options = OPTIONS_ALL,
    .run = run_solve,
};
