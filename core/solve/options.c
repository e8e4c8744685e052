#include "solve/options.h"

#include <math.h>
#include <string.h>

#include "base/value.h"
#include "model/loss.h"
#include "read/read.h"
#include "solve/constants.h"

enum { MOST_STARTS = 1000000 };
static const double largest_integer = 1e15;

static const char *const derivatives[] = {"exact", "finite", NULL};
static const char *const missing[] = {"refuse", "skip", NULL};

const GeneralOption general_options[GENERAL_COUNT] = {
    [GENERAL_METHOD] = {"NAME",
                        .option = {"method", OPTION_CHOICE, .fallback = "auto",
                                   .help = "one of those that 'kkt methods' lists"},
                        .steers_method = true},
    [GENERAL_DIGITS] = {"D", .option = {"digits", OPTION_INTEGER, .low = 1, .high = MOST_DIGITS,
                                        .help = "run on MPFR, for D correct decimal digits"}},
    [GENERAL_BITS] = {"B", .option = {"bits", OPTION_INTEGER, .low = LEAST_BITS, .high = MOST_BITS,
                                      .help = "run on MPFR, with exactly B bits of mantissa"}},
    [GENERAL_CERTIFY] = {NULL, .option = {"certify", OPTION_SWITCH,
                                          .help = "prove the result with interval arithmetic"}},
    [GENERAL_SENSITIVITY] =
        {NULL, .option = {"sensitivity", OPTION_SWITCH,
                          .help = "give the derivatives of the solution by each parameter"}},
    [GENERAL_TOL] = {"T",
                     .option = {"tol", OPTION_NUMBER, .low = 0, .high = 1,
                                .help = "relative tolerance of the KKT residuals: 1e-8 in double, "
                                        "and on MPFR it follows the precision"}},
    [GENERAL_MAX_ITERATIONS] =
        {"N",
         .option = {"max-iterations", OPTION_INTEGER, .low = 0, .high = INFINITY,
                    .help = "stop after N iterations, not at the method's own limit"},
         .steers_method = true},
    [GENERAL_TIME_LIMIT] = {"S", .option = {"time-limit", OPTION_NUMBER, .low = 0, .high = INFINITY,
                                            .help = "stop after S seconds"}},
    [GENERAL_START] = {"X",
                       .option = {"start", OPTION_NUMBER, .low = -INFINITY, .high = INFINITY,
                                  .help = "one number for all variables, or a list with commas"},
                       .steers_method = true},
    [GENERAL_START_MULTIPLIERS] = {"Y",
                                   .option = {"start-multipliers", OPTION_NUMBER, .low = -INFINITY,
                                              .high = INFINITY,
                                              .help = "one number for all constraints, or a list"},
                                   .steers_method = true},
    [GENERAL_STARTS] = {"N",
                        .option = {"starts", OPTION_INTEGER, .low = 1, .high = MOST_STARTS,
                                   .help = "solve from the given start and N - 1 others, and "
                                           "report the best and each distinct optimum"},
                        .steers_method = true},
    [GENERAL_SEED] = {"S",
                      .option = {"seed", OPTION_INTEGER, "0", .low = 0, .high = INFINITY,
                                 .help = "another seed gives --starts other starts"},
                      .steers_method = true},
    [GENERAL_SET] = {"NAME=VALUE",
                     .option = {"set", OPTION_NUMBER,
                                .help = "change a parameter of the problem; may be repeated"}},
    [GENERAL_LOSS] = {NULL,
                      .option = {"loss", OPTION_CHOICE, "linear", .choices = loss_names,
                                 .help = "any but linear makes a fit robust against outliers"}},
    [GENERAL_LOSS_SCALE] =
        {"S", .option = {"loss-scale", OPTION_NUMBER, "1", .low = 0, .high = INFINITY,
                         .help = "the size of residual beyond which --loss gives less weight"}},
    [GENERAL_MISSING] =
        {NULL,
         .option = {"missing", OPTION_CHOICE, "refuse", .choices = missing,
                    .help =
                        "skip leaves out rows of data in which a used column is empty, NA or NaN"}},
    [GENERAL_DERIVATIVES] =
        {NULL, .option = {"derivatives", OPTION_CHOICE, "exact", .choices = derivatives,
                          .help = "finite takes differences of any problem, as of a hook"}},
    [GENERAL_NOISE] =
        {"E",
         .option = {"noise", OPTION_NUMBER, .low = 0, .high = 0.01,
                    .help =
                        "the relative error of a hook's outputs, which sets the steps of "
                        "differences and the tolerance; by default, that of the digits it prints"}},
    [GENERAL_HOOK_TIMEOUT] = {"S",
                              .option = {"hook-timeout", OPTION_NUMBER, "60", .low = 0,
                                         .high = INFINITY,
                                         .help = "fail if a hook takes longer over one point"}},
};

GeneralId general_option_named(const char *name) {
    GeneralId id = 0;
    while (id < GENERAL_COUNT && strcmp(general_options[id].option.name, name) != 0)
        id++;
    return id;
}

const Option *method_option_named(const MethodInfo *method, const char *name) {
    for (int i = 0; method && i < method->option_count; i++)
        if (strcmp(method->options[i].name, name) == 0)
            return &method->options[i];
    return NULL;
}

