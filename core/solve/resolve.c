#include "solve/resolve.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "model/loss.h"
#include "read/read.h"
#include "solve/constants.h"
#include "solve/options.h"

typedef struct {
    Arena *arena;
    const Model *model;
    const Assignment *given;
    int given_count;
    Settings *settings;
    Error *error;
    Number *parameters;
    const MethodInfo *file_method;
    bool precision_from_file;
} Resolver;

/* Takes the assignments that are its business, and lets the others pass. */
typedef bool Pass(Resolver *resolver, const Assignment *assignment, bool from_file);

static OptionScope scope_of(const Resolver *resolver) {
    return (OptionScope){resolver->model, resolver->parameters, resolver->model->parameter_count};
}

static bool set_parameter(Resolver *resolver, const char *text) {
    const Model *const model = resolver->model;
    const char *const equals = strchr(text, '=');
    if (!equals)
        return refuse(resolver->error, "expected NAME=VALUE, not '%.80s'", text);
    const char *const name = arena_copy_text(resolver->arena, text, strcspn(text, "=["));
    for (int i = 0; i < model->parameter_count; i++)
        if (strcmp(model->parameters[i].name, name) == 0) {
            if (model->parameters[i].is_list) /* the reader has taken it */
                return true;
            if (text[strlen(name)] == '[')
                return refuse(resolver->error, "'%.80s' is one number, and takes no index", name);
            Number *const value = &resolver->parameters[i];
            if (!read_number(resolver->arena, equals + 1, model, i, value, resolver->error))
                return false;
            return !value->formula || !isnan(number_estimate(value, resolver->parameters, i)) ||
                   refuse(resolver->error, "'%.80s' is not a number", equals + 1);
        }

    if (option_named(name) || strcmp(name, "data") == 0)
        return refuse(resolver->error,
                      "'%s' is an option, and no parameter of the problem; write --%s %.80s", name,
                      name, equals + 1);
    Spelling spelling = {.typed = name};
    for (int i = 0; i < model->parameter_count; i++)
        spelling_offer(&spelling, model->parameters[i].name);
    if (spelling.nearest)
        return refuse(resolver->error, "the problem has no parameter '%.80s'; did you mean '%s'?",
                      name, spelling.nearest);
    return refuse(resolver->error,
                  "the problem has no parameter '%.80s'; only the names under \"parameters\" can "
                  "be set, and --start moves the variables",
                  name);
}

/* These come first, since the other options depend on them. */
static bool take_method_and_parameters(Resolver *resolver, const Assignment *assignment,
                                       bool from_file) {
    const GeneralId id = general_option_named(assignment->name);
    if (id == GENERAL_SET)
        return set_parameter(resolver, assignment->value);
    if (id != GENERAL_METHOD)
        return true;
    const MethodInfo **const method = &resolver->settings->method;
    if (!method_named(resolver->arena, assignment->value, method, resolver->error))
        return false;
    if (from_file)
        resolver->file_method = *method;
    return true;
}

static bool read_value(const Resolver *resolver, const Option *option, const Assignment *assignment,
                       OptionValue *value) {
    if (!option_read(resolver->arena, option, assignment->value, scope_of(resolver), value,
                     resolver->error))
        return false;
    value->given = true;
    value->number.line = assignment->line;
    return true;
}

static bool set_precision(Resolver *resolver, int digits, int bits, bool from_file) {
    Settings *const settings = resolver->settings;
    const bool other_is_set = digits ? settings->bits : settings->digits;
    if (other_is_set && resolver->precision_from_file == from_file)
        return refuse(resolver->error, "give either digits or bits, not both");
    settings->digits = digits;
    settings->bits = bits;
    resolver->precision_from_file = from_file;
    return true;
}

/* A limit that underflows must not turn into none. */
static double seconds(const Resolver *resolver, const Number *number) {
    return fmax(DBL_MIN,
                number_estimate(number, resolver->parameters, resolver->model->parameter_count));
}

static bool take_scalar(Resolver *resolver, GeneralId id, const Assignment *assignment,
                        bool from_file) {
    Settings *const settings = resolver->settings;
    OptionValue value;
    if (!read_value(resolver, &general_options[id].option, assignment, &value))
        return false;
    switch (id) {
    case GENERAL_DIGITS: return set_precision(resolver, (int)value.integer, 0, from_file);
    case GENERAL_BITS: return set_precision(resolver, 0, (int)value.integer, from_file);
    case GENERAL_CERTIFY: settings->certify = value.integer != 0; break;
    case GENERAL_SENSITIVITY: settings->sensitivity = value.integer != 0; break;
    case GENERAL_TOL: settings->tol = value.number; break;
    case GENERAL_NOISE: settings->noise = value.number; break;
    case GENERAL_MAX_ITERATIONS: settings->max_iterations = value.integer; break;
    case GENERAL_STARTS: settings->starts = (int)value.integer; break;
    case GENERAL_SEED: settings->seed = value.integer; break;
    case GENERAL_DERIVATIVES: settings->differences = value.integer != 0; break;
    case GENERAL_HOOK_TIMEOUT: settings->hook_timeout = seconds(resolver, &value.number); break;
    default: settings->time_limit = seconds(resolver, &value.number);
    }
    return true;
}

