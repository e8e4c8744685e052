#include <string.h>
#include <unistd.h>

#include "cli/batch.h"
#include "cli/command.h"
#include "cli/print/csv.h"
#include "cli/print/json.h"
#include "cli/print/text.h"
#include "solve/solve.h"

static bool check_usage(const Arguments *arguments, Error *error) {
    if (arguments->operand_count != 1)
        return refuse(error, "'kkt check' takes one problem file; see 'kkt check --help'");
    if (!arguments->flags[FLAG_AT].given)
        return refuse(error,
                      "give the point to check with --at: numbers, NAME=VALUE, or a result file");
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

static bool read_point(Arena *arena, const char *text, const Model *model, NumberList *x,
                       const char **note, Error *error) {
    if (is_by_name(text)) {
        *x = starts_of(arena, model);
        return true;
    }
    if (read_number_list(arena, text, model, model->parameter_count, x, error))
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

static ExitStatus run_check(Arena *arena, const Arguments *arguments) {
    Error error;
    Result result;
    const Model *const model =
        check_usage(arguments, &error) ? read_model(arena, arguments, &error) : NULL;
    if (!model || !judge(arena, arguments, model, &result, &error)) {
        complain("%s", error.message);
        return EXIT_TROUBLE;
    }
    Buffer out = {.arena = arena};
    put_result(&out, (Format)arguments->flags[FLAG_FORMAT].integer, model, &result);
    if (!write_output(&out))
        return EXIT_TROUBLE;
    return result_is_success(&result) ? EXIT_OK : EXIT_UNSOLVED;
}

const Command check_command = {
    .name = "check",
    .operands = "FILE --at X",
    .summary = "judge a point, and say how many of its digits are right",
    .details =
        "Gives the objective, the constraints, least-squares multipliers, the residuals and "
        "the curvature at a point; then the KKT point that Newton's method reaches from "
        "there, and how many digits of each variable are right. The exit status is 0 if the "
        "point is optimal to --tol, and 1 if not. --certify adds a proved bound on its error.",
    .examples = "  kkt check problems/rosen-suzuki.json --at 0.005355,1.000254,2.002725,-0.985844\n"
                "  kkt problems/can.json --format json | kkt check problems/can.json --at -\n",
    .options = OPTIONS_OF_PROBLEM,
    .run = run_check,
};
