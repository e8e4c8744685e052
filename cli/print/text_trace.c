#include "cli/print/text.h"

#include <math.h>
#include <string.h>

#include "cli/print/layout.h"

enum { MOST_DIGITS_BESIDE = 7 }; /* of a variable in the table of progress */
enum { OBJECTIVE_DIGITS = 9, MERIT_DIGITS = 4, RESIDUAL_DIGITS = 2, MOST_VARIABLES_SHOWN = 12 };

enum { STATIONARITY_COLUMN = 3, FEASIBILITY_COLUMN };

/* The rows of one method. */
typedef struct {
    const Model *model;
    const TraceRow *rows;
    int count;
    int full_digits; /* if not 0, the variables have so many, in tables of their own */
} Stretch;

typedef struct {
    bool short_headings;
    int x_digits; /* 0 leaves x out */
} Style;

/* The first of these that fits the page is taken. */
static const Style styles[] = {{false, MOST_DIGITS_BESIDE},
                               {true, MOST_DIGITS_BESIDE},
                               {true, 5},
                               {true, 4},
                               {false, 0},
                               {true, 0}};

static void set_scientific(Table *table, int row, Value value, int digits) {
    table_set(table, row, value_text_scientific(table->arena, value, digits));
}

static Table numbered_table(Arena *arena, Stretch stretch) {
    Table table = {.arena = arena, .row_count = stretch.count};
    table_add_column(&table, "iter", ALIGN_RIGHT);
    for (int i = 0; i < stretch.count; i++)
        table_set(&table, i, arena_format(arena, "%ld", stretch.rows[i].iteration));
    return table;
}

static void add_progress(Table *table, Stretch stretch) {
    const TraceRow *const rows = stretch.rows;
    table_add_column(table, "objective", ALIGN_RIGHT);
    for (int i = 0; stretch.model->goal != GOAL_FEASIBLE && i < stretch.count; i++)
        set_scientific(table, i, rows[i].objective, OBJECTIVE_DIGITS);
    table_add_column(table, rows->method->merit, ALIGN_RIGHT);
    for (int i = 0; i < stretch.count; i++)
        if (!isnan(rows[i].merit.nearest)) /* as after the last Newton step, which is not the
                                              method's */
            set_scientific(table, i, rows[i].merit, MERIT_DIGITS);
    table_add_column(table, "stationarity", ALIGN_RIGHT);
    for (int i = 0; i < stretch.count; i++)
        set_scientific(table, i, rows[i].stationarity, RESIDUAL_DIGITS);
    table_add_column(table, "feasibility", ALIGN_RIGHT);
    for (int i = 0; i < stretch.count; i++)
        if (stretch.model->constraint_count > 0 || !value_is_zero(rows[i].feasibility))
            set_scientific(table, i, rows[i].feasibility, RESIDUAL_DIGITS);
}

static void add_method_column(Table *table, Stretch stretch, int k) {
    const Column *const column = &stretch.rows->method->columns[k];
    table_add_column(table, column->key, ALIGN_RIGHT);
    for (int i = 0; i < stretch.count; i++) {
        const Value value = stretch.rows[i].columns[k];
        if (isnan(value.nearest)) /* such as the step before the first */
            continue;
        if (column->whole)
            table_set(table, i, value_text(table->arena, value, 0));
        else
            set_scientific(table, i, value, RESIDUAL_DIGITS);
    }
}

/* With the same decimals in every row, the eye sees the digits settle. */
static void add_variable(Table *table, Stretch stretch, int j, int digits) {
    double size = 0;
    for (int i = 0; i < stretch.count; i++)
        size = fmax(size, fabs(stretch.rows[i].x[j].nearest));
    const bool fixed = size >= 0.01 && size < pow(10, digits - 1);
    const int decimals = digits - 1 - (fixed && size >= 1 ? (int)log10(size) : 0);
    const double least_shown = pow(10, -decimals) / 2;
    table_add_column(table, stretch.model->variables[j].name, ALIGN_RIGHT);
    for (int i = 0; i < stretch.count; i++) {
        const double x = stretch.rows[i].x[j].nearest;
        if (fixed)
            table_set(table, i,
                      arena_format(table->arena, "%.*f", decimals, fabs(x) < least_shown ? 0 : x));
        else
            set_scientific(table, i, stretch.rows[i].x[j], digits - 1);
    }
}