static bool take_list(const Resolver *resolver, GeneralId id, const char *text) {
    const Model *const model = resolver->model;
    const bool of_variables = id == GENERAL_START;
    const int count = of_variables ? model->variable_count : model->constraint_count;
    NumberList *const list =
        of_variables ? &resolver->settings->start : &resolver->settings->start_multipliers;
    if (of_variables && start_is_by_name(text)) { /* the reader has put it in the model */
        *list = (NumberList){0};
        return true;
    }
    if (!read_number_list(resolver->arena, text, model, model->parameter_count, list,
                          resolver->error))
        return false;
    if (list->count != 1 && list->count != count)
        return refuse(resolver->error, "%d numbers for %d %s%s; give one for all, or one each",
                      list->count, count, of_variables ? "variable" : "constraint",
                      count == 1 ? "" : "s");
    for (int i = 0; i < list->count; i++)
        if (!option_check_number(resolver->arena, &general_options[id].option, &list->items[i],
                                 scope_of(resolver), resolver->error))
            return false;
    return true;
}

static bool refuse_option(const Resolver *resolver, const char *name) {
    const char *owners = NULL;
    for (int i = 0; method_info(i); i++)
        if (method_option_named(method_info(i), name))
            owners = owners ? arena_format(resolver->arena, "%s, %s", owners, method_info(i)->name)
                            : method_info(i)->name;
    const MethodInfo *const method = resolver->settings->method;
    if (owners)
        return refuse(resolver->error, "the method %s has no such option; it belongs to %s",
                      method ? method->name : general_options[GENERAL_METHOD].option.fallback,
                      owners);
    Spelling spelling = {.typed = name};
    option_offer_names(&spelling);
    if (spelling.nearest)
        return refuse(resolver->error, "unknown option; did you mean '%s'?", spelling.nearest);
    return refuse(resolver->error, "unknown option; a problem may set only how it is solved");
}

static bool take_method_option(const Resolver *resolver, const Assignment *assignment,
                               bool from_file) {
    const MethodInfo *const method = resolver->settings->method;
    /* One name means different things in different papers, so it does not carry over. */
    if (from_file && method != resolver->file_method &&
        method_option_named(resolver->file_method, assignment->name))
        return true;
    const Option *const option = method ? method_option_named(method, assignment->name) : NULL;
    if (!option)
        return refuse_option(resolver, assignment->name);
    return read_value(resolver, option, assignment,
                      &resolver->settings->options[option - method->options]);
}

static bool names_loss(const Assignment *options, int count) {
    for (int i = 0; i < count; i++)
        if (general_option_named(options[i].name) == GENERAL_LOSS)
            return true;
    return false;
}

/* The reader has applied these, and left it to us to refuse what it could not. */
static bool check_fit_option(const Resolver *resolver, GeneralId id, const Assignment *assignment) {
    const Model *const model = resolver->model;
    Loss loss;
    OptionValue value;
    if (id == GENERAL_LOSS && loss_named(assignment->value, &loss))
        return loss == LOSS_LINEAR || model->goal == GOAL_RESIDUALS ||
               refuse(resolver->error, "only a problem with \"residuals\" has a loss");
    if (!read_value(resolver, &general_options[id].option, assignment, &value))
        return false;
    return id != GENERAL_LOSS_SCALE || names_loss(model->options, model->option_count) ||
           names_loss(resolver->given, resolver->given_count) ||
           refuse(resolver->error, "it has no effect without --loss");
}

static bool take_the_rest(Resolver *resolver, const Assignment *assignment, bool from_file) {
    const GeneralId id = general_option_named(assignment->name);
    switch (id) {
    case GENERAL_METHOD:
    case GENERAL_SET: return true;
    case GENERAL_START:
    case GENERAL_START_MULTIPLIERS: return take_list(resolver, id, assignment->value);
    case GENERAL_LOSS:
    case GENERAL_LOSS_SCALE:
    case GENERAL_MISSING: return check_fit_option(resolver, id, assignment);
    case GENERAL_COUNT: return take_method_option(resolver, assignment, from_file);
    default: return take_scalar(resolver, id, assignment, from_file);
    }
}

static bool run_pass(Resolver *resolver, Pass *pass) {
    const Model *const model = resolver->model;
    Error *const error = resolver->error;
    for (int i = 0; i < model->option_count; i++)
        if (!pass(resolver, &model->options[i], true))
            return refuse_at(error, model->file, model->options[i].line, "options.%.80s: %s",
                             model->options[i].name, error->message);
    for (int i = 0; i < resolver->given_count; i++)
        if (!pass(resolver, &resolver->given[i], false))
            return refuse(error, "--%.80s: %s", resolver->given[i].name, error->message);
    return true;
}

static bool take_method_defaults(const Resolver *resolver) {
    const MethodInfo *const method = resolver->settings->method;
    for (int i = 0; method && i < method->option_count; i++) {
        const Option *const option = &method->options[i];
        if (option->fallback &&
            !option_read(resolver->arena, option, option->fallback, (OptionScope){0},
                         &resolver->settings->options[i], resolver->error))
            return false;
    }
    return true;
}

bool settings_resolve(Arena *arena, const Model *model, const Assignment *given, int given_count,
                      Settings *settings, Error *error) {
    Number *const parameters = NEW(arena, Number, model->parameter_count);
    for (int i = 0; i < model->parameter_count; i++)
        parameters[i] = model->parameters[i].value;
    *settings = (Settings){.max_iterations = -1,
                           .hook_timeout =
                               strtod(general_options[GENERAL_HOOK_TIMEOUT].option.fallback, NULL),
                           .parameters = parameters};
    Resolver resolver = {
        arena, model, given, given_count, settings, error, .parameters = parameters};
    return run_pass(&resolver, take_method_and_parameters) && take_method_defaults(&resolver) &&
           run_pass(&resolver, take_the_rest);
}

void settings_check_at(Settings *settings, NumberList x) {
    settings->method = NULL;
    settings->max_iterations = -1;
    settings->starts = 0;
    settings->start = x;
    settings->start_multipliers = (NumberList){0};
    settings->start_is_computed = settings->checking = true;
    settings->trace = TRACE_NONE;
}
