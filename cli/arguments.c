#include "cli/command.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/advice.h"
#include "solve/options.h"

typedef struct {
    Arena *arena;
    char *const *next, *const *end;
    Arguments *arguments;
    Error *error;
} Parser;

static FlagId flag_named(const char *name) {
    FlagId id = 0;
    while (id < FLAG_COUNT && strcmp(flags[id].option.name, name) != 0)
        id++;
    return id;
}

static bool refuse_flag(const Parser *parser, const char *word) {
    return refuse(parser->error, "unknown option '%.*s'; %s", (int)strcspn(word, "="), word,
                  advice_on_flag(parser->arena, word, parser->arguments->command));
}

static bool begins_with_number(const char *word) {
    char *end;
    strtod(word, &end);
    return end > word && (*end == '\0' || *end == ',' || *end == ' ' || *end == '/');
}

/* The shell cuts --at 1, 2, 3 at its blanks. */
static const char *whole_point(Parser *parser, const char *point) {
    for (; parser->next < parser->end && *point; parser->next++) {
        const char *const word = *parser->next;
        const bool goes_on = strchr(",=", point[strlen(point) - 1]) || *word == ',' ||
                             *word == '=' || begins_with_number(word);
        if (!goes_on || strncmp(word, "--", 2) == 0 || access(word, F_OK) == 0)
            break;
        point = arena_format(parser->arena, "%s %s", point, word);
    }
    return point;
}

static bool take_value(Parser *parser, FlagId id, const char *name, const char *value) {
    Arguments *const arguments = parser->arguments;
    if (id == FLAG_COUNT) {
        APPEND(parser->arena, arguments->options, arguments->option_count,
               (Assignment){name, value, 0});
        return true;
    }
    if (id == FLAG_AT)
        value = whole_point(parser, value);
    if (id == FLAG_TABLE && arguments->flags[id].given)
        return refuse(parser->error, "give --table once: each table needs a command of its own");
    if (id == FLAG_AT && arguments->flags[id].given) /* a script may rely on the last winning */
        complain("--at %.80s is not checked, as a later --at replaces it; --table checks many "
                 "points",
                 arguments->flags[id].text);
    if (!option_read(parser->arena, &flags[id].option, value, (OptionScope){0},
                     &arguments->flags[id], parser->error))
        return refuse(parser->error, "--%s: %s", name, parser->error->message);
    arguments->flags[id].given = true;
    if (id == FLAG_OVER || id == FLAG_WITH)
        APPEND(parser->arena, arguments->overs, arguments->over_count, ((Over){value, id}));
    return true;
}

static bool take_long_flag(Parser *parser, const char *word) {
    const size_t length = strcspn(word, "=");
    const char *const name = arena_copy_text(parser->arena, word + 2, length - 2);
    const FlagId id = flag_named(name);
    const Option *const option = id < FLAG_COUNT ? &flags[id].option : option_named(name);
    if (!option)
        return refuse_flag(parser, word);
    if (word[length] == '=')
        return take_value(parser, id, name, word + length + 1);
    if (option->kind == OPTION_SWITCH)
        return take_value(parser, id, name, "true");
    if (parser->next == parser->end || strncmp(*parser->next, "--", 2) == 0)
        return refuse(parser->error, "--%s needs a value", name);
    return take_value(parser, id, name, *parser->next++);
}

/* Whether the word is a point for `check` that lacks its --at. */
static bool is_bare_point(const Parser *parser, const char *word) {
    const Arguments *const arguments = parser->arguments;
    return arguments->command == COMMAND_CHECK && !arguments->flags[FLAG_AT].given &&
           !arguments->flags[FLAG_TABLE].given && access(word, F_OK) != 0 &&
           (begins_with_number(word) || (*word != '-' && strchr(word, '=')));
}

static bool refuse_bare_point(Parser *parser, const char *word) {
    const char *const point = whole_point(parser, word);
    const char *const quote = strchr(point, ' ') ? "'" : "";
    return refuse(parser->error, "a point follows --at: write --at %s%.200s%s%s", quote, point,
                  quote, strchr(point, '=') ? ", or --set for a parameter" : "");
}

