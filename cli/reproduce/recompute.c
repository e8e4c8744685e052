#include "cli/reproduce/recompute.h"

#include <string.h>

#include "cli/print/buffer.h"
#include "cli/reproduce/verdict.h"
#include "read/read.h"
#include "solve/solve.h"

/* An error within this many bits of the last is taken for rounding, and gives no order. */
enum { NOISE_BITS = 8 };

/* An order is a limit: larger errors than this say nothing of it. */
static const double largest_error_for_order = 1e-3;

/* The single precision of IBM's and of the 36-bit machines, and double. */
static const Assignment word_lengths[] = {{"bits", "24", 0}, {"bits", "27", 0}, {0}};

typedef struct {
    const char *problem;
    Assignment *options;
    int option_count;
    bool traced;
    const char *point; /* to check; NULL for a solve */
} Request;

typedef struct {
    const char *command;
    const Model *model;
    const Result *result;
} FinishedRun;

typedef struct {
    Arena *arena;
    PaperTable *table;
    Error *error;
    FinishedRun *runs; /* many cells share one */
    int run_count;
} Work;

static void add_option(Arena *arena, Request *request, const char *name, const char *value) {
    APPEND(arena, request->options, request->option_count, (Assignment){name, value, 0});
}

static void add_options(Arena *arena, Request *request, const Json *options) {
    for (int i = 0; options && i < options->count; i++)
        add_option(arena, request, options->items[i].key, options->items[i].text);
}

/* The row's printed x, as --start takes it. */
static const char *printed_point(Arena *arena, const PaperTable *table, const PaperRow *row) {
    Buffer point = {.arena = arena};
    for (int j = 0; j < table->column_count; j++)
        if (table->columns[j].measure == MEASURE_X)
            put_format(&point, "%s%s", point.length > 0 ? "," : "", row->printed[j].text);
    return point.bytes;
}

static Request request_for(const Work *work, const PaperRow *row, const Reading *reading,
                           const PaperColumn *column, Assignment precision) {
    Arena *const arena = work->arena;
    Request request = {.problem = row->problem, .traced = row->is_iterate};
    if (reading->at_printed_point) {
        add_option(arena, &request, "method", "mon-gradient"); /* it leaves a start as it is */
        add_option(arena, &request, "max-iterations", "0");
        add_option(arena, &request, "start", printed_point(arena, work->table, row));
    } else {
        add_options(arena, &request, reading->options);
        add_options(arena, &request, column->options);
        add_options(arena, &request, work->table->options);
        add_options(arena, &request, row->group_options);
        add_options(arena, &request, row->options);
    }
    /* Whether the print is at one with itself does not depend on the precision under study. */
    if (precision.name && !reading->at_printed_point)
        add_option(arena, &request, precision.name, precision.value);
    return request;
}

static const char *command_for(Arena *arena, const Request *request) {
    Buffer command = {.arena = arena};
    put_format(&command, "kkt reproduce --problem %s | kkt solve -", request->problem);
    for (int i = 0; i < request->option_count; i++)
        put_format(&command, " --%s %s", request->options[i].name, request->options[i].value);
    put(&command, request->traced ? " --trace" : "");
    return command.bytes;
}

static bool run_request(Arena *arena, const Request *request, FinishedRun *run, Error *error) {
    const char *const text = problem_named(arena, request->problem, error);
    const Model *const model =
        text ? read_problem_text(arena, request->problem, text, strlen(text), error) : NULL;
    Settings settings;
    if (!model ||
        !settings_resolve(arena, model, request->options, request->option_count, &settings, error))
        return false;
    settings.trace = request->traced ? TRACE_ALL : TRACE_NONE;
    NumberList x;
    if (request->point) {
        if (!read_number_list(arena, request->point, model, model->parameter_count, &x, error))
            return false;
        settings_check_at(&settings, x);
    }
    Result *const result = NEW(arena, Result, 1);
    run->model = model;
    run->result = result;
    return solve(arena, model, &settings, result, error);
}

static bool find_run(Work *work, const Request *request, Cell *cell) {
    cell->command = command_for(work->arena, request);
    int i = 0;
    while (i < work->run_count && strcmp(work->runs[i].command, cell->command) != 0)
        i++;
    if (i == work->run_count) {
        FinishedRun run = {.command = cell->command};
        if (!run_request(work->arena, request, &run, work->error))
            return false;
        APPEND(work->arena, work->runs, work->run_count, run);
    }
    cell->model = work->runs[i].model;
    cell->result = work->runs[i].result;
    return true;
}

/* The max-norm distance from the table's solution, which may be far below the least double. */
static Value error_of(const Work *work, const TraceRow *iterate) {
    const Json *const solution = work->table->solution;
    MPFR_DECL_INIT(largest, DOUBLE_BITS);
    MPFR_DECL_INIT(gap, DOUBLE_BITS);
    MPFR_DECL_INIT(target, DOUBLE_BITS);
    mpfr_set_zero(largest, 1);
    for (int j = 0; j < solution->count; j++) {
        mpfr_set_str(target, solution->items[j].text, 10, MPFR_RNDN);
        if (iterate->x[j].exact)
            mpfr_sub(gap, target, iterate->x[j].exact, MPFR_RNDN);
        else
            mpfr_sub_d(gap, target, iterate->x[j].nearest, MPFR_RNDN);
        if (mpfr_cmpabs(gap, largest) > 0)
            mpfr_abs(largest, gap, MPFR_RNDN);
    }
    return value_from_mpfr(work->arena, largest);
}

static double log2_error(const Work *work, const TraceRow *iterate) {
    const Value error = error_of(work, iterate);
    long exponent = 0;
    const double fraction =
        error.exact ? mpfr_get_d_2exp(&exponent, error.exact, MPFR_RNDN) : error.nearest;
    return log2(fraction) + (double)exponent;
}

