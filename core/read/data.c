#include "read/data.h"

#include "base/decimal.h"
#include "base/spelling.h"
#include "model/limits.h"
#include "read/csv/csv.h"
#include "read/csv/csv_number.h"
#include "read/load.h"
#include "read/survey.h"

#include <math.h>
#include <string.h>
#include <sys/stat.h>

static bool refuse_unknown(const Reader *reader, int column, const Headings *headings,
                           const char *source) {
    const Scope *const scope = &reader->scope;
    Spelling spelling = {.typed = scope->columns->names.items[column]};
    for (int i = 0; i < scope->count; i++)
        spelling_offer(&spelling, scope->names.items[i]);
    for (int i = 0; i < headings->count; i++)
        spelling_offer(&spelling, headings->names[i]);
    return refuse_value(reader, scope->columns->places[column],
                        "unknown name \"%.80s\"%s\n    The columns of %s are called %s",
                        spelling.typed, suggestion(reader->scratch, spelling.nearest), source,
                        headings_list(headings));
}

static bool check_clashes(const Reader *reader, const Headings *headings, const char *source) {
    const bool pi_is_used = reader->scope.columns->uses_pi;
    for (int i = 0; i < headings->count; i++) {
        const char *const text = headings->texts[i];
        const Symbol *const symbol = scope_find(&reader->scope, text, strlen(text));
        if (symbol || (pi_is_used && (strcmp(text, "pi") == 0 || strcmp(text, "π") == 0)))
            return refuse_at(reader->error, reader->model->file, 0,
                             "\"%.80s\" is both %s and a column of %s: rename one", text,
                             symbol ? symbol_kind_name(symbol->kind) : "a constant", source);
    }
    return true;
}

/* Names the model's columns. `*column_under` gets, for each heading, its column or NO_NAME. */
static bool match_headings(const Reader *reader, const Headings *headings, const char *source,
                           const int **column_under) {
    const Columns *const columns = reader->scope.columns;
    Data *const data = &reader->model->data;
    data->column_count = columns->names.count;
    data->columns = NEW(reader->arena, DataColumn, data->column_count);
    int *const under = NEW(reader->scratch, int, headings->count);
    *column_under = under;
    for (int i = 0; i < headings->count; i++)
        under[i] = NO_NAME;
    for (int k = 0; k < data->column_count; k++) {
        const char *const name = columns->names.items[k];
        const Match match = headings_find(headings, name);
        if (match.heading == NO_HEADING)
            return refuse_unknown(reader, k, headings, source);
        const char *const heading = headings->texts[match.heading];
        if (match.rival != NO_HEADING)
            return refuse_value(reader, columns->places[k],
                                "\"%.80s\" could be column %d, \"%.80s\", or column %d, \"%.80s\"\n"
                                "    The columns of %s are called %s",
                                name, match.heading + 1, heading, match.rival + 1,
                                headings->texts[match.rival], source, headings_list(headings));
        if (under[match.heading] != NO_NAME)
            return refuse_value(reader, columns->places[k],
                                "\"%.80s\" and \"%.80s\" would both be the column \"%.80s\" of %s: "
                                "spell it one way, or add the column that is missing",
                                columns->names.items[under[match.heading]], name, heading, source);
        under[match.heading] = k;
        data->columns[k].name = keep_text(reader, heading);
    }
    return check_clashes(reader, headings, source);
}

/* Marks the rows in which the column has no value. */
static bool survey_inline_column(const Reader *reader, const Json *list, bool *missing) {
    for (int row = 0; row < list->count; row++) {
        const Json *const item = &list->items[row];
        const bool is_gap = item->kind == JSON_NULL ||
                            (item->kind == JSON_TEXT &&
                             marks_missing_value((Field){item->text, strlen(item->text)}));
        if (is_gap && !reader->model->data.skips_missing)
            return refuse_value(reader, item, "the value is missing; " SKIP_ADVICE);
        if (!is_gap && !expect_kind(reader, item, JSON_NUMBER))
            return false;
        if (!is_gap && !isfinite(decimal_nearest(item->text)))
            return refuse_value(reader, item, "%.80s is not a finite number", item->text);
        missing[row] |= is_gap;
    }
    return true;
}

static const char *inline_texts(Arena *arena, const Json *list, const bool *missing) {
    size_t size = 0;
    for (int row = 0; row < list->count; row++)
        size += missing[row] ? 0 : strlen(list->items[row].text) + 1;
    char *const texts = NEW(arena, char, size), *end = texts;
    for (int row = 0; row < list->count; row++)
        if (!missing[row])
            end = stpcpy(end, list->items[row].text) + 1;
    return texts;
}

static bool read_inline_rows(const Reader *reader, const Json *object, const int *column_under) {
    Data *const data = &reader->model->data;
    const int rows = object->items->count;
    if (rows > MOST_DATA_ROWS)
        return refuse_value(reader, object, "too many rows: the limit is %d", MOST_DATA_ROWS);
    bool *const missing = NEW(reader->scratch, bool, rows);
    for (int i = 0; i < object->count; i++)
        if (column_under[i] != NO_NAME && !survey_inline_column(reader, &object->items[i], missing))
            return false;
    int *skipped = NULL;
    for (int row = 0; row < rows; row++)
        if (missing[row])
            APPEND(reader->arena, skipped, data->skipped_count, row + 1);
    data->skipped = skipped;
    data->row_count = rows - data->skipped_count;
    if (data->row_count == 0)
        return refuse_value(reader, object, "every row has a missing value");
    for (int i = 0; i < object->count; i++)
        if (column_under[i] != NO_NAME)
            data->columns[column_under[i]].texts =
                inline_texts(reader->arena, &object->items[i], missing);
    return true;
}