static bool take_short_flag(Parser *parser, const char *word) {
    if (strcmp(word, "-v") == 0) /* as Pyomo asks */
        return take_value(parser, FLAG_VERSION, flags[FLAG_VERSION].option.name, "true");
    for (FlagId id = 0; id < FLAG_COUNT; id++)
        if (word[1] == flags[id].letter && word[2] == '\0')
            return take_value(parser, id, flags[id].option.name, "true");
    return refuse_flag(parser, word);
}

static void add_operand(const Parser *parser, const char *word) {
    APPEND(parser->arena, parser->arguments->operands, parser->arguments->operand_count, word);
}

/* The first word that is not a flag is a command, or else a file to solve. A word that was clearly
 * not meant as a file stops everything, or a solve would run without it. */
static bool take_word(const Parser *parser, const char *word) {
    Arguments *const arguments = parser->arguments;
    const bool is_first = !arguments->command_named && arguments->operand_count == 0;
    if (is_first && command_named(word) < COMMAND_COUNT) {
        arguments->command = command_named(word);
        arguments->command_named = true;
        return true;
    }
    const bool wants_file = commands[arguments->command]->options >= OPTIONS_OF_PROBLEM;
    const char *const advice =
        wants_file && strcmp(word, "-") != 0 && access(word, F_OK) != 0
            ? advice_on_operand(parser->arena, word, arguments->command, is_first)
            : NULL;
    if (advice)
        return refuse(parser->error, "no %sfile '%s'; %s", is_first ? "command or " : "", word,
                      advice);
    add_operand(parser, word);
    return true;
}

static bool refuse_stray(CommandId command, const char *name, Error *error) {
    const FlagId flag = flag_named(name);
    CommandId owner = 0;
    while (flag < FLAG_COUNT ? !command_takes(owner, flag) : !command_takes_option(owner, name))
        owner++;
    return refuse(
        error, "'kkt %s' does not take --%s; 'kkt %s' does%s", commands[command]->name, name,
        commands[owner]->name,
        command == COMMAND_CHECK && flag == FLAG_COUNT ? ", and so does 'kkt check --table'" : "");
}

static bool check_flags(const Arguments *arguments, Error *error) {
    const char *stray = NULL;
    /* A table is compared with a run, which any option may steer. */
    const CommandId steered =
        arguments->flags[FLAG_TABLE].given ? COMMAND_SOLVE : arguments->command;
    for (int i = 0; i < arguments->option_count && !stray; i++)
        if (!command_takes_option(steered, arguments->options[i].name))
            stray = arguments->options[i].name;
    for (FlagId id = 0; id < FLAG_COUNT; id++)
        if (arguments->flags[id].given && !command_takes(arguments->command, id))
            stray = flags[id].option.name;
    if (stray)
        return refuse_stray(arguments->command, stray, error);
    if (flag_is_on(arguments, FLAG_TRACE) && flag_is_on(arguments, FLAG_QUIET))
        return refuse(error, "give either --trace or --quiet, not both");
    for (int i = 0; i < arguments->option_count && arguments->flags[FLAG_WARM_START].given; i++) {
        const GeneralId id = general_option_named(arguments->options[i].name);
        if (id == GENERAL_START || id == GENERAL_START_MULTIPLIERS)
            return refuse(error, "give either --warm-start or --%s, not both",
                          arguments->options[i].name);
    }
    return true;
}

bool parse_arguments(Arena *arena, char *const *words, int count, Arguments *arguments,
                     Error *error) {
    *arguments = (Arguments){.command = COMMAND_SOLVE};
    Parser parser = {arena, words, words + count, arguments, error};
    while (parser.next < parser.end) {
        const char *const word = *parser.next++;
        if (strcmp(word, "--") == 0)
            break;
        if (is_bare_point(&parser, word))
            return refuse_bare_point(&parser, word);
        const bool taken = word[0] != '-' || word[1] == '\0' ? take_word(&parser, word)
                           : word[1] == '-'                  ? take_long_flag(&parser, word)
                                                             : take_short_flag(&parser, word);
        if (!taken)
            return false;
    }
    while (parser.next < parser.end)
        add_operand(&parser, *parser.next++);
    return check_flags(arguments, error);
}

bool flag_is_on(const Arguments *arguments, FlagId flag) {
    return arguments->flags[flag].integer != 0;
}
