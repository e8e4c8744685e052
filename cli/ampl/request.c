#include "cli/ampl/request.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/ascii.h"
#include "cli/ampl/ipopt_names.h"
#include "solve/options.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define RESTORATION_PREFIX "resto."
/* Ipopt takes any tol above 0. To meet this one is to meet any of 1 or more. */
#define LOOSEST_TOL "0.5"

enum { NAME_WIDTH = 50 };

typedef enum {
    ACCEPTABLE_ITER,
    ACCEPTABLE_TOL,
    BOUND_PUSH,
    COMPL_INF_TOL,
    CONSTR_VIOL_TOL,
    DUAL_INF_TOL,
    FILE_PRINT_LEVEL,
    HALT_ON_AMPL_ERROR,
    MAX_CPU_TIME,
    MAX_WALL_TIME,
    MU_INIT,
    MU_TARGET,
    NLP_LOWER_BOUND_INF,
    NLP_SCALING_METHOD,
    NLP_UPPER_BOUND_INF,
    OBJ_SCALING_FACTOR,
    OBJNO,
    OPTION_FILE_NAME,
    OUTPUT_FILE,
    PRINT_FREQUENCY_ITER,
    PRINT_LEVEL,
    WANTSOL,
    WARM_START_BOUND_PUSH,
    WARM_START_INIT_POINT,
    HONOURED_COUNT
} HonouredId;

enum { USER_SCALING };
static const char *const scalings[] = {
    [USER_SCALING] = "user-scaling", "none", "gradient-based", "equilibration-based", NULL};

#define POSITIVE .low = 0, .high = INFINITY
#define ANY .low = -INFINITY, .high = INFINITY

static const Option honoured[HONOURED_COUNT] = {
    [ACCEPTABLE_ITER] = {"acceptable-iter", OPTION_INTEGER, "15", POSITIVE,
                         .help = "0 turns acceptable_tol off"},
    [ACCEPTABLE_TOL] = {"acceptable-tol", OPTION_NUMBER, POSITIVE,
                        .help = "the tolerance that will do if tol is out of reach"},
    [BOUND_PUSH] = {"bound-push", OPTION_NUMBER, POSITIVE,
                    .help = "how far the start is moved inside its bounds"},
    [COMPL_INF_TOL] = {"compl-inf-tol", OPTION_NUMBER, POSITIVE,
                       .help = "an absolute limit on complementarity"},
    [CONSTR_VIOL_TOL] = {"constr-viol-tol", OPTION_NUMBER, "1e-4", POSITIVE,
                         .help = "an absolute limit on the violation of a constraint"},
    [DUAL_INF_TOL] = {"dual-inf-tol", OPTION_NUMBER, POSITIVE,
                      .help = "an absolute limit on the gradient of the Lagrangian"},
    [FILE_PRINT_LEVEL] = {"file-print-level", OPTION_INTEGER, "5", .low = 0, .high = 12,
                          .help = "print_level, for output_file"},
    [HALT_ON_AMPL_ERROR] = {"halt-on-ampl-error", OPTION_SWITCH,
                            .help = "say why a solve failed, whatever print_level is"},
    [MAX_CPU_TIME] = {"max-cpu-time", OPTION_NUMBER, POSITIVE, .help = "as time_limit"},
    [MAX_WALL_TIME] = {"max-wall-time", OPTION_NUMBER, POSITIVE, .help = "as time_limit"},
    [MU_INIT] = {"mu-init", OPTION_NUMBER, POSITIVE, .help = "the first barrier parameter"},
    [MU_TARGET] = {"mu-target", OPTION_NUMBER, ANY, .help = "must be 0"},
    [NLP_LOWER_BOUND_INF] = {"nlp-lower-bound-inf", OPTION_NUMBER, "-1e19", ANY,
                             .help = "a lower limit at or below this is none"},
    [NLP_SCALING_METHOD] = {"nlp-scaling-method", OPTION_CHOICE, "gradient-based",
                            .choices = scalings,
                            .help = "user-scaling starts from the suffix scaling_factor"},
    [NLP_UPPER_BOUND_INF] = {"nlp-upper-bound-inf", OPTION_NUMBER, "1e19", ANY,
                             .help = "an upper limit at or above this is none"},
    [OBJ_SCALING_FACTOR] = {"obj-scaling-factor", OPTION_NUMBER, "1", ANY,
                            .help = "a negative one swaps minimizing and maximizing"},
    [OBJNO] = {"objno", OPTION_INTEGER, .low = 0, .high = INT_MAX,
               .help = "which objective, from 1; 0 for none"},
    [OPTION_FILE_NAME] = {"option-file-name", OPTION_TEXT,
                          .help = "a file of options, in place of ipopt.opt"},
    [OUTPUT_FILE] = {"output-file", OPTION_TEXT, .help = "a file for a copy of the log"},
    [PRINT_FREQUENCY_ITER] = {"print-frequency-iter", OPTION_INTEGER, "1", .low = 1,
                              .high = INT_MAX, .help = "log one iteration in so many"},
    [PRINT_LEVEL] = {"print-level", OPTION_INTEGER, "5", .low = 0, .high = 12,
                     .help = "how much is logged, from 0 to 12"},
    [WANTSOL] = {"wantsol", OPTION_INTEGER, .low = 0, .high = 15,
                 .help = "without -AMPL, a sum: 1 writes the .sol, 2 prints values, 4 prints "
                         "duals, 8 omits the message"},
    [WARM_START_BOUND_PUSH] = {"warm-start-bound-push", OPTION_NUMBER, POSITIVE,
                               .help = "bound_push, for a warm start"},
    [WARM_START_INIT_POINT] = {"warm-start-init-point", OPTION_SWITCH,
                               .help = "start from the duals, ipopt_zL_in and ipopt_zU_in"}};

