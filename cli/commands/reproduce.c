#include <string.h>

#include "cli/command.h"
#include "cli/print/json_writer.h"
#include "cli/print/layout.h"
#include "cli/reproduce/embedded.h"
#include "cli/reproduce/print.h"
#include "cli/reproduce/recompute.h"
#include "solve/options.h"

enum { LIST_INDENT = 18 };

typedef struct {
    Arena *arena;
    Format format;
    PaperTable **tables;
    int table_count;
    Assignment precision; /* its name is NULL if none is given */
    Error error;
} Selection;

static bool select_table(Selection *selection, const char *name) {
    PaperTable *const table = table_named(selection->arena, name, &selection->error);
    APPEND(selection->arena, selection->tables, selection->table_count, table);
    return table != NULL;
}

static bool select_tables(Selection *selection, const Arguments *arguments) {
    for (int i = 0; i < arguments->operand_count; i++)
        if (!select_table(selection, arguments->operands[i]))
            return false;
    for (int i = 0; arguments->operand_count == 0 && embedded_tables[i].name; i++)
        if (!select_table(selection, embedded_tables[i].name))
            return false;
    return true;
}

/* The value is rewritten as a plain number, since it goes into the commands that are shown. */
static bool select_precision(Selection *selection, const Arguments *arguments) {
    Error *const error = &selection->error;
    for (int i = 0; i < arguments->option_count; i++) {
        const Assignment *const given = &arguments->options[i];
        OptionValue value;
        if (selection->precision.name && strcmp(selection->precision.name, given->name) != 0)
            return refuse(error, "give either --digits or --bits, not both");
        if (!option_read(selection->arena, option_named(given->name), given->value,
                         (OptionScope){0}, &value, error))
            return refuse(error, "--%s: %s", given->name, error->message);
        selection->precision =
            (Assignment){given->name, arena_format(selection->arena, "%ld", value.integer), 0};
    }
    return true;
}

static ExitStatus list_tables(const Selection *selection) {
    Buffer out = {.arena = selection->arena};
    for (int i = 0; i < selection->table_count; i++) {
        const PaperTable *const table = selection->tables[i];
        if (selection->format == FORMAT_JSON) {
            put(&out, "{");
            json_string_member(&out, "table", table->name);
            json_string_member(&out, "title", table->title);
            put(&out, "}\n");
        } else if (selection->format == FORMAT_CSV)
            put_format(&out, "%s%s,\"%s\"\n", i == 0 ? "table,title\n" : "", table->name,
                       table->title);
        else
            put_entry(&out, table->name, LIST_INDENT, table->title, PAGE_WIDTH);
    }
    return write_output(&out) ? EXIT_OK : EXIT_TROUBLE;
}

static ExitStatus print_problem(Arena *arena, const Arguments *arguments) {
    if (arguments->operand_count > 0 || arguments->option_count > 0 ||
        flag_is_on(arguments, FLAG_LIST) || arguments->flags[FLAG_FORMAT].given) {
        complain("--problem takes one name, such as huang-1 or sagara-30-5-1, and nothing else");
        return EXIT_TROUBLE;
    }
    Error error;
    const char *const text = problem_named(arena, arguments->flags[FLAG_PROBLEM].text, &error);
    if (!text)
        return reject(&error);
    Buffer out = {.arena = arena};
    put(&out, text);
    return write_output(&out) ? EXIT_OK : EXIT_TROUBLE;
}

static ExitStatus reproduce_table(Selection *selection, int index) {
    PaperTable *const table = selection->tables[index];
    const bool precision_given = selection->precision.name != NULL;
    if (precision_given)
        table->precision = selection->precision;
    if (precision_given && table->slow_on_mpfr)
        complain("%s has large problems, which on MPFR can take a minute or more", table->name);
    if (!recompute_table(selection->arena, table, precision_given, &selection->error)) {
        complain("%s: %s", table->name, selection->error.message);
        return EXIT_TROUBLE;
    }
    Buffer out = {.arena = selection->arena};
    switch (selection->format) {
    case FORMAT_TEXT:
        put(&out, index > 0 ? "\n\n" : "");
        put_paper_text(&out, table);
        break;
    case FORMAT_JSON: put_paper_json(&out, table); break;
    case FORMAT_CSV:
        if (index == 0)
            put_paper_csv_header(&out);
        put_paper_csv(&out, table);
        break;
    }
    return write_output(&out) ? EXIT_OK : EXIT_TROUBLE;
}

static ExitStatus run_reproduce(Arena *arena, const Arguments *arguments) {
    if (arguments->flags[FLAG_PROBLEM].given)
        return print_problem(arena, arguments);
    Selection selection = {.arena = arena, .format = (Format)arguments->flags[FLAG_FORMAT].integer};
    if (!select_precision(&selection, arguments) || !select_tables(&selection, arguments))
        return reject(&selection.error);
    if (flag_is_on(arguments, FLAG_LIST))
        return list_tables(&selection);
    ExitStatus status = EXIT_OK;
    for (int i = 0; i < selection.table_count && status == EXIT_OK; i++)
        status = reproduce_table(&selection, i);
    return status;
}

const Command reproduce_command = {
    .name = "reproduce",
    .operands = "[TABLE...]",
    .summary = "recompute the papers' tables",
    .details = "Recomputes the tables named, or all, and sets them beside the printed values, with "
               "a verdict for each row and the commands that give it. With --digits or --bits it "
               "also says whether rounding could explain a difference. The exit status is 0 "
               "whatever the verdicts.",
    .examples = "  kkt reproduce mon-1977-2 --digits 50\n"
                "  kkt reproduce huang-2 --bits 27\n"
                "  kkt reproduce --problem sagara-30-5-1 > problem.json\n",
    .options = OPTIONS_OF_PRECISION,
    .run = run_reproduce,
};
