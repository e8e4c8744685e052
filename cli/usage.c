#include "cli/usage.h"

#include <math.h>

#include "cli/print/layout.h"
#include "solve/options.h"

enum { HELP_INDENT = 26 };

static void put_operand(Buffer *label, const Option *option) {
    if (option->kind == OPTION_NUMBER || option->kind == OPTION_INTEGER)
        put(label, option->kind == OPTION_NUMBER ? " X" : " N");
    if (option->kind == OPTION_TEXT)
        put_format(label, " %s", option->choices[0]);
    for (int i = 0; option->kind == OPTION_CHOICE && option->choices[i]; i++)
        put_format(label, "%s%s", i == 0 ? " " : "|", option->choices[i]);
}

void put_option_help(Buffer *out, const Option *option, const char *operand, char letter) {
    Buffer label = {.arena = out->arena};
    put(&label, "  ");
    if (letter)
        put_format(&label, "-%c, ", letter);
    put_format(&label, "--%s", option->name);
    if (operand)
        put_format(&label, " %s", operand);
    else
        put_operand(&label, option);

    Buffer text = {.arena = out->arena};
    put(&text, option->help);
    const bool has_range =
        option->low < option->high && (isfinite(option->low) || isfinite(option->high));
    if (has_range)
        put_format(&text, " (%s%s", option_domain(out->arena, option),
                   option->fallback ? "; " : ")");
    if (option->fallback)
        put_format(&text, "%sdefault %s)", has_range ? "" : " (", option->fallback);
    put_entry(out, label.bytes, HELP_INDENT, text.bytes, HELP_WIDTH);
}

static void put_flags(Buffer *out, CommandId command) {
    if (commands[command]->options != OPTIONS_NONE)
        put(out, "\nOptions of the solver, which win over those in the problem file:\n");
    for (GeneralId id = 0; id < GENERAL_COUNT; id++)
        if (command_takes_option(command, general_options[id].option.name))
            put_option_help(out, &general_options[id].option, general_options[id].operand, 0);
    if (commands[command]->options == OPTIONS_ALL)
        put(out, "A method may have options of its own: 'kkt methods' lists them.\n");
    put(out, "\nOptions:\n");
    for (FlagId id = 0; id < FLAG_COUNT; id++)
        if (command_takes(command, id))
            put_option_help(out, &flags[id].option, NULL, flags[id].letter);
}

void put_command_help(Buffer *out, CommandId id) {
    const Command *const command = commands[id];
    put_format(out, "Usage: kkt %s [OPTION...] %s\n\n", command->name, command->operands);
    put_entry(out, "", 0, command->details, HELP_WIDTH);
    put_flags(out, id);
    if (command->examples)
        put_format(out, "\nExamples:\n%s", command->examples);
}

void put_program_help(Buffer *out) {
    put(out, "Usage: kkt COMMAND [OPTION...] [ARGUMENT...]\n"
             "       kkt [OPTION...] FILE...    the same as 'kkt solve'\n"
             "       kkt STUB -AMPL [NAME=VALUE...]    as AMPL, Pyomo and JuMP call it\n\n"
             "Solves smooth nonlinear programs, in double or to thousands of digits.\n\n"
             "Commands:\n");
    for (CommandId id = 0; id < COMMAND_COUNT; id++)
        put_entry(out,
                  arena_format(out->arena, "  %s %s", commands[id]->name, commands[id]->operands),
                  HELP_INDENT, commands[id]->summary, HELP_WIDTH);
    put_flags(out, COMMAND_SOLVE);
    put(out, "\nExit status: 0 if every problem is solved, 1 if one is not, 2 for bad input.\n"
             "See also 'kkt help COMMAND', and the manual pages kkt(1) and kkt-problem(5).\n");
}