static const struct {
    const char *theirs, *ours;
} synonyms[] = {
    {"max-iter", "max-iterations"}, {"maxit", "max-iterations"}, {"outlev", "print-level"}};

typedef struct {
    Arena *arena;
    const MethodInfo *method;
    OptionValue values[HONOURED_COUNT];
    Request *request;
    Error *error;
} Reading;

static const char *our_name(const char *name) {
    for (size_t k = 0; k < COUNT(synonyms); k++)
        if (strcmp(name, synonyms[k].theirs) == 0)
            return synonyms[k].ours;
    return name;
}

static const char *with_underscores(Arena *arena, const char *name) {
    char *const spelt = arena_format(arena, "%s", name);
    for (char *c = spelt; (c = strchr(c, '-'));)
        *c = '_';
    return spelt;
}

static HonouredId honoured_named(const char *name) {
    HonouredId id = 0;
    while (id < HONOURED_COUNT && strcmp(honoured[id].name, name) != 0)
        id++;
    return id;
}

static bool is_listed(const char *const *names, const char *name) {
    while (*names && strcasecmp(*names, name) != 0)
        names++;
    return *names != NULL;
}

/* Whether the text is a number. Ipopt reads Fortran's 1d-8 too, which is then respelt. */
static bool read_literal(Arena *arena, const char **text, double *number) {
    char *const respelt = arena_format(arena, "%s", *text), *end;
    char *const exponent = strpbrk(respelt, "dD");
    if (exponent)
        *exponent = 'e';
    *number = strtod(respelt, &end);
    if (end == respelt || *end || isnan(*number))
        return false;
    *text = respelt;
    return true;
}

static bool read_value(const Reading *reading, const Option *option, const char *text,
                       OptionValue *value) {
    double number = 0;
    if (option->kind == OPTION_SWITCH && !(text = as_switch(text)))
        return refuse(reading->error, "expected yes or no");
    const bool is_literal = (option->kind == OPTION_NUMBER || option->kind == OPTION_INTEGER) &&
                            read_literal(reading->arena, &text, &number);
    if (option->kind == OPTION_NUMBER && !is_literal)
        return refuse(reading->error, "expected a number, not '%.80s'", text);
    if (option->kind == OPTION_NUMBER && isinf(number) && (number > 0 || isinf(option->low))) {
        *value = (OptionValue){.text = text, .number.nearest = number};
        return true;
    }
    return option_read(reading->arena, option, text, (OptionScope){0}, value, reading->error);
}

static bool take_honoured(Reading *reading, HonouredId id, const char *text) {
    OptionValue *const value = &reading->values[id];
    if (!read_value(reading, &honoured[id], text, value))
        return false;
    value->given = true;
    if (id == MU_TARGET && value->number.nearest != 0)
        return refuse(reading->error, "only 0 is taken: any other asks for a point that is no "
                                      "optimum");
    return id != OBJ_SCALING_FACTOR || value->number.nearest != 0 ||
           refuse(reading->error, "expected a number other than 0; objno=0 drops the objective");
}

