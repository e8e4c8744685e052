#include "base/pages.h"
#include "base/value.h"
#include "cli/ampl/ampl.h"
#include "cli/usage.h"

typedef struct {
    Arena arena;
    char *const *words;
    int word_count;
    bool stands_for_ipopt;
    ExitStatus status;
} Program;

static ExitStatus dispatch(Arena *arena, const Arguments *arguments) {
    Buffer out = {.arena = arena};
    if (flag_is_on(arguments, FLAG_HELP) && arguments->command_named)
        put_command_help(&out, arguments->command);
    else if (flag_is_on(arguments, FLAG_HELP))
        put_program_help(&out);
    else if (flag_is_on(arguments, FLAG_VERSION))
        put(&out, "kkt " KKT_VERSION "\n");
    else
        return commands[arguments->command]->run(arena, arguments);
    return write_output(&out) ? EXIT_OK : EXIT_TROUBLE;
}

static void run(void *context) {
    Program *const program = context;
    Arguments arguments;
    Error error;
    if (program->stands_for_ipopt || is_ampl_call(program->words, program->word_count)) {
        program->status = run_ampl(&program->arena, program->words, program->word_count);
    } else if (program->word_count <= 0) {
        Buffer help = {.arena = &program->arena};
        put_program_help(&help);
        fputs(help.bytes, stderr);
    } else if (parse_arguments(&program->arena, program->words, program->word_count, &arguments,
                               &error)) {
        program->status = dispatch(&program->arena, &arguments);
    } else {
        complain("%s", error.message);
    }
}

int main(int argc, char **argv) {
    pages_tune_heap();
    Program program = {.words = argv + 1,
                       .word_count = argc - 1,
                       .stands_for_ipopt = argc > 0 && is_named_ipopt(argv[0]),
                       .status = EXIT_TROUBLE};
    if (!arena_guard(run, &program))
        complain("out of memory");
    arena_release(&program.arena);
    mpfr_free_cache();
    die_if_interrupted_at_terminal();
    return (int)program.status;
}
