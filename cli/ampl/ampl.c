#include "cli/ampl/ampl.h"

#include <stdlib.h>
#include <string.h>

#include "certify/certify.h"
#include "cli/ampl/keywords.h"
#include "cli/ampl/sol.h"
#include "cli/print/text.h"
#include "cli/progress.h"
#include "cli/replace.h"
#include "cli/starts.h"
#include "cli/workers.h"
#include "read/read.h"

typedef struct {
    Arena *arena;
    const char *nl_path, *sol_path;
    Keywords keywords;
    NlOutline outline;
    Buffer sol, log;
    Error error;
} Call;

bool is_ampl_call(char *const *words, int count) {
    for (int k = 0; k < count && strcmp(words[k], "--") != 0; k++)
        if (strcmp(words[k], "-AMPL") == 0)
            return true;
    return false;
}

static bool prepare(Call *call, char *const *words, int count) {
    if (count < 2 || strcmp(words[1], "-AMPL") != 0)
        return refuse(&call->error, "-AMPL follows the stub: kkt STUB -AMPL [NAME=VALUE...]");
    const int stub = (int)nl_stub_length(words[0]);
    call->nl_path = arena_format(call->arena, "%.*s.nl", stub, words[0]);
    call->sol_path = arena_format(call->arena, "%.*s.sol", stub, words[0]);
    if (!read_keywords(call->arena, getenv("kkt_options"), words + 2, count - 2, &call->keywords,
                       &call->error) ||
        !nl_read_outline(call->arena, call->nl_path, &call->outline, &call->error))
        return false;
    if (call->keywords.ignored.length > 0 && !call->keywords.silent)
        complain("ignoring what only Ipopt has a use for:%s", call->keywords.ignored.bytes);
    const char *const obstacle = obstacle_to_writing(call->arena, call->sol_path);
    return !obstacle || refuse(&call->error, "cannot write '%s': %s", call->sol_path, obstacle);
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

static void answer_without_point(Call *call, SolCode code, const char *message) {
    complain("%s", message);
    put_sol_without_point(&call->sol, &call->outline, code, message);
}

static void solve_model(Call *call, const Model *model, Settings *settings) {
    Result result;
    settings->trace = call->keywords.trace;
    settings->trace_omits_x = !text_trace_shows_x(model);
    Progress progress;
    if (!call->keywords.silent)
        settings->observer = observe_progress(&progress);
    settings->interrupted = catch_interrupt();
    const Crew crew = {available_cores(), !call->keywords.silent};
    const bool ran = solve_from_starts(call->arena, model, settings, crew, &result, &call->error);
    release_interrupt();
    erase_status_line();
    if (!ran) {
        answer_without_point(call, SOL_REFUSED, call->error.message);
        return;
    }
    result.certificate = certificate_for_doubles(call->arena, model, &result);
    put_sol(&call->sol, &call->outline, model, &result);
    if (!call->keywords.silent)
        put_text_result(&call->log, model, &result);
}

/* False for a bad option, which is the caller's mistake and no answer about the problem. */
static bool answer(Call *call) {
    const Model *const model = read_problem(call->arena, call->nl_path, &call->error);
    if (!model) {
        answer_without_point(call, SOL_REFUSED, call->error.message);
        return true;
    }
    Settings settings;
    if (!settings_resolve(call->arena, model, call->keywords.options, call->keywords.option_count,
                          &settings, &call->error))
        return false;
    const char *const crossed = name_of_crossed_limits(model);
    if (crossed)
        answer_without_point(
            call, SOL_INFEASIBLE,
            arena_format(call->arena, "the lower limit of %s is above its upper limit", crossed));
    else
        solve_model(call, model, &settings);
    return true;
}

ExitStatus run_ampl(Arena *arena, char *const *words, int count) {
    Call call = {.arena = arena, .sol.arena = arena, .log.arena = arena};
    if (!prepare(&call, words, count) || !answer(&call) ||
        !replace_file(call.sol_path, &call.sol, &call.error)) {
        complain("%s", call.error.message);
        return EXIT_TROUBLE;
    }
    write_output(&call.log);
    return EXIT_OK;
}
