#include <string.h>

#include "cli/complete/shells.h"

static ExitStatus run_completion(Arena *arena, const Arguments *arguments) {
    const char *const shell = arguments->operand_count == 1 ? arguments->operands[0] : "";
    const Vocabulary all = vocabulary(arena);
    Buffer out = {.arena = arena};
    if (strcmp(shell, "bash") == 0) {
        put_bash_completion(&out, &all);
    } else if (strcmp(shell, "zsh") == 0) {
        put_zsh_completion(&out, &all);
    } else {
        complain("name one shell: 'kkt completion bash' or 'kkt completion zsh'");
        return EXIT_TROUBLE;
    }
    return write_output(&out) ? EXIT_OK : EXIT_TROUBLE;
}

const Command completion_command = {
    .name = "completion",
    .operands = "bash|zsh",
    .summary = "print a shell's completion script",
    .details = "Prints a script that completes commands, options and their values. 'make install' "
               "puts it where the shell looks.",
    .examples = "  source <(kkt completion bash)\n",
    .run = run_completion,
};
