#include "read/hook_spec.h"

#include "base/spelling.h"

#include <string.h>

/* A list of texts that is not empty, copied with a NULL after the last. */
static bool read_words(const Reader *reader, const Json *list, const char ***words) {
    if (!expect_kind(reader, list, JSON_LIST))
        return false;
    if (list->count == 0)
        return refuse_value(reader, list, "the list is empty");
    *words = NEW(reader->arena, const char *, list->count + 1);
    for (int k = 0; k < list->count; k++) {
        if (!expect_kind(reader, &list->items[k], JSON_TEXT))
            return false;
        (*words)[k] = keep_text(reader, list->items[k].text);
    }
    return true;
}

static bool read_program(const Reader *reader, const Json *object, HookSpec *hook) {
    const Json *const command = json_member(object, "command");
    if (!command == !json_member(object, "library"))
        return refuse_value(reader, object, "give either \"command\" or \"library\"");
    if (!command)
        return read_text_member(reader, object, "library", &hook->library);
    if (command->kind == JSON_TEXT)
        return refuse_value(reader, command,
                            "no shell splits a command: list its words, as in "
                            "[\"python3\", \"model.py\"]");
    return read_words(reader, command, &hook->command);
}

static bool declare_outputs(Reader *reader, const Json *list, HookSpec *hook) {
    if (!read_words(reader, list, &hook->outputs))
        return false;
    hook->output_count = list->count;
    Names seen = {.arena = reader->scratch};
    for (int k = 0; k < list->count; k++) {
        if (names_add(&seen, hook->outputs[k]) != NO_NAME)
            return refuse_value(reader, &list->items[k], "two outputs are named \"%.80s\"",
                                hook->outputs[k]);
        Error not_for_formulas;
        scope_declare(&reader->scope, hook->outputs[k], (Symbol){SYMBOL_OUTPUT, .index = k},
                      &not_for_formulas);
    }
    return true;
}

bool read_hook(Reader *reader, const Json *object) {
    static const char *const keys[] = {"command", "library", "outputs", NULL};
    HookSpec *const hook = &reader->model->hook;
    if (!expect_kind(reader, object, JSON_OBJECT) || !expect_keys(reader, object, keys) ||
        !read_program(reader, object, hook))
        return false;
    const char *const file = reader->model->file, *const slash = strrchr(file, '/');
    hook->folder = slash ? arena_copy_text(reader->arena, file, (size_t)(slash + 1 - file)) : "./";
    hook->line = object->line;
    const Json *const outputs = json_member(object, "outputs");
    if (!outputs)
        return refuse_value(reader, object,
                            "\"outputs\" is missing: name each number that the hook answers with");
    return declare_outputs(reader, outputs, hook);
}

bool read_output(const Reader *reader, const Json *name, NodeId *output) {
    const HookSpec *const hook = &reader->model->hook;
    *output = NO_NODE;
    if (name->kind != JSON_TEXT)
        return refuse_kind(reader, name, "the name of one of the hook's outputs");
    if (hook->output_count == 0)
        return refuse_value(reader, name, "the problem has no \"hook\" to give this output");
    Spelling spelling = {.typed = name->text};
    for (int k = 0; k < hook->output_count; k++) {
        if (strcmp(hook->outputs[k], name->text) == 0) {
            *output = graph_leaf(&reader->model->graph, OP_OUTPUT, k);
            return true;
        }
        spelling_offer(&spelling, hook->outputs[k]);
    }
    return refuse_value(reader, name, "the hook has no output \"%.80s\"%s", name->text,
                        suggestion(reader->scratch, spelling.nearest));
}
