#include "cli/ampl/log.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "cli/print/text.h"
#include "cli/print/unicode.h"
#include "cli/process.h"

enum { LONGEST_ROW = 256 };

/* A line of the table. What is not known, or means nothing to the method, is NaN. */
typedef struct {
    long iteration;
    double objective, violation, stationarity, mu, step, regularization, alpha;
} Row;

struct Log {
    Arena *arena;
    LogOptions options;
    int file;       /* or -1 */
    int file_errno; /* of the write that failed, or 0 */
    Row latest;
    bool latest_is_written;
};

static bool file_shows(const Log *log, LogLevel level) {
    return log->file >= 0 && !log->file_errno && log->options.file_print_level >= level;
}

static void emit(Log *log, LogLevel level, const Buffer *text) {
    if (log->options.print_level >= level && !write_output(text))
        log->options.print_level = 0;
    if (file_shows(log, level) && !write_all(log->file, text))
        log->file_errno = errno;
}

static bool is_shown(const Log *log, LogLevel level) {
    return log->options.print_level >= level || file_shows(log, level);
}

/* Clients take a line that begins with a digit for an iteration, and one that begins with "iter"
 * for the heading. A user's name, or the rest of a long note, may do either. */
static void put_prose(Buffer *out, const char *text) {
    while (*text) {
        const size_t length = strcspn(text, "\n"), indent = strspn(text, " ");
        const bool misleads = isdigit((unsigned char)text[indent]) || strncmp(text, "iter", 4) == 0;
        const size_t covered = misleads && indent >= 2 ? 2 : 0;
        put(out, misleads ? "> " : "");
        put_bytes(out, text + covered, length - covered);
        put(out, "\n");
        text += length + (text[length] == '\n');
    }
}

void log_line(Log *log, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *const remark = arena_vformat(log->arena, format, arguments);
    va_end(arguments);
    Buffer out = {.arena = log->arena};
    put_prose(&out, printable(log->arena, remark));
    emit(log, LOG_SUMMARY, &out);
}