const Option *option_named(const char *name) {
    const GeneralId id = general_option_named(name);
    const Option *option = id < GENERAL_COUNT ? &general_options[id].option : NULL;
    for (int i = 0; !option && method_info(i); i++)
        option = method_option_named(method_info(i), name);
    return option;
}

void option_offer_names(Spelling *spelling) {
    for (int id = 0; id < GENERAL_COUNT; id++)
        spelling_offer(spelling, general_options[id].option.name);
    for (int i = 0; method_info(i); i++)
        for (int j = 0; j < method_info(i)->option_count; j++)
            spelling_offer(spelling, method_info(i)->options[j].name);
}

bool method_named(Arena *arena, const char *name, const MethodInfo **method, Error *error) {
    const char *names = general_options[GENERAL_METHOD].option.fallback;
    *method = NULL;
    if (strcmp(name, names) == 0)
        return true;
    for (int i = 0; (*method = method_info(i)); i++)
        if (strcmp((*method)->name, name) == 0)
            return true;

    Spelling spelling = {.typed = name};
    spelling_offer(&spelling, names);
    for (int i = 0; method_info(i); i++) {
        spelling_offer(&spelling, method_info(i)->name);
        names = arena_format(arena, "%s, %s", names, method_info(i)->name);
    }
    if (spelling.nearest)
        return refuse(error, "unknown method '%.80s'; did you mean '%s'?", name, spelling.nearest);
    return refuse(error, "unknown method '%.80s'; the methods are %s", name, names);
}

static const char *list_choices(Arena *arena, const char *const *choices) {
    const char *list = choices[0];
    for (int i = 1; choices[i]; i++)
        list = arena_format(arena, "%s%s%s", list, choices[i + 1] ? ", " : " or ", choices[i]);
    return list;
}

const char *option_domain(Arena *arena, const Option *option) {
    if (option->kind == OPTION_SWITCH)
        return "true or false";
    if (option->kind == OPTION_CHOICE)
        return list_choices(arena, option->choices);
    const bool whole = option->kind == OPTION_INTEGER;
    const char *const low = value_text(arena, (Value){.nearest = option->low}, 0);
    const char *const high = value_text(arena, (Value){.nearest = option->high}, 0);
    if (isfinite(option->low) && isfinite(option->high))
        return arena_format(
            arena, whole ? "a whole number from %s to %s" : "a number above %s and below %s", low,
            high);
    if (isfinite(option->low))
        return arena_format(arena, whole ? "a whole number from %s" : "a number above %s", low);
    if (isfinite(option->high))
        return arena_format(arena, whole ? "a whole number up to %s" : "a number below %s", high);
    return whole ? "a whole number" : "a finite number";
}

static bool refuse_value(Arena *arena, const Option *option, const char *text, Error *error) {
    return refuse(error, "expected %s, not '%.80s'", option_domain(arena, option), text);
}

static double estimate(const Number *number, OptionScope scope) {
    return number_estimate(number, scope.parameters, scope.parameter_count);
}

/* The sign of number − bound. Where a literal's double equals the bound, as that of 1e-5000
 * equals 0, its text decides. */
static int compare(const Number *number, double nearest, double bound) {
    if (nearest != bound || number->formula)
        return (nearest > bound) - (nearest < bound);
    MPFR_DECL_INIT(rounded, DOUBLE_BITS);
    const int excess = mpfr_strtofr(rounded, number->text, NULL, 10, MPFR_RNDN);
    const int order = mpfr_cmp_d(rounded, bound);
    return order != 0 ? order : -excess;
}

bool option_check_number(Arena *arena, const Option *option, const Number *number,
                         OptionScope scope, Error *error) {
    const double nearest = estimate(number, scope);
    if (compare(number, nearest, option->low) > 0 && compare(number, nearest, option->high) < 0)
        return true;
    return refuse_value(arena, option, number->text, error);
}

static bool read_integer(Arena *arena, const Option *option, OptionScope scope, OptionValue *value,
                         Error *error) {
    const double nearest = estimate(&value->number, scope);
    const bool in_range = nearest >= option->low && nearest <= option->high;
    if (in_range && fabs(nearest) > largest_integer)
        return refuse(error, "'%.80s' is too large", value->number.text);
    if (!in_range || compare(&value->number, nearest, round(nearest)) != 0)
        return refuse_value(arena, option, value->number.text, error);
    value->integer = (long)nearest;
    return true;
}

static bool read_word(Arena *arena, const Option *option, const char *text, OptionValue *value,
                      Error *error) {
    static const char *const off_and_on[] = {"false", "true", NULL};
    const char *const *const words = option->kind == OPTION_SWITCH ? off_and_on : option->choices;
    for (value->integer = 0; words[value->integer]; value->integer++)
        if (strcmp(words[value->integer], text) == 0)
            return true;
    return refuse_value(arena, option, text, error);
}

bool option_read(Arena *arena, const Option *option, const char *text, OptionScope scope,
                 OptionValue *value, Error *error) {
    *value = (OptionValue){.text = text};
    if (option->kind == OPTION_TEXT)
        return true;
    if (option->kind == OPTION_CHOICE || option->kind == OPTION_SWITCH)
        return read_word(arena, option, text, value, error);
    if (!read_number(arena, text, scope.model, scope.parameter_count, &value->number, error))
        return refuse(error, "expected %s: %s", option_domain(arena, option), error->message);
    if (option->kind == OPTION_INTEGER)
        return read_integer(arena, option, scope, value, error);
    return option_check_number(arena, option, &value->number, scope, error);
}