/* Writing numbers takes longer than a small solve, so all styles share those of the progress. */
static Table in_style(Table *progress, Stretch stretch, Style style) {
    progress->columns[STATIONARITY_COLUMN].heading =
        style.short_headings ? "stat." : "stationarity";
    progress->columns[FEASIBILITY_COLUMN].heading = style.short_headings ? "feas." : "feasibility";
    Table table = {.arena = progress->arena, .row_count = progress->row_count};
    for (int k = 0; k < progress->column_count; k++)
        APPEND(table.arena, table.columns, table.column_count, progress->columns[k]);
    const int shown = style.x_digits > 0 ? stretch.model->variable_count : 0;
    for (int j = 0; j < shown && table_width(&table) <= PAGE_WIDTH; j++)
        add_variable(&table, stretch, j, style.x_digits);
    return table;
}

bool text_trace_shows_x(const Model *model) {
    return model->variable_count <= MOST_VARIABLES_SHOWN;
}

static void put_stretch(Buffer *out, Stretch stretch) {
    Table progress = numbered_table(out->arena, stretch);
    add_progress(&progress, stretch);
    for (int k = 0; k < stretch.rows->method->column_count; k++)
        add_method_column(&progress, stretch, k);
    const Arena mark = *out->arena;
    Table table = {0};
    for (size_t i = 0; i < sizeof styles / sizeof *styles; i++) {
        if (styles[i].x_digits > 0 &&
            (stretch.full_digits > 0 || !text_trace_shows_x(stretch.model)))
            continue;
        arena_rewind(out->arena, mark);
        table = in_style(&progress, stretch, styles[i]);
        if (table_width(&table) <= PAGE_WIDTH)
            break;
    }
    while (table_width(&table) > PAGE_WIDTH)
        table.column_count--;
    put_table(out, &table);
}

static void add_full_variable(Table *table, Stretch stretch, int j) {
    table_add_column(table, stretch.model->variables[j].name, ALIGN_POINT);
    for (int i = 0; i < stretch.count; i++)
        table_set(table, i, value_text(table->arena, stretch.rows[i].x[j], stretch.full_digits));
}

/* For a variable whose digits no line holds. */
static void put_broken_variable(Buffer *out, Stretch stretch, int j) {
    enum { ITERATION_WIDTH = 8 };
    put_entry(out, "iter", ITERATION_WIDTH, stretch.model->variables[j].name, PAGE_WIDTH);
    for (int i = 0; i < stretch.count; i++)
        put_entry(out, arena_format(out->arena, "%4ld", stretch.rows[i].iteration), ITERATION_WIDTH,
                  value_text(out->arena, stretch.rows[i].x[j], stretch.full_digits), PAGE_WIDTH);
}

/* As many variables side by side as the page holds, so that each is read down a column. */
static void put_full_iterates(Buffer *out, Stretch stretch) {
    for (int j = 0; j < stretch.model->variable_count;) {
        Table table = numbered_table(out->arena, stretch);
        for (; j < stretch.model->variable_count; j++) {
            add_full_variable(&table, stretch, j);
            if (table_width(&table) > PAGE_WIDTH) {
                table.column_count--;
                break;
            }
        }
        if (table.column_count > 1)
            put_table(out, &table);
        else
            put_broken_variable(out, stretch, j++);
        end_line(out);
    }
}

/* A stretch that ran in double, before a refinement, has no more digits to show. */
static int full_digits(const Model *model, const Result *result, const TraceRow *last) {
    const bool is_extended = result->bits > DOUBLE_BITS && result->digits > MOST_DIGITS_BESIDE &&
                             text_trace_shows_x(model) && model->variable_count > 0;
    return is_extended && last->x[0].exact ? result->digits : 0;
}

/* Each precision has its own copy of a method. */
static bool same_method(const MethodInfo *a, const MethodInfo *b) {
    return strcmp(a->name, b->name) == 0;
}

void put_text_trace(Buffer *out, const Model *model, const Result *result) {
    const TraceRow *const rows = result->trace;
    for (int first = 0, end = 0; first < result->trace_count; first = end) {
        while (end < result->trace_count && same_method(rows[end].method, rows[first].method))
            end++;
        if (end - first < result->trace_count || !same_method(rows[first].method, result->method))
            put_format(out, "%s:\n", rows[first].method->name);
        const Stretch stretch = {model, rows + first, end - first,
                                 full_digits(model, result, &rows[end - 1])};
        put_stretch(out, stretch);
        end_line(out);
        if (stretch.full_digits > 0)
            put_full_iterates(out, stretch);
    }
}
