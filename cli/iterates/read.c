#include "cli/iterates/iterates.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "model/limits.h"
#include "read/csv/csv.h"
#include "read/load.h"

/* The run keeps every iterate up to the last that is asked for. */
enum { LAST_ITERATION = 1000000, FARTHEST_PLACE = 100000 };

static const char *const iteration_names[] = {"iteration", "iter", "k", NULL};
static const char *const objective_names[] = {"objective", "obj", "f", NULL};

/* The data's columns are the variables, and then the iteration and the objective if they exist. */
typedef struct {
    Arena *arena;
    Iterates *table;
    Error *error;
    Header header;
    int *column_under;
    Data data;
} Reading;

static bool take_column(Reading *reading, const char *name, Match match) {
    const Header *const header = &reading->header;
    if (match.rival != NO_HEADING)
        return refuse_at(reading->error, header->file, header->line,
                         "\"%.80s\" could be column %d or column %d: rename one", name,
                         match.heading + 1, match.rival + 1);
    if (reading->column_under[match.heading] != NO_NAME)
        return refuse_at(reading->error, header->file, header->line,
                         "the column \"%.80s\" would serve two variables: add one for \"%.80s\"",
                         header->headings.texts[match.heading], name);
    reading->column_under[match.heading] = reading->data.column_count;
    APPEND(reading->arena, reading->data.columns, reading->data.column_count,
           (DataColumn){.name = header->headings.texts[match.heading]});
    return true;
}

/* x[1] may be headed x1 or x_1. In kkt's own CSV, a name that another column has follows "x:". */
static Match find_variable(const Reading *reading, const char *name) {
    char *const bare = arena_copy_text(reading->arena, name, strcspn(name, "]"));
    for (char *mark = bare; (mark = strpbrk(mark, "[,"));)
        *mark = '_';
    const char *const spellings[] = {arena_format(reading->arena, "x:%s", name), name, bare};
    Match match = {NO_HEADING, NO_HEADING};
    for (size_t i = 0; i < sizeof spellings / sizeof *spellings && match.heading == NO_HEADING; i++)
        match = headings_find(&reading->header.headings, spellings[i]);
    return match;
}

static bool take_optional_column(Reading *reading, const char *const *names, bool *found) {
    for (; *names; names++) {
        const Match match = headings_find(&reading->header.headings, *names);
        *found = match.heading != NO_HEADING && reading->column_under[match.heading] == NO_NAME;
        if (*found)
            return take_column(reading, *names, match);
    }
    return true;
}

/* Or a misnamed objective would pass for one that agrees. */
static void note_unused_columns(const Reading *reading) {
    const Headings *const headings = &reading->header.headings;
    Buffer note = {.arena = reading->arena};
    for (int i = 0; i < headings->count; i++)
        if (reading->column_under[i] == NO_NAME && *headings->texts[i])
            put_format(&note, "%s%.40s",
                       note.length ? ", " : "these columns are not checked: ", headings->texts[i]);
    if (note.length)
        APPEND(reading->arena, reading->table->notes, reading->table->note_count, note.bytes);
}

static bool match_columns(Reading *reading, const Model *model) {
    const Header *const header = &reading->header;
    reading->column_under = NEW(reading->arena, int, header->headings.count);
    for (int i = 0; i < header->headings.count; i++)
        reading->column_under[i] = NO_NAME;
    for (int j = 0; j < model->variable_count; j++) {
        const char *const name = model->variables[j].name;
        const Match match = find_variable(reading, name);
        if (match.heading == NO_HEADING)
            return refuse_at(reading->error, header->file, header->line,
                             "no column is named for the variable \"%.80s\"; the columns are %s",
                             name, headings_list(&header->headings));
        if (!take_column(reading, name, match))
            return false;
    }
    if (!take_optional_column(reading, iteration_names, &reading->table->is_numbered) ||
        (model->goal != GOAL_FEASIBLE &&
         !take_optional_column(reading, objective_names, &reading->table->has_objective)))
        return false;
    note_unused_columns(reading);
    return true;
}

static bool read_cells(Reading *reading) {
    Error *const error = reading->error;
    Model holder = {.data = reading->data}; /* the reader fills in a model's data and notes */
    const FileNotes notes = {reading->arena, &holder, reading->table->file};
    if (read_csv_rows(&notes, &reading->header, reading->column_under, error)) {
        reading->data = holder.data;
        for (int i = 0; i < holder.note_count; i++)
            APPEND(reading->arena, reading->table->notes, reading->table->note_count,
                   holder.notes[i]);
        return true;
    }
    const char *const advice = strstr(error->message, SKIP_ADVICE); /* which is for a fit's data */
    return advice && refuse(error, "%.*sbegin the row with \"# \" to leave it out",
                            (int)(advice - error->message), error->message);
}

