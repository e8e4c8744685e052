#include "base/clock.h"
#include "evaluate/constant.h"
#include "methods/method.h"

real run_option(const Run *run, int option) {
    return number_value(run->arena, &run->options[option].number, run->problem->parameters,
                        not_a_number());
}

const char *run_cut_short(const Run *run) {
    const BlackBox *const box = run->problem->box;
    if (box && box->oracle->outcome == HOOK_BROKEN)
        return box->oracle->error.message;
    return time_is_up(run->interrupted, run->deadline);
}

Step run_end(Run *run, Step step, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    run->message = arena_vformat(run->arena, format, arguments);
    va_end(arguments);
    return step;
}

void run_figure(Run *run, const char *key, const char *label, real value) {
    APPEND(run->result_arena, run->result->figures, run->result->figure_count,
           (Figure){key, label, to_value(run->result_arena, value)});
}

void run_note(Run *run, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *const note = arena_vformat(run->result_arena, format, arguments);
    va_end(arguments);
    for (int i = 0; i < run->result->note_count; i++)
        if (strcmp(run->result->notes[i], note) == 0)
            return; /* from a run at another precision */
    APPEND(run->result_arena, run->result->notes, run->result->note_count, note);
}