/* The file grows with the run, so that it can be watched. */
Log *log_open(Arena *arena, LogOptions options, Error *error) {
    Log *const log = NEW(arena, Log, 1);
    *log = (Log){arena, options, .file = -1, .latest.iteration = -1, .latest_is_written = true};
    if (options.print_frequency_iter < 1)
        log->options.print_frequency_iter = 1;
    if (options.output_file) {
        log->file = open(options.output_file, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
        if (log->file < 0) {
            refuse(error, "cannot write '%s': %s", options.output_file, strerror(errno));
            return NULL;
        }
    }
    log_line(log, "This is kkt " KKT_VERSION ", with its own methods and linear algebra. "
                  "Its log is laid out as Ipopt's is.");
    return log;
}

bool log_close(Log *log) {
    if (log->file >= 0 && close(log->file) != 0 && !log->file_errno)
        log->file_errno = errno;
    log->file = -1;
    if (log->file_errno)
        complain("cannot write '%s': %s", log->options.output_file, strerror(log->file_errno));
    return !log->file_errno;
}

static double column_named(const TraceRow *row, const char *key) {
    for (int k = 0; k < row->method->column_count; k++)
        if (strcmp(row->method->columns[k].key, key) == 0)
            return row->columns[k].nearest;
    return NAN;
}

/* Only beside a barrier is `delta` what is added to the Hessian. */
static Row row_of(const TraceRow *row) {
    const double mu = column_named(row, "mu");
    return (Row){.iteration = row->iteration,
                 .objective = row->objective.nearest,
                 .violation = row->feasibility.nearest,
                 .stationarity = row->stationarity.nearest,
                 .mu = mu,
                 .step = column_named(row, "step"),
                 .regularization = isnan(mu) ? NAN : column_named(row, "delta"),
                 .alpha = column_named(row, "alpha")};
}

/* This runs within the solve, which may rewind the arena, and so takes no memory from it. */
static void write_latest(Log *log) {
    const Row *const row = &log->latest;
    const struct {
        double value;
        int width, decimals;
        bool is_fixed;
    } cells[] = {{row->objective, 14, 7, false},
                 {row->violation, 8, 2, false},
                 {row->stationarity, 8, 2, false},
                 {log10(row->mu), 6, 1, true},
                 {row->step, 8, 2, false},
                 {log10(row->regularization), 6, 1, true},
                 {NAN, 8, 2, false},
                 {row->alpha, 8, 2, false},
                 {NAN, 3, 0, true}};
    char line[LONGEST_ROW];
    size_t length = (size_t)snprintf(line, sizeof line, "%4ld", row->iteration);
    for (size_t k = 0; k < sizeof cells / sizeof *cells; k++) {
        char *const end = line + length;
        const size_t room = sizeof line - length;
        length += (size_t)(isfinite(cells[k].value)
                               ? snprintf(end, room, cells[k].is_fixed ? " %*.*f" : " %*.*e",
                                          cells[k].width, cells[k].decimals, cells[k].value)
                               : snprintf(end, room, " %*s", cells[k].width, "-"));
    }
    line[length++] = '\n';
    emit(log, LOG_ITERATIONS, &(Buffer){.bytes = line, .length = length});
    log->latest_is_written = true;
}

static void advance(Log *log, Row row) {
    log->latest = row;
    log->latest_is_written = false;
    if (row.iteration % log->options.print_frequency_iter == 0)
        write_latest(log);
}

/* Clients count the lines, so an iteration that left no record has one too. */
static void pass_unrecorded(Log *log, long last) {
    while (log->latest.iteration < last)
        advance(log, (Row){log->latest.iteration + 1, NAN, NAN, NAN, NAN, NAN, NAN, NAN});
}

static void take_row(void *context, const TraceRow *row) {
    Log *const log = context;
    pass_unrecorded(log, row->iteration - 1);
    if (row->iteration > log->latest.iteration)
        advance(log, row_of(row));
}

static void put_sizes(Buffer *out, const Model *model) {
    int equalities = 0;
    for (int i = 0; i < model->constraint_count; i++) {
        const Constraint *const c = &model->constraints[i];
        equalities += c->lower.text && c->upper.text && c->lower.nearest == c->upper.nearest;
    }
    put_format(out,
               "\nTotal number of variables............................: %8d\n"
               "Total number of equality constraints.................: %8d\n"
               "Total number of inequality constraints...............: %8d\n\n",
               model->variable_count, equalities, model->constraint_count - equalities);
}

/* The runs of a search overlap, so the winner's iterations are written afterwards. */
void log_begin(Log *log, const Model *model, Settings *settings) {
    Buffer sizes = {.arena = log->arena}, heading = {.arena = log->arena};
    put_sizes(&sizes, model);
    emit(log, LOG_SUMMARY, &sizes);
    put(&heading,
        "iter      objective   inf_pr   inf_du lg(mu)    ||d|| lg(rg) alpha_du alpha_pr  ls\n");
    emit(log, LOG_ITERATIONS, &heading);
    const bool is_wanted = is_shown(log, LOG_ITERATIONS), is_search = settings->starts > 0;
    settings->observer = (Observer){is_wanted && !is_search ? take_row : NULL, log};
    settings->trace = is_wanted && is_search ? TRACE_ALL : TRACE_NONE;
    settings->trace_omits_x = true;
}

static void finish_table(Log *log, const Result *result) {
    for (int k = 0; k < result->trace_count; k++)
        take_row(log, &result->trace[k]);
    pass_unrecorded(log, result->iterations);
    if (!log->latest_is_written)
        write_latest(log);
}

static double bound_violation(const Model *model, const Result *result) {
    double worst = 0;
    for (int j = 0; j < model->variable_count; j++) {
        const Quantity *const x = &result->variables[j];
        const double excess =
            fmax(x->lower.nearest - x->value.nearest, x->value.nearest - x->upper.nearest);
        worst = excess > worst ? excess : worst;
    }
    return worst;
}

/* Clients expect a scaled figure and an unscaled one. kkt reports none but the second. */
static void put_measure(Buffer *out, const char *label, double value) {
    put_format(out, "%s: %24.16e %24.16e\n", label, value, value);
}

static void put_summary(Buffer *out, const Model *model, const Result *result) {
    const double dual = result->stationarity.nearest, primal = result->feasibility.nearest,
                 gap = result->complementarity.nearest;
    put_format(out, "\nNumber of Iterations....: %ld\n\n%50s%25s\n", result->iterations,
               "(unscaled)", "(unscaled)");
    put_measure(out, "Objective...............", result->objective.nearest);
    put_measure(out, "Dual infeasibility......", dual);
    put_measure(out, "Constraint violation....", primal);
    put_measure(out, "Variable bound violation", bound_violation(model, result));
    put_measure(out, "Complementarity.........", gap);
    put_measure(out, "Overall NLP error.......",
                isnan(dual + primal + gap) ? NAN : fmax(dual, fmax(primal, gap)));
    put_format(out, "\nTotal seconds in kkt = %.3f\n\n", result->seconds);
}

static const char *const limit_texts[] = {[LIMIT_ITERATIONS] =
                                              "Maximum Number of Iterations Exceeded.",
                                          [LIMIT_TIME] = "Maximum wallclock time exceeded.",
                                          [LIMIT_OTHER] = "Cut short."};

/* Scripts look for Ipopt's words, which are used where they are true. */
static const char *exit_text(const Result *result) {
    switch (result->status) {
    case STATUS_OPTIMAL:
    case STATUS_FEASIBLE:
        return !result_is_success(result)   ? "The proof that was asked for has failed."
               : result->is_only_acceptable ? "Solved To Acceptable Level."
                                            : "Optimal Solution Found.";
    case STATUS_INFEASIBLE:
        return "Converged to a point of local infeasibility. Problem may be infeasible.";
    case STATUS_UNBOUNDED: return "Iterates diverging; problem might be unbounded.";
    case STATUS_LIMIT: return limit_texts[result_limit(result)];
    case STATUS_STOPPED:
    case STATUS_STALLED: return "Stopped at a point that is not shown to be a solution.";
    case STATUS_FAILED: break;
    }
    return "The solve has failed.";
}

void log_end(Log *log, const Model *model, const Result *result) {
    if (!is_shown(log, LOG_SUMMARY))
        return;
    finish_table(log, result);
    Result untraced = *result;
    untraced.trace_count = 0;
    Buffer out = {.arena = log->arena}, report = {.arena = log->arena};
    put_summary(&out, model, result);
    put_text_result(&report, model, &untraced);
    put_prose(&out, report.bytes);
    put_format(&out, "\nEXIT: %s\n", exit_text(result));
    emit(log, LOG_SUMMARY, &out);
}
