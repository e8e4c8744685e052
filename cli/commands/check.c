#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/batch.h"
#include "cli/command.h"
#include "cli/iterates/iterates.h"
#include "cli/print/csv.h"
#include "cli/print/json.h"
#include "cli/print/text.h"
#include "solve/options.h"
#include "solve/solve.h"

static bool check_usage(const Arguments *arguments, Error *error) {
    const bool has_point = arguments->flags[FLAG_AT].given;
    const bool has_table = arguments->flags[FLAG_TABLE].given;
    if (arguments->operand_count == 2 && !has_point && !has_table) {
        const char *const second = arguments->operands[1];
        return refuse(error, "'kkt check' takes one problem file: write %s %.200s",
                      strcasestr(second, ".csv") ? "--table" : "--at", second);
    }
    if (arguments->operand_count != 1)
        return refuse(error, "'kkt check' takes one problem file; see 'kkt check --help'");
    if (has_point && has_table)
        return refuse(error, "give either --at or --table, not both");
    if (!has_point && !has_table)
        return refuse(error, "give the point to check with --at: numbers, NAME=VALUE, or a result "
                             "file; or give a CSV file of iterates with --table");
    return true;
}

/* Such as T=2,u=0. */
static bool is_by_name(const char *point) {
    return start_is_by_name(point) && access(point, F_OK) != 0;
}

/* The reader knows the names, and so takes such a point as it does a start. */
static const Model *read_model(Arena *arena, const Arguments *arguments, Error *error) {
    const char *const point = arguments->flags[FLAG_AT].text;
    Input input;
    if (!operand_input(arguments, arguments->operands[0], &input, error))
        return NULL;
    if (is_by_name(point)) {
        Assignment *const options = NEW(arena, Assignment, input.option_count + 1);
        for (int i = 0; i < input.option_count; i++)
            options[i] = input.options[i];
        options[input.option_count++] = (Assignment){"start", point, 0};
        input.options = options;
    }
    const Model *const model = read_input(arena, input, error);
    static const char flag[] = ": --start:";
    const char *const place = model ? NULL : strstr(error->message, flag);
    if (place)
        refuse(error, "%.*s: --at:%s", (int)(place - error->message), error->message,
               place + strlen(flag));
    return model;
}

static NumberList starts_of(Arena *arena, const Model *model) {
    Number *const starts = NEW(arena, Number, model->variable_count);
    for (int j = 0; j < model->variable_count; j++)
        starts[j] = model->variables[j].start;
    return (NumberList){starts, model->variable_count};
}

/* "1 -2" is two numbers, though it would pass for a formula. Any other text is left as it is. */
static const char *blanks_to_commas(Arena *arena, const char *text) {
    static const char blanks[] = " \t\r\n";
    Buffer list = {.arena = arena};
    for (const char *word = text; *(word += strspn(word, blanks));) {
        const size_t length = strcspn(word, blanks);
        char *end;
        strtod(word, &end);
        if (end != word + length)
            return text;
        put_format(&list, "%s%.*s", list.length ? "," : "", (int)length, word);
        word = end;
    }
    return list.length ? list.bytes : text;
}

static bool read_point(Arena *arena, const char *text, const Model *model, NumberList *x,
                       const char **note, Error *error) {
    if (is_by_name(text)) {
        *x = starts_of(arena, model);
        return true;
    }
    if (read_number_list(arena, blanks_to_commas(arena, text), model, model->parameter_count, x,
                         error))
        return x->count == 1 || x->count == model->variable_count ||
               refuse(error, "--at: %d numbers for %d variables", x->count, model->variable_count);
    if (strcmp(text, "-") != 0 && access(text, F_OK) != 0)
        return refuse(error, "--at: there is no file '%.80s', and as numbers with commas: %s", text,
                      error->message);
    SavedPoint saved;
    return read_result_file(arena, text, model->name, &saved, error) &&
           saved_point_whole(arena, &saved, model, x, note, error);
}

static void put_result(Buffer *out, Format format, const Model *model, const Result *result) {
    if (format == FORMAT_TEXT) {
        put_text_result(out, model, result);
    } else if (format == FORMAT_JSON) {
        put_json_result(out, model, result);
    } else {
        CsvPlan plan = {.arena = out->arena,
                        .certified = result->certificate.radius || result->certificate.reason};
        csv_plan_model(&plan, model);
        csv_plan_nearest(&plan, model);
        if (result->sensitivity)
            csv_plan_sensitivity(&plan, model);
        put_csv_header(out, &plan);
        put_csv_result(out, &plan, model, result);
    }
}

static bool judge(Arena *arena, const Arguments *arguments, const Model *model, Result *result,
                  Error *error) {
    Settings settings;
    NumberList x;
    const char *note = NULL;
    if (!settings_resolve(arena, model, arguments->options, arguments->option_count, &settings,
                          error) ||
        !read_point(arena, arguments->flags[FLAG_AT].text, model, &x, &note, error))
        return false;
    settings_check_at(&settings, x);
    settings.allow_hooks = flag_is_on(arguments, FLAG_ALLOW_HOOKS);
    settings.interrupted = catch_interrupt();
    const bool admitted = solve(arena, model, &settings, result, error);
    release_interrupt();
    if (admitted && note)
        result_add_note(arena, result, note);
    return admitted;
}

