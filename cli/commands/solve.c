#include "solve/solve.h"

#include <string.h>

#include "cli/command.h"
#include "cli/print/csv.h"
#include "cli/print/json.h"
#include "cli/print/text.h"
#include "read/read.h"

typedef struct {
    const Arguments *arguments;
    Format format;
    CsvPlan plan;
    ExitStatus status;
    bool printed; /* some result has been */
    bool ended;   /* by Ctrl-C, or for want of anywhere to write */
} Batch;

typedef struct {
    Batch *batch;
    const char *path;
    Arena arena;
    const Model *model; /* NULL until it is read */
    Settings settings;
    bool refused;
} Job;

static void worsen(Batch *batch, ExitStatus status) {
    batch->status = status > batch->status ? status : batch->status;
}

/* Among several files, even an error in a flag says which file it stopped. */
static void reject(Job *job, const char *message) {
    const char *const file = job->model ? job->model->file : job->path;
    const bool needs_file = job->model && job->batch->arguments->operand_count > 1 &&
                            strncmp(message, file, strlen(file)) != 0;
    complain("%s%s%s", needs_file ? file : "", needs_file ? ": " : "", message);
    job->refused = true;
    worsen(job->batch, EXIT_TROUBLE);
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
    Error error;
    job->model = read_problem(&job->arena, job->path, &error);
    if (!job->model || !settings_resolve(&job->arena, job->model, arguments->options,
                                         arguments->option_count, &job->settings, &error))
        reject(job, error.message);
    job->settings.allow_hooks = flag_is_on(arguments, FLAG_ALLOW_HOOKS);
    job->settings.trace = trace_mode(job->batch);
}

/* The header goes out with the first result, before it is known what `auto` runs for the rest. */
static void plan_columns(void *context) {
    const Job *const job = context;
    Batch *const batch = job->batch;
    csv_plan_model(&batch->plan, job->model);
    for (int i = 0; batch->arguments->operand_count > 1 && method_info(i); i++)
        if (!job->settings.method || job->settings.method == method_info(i))
            csv_plan_method(&batch->plan, method_info(i));
}

static void put_result(Buffer *out, Batch *batch, const Model *model, const Result *result) {
    switch (batch->format) {
    case FORMAT_TEXT:
        put(out, batch->printed ? "\n\n" : "");
        put_text_result(out, model, result);
        break;
    case FORMAT_JSON: put_json_result(out, model, result); break;
    case FORMAT_CSV:
        if (!batch->printed) {
            for (int i = 0; i < result->trace_count; i++)
                csv_plan_method(&batch->plan, result->trace[i].method);
            put_csv_header(out, &batch->plan);
        }
        put_csv_result(out, &batch->plan, model, result);
        break;
    }
}

static void solve_and_print(void *context) {
    Job *const job = context;
    Batch *const batch = job->batch;
    Result result;
    Error error;
    if (!solve(&job->arena, job->model, &job->settings, &result, &error)) {
        reject(job, error.message);
        return;
    }
    Buffer out = {.arena = &job->arena};
    put_result(&out, batch, job->model, &result);
    batch->printed = true;
    worsen(batch, status_is_success(result.status) ? EXIT_OK : EXIT_UNSOLVED);
    if (!write_output(&out)) {
        worsen(batch, EXIT_TROUBLE);
        batch->ended = true;
    }
}

static void attempt(Job *job, void (*stage)(void *context)) {
    if (job->refused || arena_guard(stage, job))
        return;
    Error error;
    refuse_at(&error, job->path, 0, "out of memory");
    reject(job, error.message);
}

/* Ctrl-C is caught only once the file is read, so that it still ends a wait for input. */
static void finish(Job *job, int files_left) {
    Batch *const batch = job->batch;
    if (!job->model)
        attempt(job, load);
    job->settings.interrupted = catch_interrupt();
    attempt(job, solve_and_print);
    release_interrupt();
    if (*job->settings.interrupted && files_left > 0) {
        complain("interrupted, with %d of the files not begun", files_left);
        worsen(batch, EXIT_UNSOLVED);
        batch->ended = true;
    }
}

static ExitStatus run_solve(Arena *arena, const Arguments *arguments) {
    const int count = arguments->operand_count;
    if (count == 0) {
        complain("no problem file given ('-' is standard input); see 'kkt --help'");
        return EXIT_TROUBLE;
    }
    Batch batch = {.arguments = arguments,
                   .format = (Format)arguments->flags[FLAG_FORMAT].integer,
                   .plan = {.arena = arena, .trace = flag_is_on(arguments, FLAG_TRACE)}};
    Job *const jobs = NEW(arena, Job, count);
    for (int i = 0; i < count; i++) {
        jobs[i] = (Job){.batch = &batch, .path = arguments->operands[i]};
        if (batch.format == FORMAT_CSV) {
            attempt(&jobs[i], load);
            attempt(&jobs[i], plan_columns);
        }
    }
    for (int i = 0; i < count; i++) {
        if (!batch.ended)
            finish(&jobs[i], count - 1 - i);
        arena_release(&jobs[i].arena);
    }
    return batch.status;
}

const Command solve_command = {
    .name = "solve",
    .operands = "FILE...",
    .summary = "solve each problem file; '-' is standard input",
    .details = "Solves each problem file in turn; '-' is standard input. A bad file is reported, "
               "and the others are still solved. Ctrl-C prints the best point so far. The exit "
               "status is 0 if every problem is solved, 1 if one is not, and 2 for bad usage or "
               "input. The manual page kkt-problem(5) describes the files.",
    .examples = "  kkt solve problems/rosen-suzuki.json --digits 60\n"
                "  kkt solve problems/*.json --format csv > results.csv\n"
                "  echo '{\"variables\": [\"x\"], \"minimize\": \"exp(x) - 2*x\"}' | kkt solve -\n",
    .options = OPTIONS_ALL,
    .run = run_solve,
};
