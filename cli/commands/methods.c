#include "cli/print/layout.h"
#include "cli/usage.h"
#include "solve/options.h"

static void put_method(Buffer *out, const MethodInfo *method) {
    static const MethodInfo automatic = {
        .name = "auto",
        .summary = "The default: picks a method to suit the problem. The result names it.",
        .accepts = "any problem"};
    method = method ? method : &automatic;
    put_format(out, "%s%s\n", out->length > 0 ? "\n" : "", method->name);
    put_entry(out, "", 2, method->summary, HELP_WIDTH);
    put_entry(out, "", 2, arena_format(out->arena, "Accepts %s.", method->accepts), HELP_WIDTH);
    for (int i = 0; i < method->option_count; i++)
        put_option_help(out, &method->options[i], NULL, 0);
}

static ExitStatus run_methods(Arena *arena, const Arguments *arguments) {
    Buffer out = {.arena = arena};
    if (arguments->operand_count == 0) {
        put_method(&out, NULL);
        for (int i = 0; method_info(i); i++)
            put_method(&out, method_info(i));
    }
    for (int i = 0; i < arguments->operand_count; i++) {
        const MethodInfo *method = NULL;
        Error error;
        if (!method_named(arena, arguments->operands[i], &method, &error))
            return reject(&error);
        put_method(&out, method);
    }
    return write_output(&out) ? EXIT_OK : EXIT_TROUBLE;
}

const Command methods_command = {
    .name = "methods",
    .operands = "[METHOD...]",
    .summary = "list the methods and their options",
    .details = "Lists each method, or those named: what it is, which problems it accepts, and its "
               "own options with their defaults. Choose one with --method.",
    .run = run_methods,
};
