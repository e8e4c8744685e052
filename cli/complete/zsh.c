#include "cli/complete/shells.h"

#include <string.h>

static const char opening[] = "#compdef kkt\n"
                              "# Completion for kkt, as 'kkt completion zsh' prints it.\n"
                              "_kkt() {\n"
                              "    local -a specs names=(%s)\n"
                              "    local -a named=(${${words[2,CURRENT-1]}:*names})\n"
                              "    case $named[1] in\n";

/* The file is a function's body if it is found on $fpath, and a script if it is sourced. */
static const char closing[] = "    esac\n"
                              "    _arguments -S $specs\n"
                              "}\n"
                              "if [[ $funcstack[1] == _kkt ]]; then\n"
                              "    _kkt \"$@\"\n"
                              "else\n"
                              "    compdef _kkt kkt\n"
                              "fi\n";

/* For a description in brackets, inside single quotes. */
static void put_escaped(Buffer *out, const char *text) {
    for (; *text; text++) {
        put(out, *text == '\'' ? "'\\'" : strchr("[]\\", *text) ? "\\" : "");
        put_bytes(out, text, 1);
    }
}

static void put_action(Buffer *out, Candidates candidates) {
    if (candidates.words)
        put_format(out, "(%s)", candidates.words);
    else
        put(out, candidates.files ? "_files" : " ");
}

static void put_flag(Buffer *out, const OfferedFlag *flag) {
    const bool has_value = flag->option->kind != OPTION_SWITCH;
    if (flag->letter)
        put_format(out, "        {-%c,--%s}'[", flag->letter, flag->option->name);
    else
        put_format(out, "        '*--%s%s[", flag->option->name, has_value ? "=" : "");
    put_escaped(out, flag->help);
    put(out, "]");
    if (has_value) {
        put_format(out, ":%s:", flag->option->name);
        put_action(out, flag->values);
    }
    put(out, "'\n");
}

static void put_command(Buffer *out, const Vocabulary *all, CommandId id) {
    put_format(out, "    %s%s) specs=(\n", commands[id]->name, id == COMMAND_SOLVE ? " | ''" : "");
    for (int i = 0; i < all->flag_count; i++)
        if (all->flags[i].commands >> id & 1)
            put_flag(out, &all->flags[i]);
    put(out, "        '1: :{compadd -a names; _files}'\n        '*: :");
    put_action(out, all->operands[id]);
    put(out, "'\n    ) ;;\n");
}

void put_zsh_completion(Buffer *out, const Vocabulary *all) {
    put_format(out, opening, all->command_names);
    for (CommandId id = 0; id < COMMAND_COUNT; id++)
        put_command(out, all, id);
    put(out, closing);
}