/* The rows are compared with a run only if the command line steers one: a method in the problem
 * file need not be the table's. */
static bool settings_for_table(Arena *arena, const Arguments *arguments, const Model *model,
                               Settings *settings, Error *error) {
    const char *steering = NULL;
    for (int i = 0; i < arguments->option_count; i++) {
        const char *const name = arguments->options[i].name;
        const GeneralId id = general_option_named(name);
        if (id == GENERAL_CERTIFY || id == GENERAL_SENSITIVITY || id == GENERAL_STARTS)
            return refuse(error, "give either --table or --%s, not both", name);
        if (!command_takes_option(COMMAND_CHECK, name))
            steering = name;
    }
    if (!settings_resolve(arena, model, arguments->options, arguments->option_count, settings,
                          error))
        return false;
    if (steering && !settings->method)
        return refuse(error,
                      "--%s: name the table's method with --method; 'kkt methods' lists them",
                      steering);
    settings->method = steering ? settings->method : NULL;
    settings->certify = settings->sensitivity = false;
    settings->starts = 0;
    settings->allow_hooks = flag_is_on(arguments, FLAG_ALLOW_HOOKS);
    return true;
}

static bool judge_table(Arena *arena, const Arguments *arguments, const Model *model,
                        Iterates *table, Error *error) {
    const char *const path = arguments->flags[FLAG_TABLE].text;
    if (strcmp(path, "-") == 0 && strcmp(arguments->operands[0], "-") == 0)
        return refuse(error,
                      "standard input can be read only once: with --table -, name a problem file");
    Settings settings;
    if (!settings_for_table(arena, arguments, model, &settings, error) ||
        !read_iterates(arena, path, model, table, error))
        return false;
    settings.interrupted = catch_interrupt();
    const bool compared = compare_iterates(arena, model, &settings, table, error);
    release_interrupt();
    return compared;
}

static ExitStatus check_table(Arena *arena, const Arguments *arguments) {
    Error error;
    Iterates table = {0};
    const Model *const model = read_operand(arena, arguments, arguments->operands[0], &error);
    if (!model || !judge_table(arena, arguments, model, &table, &error))
        return reject(&error);
    const Format format = (Format)arguments->flags[FLAG_FORMAT].integer;
    Buffer out = {.arena = arena};
    put_iterates(&out, format, model, &table);
    if (!write_output(&out))
        return EXIT_TROUBLE;
    for (int i = 0; format == FORMAT_CSV && i < table.note_count; i++)
        complain("%s", table.notes[i]);
    return agreeing_row_count(&table) == table.row_count ? EXIT_OK : EXIT_UNSOLVED;
}

static ExitStatus check_point(Arena *arena, const Arguments *arguments) {
    Error error;
    Result result;
    const Model *const model = read_model(arena, arguments, &error);
    if (!model || !judge(arena, arguments, model, &result, &error))
        return reject(&error);
    Buffer out = {.arena = arena};
    put_result(&out, (Format)arguments->flags[FLAG_FORMAT].integer, model, &result);
    if (!write_output(&out))
        return EXIT_TROUBLE;
    return result_is_success(&result) ? EXIT_OK : EXIT_UNSOLVED;
}

static ExitStatus run_check(Arena *arena, const Arguments *arguments) {
    Error error;
    if (!check_usage(arguments, &error))
        return reject(&error);
    return arguments->flags[FLAG_TABLE].given ? check_table(arena, arguments)
                                              : check_point(arena, arguments);
}

const Command check_command = {
    .name = "check",
    .operands = "FILE (--at X | --table CSV)",
    .summary = "judge a point and its digits, or a table of iterates",
    .details =
        "Gives the objective, the constraints, least-squares multipliers, the residuals and "
        "the curvature at a point; then the KKT point that Newton's method reaches from "
        "there, and how many digits of each variable are right. The exit status is 0 if the "
        "point is optimal to --tol, and 1 if not. --certify adds a proved bound on its error. "
        "--table checks a CSV file with a column for each variable, and perhaps 'iteration' and "
        "'objective'. Each objective is compared with that of its own point, and with --method "
        "each row with the method's iterate, to the digits printed. The exit status is then 0 "
        "if every row agrees.",
    .examples = "  kkt check problems/rosen-suzuki.json --at 0.005355,1.000254,2.002725,-0.985844\n"
                "  kkt problems/can.json --format json | kkt check problems/can.json --at -\n"
                "  kkt check problems/rosen-suzuki.json --table problems/iterates.csv \\\n"
                "    --method mon-gradient\n",
    .options = OPTIONS_OF_PROBLEM,
    .run = run_check,
};