static void pass_on(const Reading *reading, const char *name, const char *text) {
    Request *const request = reading->request;
    APPEND(reading->arena, request->options, request->option_count, (Assignment){name, text, 0});
}

/* What Ipopt shares with kkt is checked now, so that an error can say where it was given. */
static bool take_own(Reading *reading, const Option *option, const char *text) {
    const GeneralId id = general_option_named(option->name);
    double number;
    OptionValue value;
    if (id == GENERAL_TOL && read_literal(reading->arena, &text, &number) && number >= 1)
        text = LOOSEST_TOL;
    if ((id == GENERAL_TOL || id == GENERAL_MAX_ITERATIONS) &&
        !option_read(reading->arena, option, text, (OptionScope){0}, &value, reading->error))
        return false;
    if (id == GENERAL_TIME_LIMIT) /* the later wins */
        reading->values[MAX_CPU_TIME].given = reading->values[MAX_WALL_TIME].given = false;
    pass_on(reading, option->name,
            option->kind == OPTION_SWITCH && as_switch(text) ? as_switch(text) : text);
    return true;
}

static bool take_tuning(const Reading *reading, const Keyword *keyword, bool takes_number) {
    const char *text = keyword->value;
    double number;
    if (takes_number && !read_literal(reading->arena, &text, &number))
        return refuse(reading->error, "expected a number, not '%.80s'", text);
    Buffer *const ignored = &reading->request->ignored;
    const char *const word = arena_format(reading->arena, " %s ", keyword->typed);
    if (!ignored->bytes || !strstr(arena_format(reading->arena, "%s ", ignored->bytes), word))
        put_format(ignored, " %s", keyword->typed); /* once, though Pyomo sends each twice */
    return true;
}

static bool refuse_name(const Reading *reading, const Keyword *keyword) {
    Spelling ours = {.typed = keyword->name};
    option_offer_names(&ours);
    spelling_offer(&ours, honoured[OBJNO].name);
    spelling_offer(&ours, honoured[WANTSOL].name);
    Spelling theirs = {.typed = with_underscores(reading->arena, keyword->name)};
    for (const char *const *name = ipopt_number_options; *name; name++)
        spelling_offer(&theirs, *name);
    for (const char *const *name = ipopt_word_options; *name; name++)
        spelling_offer(&theirs, *name);
    const char *const nearest =
        theirs.nearest && (!ours.nearest || theirs.distance <= ours.distance) ? theirs.nearest
                                                                              : ours.nearest;
    if (nearest)
        return refuse(reading->error, "%sunknown option '%.80s'; did you mean '%s'?",
                      keyword->place, keyword->typed, with_underscores(reading->arena, nearest));
    return refuse(reading->error, "%sunknown option '%.80s'; `kkt -=` lists them", keyword->place,
                  keyword->typed);
}

/* A name that Ipopt shares with one of kkt's methods is the method's only if that is chosen. */
static const Option *own_option(const Reading *reading, const char *name, bool ipopt_knows_it) {
    if (ipopt_knows_it && general_option_named(name) == GENERAL_COUNT)
        return method_option_named(reading->method, name);
    return option_named(name);
}

static bool take_keyword(Reading *reading, const Keyword *keyword) {
    const char *const name = our_name(keyword->name);
    const char *theirs = with_underscores(reading->arena, name);
    if (begins_with(theirs, RESTORATION_PREFIX))
        theirs += strlen(RESTORATION_PREFIX);
    const bool takes_number = is_listed(ipopt_number_options, theirs);
    const bool ipopt_knows_it = takes_number || is_listed(ipopt_word_options, theirs);
    const Option *const own = own_option(reading, name, ipopt_knows_it);
    const HonouredId id = honoured_named(name);
    if (!own && id == HONOURED_COUNT && !ipopt_knows_it)
        return refuse_name(reading, keyword);
    if (!keyword->value)
        return refuse(reading->error, "%sthe option '%s' needs a value", keyword->place,
                      keyword->typed);
    const bool taken = own                   ? take_own(reading, own, keyword->value)
                       : id < HONOURED_COUNT ? take_honoured(reading, id, keyword->value)
                                             : take_tuning(reading, keyword, takes_number);
    return taken || refuse(reading->error, "%s%s: %s", keyword->place, keyword->typed,
                           reading->error->message);
}

