#include "cli/usage.h"

static ExitStatus run_help(Arena *arena, const Arguments *arguments) {
    Buffer out = {.arena = arena};
    if (arguments->operand_count == 0)
        put_program_help(&out);
    for (int i = 0; i < arguments->operand_count; i++) {
        const char *const name = arguments->operands[i];
        if (command_named(name) == COMMAND_COUNT) {
            if (nearest_command(name))
                complain("unknown command '%s'; did you mean '%s'?", name, nearest_command(name));
            else
                complain("unknown command '%s'; see 'kkt --help'", name);
            return EXIT_TROUBLE;
        }
        put(&out, i > 0 ? "\n" : "");
        put_command_help(&out, command_named(name));
    }
    return write_output(&out) ? EXIT_OK : EXIT_TROUBLE;
}

const Command help_command = {
    .name = "help",
    .operands = "[COMMAND...]",
    .summary = "explain the program, or a command",
    .details = "Explains each command named, or with none the whole program.",
    .run = run_help,
};
