#include "base/clock.h"
#include "engine/evaluate/constant.h"
#include "engine/methods/method.h"

real run_option(const Run *run, int option) {
    return number_value(run->arena, &run->options[option].number, run->problem->parameters,
                        not_a_number());
}

const char *run_cut_short(const Run *run) {
    const BlackBox *const box = run->problem->box;
    if (box && box->oracle->outcome == HOOK_BROKEN)
        return box->oracle->error.message;
    return time_is_up(run->job->settings->interrupted, run->job->deadline);
}

Step run_end(Run *run, Step step, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    run->message = arena_vformat(run->arena, format, arguments);
    va_end(arguments);
    return step;
}

void run_figure(Run *run, const char *key, const char *label, real value) {
    Arena *const arena = run->job->result_arena;
    result_add_figure(arena, run->job->result, (Figure){key, label, to_value(arena, value)});
}

void run_note(Run *run, const char *format, ...) {
    Arena *const arena = run->job->result_arena;
    va_list arguments;
    va_start(arguments, format);
    result_add_note(arena, run->job->result, arena_vformat(arena, format, arguments));
    va_end(arguments);
}
