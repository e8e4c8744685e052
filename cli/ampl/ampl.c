#include "cli/ampl/ampl.h"

#include <stdlib.h>
#include <string.h>

#include "base/cores.h"
#include "certify/certify.h"
#include "cli/ampl/ipopt_names.h"
#include "cli/ampl/request.h"
#include "cli/ampl/sol.h"
#include "cli/print/unicode.h"
#include "cli/replace.h"
#include "cli/starts.h"
#include "solve/resolve.h"

typedef struct {
    Arena *arena;
    const char *nl_path, *sol_path;
    bool from_client; /* with -AMPL, and not from someone at a terminal */
    Request request;
    NlOutline outline;
    Log *log;
    Result result;
    Answer answer;
    Error error;
} Call;

static const char version[] = "Ipopt " IPOPT_RELEASE " interface: this is kkt " KKT_VERSION
                              ", which takes the calls and options of that release\n";

static const char usage[] = "usage: ipopt [-s] STUB [-AMPL] [NAME=VALUE...]\n\n"
                            "This is kkt, under Ipopt's name. It solves the problem in STUB.nl.\n\n"
                            "  -AMPL, -s      write STUB.sol\n"
                            "  -=             list the options\n"
                            "  -v, --version  print the version\n\n"
                            "See MODELLING LANGUAGES in kkt(1).\n";

static bool is_word(const char *word, const char *one, const char *other) {
    return strcmp(word, one) == 0 || strcmp(word, other) == 0;
}

bool is_named_ipopt(const char *program) {
    const char *const slash = strrchr(program, '/');
    return strcmp(slash ? slash + 1 : program, "ipopt") == 0;
}

bool is_ampl_call(char *const *words, int count) {
    for (int k = 0; k < count && strcmp(words[k], "--") != 0; k++)
        if (strcmp(words[k], "-AMPL") == 0)
            return true;
    return count > 0 && strcmp(words[0], "-=") == 0;
}

/* False if the word asks nothing about the program itself. */
static bool put_reply(Buffer *out, const char *word) {
    if (is_word(word, "-v", "--version"))
        put(out, version);
    else if (is_word(word, "-=", "--print-options"))
        put_option_list(out);
    else if (is_word(word, "-?", "--help") || strcmp(word, "-h") == 0)
        put(out, usage);
    return out->length > 0;
}

static bool read_call(Call *call, char *const *words, int count, Keywords *keywords) {
    const int flags = count > 0 && strcmp(words[0], "-s") == 0;
    words += flags;
    count -= flags;
    call->from_client = count > 1 && strcmp(words[1], "-AMPL") == 0;
    if (!call->from_client && is_ampl_call(words, count))
        return refuse(&call->error, "-AMPL follows the stub: kkt STUB -AMPL [NAME=VALUE...]");
    if (count <= 0 || (!call->from_client && *words[0] == '-'))
        return refuse(&call->error, "expected the name of an .nl file; see `ipopt --help`");
    const int stub = (int)nl_stub_length(words[0]), first = 1 + call->from_client;
    call->nl_path = arena_format(call->arena, "%.*s.nl", stub, words[0]);
    if (!read_keywords(call->arena, words + first, count - first, keywords, &call->error) ||
        !read_request(call->arena, keywords, &call->request, &call->error))
        return false;
    if (call->from_client || flags || (call->request.wanted & WANT_SOL_FILE))
        call->sol_path = arena_format(call->arena, "%.*s.sol", stub, words[0]);
    return true;
}

static bool prepare(Call *call, char *const *words, int count) {
    Keywords keywords = {0};
    if (!read_call(call, words, count, &keywords) ||
        !nl_read_outline(call->arena, call->nl_path, &call->outline, &call->error))
        return false;
    if (call->request.nl.objective > call->outline.objectives)
        return refuse(&call->error, "objno: there is no objective %d; %s has %d",
                      call->request.nl.objective, call->nl_path, call->outline.objectives);
    const char *const obstacle =
        call->sol_path ? obstacle_to_writing(call->arena, call->sol_path) : NULL;
    if (obstacle)
        return refuse(&call->error, "cannot write '%s': %s", call->sol_path, obstacle);
    call->log = log_open(call->arena, call->request.log, &call->error);
    if (!call->log)
        return false;
    if (keywords.file)
        log_line(call->log, "Using option file \"%s\".", keywords.file);
    if (call->request.ignored.length > 0)
        log_line(call->log, "Ignoring what only tunes Ipopt:%s", call->request.ignored.bytes);
    return true;
}

static bool limits_cross(const Number *lower, const Number *upper) {
    return lower->text && upper->text && lower->nearest > upper->nearest;
}

