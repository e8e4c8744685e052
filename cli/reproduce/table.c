#include "cli/reproduce/table.h"

#include <stdlib.h>
#include <string.h>

#include "base/ascii.h"
#include "base/spelling.h"
#include "cli/print/buffer.h"
#include "cli/reproduce/embedded.h"
#include "cli/reproduce/family.h"

static const char *const measure_names[MEASURE_COUNT] = {[MEASURE_NONE] = "",
                                                         [MEASURE_X] = "x",
                                                         [MEASURE_OBJECTIVE] = "objective",
                                                         [MEASURE_ITERATIONS] = "iterations",
                                                         [MEASURE_MERIT] = "merit",
                                                         [MEASURE_ERROR] = "error",
                                                         [MEASURE_ORDER] = "order"};

static const char *text_or(const Json *object, const char *key, const char *fallback) {
    const Json *const member = json_member(object, key);
    return member ? member->text : fallback;
}

static bool says(const Json *object, const char *key, const char *text) {
    return strcmp(text_or(object, key, ""), text) == 0;
}

static double number_or_zero(const Json *object, const char *key) {
    return strtod(text_or(object, key, "0"), NULL);
}

static Printed read_printed(const Json *item, double resolution) {
    if (item->kind == JSON_NULL)
        return (Printed){0};
    const char *const number = item->text + strspn(item->text, "<=");
    const char *const point = strchr(number, '.');
    const char *const exponent = strchr(number, 'e');
    const double decimals = point ? (double)strcspn(point + 1, "e") : 0;
    const double unit = pow(10, (exponent ? strtod(exponent + 1, NULL) : 0) - decimals);
    return (Printed){item->text, strtod(number, NULL), fmax(unit, resolution),
                     number != item->text};
}

static PaperColumn read_column(const Json *item) {
    Measure measure = MEASURE_COUNT - 1;
    while (measure > MEASURE_NONE && !says(item, "quantity", measure_names[measure]))
        measure--;
    return (PaperColumn){
        text_or(item, "heading", ""), measure, (int)number_or_zero(item, "index") - 1,
        measure != MEASURE_NONE && !says(item, "judged", "false"), json_member(item, "options")};
}

static PaperRow read_row(Arena *arena, const PaperTable *table, const Json *file, const Json *group,
                         const Json *item) {
    const PaperRow row = {.label = text_or(item, "label", text_or(item, "iteration", "")),
                          .problem = text_or(item, "problem", text_or(file, "problem", "")),
                          .group = text_or(group, "heading", ""),
                          .opens_group = item == item->parent->items,
                          .group_options = json_member(group, "options"),
                          .options = json_member(item, "options"),
                          .is_iterate = json_member(item, "iteration") != NULL,
                          .iteration = (long)number_or_zero(item, "iteration"),
                          .printed = NEW(arena, Printed, table->column_count),
                          .lines = NEW(arena, Line, table->reading_count)};
    const Json *const printed = json_member(item, "printed");
    for (int j = 0; j < table->column_count && j < printed->count; j++)
        row.printed[j] = read_printed(&printed->items[j], number_or_zero(file, "resolution"));
    return row;
}

static PaperTable *read_table(Arena *arena, const char *name, const Json *file) {
    PaperTable *const table = NEW(arena, PaperTable, 1);
    const char *const digits = text_or(file, "digits", NULL);
    *table = (PaperTable){.name = name,
                          .title = text_or(file, "title", ""),
                          .source = text_or(file, "source", ""),
                          .label = text_or(file, "label", ""),
                          .other_rows = text_or(file, "other_rows", NULL),
                          .notes = json_member(file, "notes"),
                          .remarks = json_member(file, "remarks"),
                          .options = json_member(file, "options"),
                          .solution = json_member(file, "solution"),
                          .stacked = says(file, "layout", "stacked"),
                          .slow_on_mpfr = says(file, "slow_on_mpfr", "true"),
                          .close = number_or_zero(file, "close"),
                          .factor = number_or_zero(file, "factor"),
                          .precision = {digits ? "digits" : NULL, digits, 0}};
    JSON_EACH (item, json_member(file, "columns"))
        APPEND(arena, table->columns, table->column_count, read_column(item));
    JSON_EACH (item, json_member(file, "readings"))
        APPEND(arena, table->readings, table->reading_count,
               (Reading){text_or(item, "label", ""), json_member(item, "options"),
                         says(item, "at_printed_point", "true")});
    JSON_EACH (group, json_member(file, "groups"))
        JSON_EACH (item, json_member(group, "rows"))
            APPEND(arena, table->rows, table->row_count, read_row(arena, table, file, group, item));
    return table;
}

static const EmbeddedFile *file_named(const EmbeddedFile *files, const char *name) {
    while (files->name && strcmp(files->name, name) != 0)
        files++;
    return files->name ? files : NULL;
}

static void offer_names(Spelling *spelling, const EmbeddedFile *files) {
    for (; files->name; files++)
        spelling_offer(spelling, files->name);
}

static void refuse_name(Error *error, const char *kind, const Spelling *spelling) {
    if (spelling->nearest)
        refuse(error, "unknown %s '%.80s'; did you mean '%s'?", kind, spelling->typed,
               spelling->nearest);
    else
        refuse(error, "unknown %s '%.80s'; see 'kkt reproduce --list'", kind, spelling->typed);
}

/* The names of the tables that begin so, each after a space; or NULL. */
static const char *tables_beginning(Arena *arena, const char *start) {
    Buffer names = {.arena = arena};
    for (const EmbeddedFile *file = embedded_tables; *start && file->name; file++)
        if (begins_with(file->name, start))
            put_format(&names, " %s", file->name);
    return names.bytes;
}

int table_bits(const PaperTable *table) {
    return table->rows->lines->cells->result->bits;
}

PaperTable *table_named(Arena *arena, const char *name, Error *error) {
    const EmbeddedFile *const file = file_named(embedded_tables, name);
    const char *const meant = file ? NULL : tables_beginning(arena, name);
    if (meant) {
        refuse(error, "unknown table '%s'; for those that begin so, type 'kkt reproduce%s'", name,
               meant);
        return NULL;
    }
    if (!file) {
        Spelling spelling = {.typed = name};
        offer_names(&spelling, embedded_tables);
        refuse_name(error, "table", &spelling);
        return NULL;
    }
    const Json *const json = json_parse(arena, name, file->text, error);
    return json ? read_table(arena, file->name, json) : NULL;
}

const char *problem_named(Arena *arena, const char *name, Error *error) {
    if (file_named(embedded_tables, name)) {
        const PaperTable *const table = table_named(arena, name, error);
        if (!table || table->row_count == 0)
            return NULL;
        name = table->rows[0].problem;
    }
    const EmbeddedFile *const file = file_named(embedded_problems, name);
    if (file)
        return file->text;
    if (is_family_name(name))
        return family_problem(arena, name, error);
    const char *const meant = tables_beginning(arena, name);
    if (meant) {
        refuse(error, "unknown problem '%s'; give --problem one full name from:%s", name, meant);
        return NULL;
    }
    Spelling spelling = {.typed = name};
    offer_names(&spelling, embedded_problems);
    offer_names(&spelling, embedded_tables);
    refuse_name(error, "problem", &spelling);
    return NULL;
}