static bool read_inline(const Reader *reader, const Json *object) {
    if (object->count == 0)
        return refuse_value(reader, object, "there are no columns");
    Headings headings = headings_start(reader->scratch);
    JSON_EACH (list, object) {
        if (!expect_kind(reader, list, JSON_LIST))
            return false;
        if (list->count == 0)
            return refuse_value(reader, list, "the list is empty");
        if (list->count != object->items->count)
            return refuse_value(reader, list, "its length is %d, but that of \"%.80s\" is %d",
                                list->count, object->items->key, object->items->count);
        headings_add(&headings, list->key, strlen(list->key));
    }
    const int *column_under;
    return match_headings(reader, &headings, "\"data\"", &column_under) &&
           read_inline_rows(reader, object, column_under);
}

/* The file is let go of before the doubles take their room. */
static bool read_file(const Reader *reader, Source source) {
    const Arena mark = *reader->scratch;
    const char *const file = file_label(source.path);
    const char *const text = source_text(reader->scratch, source, reader->error);
    Header header;
    const int *column_under;
    const bool read =
        text &&
        find_header(reader->scratch, file, text, &reader->scope.columns->names, &header,
                    reader->error) &&
        match_headings(reader, &header.headings,
                       arena_format(reader->scratch, "%s (line %d)", file, header.line),
                       &column_under) &&
        read_csv_rows(&(FileNotes){reader->arena, reader->model, file}, &header, column_under,
                      reader->error);
    arena_rewind(reader->scratch, mark);
    return read;
}

/* A problem file may come from anyone, and so may not have us wait on a pipe or a device. */
static bool read_named_file(const Reader *reader, const Json *name) {
    const char *const file = reader->model->file, *const slash = strrchr(file, '/');
    const int folder = slash && *name->text != '/' ? (int)(slash + 1 - file) : 0;
    const char *const path = strcmp(name->text, "-") == 0 ? ""
                                                          : arena_format(reader->scratch, "%.*s%s",
                                                                         folder, file, name->text);
    if (!*name->text || !*path)
        return refuse_value(reader, name, "name a file; for standard input, use --data -");
    struct stat status;
    if (stat(path, &status) != 0)
        return refuse_value(reader, name,
                            "cannot find %.400s; a path here starts from the problem file's folder",
                            path);
    if (!S_ISREG(status.st_mode))
        return refuse_value(reader, name, "%.400s is not a regular file", path);
    return read_file(reader, (Source){.path = path});
}

static bool read_texts(const Reader *reader, const Json *value) {
    const Assignment *const missing = given_option(reader, "missing");
    reader->model->data.skips_missing = missing && strcmp(missing->value, "skip") == 0;
    if (reader->input.data.path)
        return read_file(reader, reader->input.data);
    if (value->kind == JSON_TEXT)
        return read_named_file(reader, value);
    if (value->kind == JSON_OBJECT)
        return read_inline(reader, value);
    return refuse_kind(reader, value, "the name of a CSV file, or an object of columns");
}

static const double *nearest_doubles(Arena *arena, const char *texts, int count) {
    double *const nearest = NEW(arena, double, count);
    for (int row = 0; row < count; row++, texts += strlen(texts) + 1)
        nearest[row] = decimal_nearest(texts);
    return nearest;
}

/* For each node, whether it depends on an output of the hook. */
static const bool *find_hooked(const Reader *reader) {
    const Graph *const graph = &reader->model->graph;
    bool *const hooked = NEW(reader->scratch, bool, graph->node_count);
    for (NodeId id = 0; id < graph->node_count; id++) {
        hooked[id] = graph->nodes[id].op == OP_OUTPUT;
        for (int k = 0; k < graph_operand_count(graph, id); k++)
            hooked[id] |= hooked[graph_operand(graph, id, k)];
    }
    return hooked;
}

bool check_data_uses(Reader *reader, const Json *problem) {
    const Model *const model = reader->model;
    const Json *const data = json_member(problem, "data");
    if (reader->scope.columns && model->data.column_count == 0)
        return refuse_value(reader, data ? data : problem, "no formula uses a column of the data");
    if (model->data.skipped_count > 0 && reader->expander->columns)
        note_value(
            reader, problem,
            "the rows that are left are numbered anew, so y[i] may not be row i of the file, "
            "nor y[i-1] the row just before it");
    if (model->hook.output_count == 0)
        return true;
    const bool *const hooked = find_hooked(reader);
    for (int i = 0; i < model->residual_count; i++)
        if (graph_is_by_row(&model->graph, model->residuals[i]) && hooked[model->residuals[i]])
            return refuse_value(reader, json_member(problem, "residuals"),
                                "a residual cannot use both a column and an output of the hook");
    return true;
}

bool read_data(Reader *reader, const Json *problem) {
    if (!reader->input.data.path && !json_member(problem, "data")) {
        reader->scope.lacks_data =
            json_member(problem, "residuals") || json_member(problem, "log_likelihood");
        return true;
    }
    reader->scope.columns = NEW(reader->scratch, Columns, 1);
    reader->scope.columns->names.arena = reader->scratch;
    if (!survey_columns(reader, problem))
        return false;
    const int wanted = reader->scope.columns->names.count;
    if (wanted > MOST_DATA_COLUMNS)
        return refuse_value(reader, problem, "too many columns: the limit is %d",
                            MOST_DATA_COLUMNS);
    if (wanted > 0 && !read_texts(reader, json_member(problem, "data")))
        return false;
    const Data *const data = &reader->model->data;
    for (int k = 0; k < data->column_count; k++)
        data->columns[k].nearest =
            nearest_doubles(reader->arena, data->columns[k].texts, data->row_count);
    return true;
}