/* Of Ipopt's two limits the shorter counts. */
static void pass_on_time_limit(const Reading *reading) {
    const OptionValue *const cpu = &reading->values[MAX_CPU_TIME];
    const OptionValue *const wall = &reading->values[MAX_WALL_TIME];
    const OptionValue *const limit =
        !wall->given || (cpu->given && cpu->number.nearest < wall->number.nearest) ? cpu : wall;
    if (limit->given && isfinite(limit->number.nearest))
        pass_on(reading, general_options[GENERAL_TIME_LIMIT].option.name, limit->text);
}

static void fill_request(const OptionValue *values, Request *request) {
    request->starts_warm = values[WARM_START_INIT_POINT].integer != 0;
    request->reports_undefined = values[HALT_ON_AMPL_ERROR].integer != 0;
    request->wanted = (int)values[WANTSOL].integer;
    const int objective = (int)values[OBJNO].integer;
    request->nl = (NlOptions){.relaxes_integers = true,
                              .objective = values[OBJNO].given && objective == 0 ? -1 : objective,
                              .reverses_sense = values[OBJ_SCALING_FACTOR].number.nearest < 0,
                              .lowest = values[NLP_LOWER_BOUND_INF].number.nearest,
                              .highest = values[NLP_UPPER_BOUND_INF].number.nearest};
    const HonouredId push = request->starts_warm ? WARM_START_BOUND_PUSH : BOUND_PUSH;
    request->wishes =
        (Wishes){.constr_viol_tol = values[CONSTR_VIOL_TOL].number.nearest,
                 .constr_viol_is_default = !values[CONSTR_VIOL_TOL].given,
                 .dual_inf_tol = values[DUAL_INF_TOL].number.nearest,
                 .compl_inf_tol = values[COMPL_INF_TOL].number.nearest,
                 .acceptable_tol =
                     values[ACCEPTABLE_ITER].integer ? values[ACCEPTABLE_TOL].number.nearest : 0,
                 .mu_init = values[MU_INIT].number.nearest,
                 .bound_push = values[push].number.nearest,
                 .takes_user_scaling = values[NLP_SCALING_METHOD].integer == USER_SCALING};
    const char *const file = values[OUTPUT_FILE].text;
    request->log = (LogOptions){.print_level = values[PRINT_LEVEL].integer,
                                .file_print_level = values[FILE_PRINT_LEVEL].integer,
                                .print_frequency_iter = values[PRINT_FREQUENCY_ITER].integer,
                                .output_file = file && *file ? file : NULL};
}

bool read_request(Arena *arena, const Keywords *keywords, Request *request, Error *error) {
    *request = (Request){.ignored.arena = arena};
    Reading reading = {.arena = arena, .request = request, .error = error};
    const char *const method = keyword_value(keywords, "method");
    if (method && !method_named(arena, method, &reading.method, error))
        return refuse(error, "method: %s", error->message);
    for (HonouredId id = 0; id < HONOURED_COUNT; id++)
        if (honoured[id].fallback &&
            !read_value(&reading, &honoured[id], honoured[id].fallback, &reading.values[id]))
            return false;
    for (int k = 0; k < keywords->count; k++)
        if (!take_keyword(&reading, &keywords->items[k]))
            return false;
    pass_on_time_limit(&reading);
    fill_request(reading.values, request);
    return true;
}

static void put_option(Buffer *out, const char *name, const char *help) {
    put_format(out, "%-*s %s\n", NAME_WIDTH, with_underscores(out->arena, name), help);
}

static void put_tuning_options(Buffer *out, const char *const *names) {
    for (; *names; names++) {
        const char *const name = our_name(with_dashes(out->arena, *names));
        if (honoured_named(name) == HONOURED_COUNT && general_option_named(name) == GENERAL_COUNT)
            put_option(out, *names, "ignored: it only tunes Ipopt");
    }
}

void put_option_list(Buffer *out) {
    for (GeneralId id = 0; id < GENERAL_COUNT; id++)
        put_option(out, general_options[id].option.name, general_options[id].option.help);
    for (size_t k = 0; k < COUNT(synonyms); k++)
        put_option(
            out, synonyms[k].theirs,
            arena_format(out->arena, "as %s", with_underscores(out->arena, synonyms[k].ours)));
    for (HonouredId id = 0; id < HONOURED_COUNT; id++)
        put_option(out, honoured[id].name, honoured[id].help);
    put_tuning_options(out, ipopt_number_options);
    put_tuning_options(out, ipopt_word_options);
}