static void find_lines(const Reading *reading) {
    Cursor cursor = reading->header.body;
    Row row = {.fields = NEW(reading->arena, Field, MOST_DATA_COLUMNS)};
    for (int i = 0; i < reading->table->row_count;) {
        skip_comments(&cursor);
        if (!next_row(&cursor, &row))
            return;
        if (row.filled > 0)
            reading->table->rows[i++].line = row.line;
    }
}

static long last_place(const char *literal) {
    const size_t mantissa = strcspn(literal, "eE"), whole = strcspn(literal, ".eE");
    const double exponent = literal[mantissa] ? strtod(literal + mantissa + 1, NULL) : 0;
    return (long)fmax(-FARTHEST_PLACE, fmin(exponent, FARTHEST_PLACE)) -
           (whole < mantissa ? (long)(mantissa - whole - 1) : 0);
}

static int significant_digits(const char *literal) {
    int count = 0;
    for (const char *c = literal + strspn(literal, "+-0."); *c && *c != 'e' && *c != 'E'; c++)
        count += isdigit((unsigned char)*c) != 0;
    return count;
}

/* Column `j` is the objective if it is negative. */
static Entry *entry_of(Iterate *row, int j) {
    return j < 0 ? &row->objective : &row->x[j];
}

/* A bare 0 or 12 among decimals has lost its zeros: it does not mean "give or take 1". It gets as
 * many as the column would show, whether that is set to decimals or to significant digits. */
static void fill_column(Iterates *table, const char *text, int j) {
    long finest = 0;
    int most_digits = 0;
    for (Iterate *row = table->rows; row < table->rows + table->row_count; row++) {
        const Entry entry = *entry_of(row, j) = (Entry){text, last_place(text)};
        const int digits = significant_digits(text);
        finest = entry.place < finest ? entry.place : finest;
        most_digits = digits > most_digits ? digits : most_digits;
        if (digits > table->most_digits) {
            table->most_digits = digits;
            table->line_of_most_digits = row->line;
        }
        text += strlen(text) + 1;
    }
    for (int i = 0; i < table->row_count; i++) {
        Entry *const entry = entry_of(&table->rows[i], j);
        const int digits = significant_digits(entry->text);
        if (!strpbrk(entry->text, ".eE"))
            entry->place =
                digits > 0 && digits - most_digits > finest ? digits - most_digits : finest;
    }
}

static bool number_rows(const Reading *reading, const char *text) {
    const Iterates *const table = reading->table;
    for (int i = 0; i < table->row_count; i++, text += strlen(text) + 1) {
        const double number = strtod(text, NULL);
        if (number < 0 || number > LAST_ITERATION || number > floor(number))
            return refuse_at(reading->error, table->file, table->rows[i].line,
                             "the iteration must be a whole number from 0 to %d, not %.40s",
                             LAST_ITERATION, text);
        table->rows[i].iteration = (long)number;
    }
    return true;
}

static bool fill_rows(const Reading *reading, int n) {
    Iterates *const table = reading->table;
    const Data *const data = &reading->data;
    table->row_count = data->row_count;
    table->rows = NEW(reading->arena, Iterate, table->row_count);
    for (int i = 0; i < table->row_count; i++)
        table->rows[i] = (Iterate){.iteration = i, .x = NEW(reading->arena, Entry, n)};
    find_lines(reading);
    for (int j = 0; j < n; j++)
        fill_column(table, data->columns[j].texts, j);
    if (table->has_objective)
        fill_column(table, data->columns[data->column_count - 1].texts, -1);
    return !table->is_numbered || number_rows(reading, data->columns[n].texts);
}

bool read_iterates(Arena *arena, const char *path, const Model *model, Iterates *table,
                   Error *error) {
    *table = (Iterates){.file = file_label(path)};
    Reading reading = {.arena = arena, .table = table, .error = error};
    Names wanted = {.arena = arena};
    for (int j = 0; j < model->variable_count; j++)
        names_add(&wanted, model->variables[j].name);
    Bytes bytes;
    const char *const text = load_bytes(arena, path, &bytes, error)
                                 ? decode_text(arena, table->file, bytes, error)
                                 : NULL;
    return text && find_header(arena, table->file, text, &wanted, &reading.header, error) &&
           match_columns(&reading, model) && read_cells(&reading) &&
           fill_rows(&reading, model->variable_count);
}
