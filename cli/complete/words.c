#include "cli/complete/words.h"

#include <string.h>

#include "cli/reproduce/embedded.h"
#include "solve/options.h"

static void put_word(Buffer *list, const char *word) {
    put_format(list, "%s%s", list->length > 0 ? " " : "", word);
}

static const char *method_names(Arena *arena) {
    Buffer list = {.arena = arena};
    put_word(&list, general_options[GENERAL_METHOD].option.fallback);
    for (int i = 0; method_info(i); i++)
        put_word(&list, method_info(i)->name);
    return list.bytes;
}

static const char *command_names(Arena *arena) {
    Buffer list = {.arena = arena};
    for (CommandId id = 0; id < COMMAND_COUNT; id++)
        put_word(&list, commands[id]->name);
    return list.bytes;
}

static const char *table_names(Arena *arena) {
    Buffer list = {.arena = arena};
    for (int i = 0; embedded_tables[i].name; i++)
        put_word(&list, embedded_tables[i].name);
    return list.bytes;
}

static Candidates values_of(Arena *arena, const Option *option) {
    if (option == &general_options[GENERAL_METHOD].option)
        return (Candidates){.words = method_names(arena)};
    if (option == &flags[FLAG_PROBLEM].option)
        return (Candidates){.words = table_names(arena)};
    if (option->kind == OPTION_TEXT)
        return (Candidates){.files = option == &flags[FLAG_AT].option ||
                                     strcmp(option->choices[0], "FILE") == 0 ||
                                     strcmp(option->choices[0], "RESULT") == 0};
    Buffer list = {.arena = arena};
    for (int i = 0; option->kind == OPTION_CHOICE && option->choices[i]; i++)
        put_word(&list, option->choices[i]);
    return (Candidates){.words = list.bytes};
}

static Candidates operands_of(Arena *arena, CommandId command) {
    switch (command) {
    case COMMAND_REPRODUCE: return (Candidates){.words = table_names(arena)};
    case COMMAND_METHODS: return (Candidates){.words = method_names(arena)};
    case COMMAND_HELP: return (Candidates){.words = command_names(arena)};
    case COMMAND_COMPLETION: return (Candidates){.words = "bash zsh"};
    default: return (Candidates){.files = true};
    }
}

/* Methods may share an option's name and not its meaning, so then its help only says where to
 * look. */
static void offer_option(Arena *arena, Vocabulary *all, const Option *option) {
    for (int i = 0; i < all->flag_count; i++) {
        OfferedFlag *const known = &all->flags[i];
        if (strcmp(known->option->name, option->name) != 0)
            continue;
        if (strcmp(known->help, option->help) != 0)
            known->help = "depends on the method; see 'kkt methods'";
        return;
    }
    OfferedFlag flag = {option, 0, 0, option->help, values_of(arena, option)};
    for (CommandId id = 0; id < COMMAND_COUNT; id++)
        flag.commands |= (unsigned)command_takes_option(id, option->name) << id;
    APPEND(arena, all->flags, all->flag_count, flag);
}

Vocabulary vocabulary(Arena *arena) {
    Vocabulary all = {.command_names = command_names(arena)};
    for (CommandId id = 0; id < COMMAND_COUNT; id++)
        all.operands[id] = operands_of(arena, id);
    for (const Flag *flag = flags; flag < flags + FLAG_COUNT; flag++)
        APPEND(arena, all.flags, all.flag_count,
               (OfferedFlag){&flag->option, flag->letter, flag->commands, flag->option.help,
                             values_of(arena, &flag->option)});
    for (GeneralId id = 0; id < GENERAL_COUNT; id++)
        offer_option(arena, &all, &general_options[id].option);
    for (int i = 0; method_info(i); i++)
        for (int j = 0; j < method_info(i)->option_count; j++)
            offer_option(arena, &all, &method_info(i)->options[j]);
    return all;
}