/* In a model that a program made, crossed limits are no slip of the pen but an infeasible case. */
static const char *name_of_crossed_limits(const Model *model) {
    for (int j = 0; j < model->variable_count; j++)
        if (limits_cross(&model->variables[j].lower, &model->variables[j].upper))
            return model->variables[j].name;
    for (int i = 0; i < model->constraint_count; i++)
        if (limits_cross(&model->constraints[i].lower, &model->constraints[i].upper))
            return model->constraints[i].name;
    return NULL;
}

static void end_without_point(Call *call, SolCode code, const char *reason) {
    complain("%s", reason);
    call->answer = answer_without_point(call->arena, code, reason);
}

/* A caller that runs solvers side by side keeps each to its share by OpenMP's variable. */
static int thread_count(void) {
    const char *const text = getenv("OMP_NUM_THREADS");
    const long asked = text ? strtol(text, NULL, 10) : 0;
    const int cores = available_cores();
    return asked > 0 && asked < cores ? (int)asked : cores;
}

static void solve_model(Call *call, const Model *model, Settings *settings) {
    Result *const result = &call->result;
    const bool is_silent = call->request.log.print_level < LOG_SUMMARY;
    const char *const relaxation = relaxation_remark(call->arena, model);
    if (relaxation)
        log_line(call->log, "Warning: %s.", relaxation);
    log_begin(call->log, model, settings);
    settings->interrupted = catch_interrupt();
    const Crew crew = {thread_count(), !is_silent};
    const bool ran = solve_from_starts(call->arena, model, settings, crew, result, &call->error);
    release_interrupt();
    erase_status_line();
    if (!ran) {
        end_without_point(call, SOL_REFUSED, call->error.message);
        return;
    }
    result->certificate = certificate_for_doubles(call->arena, model, result);
    call->answer = answer_of(call->arena, model, result);
    log_end(call->log, model, result);
    if (is_silent && call->request.reports_undefined && result->status == STATUS_FAILED)
        complain("%s", result->message);
}

/* False for a bad option, which is the caller's mistake and no answer about the problem. */
static bool find_answer(Call *call) {
    const Request *const request = &call->request;
    const Input input = {.problem.path = call->nl_path, .nl = request->nl};
    const Model *const model = read_input(call->arena, input, &call->error);
    if (!model && call->from_client)
        end_without_point(call, SOL_REFUSED, call->error.message);
    if (!model)
        return call->from_client;
    Settings settings;
    if (!settings_resolve(call->arena, model, request->options, request->option_count, &settings,
                          &call->error))
        return false;
    settings.wishes = request->wishes;
    if (request->starts_warm)
        start_from_duals(call->arena, model, &settings);
    const char *const crossed = name_of_crossed_limits(model);
    if (crossed)
        end_without_point(
            call, SOL_INFEASIBLE,
            arena_format(call->arena, "the lower limit of %s is above its upper limit", crossed));
    else
        solve_model(call, model, &settings);
    return true;
}

static bool write_sol(Call *call) {
    if (!call->sol_path)
        return true;
    Buffer sol = {.arena = call->arena};
    const int objective = call->request.nl.objective;
    put_sol(&sol, &call->outline, objective > 0 ? objective - 1 : 0, &call->answer);
    return replace_file(call->sol_path, &sol, &call->error);
}

static void put_named(Buffer *out, const char *name, double number) {
    put_format(out, "%s  %s\n", printable(out->arena, name),
               value_text(out->arena, (Value){number, NULL}, 0));
}

/* What `wantsol` asks to see. */
static void show_answer(const Call *call) {
    const Model *const model = call->answer.model;
    const int wanted = call->request.wanted;
    Buffer out = {.arena = call->arena};
    if (!(wanted & WANT_NO_MESSAGE))
        put_format(&out, "%s\n", call->answer.message);
    if (model && (wanted & WANT_VALUES)) {
        put(&out, "\nvariable  value\n");
        for (int j = 0; j < model->variable_count; j++)
            put_named(&out, model->variables[j].name, call->result.variables[j].value.nearest);
    }
    if (model && (wanted & WANT_DUALS)) {
        put(&out, "\nconstraint  dual value\n");
        for (int i = 0; i < model->constraint_count; i++)
            put_named(&out, model->constraints[i].name,
                      dual_of(model, &call->result.constraints[i]));
    }
    write_output(&out);
}

ExitStatus run_ampl(Arena *arena, char *const *words, int count) {
    Buffer reply = {.arena = arena};
    if (count > 0 && put_reply(&reply, words[0]))
        return write_output(&reply) ? EXIT_OK : EXIT_TROUBLE;
    Call call = {.arena = arena};
    const bool answered = prepare(&call, words, count) && find_answer(&call) && write_sol(&call);
    if (call.log)
        log_close(call.log); /* the answer stands, even if its log is incomplete */
    if (!answered)
        complain("%s", call.error.message);
    else if (!call.from_client)
        show_answer(&call);
    return answered ? EXIT_OK : EXIT_TROUBLE;
}
