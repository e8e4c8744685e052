#include "cli/complete/shells.h"

/* Bash makes three words of --name=value. */
static const char opening[] =
    "# Completion for kkt, as 'kkt completion bash' prints it.\n"
    "_kkt() {\n"
    "    local current=$2 previous=$3 command='' flags='' words='' files='' word\n"
    "    [[ $previous != = ]] || previous=${COMP_WORDS[COMP_CWORD - 2]}\n"
    "    for word in \"${COMP_WORDS[@]:1:COMP_CWORD-1}\"; do\n"
    "        [[ $command || \" %s \" != *\" $word \"* ]] || command=$word\n"
    "    done\n";

static const char closing[] = "    *)\n"
                              "        [[ $command ]] || words='%s'\n"
                              "        [[ $current != -* ]] || words=$flags files=''\n"
                              "        ;;\n"
                              "    esac\n"
                              "    mapfile -t COMPREPLY < <(\n"
                              "        compgen -W \"$words\" -- \"$current\"\n"
                              "        [[ -z $files ]] || compgen -f -- \"$current\"\n"
                              "    )\n"
                              "    [[ -z $files ]] || compopt -o filenames 2>/dev/null\n"
                              "    return 0\n"
                              "}\n"
                              "complete -F _kkt kkt\n";

static void put_candidates(Buffer *out, Candidates candidates) {
    put_format(out, "words='%s' files='%s' ;;\n", candidates.words ? candidates.words : "",
               candidates.files ? "yes" : "");
}

static void put_command(Buffer *out, const Vocabulary *all, CommandId id) {
    put_format(out, "    %s%s) flags='", commands[id]->name, id == COMMAND_SOLVE ? " | ''" : "");
    for (int i = 0; i < all->flag_count; i++)
        if (all->flags[i].commands >> id & 1)
            put_format(out, " --%s", all->flags[i].option->name);
    put(out, "' ");
    put_candidates(out, all->operands[id]);
}

void put_bash_completion(Buffer *out, const Vocabulary *all) {
    put_format(out, opening, all->command_names);
    put(out, "    case $command in\n");
    for (CommandId id = 0; id < COMMAND_COUNT; id++)
        put_command(out, all, id);
    put(out, "    esac\n    case $previous in\n");
    for (const OfferedFlag *flag = all->flags; flag < all->flags + all->flag_count; flag++) {
        if (flag->option->kind == OPTION_SWITCH)
            continue;
        put_format(out, "    --%s) ", flag->option->name);
        put_candidates(out, flag->values);
    }
    put_format(out, closing, all->command_names);
}
