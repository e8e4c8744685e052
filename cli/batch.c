#include "cli/batch.h"

#include <ctype.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/cores.h"
#include "base/value.h"
#include "solve/options.h"

static bool is_option(const char *name) {
    return option_named(name) != NULL;
}

bool operand_input(const Arguments *arguments, const char *path, Input *input, Error *error) {
    const char *const data = arguments->flags[FLAG_DATA].text;
    *input = (Input){{.path = path},
                     {.path = data},
                     arguments->options,
                     .option_count = arguments->option_count,
                     .is_option = is_option};
    if (data && strcmp(data, "-") == 0 && (arguments->operand_count > 1 || strcmp(path, "-") == 0))
        return refuse(error,
                      "standard input can be read only once: with --data -, name one problem file");
    return true;
}

const Model *read_operand(Arena *arena, const Arguments *arguments, const char *path,
                          Error *error) {
    Input input;
    return operand_input(arguments, path, &input, error) ? read_input(arena, input, error) : NULL;
}

int job_count(const Arguments *arguments) {
    const OptionValue *const jobs = &arguments->flags[FLAG_JOBS];
    return jobs->given ? (int)jobs->integer : available_cores();
}

int job_count_for(const Arguments *arguments, const Model *model) {
    return model->hook.library && !arguments->flags[FLAG_JOBS].given ? 1 : job_count(arguments);
}

/* The whole number at the start of the text, which `stop` must follow; else 0. */
static long read_count(const char **text, char stop) {
    if (!isdigit((unsigned char)**text))
        return 0;
    char *end;
    const long count = strtol(*text, &end, 10);
    if (*end != stop || count > INT_MAX)
        return 0;
    *text = end + 1;
    return count;
}

bool read_shard(const Arguments *arguments, long total, Span *span, Error *error) {
    const OptionValue *const shard = &arguments->flags[FLAG_SHARD];
    const char *text = shard->given ? shard->text : "1/1";
    const long place = read_count(&text, '/');
    const long shards = read_count(&text, '\0');
    if (place < 1 || place > shards)
        return refuse(error, "--shard: expected I/N, with I from 1 to N, not '%.80s'", shard->text);
    const long least = total / shards;
    const long longer = total % shards; /* so many of the first have one more */
    *span = (Span){least * (place - 1) + (place <= longer ? place - 1 : longer),
                   least + (place <= longer)};
    return true;
}

bool read_warm_start(Arena *arena, const Arguments *arguments, const Model *model,
                     SavedPoint *point, Error *error) {
    const OptionValue *const flag = &arguments->flags[FLAG_WARM_START];
    *point = (SavedPoint){0};
    return !flag->given || read_result_file(arena, flag->text, model->name, point, error) ||
           refuse(error, "--warm-start: %s", error->message);
}

bool take_warm_start(Arena *arena, const SavedPoint *point, const Model *model, Settings *settings,
                     const char **note, Error *error) {
    return settings_warm_start(arena, settings, model, point, note, error) ||
           refuse(error, "--warm-start: %s", error->message);
}