/* NaN where there is none to be seen. */
static double order_at(const Work *work, const Result *result, long k) {
    if (k < 2)
        return NAN;
    const double now = log2_error(work, &result->trace[k]);
    const double before = log2_error(work, &result->trace[k - 1]);
    const double earlier = log2_error(work, &result->trace[k - 2]);
    return now > NOISE_BITS - result->bits ? (now - before) / (before - earlier) : (double)NAN;
}

static bool shows_order(const Work *work, const Result *result, long k) {
    if (isnan(order_at(work, result, k)))
        return false;
    for (long i = k - 2; i <= k; i++)
        if (!(error_of(work, &result->trace[i]).nearest < largest_error_for_order))
            return false;
    return true;
}

static long iterate_of(const PaperRow *row, const Result *result) {
    return row->iteration < 0 ? result->trace_count + row->iteration : row->iteration;
}

static Value measure(const Work *work, const PaperColumn *column, const Result *result, long k) {
    switch (column->measure) {
    case MEASURE_X: return result->variables[column->index].value;
    case MEASURE_OBJECTIVE: return result->objective;
    case MEASURE_ITERATIONS: return (Value){.nearest = (double)result->iterations};
    case MEASURE_MERIT: return result->trace[k].merit;
    case MEASURE_ERROR: return error_of(work, &result->trace[k]);
    case MEASURE_ORDER: return (Value){.nearest = order_at(work, result, k)};
    default: return (Value){.nearest = NAN};
    }
}

static bool fill_cell(Work *work, const PaperRow *row, const Reading *reading,
                      const PaperColumn *column, Assignment precision, Cell *cell) {
    *cell = (Cell){0};
    if (column->measure == MEASURE_NONE ||
        (reading->at_printed_point && column->measure != MEASURE_OBJECTIVE))
        return true;
    const Request request = request_for(work, row, reading, column, precision);
    if (!find_run(work, &request, cell))
        return false;
    const long k = iterate_of(row, cell->result);
    cell->found = !row->is_iterate || (k >= 0 && k < cell->result->trace_count);
    if (cell->found)
        cell->value = measure(work, column, cell->result, k);
    cell->iterate = k;
    cell->inconclusive =
        cell->found && column->measure == MEASURE_ORDER && !shows_order(work, cell->result, k);
    return true;
}

/* A cell that one word length reaches and another does not has an infinite spread. */
static bool measure_spread(Work *work, const PaperRow *row, const PaperColumn *column, Cell *cell) {
    for (size_t i = 0; i < sizeof word_lengths / sizeof *word_lengths; i++) {
        Cell other;
        if (!fill_cell(work, row, work->table->readings, column, word_lengths[i], &other))
            return false;
        cell->spread = other.found != cell->found
                           ? HUGE_VAL
                           : fmax(cell->spread, fabs(other.value.nearest - cell->value.nearest));
    }
    return true;
}

static bool try_word_lengths(Work *work, PaperRow *row) {
    const PaperTable *const table = work->table;
    Line *const line = row->lines;
    /* Neither lost data nor a claim owes anything to the author's machine. */
    if (table->factor > 0 || table->solution || line->verdict == VERDICT_AGREES)
        return true;
    for (int j = 0; j < table->column_count; j++)
        if (!measure_spread(work, row, &table->columns[j], &line->cells[j]))
            return false;
    line->rounding = judge_rounding(table, row, line);
    return true;
}

static bool fill_line(Work *work, PaperRow *row, const Reading *reading, Assignment precision,
                      Line *line) {
    const PaperTable *const table = work->table;
    line->cells = NEW(work->arena, Cell, table->column_count);
    line->detail = "";
    for (int j = 0; j < table->column_count; j++) {
        Cell *const cell = &line->cells[j];
        if (!fill_cell(work, row, reading, &table->columns[j], precision, cell))
            return false;
        if (row->iteration < 0 && cell->found)
            row->label = arena_format(work->arena, "%ld", iterate_of(row, cell->result));
    }
    judge_line(work->arena, table, row, line);
    return true;
}

/* The last iterates of another run are other rows, and cannot be compared. */
static bool try_double(Work *work, PaperRow *row) {
    Line line = {0};
    if (table_bits(work->table) >= DOUBLE_BITS || row->iteration < 0)
        return true;
    if (!fill_line(work, row, work->table->readings, (Assignment){0}, &line))
        return false;
    row->verdict_in_double = line.verdict;
    return true;
}

static bool certify_printed_point(const Work *work, PaperRow *row) {
    for (int j = 0; j < work->table->column_count; j++)
        if (work->table->columns[j].measure == MEASURE_X && !row->printed[j].text)
            return true;
    Request request = {.problem = row->problem,
                       .point = printed_point(work->arena, work->table, row)};
    if (!request.point)
        return true;
    add_option(work->arena, &request, "certify", "true");
    FinishedRun run = {0};
    if (!run_request(work->arena, &request, &run, work->error))
        return false;
    row->certificate = run.result->certificate;
    return true;
}

bool recompute_table(Arena *arena, PaperTable *table, bool try_rounding, Error *error) {
    Work work = {.arena = arena, .table = table, .error = error};
    for (PaperRow *row = table->rows; row < table->rows + table->row_count; row++) {
        for (int r = 0; r < table->reading_count; r++)
            if (!fill_line(&work, row, &table->readings[r], table->precision, &row->lines[r]))
                return false;
        if (!certify_printed_point(&work, row) || !try_double(&work, row) ||
            (try_rounding && !try_word_lengths(&work, row)))
            return false;
    }
    return true;
}
