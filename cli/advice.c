#include "cli/advice.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/ascii.h"
#include "solve/options.h"

/* What other programs call things, which no search by spelling would find. */
static const Habit flag_habits[] = {
    {"o out output", "results go to standard output: write > FILE"},
    {"json", "write --format json"},
    {"csv", "write --format csv"},
    {"f", "did you mean '--format'?"},
    {"v verbose debug", "--trace shows every iteration, and --version the version"},
    {"d prec precision dps", "did you mean '--digits'?"},
    {"maxiter maxit iter iterations", "did you mean '--max-iterations'?"},
    {"timeout maxtime max-time", "did you mean '--time-limit'?"},
    {"m solver algorithm", "did you mean '--method'?"},
    {"j threads cores", "did you mean '--jobs'?"},
    {"x0 init initial guess", "did you mean '--start'?"},
    {"D p param parameter", "did you mean '--set'?"},
    {"i input file", "name the problem file with no option before it"},
    {NULL, NULL},
};

const char *advice_on_flag(Arena *arena, const char *word, CommandId command) {
    const size_t dashes = strspn(word, "-");
    const bool has_number = dashes == 1 && isdigit((unsigned char)word[2]); /* as in -j4 */
    const char *const name =
        arena_copy_text(arena, word + dashes, has_number ? 1 : strcspn(word + dashes, "="));
    const char *const advice = habit_advice(flag_habits, name);
    if (advice)
        return advice;
    Spelling spelling = {.typed = name};
    option_offer_names(&spelling);
    for (FlagId id = 0; id < FLAG_COUNT; id++)
        spelling_offer(&spelling, flags[id].option.name);
    if (spelling.nearest)
        return arena_format(arena, "did you mean '--%s'?", spelling.nearest);
    return arena_format(arena, "see 'kkt %s --help'%s", commands[command]->name,
                        command_takes_option(command, "set")
                            ? ", or for a parameter of the problem write --set NAME=VALUE"
                            : "");
}

static bool is_number_list(const char *word) {
    char *end;
    strtod(word, &end);
    return end > word && (*end == '\0' || *end == ',');
}

static const char *advice_on_command(Arena *arena, const char *word) {
    if (strpbrk(word, "./") || access(arena_format(arena, "%s.json", word), F_OK) == 0)
        return NULL;
    if (strcmp(word, "version") == 0)
        return "did you mean '--version'?";
    return nearest_command(word) ? arena_format(arena, "did you mean '%s'?", nearest_command(word))
                                 : "'kkt --help' lists the commands";
}

const char *advice_on_operand(Arena *arena, const char *word, CommandId command, bool is_first) {
    if (begins_with(word, "–") || begins_with(word, "—"))
        return "an option begins with two hyphens, not with a dash";
    if (strchr(word, '=') && !strstr(word, ".json") && !strstr(word, ".nl"))
        return arena_format(arena, "write %s %s", command == COMMAND_SWEEP ? "--over" : "--set",
                            word);
    if (is_first)
        return advice_on_command(arena, word);
    if (is_number_list(word))
        return "an option's value is one word, as in --start 1,2 or --set NAME=VALUE";
    if (strcmp(word, "true") == 0 || strcmp(word, "false") == 0)
        return "a switch takes no value";
    if (command_named(word) < COMMAND_COUNT)
        return arena_format(arena, "the command comes first: kkt %s ...", word);
    return NULL;
}
