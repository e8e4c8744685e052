#include "cli/command.h"

#include <string.h>

#include "base/spelling.h"
#include "solve/options.h"

const Command *const commands[COMMAND_COUNT] = {
    [COMMAND_SOLVE] = &solve_command,     [COMMAND_SWEEP] = &sweep_command,
    [COMMAND_CHECK] = &check_command,     [COMMAND_REPRODUCE] = &reproduce_command,
    [COMMAND_METHODS] = &methods_command, [COMMAND_COMPLETION] = &completion_command,
    [COMMAND_HELP] = &help_command,
};

enum {
    FOR_SOLVE = 1 << COMMAND_SOLVE,
    FOR_SWEEP = 1 << COMMAND_SWEEP,
    FOR_CHECK = 1 << COMMAND_CHECK,
    FOR_REPRODUCE = 1 << COMMAND_REPRODUCE,
    FOR_ALL = (1 << COMMAND_COUNT) - 1
};

static const char *const formats[] = {
    [FORMAT_TEXT] = "text", [FORMAT_JSON] = "json", [FORMAT_CSV] = "csv", NULL};

const Flag flags[FLAG_COUNT] = {
    [FLAG_OVER] = {FOR_SWEEP,
                   0,
                   {"over", OPTION_TEXT, .choices = (const char *const[]){"NAME=VALUES", NULL},
                    .help = "a parameter or an option, and its values with commas; FIRST:STEP:LAST "
                            "is a range, and [1,2] is one start or one list"}},
    [FLAG_WITH] = {FOR_SWEEP,
                   0,
                   {"with", OPTION_TEXT, .choices = (const char *const[]){"NAME=VALUES", NULL},
                    .help =
                        "vary this in step with the --over before it, which has as many values"}},
    [FLAG_CHAIN] = {FOR_SWEEP,
                    0,
                    {"chain", OPTION_SWITCH,
                     .help = "start each run from the last that converged"}},
    [FLAG_DATA] = {FOR_SOLVE | FOR_SWEEP | FOR_CHECK,
                   0,
                   {"data", OPTION_TEXT, .choices = (const char *const[]){"FILE", NULL},
                    .help = "fit to this CSV file, in place of the problem's own data"}},
    [FLAG_WARM_START] =
        {FOR_SOLVE | FOR_SWEEP,
         0,
         {"warm-start", OPTION_TEXT, .choices = (const char *const[]){"RESULT", NULL},
          .help =
              "start from the point and multipliers in a file of --format json, matched by name"}},
    [FLAG_JOBS] = {FOR_SOLVE | FOR_SWEEP,
                   0,
                   {"jobs", OPTION_INTEGER, .low = 1, .high = 1024,
                    .help = "use so many threads; by default, one for each core"}},
    [FLAG_SHARD] = {FOR_SOLVE | FOR_SWEEP,
                    0,
                    {"shard", OPTION_TEXT, .choices = (const char *const[]){"I/N", NULL},
                     .help = "do only part I of N, counted from 1"}},
    [FLAG_FORMAT] = {FOR_SOLVE | FOR_SWEEP | FOR_CHECK | FOR_REPRODUCE,
                     0,
                     {"format", OPTION_CHOICE, .choices = formats,
                      .help = "text (the default), a JSON object a line, or a table"}},
    [FLAG_TRACE] = {FOR_SOLVE | FOR_SWEEP,
                    0,
                    {"trace", OPTION_SWITCH,
                     .help = "show every iteration; without it, text thins a long trace and "
                             "the other formats have none"}},
    [FLAG_QUIET] = {FOR_SOLVE | FOR_SWEEP,
                    'q',
                    {"quiet", OPTION_SWITCH, .help = "show neither iterations nor progress"}},
    [FLAG_ALLOW_HOOKS] = {FOR_SOLVE | FOR_SWEEP | FOR_CHECK,
                          0,
                          {"allow-hooks", OPTION_SWITCH,
                           .help = "let a problem run the command or library that it names"}},
    [FLAG_PLOT] = {FOR_SOLVE | FOR_SWEEP,
                   0,
                   {"plot", OPTION_TEXT, .choices = (const char *const[]){"FILE", NULL},
                    .help = "draw with gnuplot: .svg, .png, .pdf, or '-' for the terminal"}},
    [FLAG_AT] = {FOR_CHECK,
                 0,
                 {"at", OPTION_TEXT, .choices = (const char *const[]){"X", NULL},
                  .help = "numbers with commas, one for all, names as in T=2,u=0, or a result file "
                          "of 'solve'"}},
    [FLAG_TABLE] = {FOR_CHECK,
                    0,
                    {"table", OPTION_TEXT, .choices = (const char *const[]){"CSV", NULL},
                     .help = "iterates to check, one a row; a method and its options may then be "
                             "given as for 'solve'"}},
    [FLAG_LIST] = {FOR_REPRODUCE, 0, {"list", OPTION_SWITCH, .help = "only name the tables"}},
    [FLAG_PROBLEM] = {FOR_REPRODUCE,
                      0,
                      {"problem", OPTION_TEXT, .choices = (const char *const[]){"NAME", NULL},
                       .help = "print a table's problem as a problem file; sagara-N-M-SEED is a "
                               "member of Sagara and Fukushima's family"}},
    [FLAG_HELP] = {FOR_ALL, 'h', {"help", OPTION_SWITCH, .help = "show this help"}},
    [FLAG_VERSION] = {FOR_ALL, 'V', {"version", OPTION_SWITCH, .help = "show the version"}},
};

bool command_takes(CommandId command, FlagId flag) {
    return flags[flag].commands >> command & 1;
}

bool command_takes_option(CommandId command, const char *name) {
    const GeneralId id = general_option_named(name);
    switch (commands[command]->options) {
    case OPTIONS_OF_PRECISION: return id == GENERAL_DIGITS || id == GENERAL_BITS;
    case OPTIONS_OF_PROBLEM: return id < GENERAL_COUNT && !general_options[id].steers_method;
    default: return commands[command]->options == OPTIONS_ALL;
    }
}

CommandId command_named(const char *name) {
    CommandId id = 0;
    while (id < COMMAND_COUNT && strcmp(commands[id]->name, name) != 0)
        id++;
    return id;
}

const char *nearest_command(const char *name) {
    Spelling spelling = {.typed = name};
    for (CommandId id = 0; id < COMMAND_COUNT; id++)
        spelling_offer(&spelling, commands[id]->name);
    return spelling.nearest;
}
